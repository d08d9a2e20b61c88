using System.Globalization;
using System.Text;
using Helicon.Data;
using Helicon.Formats.Storage;
using Helicon.Formats.Tables;

namespace Helicon.Formats.Esri;

/// <summary>ESRI ASCII grids, which GIS programs open. <see cref="TraceReader"/> reads them.</summary>
public static class EsriGrid
{
    private const float UsualEmpty = -9999;

    /// <summary>Writes a map with the axes [y, x], each node as the centre of a cell, and returns any warnings. NaN is written as no data.</summary>
    public static IReadOnlyList<string> Write(string path, Grid map)
    {
        if (map.Shape.Rank != 2)
        {
            throw new ArgumentException($"{path}: an ESRI grid holds one map, but these data are {map.Shape}. Write .npy or .rsf.");
        }

        (Axis y, Axis x) = (map.Axes[0] with { Step = map.Axes[0].Step ?? 1 }, map.Axes[1] with { Step = map.Axes[1].Step ?? 1 });
        (double width, double height) = (Math.Abs(x.Interval), Math.Abs(y.Interval));
        bool isSquare = Math.Abs(width - height) <= 1e-9 * width;

        // A mark among the data's own values could be mistaken for one of them, now or after rounding.
        string empty = map.Samples.Any(value => Math.Abs(value - UsualEmpty) < 1) ? "-3.4028234663852886e+38" : NumberText.Format(UsualEmpty);
        var text = new StringBuilder($"ncols {x.Length}\nnrows {y.Length}\n"
            + $"xllcorner {NumberText.Format(Math.Min(x.Origin, x.Last) - (width / 2))}\nyllcorner {NumberText.Format(Math.Min(y.Origin, y.Last) - (height / 2))}\n"
            + (isSquare ? $"cellsize {NumberText.Format(width)}\n" : $"dx {NumberText.Format(width)}\ndy {NumberText.Format(height)}\n") + $"NODATA_value {empty}\n");
        using var file = new OutputFile(path);
        for (int row = 0; row < y.Length; row++)
        {
            // The file runs from north to south, and from west to east.
            Span<float> values = map.Trace(y.Interval > 0 ? y.Length - 1 - row : row);
            for (int column = 0; column < x.Length; column++)
            {
                float value = values[x.Interval > 0 ? column : x.Length - 1 - column];
                _ = float.IsFinite(value) ? text.Append(CultureInfo.InvariantCulture, $"{value}") : text.Append(empty);
                text.Append(column + 1 < x.Length ? ' ' : '\n');
            }

            file.Write(Encoding.ASCII.GetBytes(text.ToString()));
            text.Clear();
        }

        file.Commit();
        return isSquare ? [] : [$"{path}: the cells are not square. GDAL and QGIS read such a grid, but ArcGIS does not."];
    }
}
