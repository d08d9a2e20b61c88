using Helicon.Data;
using ScottPlot;
using ScottPlot.Plottables;

namespace Helicon.Plotting;

/// <summary>Draws grids with the axes [up, across] in colour.</summary>
internal static class Maps
{
    public static Plot Titled(Grid map, PlotOptions options)
    {
        Plot plot = map.Shape.Rank == 2 ? Draw(map, "", isToScale: true, options.Width, options.Height)
            : throw new ArgumentException($"A map has two axes, but the data are {map.Shape}.");
        plot.Title(Spelling.Printable(options.Title));
        plot.XLabel(Spelling.Printable(map.Axes[1].Label));
        plot.YLabel(Spelling.Printable(map.Axes[0].Label));
        plot.Font.Set(EmbeddedFont.Name);
        return plot;
    }

    /// <summary>The colours span all but the most extreme thousandth at each end, so that one wild node does not wash out the rest.</summary>
    public static Plot Draw(Grid map, string label, bool isToScale, int width, int height, (double Least, double Most)? span = null)
    {
        (Axis up, Axis across) = (map.Axes[0] with { Step = map.Axes[0].Step ?? 1 }, map.Axes[1] with { Step = map.Axes[1].Step ?? 1 });
        int rows = Math.Min(up.Length, height), columns = Math.Min(across.Length, width);

        // ScottPlot draws the first cell at the top left of the picture, whichever way the axes run. What is not to scale is a section, with depth downwards.
        static int Index(int cell, int cells, Axis axis, bool rises) => (int)(((rises == axis.Step > 0 ? cell : cells - 1 - cell) + 0.5) * axis.Length / cells);
        double[,] cells = new double[rows, columns];
        List<double> values = [];
        for (int row = 0; row < rows; row++)
        {
            Span<float> line = map.Trace(Index(row, rows, up, rises: !isToScale));
            for (int column = 0; column < columns; column++)
            {
                float value = line[Index(column, columns, across, rises: true)];
                cells[row, column] = float.IsFinite(value) ? value : double.NaN;
                values.AddRange(float.IsFinite(value) ? [value] : []);
            }
        }

        values.Sort();
        (double least, double most) = span ?? (values.Count == 0 ? (0, 0) : (values[values.Count / 1000], values[^(1 + (values.Count / 1000))]));
        double pad = most > least ? 0 : Math.Max(1, 1e-3 * Math.Abs(most));
        var plot = new Plot();
        plot.HideGrid();
        Heatmap shades = plot.Add.Heatmap(cells);
        (double[] x, double[] y) = ([across.At(-0.5), across.At(across.Length - 0.5)], [up.At(-0.5), up.At(up.Length - 0.5)]);
        (shades.Rectangle, shades.Colormap, shades.ManualRange) = (new(x.Min(), x.Max(), y.Min(), y.Max()), new ScottPlot.Colormaps.Viridis(), new(least - pad, most + pad));
        Panels.AddColourBar(plot, shades, label);
        plot.Axes.SetLimits(x.Min(), x.Max(), y.Min(), y.Max());

        // Room for the labels and the colour bar; the rest is trimmed to the map's proportions, within reason.
        const int Left = 95, Right = 130, Below = 60, Above = 45;
        float wide = Math.Max(20, width - Left - Right), tall = Math.Max(20, height - Below - Above);
        float aspect = isToScale ? (float)Math.Clamp((x.Max() - x.Min()) / (y.Max() - y.Min()), 0.1, 10) : wide / tall;
        (float spareX, float spareY) = (Math.Max(0, wide - (tall * aspect)) / 2, Math.Max(0, tall - (wide / aspect)) / 2);
        plot.Layout.Fixed(new PixelPadding(Left + spareX, Right + spareX, Below + spareY, Above + spareY));
        return plot;
    }
}
