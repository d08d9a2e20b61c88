using Helicon.Data;
using Helicon.Gridding;

namespace Helicon.Flows.Steps.Maps;

/// <summary>Lays out the picture of a gridded result.</summary>
internal static class GridPictures
{
    // More dots than this would hide the map.
    private const int MostDots = 20_000;

    /// <summary>A map or a section with its points, and its uncertainty where that is known. A volume is cut through its middle, flat and along x.</summary>
    public static Chart Of(string title, GriddingResult result, NodeGrid nodes, NamedPoints? points)
    {
        string name = points?.Name ?? "value";
        Location[] dots = points is null ? [] : [.. ScatteredPoints.Sample(points.Points.Count, MostDots).Select(i => points.Points.Places[i])];
        (Grid Values, string Label)? doubt = result.Spread is { } spread ? (spread, "spread of the realizations")
            : result.Variance is { } variance ? (variance.With(Array.ConvertAll(variance.Samples, MathF.Sqrt)), "standard deviation of the error")
            : null;
        (Grid, string)[] layers =
            [result.Realizations is [var first, ..] ? (first, $"{name}, realization 1") : (result.Estimate, name), .. doubt is { } known ? [known] : ((Grid, string)[])[]];
        return new(title, [.. from up in nodes.Coordinates.Where(coordinate => coordinate > 0).Order() from layer in layers
            select Cut(nodes, layer.Item1, layer.Item2, up, dots)]);
    }

    /// <summary>The plane of x and the coordinate <paramref name="up"/>.</summary>
    private static ChartPanel Cut(NodeGrid nodes, Grid values, string label, int up, Location[] dots)
    {
        (int across, int rising) = (Array.IndexOf(nodes.Coordinates, 0), Array.IndexOf(nodes.Coordinates, up));
        int[] at = [.. nodes.Shape.Lengths.Select(length => length / 2)];
        var face = new Grid([nodes.Axes[rising], nodes.Axes[across]], new float[nodes.Shape[rising] * nodes.Shape[across]]);
        for (int i = 0; i < face.Samples.Length; i++)
        {
            (at[rising], at[across]) = Math.DivRem(i, nodes.Shape[across]);
            face.Samples[i] = values.Samples[nodes.Shape.Index(at)];
        }

        int cut = 3 - across - rising;
        Location[] shown = at.Length == 2 ? dots : Array.FindAll(dots, dot => Math.Abs(nodes.Axes[cut].IndexOf(dot[nodes.Coordinates[cut]]) - at[cut]) <= 0.5);
        double[] ends = [face.Axes[0].At(-0.5), face.Axes[0].At(face.Axes[0].Length - 0.5)];
        return new(at.Length == 2 ? "x" : $"x, at {"xyz"[nodes.Coordinates[cut]]} = {Figures.Rounded(nodes.Axes[cut].At(at[cut]), 9)}", $"{"xyz"[up]}")
        {
            Map = face,
            MapLabel = label,
            Range = up == 2 ? (ends.Max(), ends.Min()) : null,
            Curves = shown.Length == 0 ? [] : [new("", [.. shown.Select(dot => dot.X)], [.. shown.Select(dot => dot[up])]) { IsDots = true }],
        };
    }
}
