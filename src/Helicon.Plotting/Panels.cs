using Helicon.Data;
using Helicon.Signal;
using ScottPlot;
using ScottPlot.Plottables;

namespace Helicon.Plotting;

/// <summary>Draws two-dimensional grids, with the last axis running downwards.</summary>
internal static class Panels
{
    private const int MostWiggles = 200;

    public static Plot Image(Grid data, double clip, string title, int width, int height)
    {
        Plot plot = Frame(data, title);
        Heatmap map = Shade(plot, data, width, height, value => Math.Clamp(value, -clip, clip));
        map.Colormap = new ScottPlot.Colormaps.Grayscale().Reversed();
        map.ManualRange = new(-clip, clip);
        map.NaNCellColor = Colors.Red;
        return plot;
    }

    public static Plot Spectrum(Grid decibels, string title, int width, int height)
    {
        Plot plot = Frame(decibels, title);
        Heatmap map = Shade(plot, decibels, width, height, value => value);
        map.Colormap = new ScottPlot.Colormaps.Viridis();
        map.ManualRange = new(FkSpectrum.Floor, 0);
        AddColourBar(plot, map, "Amplitude (dB)");
        return plot;
    }

    public static void AddColourBar(Plot plot, Heatmap map, string label)
    {
        ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(map);
        bar.Label = Spelling.Printable(label);
        bar.LabelStyle.FontName = bar.Axis.TickLabelStyle.FontName = EmbeddedFont.Name;
    }

    public static Plot Wiggle(Grid data, double clip, string title)
    {
        Plot plot = Frame(data, title);
        (Axis across, Axis down) = (Sampled(data.Axes[0], "Trace"), Sampled(data.Axes[1], "Sample"));
        int every = (across.Length + MostWiggles - 1) / MostWiggles;
        double swing = every * across.Step!.Value / clip;
        for (int trace = 0; trace < across.Length; trace += every)
        {
            double centre = across.At(trace), before = 0;
            List<Coordinates> curve = [], lobes = [new(centre, down.At(0))];
            for (int t = 0; t < down.Length; t++)
            {
                double value = float.IsNaN(data.Trace(trace)[t]) ? 0 : Math.Clamp(data.Trace(trace)[t], -1.5 * clip, 1.5 * clip);
                if (value * before < 0)
                {
                    lobes.Add(new(centre, down.At(t - (value / (value - before)))));
                }

                curve.Add(new(centre + (value * swing), down.At(t)));
                lobes.Add(new(centre + (Math.Max(value, 0) * swing), down.At(t)));
                before = value;
            }

            Polygon fill = plot.Add.Polygon([.. lobes, new(centre, down.At(down.Length - 1))]);
            (fill.FillColor, fill.LineWidth) = (Colors.Black, 0);
            plot.Add.ScatterLine(curve, Colors.Black).LineWidth = 0.6f;
        }

        plot.Axes.SetLimitsX(across.At(-1.5 * every), across.At(across.Length - 1 + (1.5 * every)));
        return plot;
    }

    /// <summary>An axis whose sampling is not known counts from 1.</summary>
    public static Axis Sampled(Axis axis, string name) =>
        axis.Step is null or 0 ? new(axis.Length, 1, 1, name) : axis with { Label = axis.Label.Length > 0 ? axis.Label : name == "Sample" ? "Time" : "Position" };

    private static Plot Frame(Grid data, string title)
    {
        (Axis across, Axis down) = (Sampled(data.Axes[0], "Trace"), Sampled(data.Axes[1], "Sample"));
        static string Label(Axis axis) => Spelling.Printable(axis.Unit.Length > 0 ? $"{axis.Label} ({axis.Unit})" : axis.Label);
        var plot = new Plot();
        plot.HideGrid();
        plot.Title(Spelling.Printable(title));
        plot.XLabel(Label(across));
        plot.YLabel(Label(down));
        plot.Font.Set(EmbeddedFont.Name);

        // Room for half of the last number on the axis below.
        plot.Axes.Right.MinimumSize = 24;
        plot.Axes.SetLimits(across.At(-0.5), across.At(across.Length - 0.5), down.At(down.Length - 0.5), down.At(-0.5));
        return plot;
    }

    /// <summary>Hands over no more cells than there are pixels, taking the nearest sample for each.</summary>
    private static Heatmap Shade(Plot plot, Grid data, int width, int height, Func<double, double> limit)
    {
        int traces = data.Shape[0], samples = data.Shape[1], columns = Math.Min(traces, width), rows = Math.Min(samples, height);
        double[,] cells = new double[rows, columns];
        for (int column = 0; column < columns; column++)
        {
            Span<float> trace = data.Trace((int)((column + 0.5) * traces / columns));
            for (int row = 0; row < rows; row++)
            {
                cells[row, column] = limit(trace[(int)((row + 0.5) * samples / rows)]);
            }
        }

        // Given a rectangle in rising order, ScottPlot draws the first cell at the top left, whichever way the axes run.
        (Axis across, Axis down) = (Sampled(data.Axes[0], "Trace"), Sampled(data.Axes[1], "Sample"));
        (double left, double right, double top, double bottom) = (across.At(-0.5), across.At(traces - 0.5), down.At(-0.5), down.At(samples - 0.5));
        Heatmap map = plot.Add.Heatmap(cells);
        map.Rectangle = new(Math.Min(left, right), Math.Max(left, right), Math.Min(top, bottom), Math.Max(top, bottom));
        return map;
    }
}
