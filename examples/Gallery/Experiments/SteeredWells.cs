using Helicon.Gridding;

namespace Helicon.Gallery.Experiments;

internal static class SteeredWells
{
    public static Experiment Experiment { get; } = new("steered-wells", "Clapp, Fomel and Claerbout: steering filters",
        "Steered along picked reflectors, a few well logs give the velocities between them.", Run);

    private static Finding Run()
    {
        static double Fold(double x) => 120 * double.SinPi(x / 1100);
        (Axis x, Axis z) = (Metres("x", 101, 30), Metres("Depth", 101, 10));
        Grid truth = Fill([x, z], at => at[1] - Fold(at[0]) is var level ? 2000 + (0.9 * level) + (180 * Math.Tanh(3 * Math.Sin(level / 55))) : 0);
        (double X, double Z, double Speed)[] logs =
            [.. from well in (int[])[8, 36, 62, 92] from level in Enumerable.Range(0, z.Length) select (x.Place(well), z.Place(level), (double)truth.Trace(well)[level])];
        var points = ScatteredPoints.InSection([.. logs.Select(log => log.X)], [.. logs.Select(log => log.Z)], [.. logs.Select(log => log.Speed)]);
        Horizon[] reflectors = [.. ((double[])[200, 800]).Select(top => new Horizon(x.Places(), null, [.. x.Places().Select(place => top + Fold(place))]))];
        Grid Spread(GriddingOptions options) => new(truth.Axes, Gridder.Grid(points, options with { X = x, Z = z }).Estimate.Samples);
        (Grid steered, Grid smooth) = (Spread(new() { Horizons = reflectors }), Spread(new() { Method = GriddingMethod.Laplacian }));
        return new($"From four wells the rms error is {RmsError(truth, steered):F0} m/s with steering, and {RmsError(truth, smooth):F0} m/s with a Laplacian.",
            RmsError(truth, steered) < RmsError(truth, smooth) / 2,
            Model("True", truth, truth, "m/s"), Model("Laplacian", smooth, truth, "m/s"), Model("Steered", steered, truth, "m/s"));
    }
}
