using Helicon.Tomography;

namespace Helicon.Gallery.Experiments;

internal static class SteeredToldi
{
    private const double Speed = 2500;

    public static Experiment Experiment { get; } = new("toldi", "Clapp, Fomel and Claerbout: steering in a velocity inversion",
        "From stacking velocities, steering recovers a sinusoidal anomaly better than a Laplacian.", Run);

    private static Finding Run()
    {
        (Axis x, Axis depth, var offsets) = (Metres("x", 61, 100), Metres("Depth", 51, 40), new Axis(11, 200));
        Grid start = Fill([x, depth], _ => Speed), truth = Fill([x, depth], at => 100 * Anomaly(at[0], at[1]));
        StackingPick[] picks = [.. from place in x.Places() from level in new Axis(10, 200, 200).Places() select new StackingPick(place, level, Stacking(place, level, offsets.Places()))];
        Grid Invert(ToldiOptions options) =>
            new(truth.Axes, [.. Toldi.Invert(start, picks, offsets, options with { MaxAngle = 90 }).Velocity.Samples.Select(found => 100 * (((float)Speed / found) - 1))]);
        Grid smooth = Invert(new()), steered = Invert(new() { Slopes = Fill([x, depth], at => (Path(at[0] + 50) - Path(at[0] - 50)) / depth.Place(1)) });
        double Miss(Grid found) => RmsError(truth, found) / Rms(truth.Samples);
        return new($"The error is {Miss(steered):0%} of the anomaly with steering, and {Miss(smooth):0%} with a Laplacian.", Miss(steered) < 0.75 * Miss(smooth),
            Model("True", truth, truth, "Slowness (%)"), Model("Laplacian", smooth, truth, "Slowness (%)"), Model("Steered", steered, truth, "Slowness (%)"));
    }

    private static double Path(double x) => 900 + (250 * double.SinPi(x / 2000));

    /// <summary>The relative change of slowness, which stays as it is beyond the ends of the line.</summary>
    private static double Anomaly(double x, double z) => Math.Clamp(x, 0, 6000) is var inside ? 0.04 * double.CosPi(inside / 6000) * Bell(z - Path(inside), 85) : 0;

    /// <summary>The velocity of the line that fits squared times against squared offsets, along straight rays.</summary>
    private static double Stacking(double x, double depth, double[] offsets)
    {
        double Time(double offset) => double.Hypot(offset, 2 * depth) / Speed
            * Enumerable.Range(-30, 60).Select(piece => (piece + 0.5) / 30).Average(share => 1 + Anomaly(x + (share * offset / 2), depth * (1 - Math.Abs(share))));
        double mean = offsets.Average(offset => offset * offset);
        return Math.Sqrt(offsets.Sum(offset => Math.Pow((offset * offset) - mean, 2)) / offsets.Sum(offset => ((offset * offset) - mean) * Math.Pow(Time(offset), 2)));
    }
}
