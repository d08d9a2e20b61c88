using Helicon.Data;
using Helicon.Formats.Storage;
using ScottPlot;
using SkiaSharp;

namespace Helicon.Plotting;

/// <summary>Draws curves as PNG pictures.</summary>
public static class Charts
{
    private static readonly Color[] Inks = [Color.FromHex("#1F5FA8"), Color.FromHex("#D1341F"), Color.FromHex("#2E8B3D"), Color.FromHex("#8A4FB0")];

    /// <summary>Returns the bytes of a PNG file.</summary>
    public static byte[] Render(Chart chart)
    {
        const int Banner = 44;
        ArgumentOutOfRangeException.ThrowIfZero(chart.Panels.Count);
        (int width, int height) = chart.PanelSize ?? UsualSize(chart);
        if (width is < 200 or > 4000 || height is < 200 or > 4000 || chart.Panels.Any(panel => panel.Shades is var (least, most) && !(least < most)))
        {
            throw new ArgumentException("A panel is 200 to 4000 pixels each way, and its shades run from a lesser value to a greater.");
        }

        var title = new Plot();
        title.Title(Spelling.Printable(chart.Title));
        title.Font.Set(EmbeddedFont.Name);
        title.HideGrid();
        title.Axes.Left.IsVisible = title.Axes.Right.IsVisible = title.Axes.Top.IsVisible = title.Axes.Bottom.IsVisible = false;
        return Pictures.Compose(
            [(title, new(0, 0, width * chart.Panels.Count, 2 * Banner)), .. chart.Panels.Select((panel, i) =>
                (Draw(panel, width, height), new SKRectI(i * width, Banner, (i + 1) * width, Banner + height)))],
            width * chart.Panels.Count, Banner + height);
    }

    /// <summary>Writes a PNG file, which appears only when it is whole.</summary>
    public static void Save(string path, Chart chart) => OutputFile.WriteAll(path, Render(chart));

    private static (int Width, int Height) UsualSize(Chart chart) => chart.Panels[0].Map is not null ? chart.Panels.Count == 1 ? (1000, 800) : (760, 640)
        : chart.Panels.Count switch { 1 => (1100, 650), 2 or 3 => (480, 650), _ => (380, 1000) };

    private static Plot Draw(ChartPanel panel, int width, int height)
    {
        Plot plot = panel.Map is { } map ? Maps.Draw(map, panel.MapLabel, isToScale: panel.Range is null, width, height, panel.Shades)
            : panel.Image is { } image ? Shaded(image, panel.Shades, width, height)
            : new();
        foreach ((int index, Curve curve) in panel.Curves.Where(curve => curve.IsDots).Index())
        {
            float size = panel.Map is null && curve.X.Count <= 300 ? 8 : curve.X.Count > 2000 ? 1.3f : curve.X.Count > 300 ? 3 : 5;
            Color ink = panel.Map is null ? Inks[index % Inks.Length] : Colors.Black;
            plot.Add.Markers([.. curve.X], (double[])[.. curve.Y], MarkerShape.FilledCircle, size, ink).LegendText = Spelling.Printable(curve.Name);
        }

        foreach ((int index, Curve curve) in panel.Curves.Where(curve => !curve.IsDots).Index())
        {
            ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine([.. curve.X], (double[])[.. curve.Y], Inks[(index + (panel.Image is null ? 0 : 1)) % Inks.Length]);
            (line.LineWidth, line.LegendText) = (curve.X.Count > 400 ? 1 : 2, Spelling.Printable(curve.Name));
        }

        if ((panel.Image ?? panel.Map) is null)
        {
            plot.Axes.AutoScale();
        }

        if (panel.Range is var (bottom, top))
        {
            plot.Axes.SetLimitsY(bottom, top);
        }

        plot.Title(Spelling.Printable(panel.Title));
        plot.XLabel(Spelling.Printable(panel.Across));
        plot.YLabel(Spelling.Printable(panel.Up));
        plot.Font.Set(EmbeddedFont.Name);
        (plot.Legend.FontName, plot.Legend.Alignment) = (EmbeddedFont.Name, EmptiestCorner(panel.Curves, plot.Axes.GetLimits()));
        return plot;
    }

    /// <summary>The corner where a legend hides the fewest points.</summary>
    private static Alignment EmptiestCorner(IEnumerable<Curve> curves, AxisLimits limits)
    {
        (double X, double Y)[] points =
            [.. curves.SelectMany(curve => curve.X.Zip(curve.Y, (x, y) => ((x - limits.Left) / (limits.Right - limits.Left), (y - limits.Bottom) / (limits.Top - limits.Bottom))))];
        (Alignment Corner, int X, int Y)[] corners = [(Alignment.LowerRight, 1, 0), (Alignment.UpperRight, 1, 1), (Alignment.LowerLeft, 0, 0), (Alignment.UpperLeft, 0, 1)];
        return corners.MinBy(corner => points.Count(point => Math.Abs(point.X - corner.X) < 0.45 && Math.Abs(point.Y - corner.Y) < 0.3)).Corner;
    }

    /// <summary>Values of one sign, such as velocities, are shaded about their middle, and lightly, so that curves show over them.</summary>
    private static Plot Shaded(Grid image, (double Least, double Most)? shades, int width, int height)
    {
        if (shades is var (white, black))
        {
            return Panels.Image(Pictures.Centred(image, white, black), (black - white) / 2, "", width, height);
        }

        (float least, float most) = (image.Samples.Min(), image.Samples.Max());
        return least < 0
            ? Panels.Image(image, Pictures.Clip(image), "", width, height)
            : Panels.Image(image.With(Array.ConvertAll(image.Samples, value => value - most)), Math.Max(most - least, 1e-30), "", width, height);
    }
}
