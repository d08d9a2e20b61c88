namespace Helicon.Tests.Tomography;

/// <summary>Scores of velocity models, and the parts that several are made of.</summary>
public static class Models
{
    public static double Bell(double distance, double deviation) => Math.Exp(-distance * distance / (2 * deviation * deviation));

    /// <summary>The rms relative error.</summary>
    public static double Error(Grid truth, Grid found) => Rms(found.Samples.Zip(truth.Samples, (value, right) => (value / right) - 1.0));

    /// <summary>The size of a difference, relative to that of what was expected.</summary>
    public static double Departure(IEnumerable<double> expected, IEnumerable<double> actual) => Rms(expected.Zip(actual, (right, value) => value - right)) / Rms(expected);

    public static Grid Scaled(Grid model, double factor) => model.With([.. model.Samples.Select(value => (float)(factor * value))]);

    /// <summary>The slowness of the hyperbola that fits some times best.</summary>
    public static double StackingSlowness(IEnumerable<double> offsets, Func<double, double> time) =>
        Math.Sqrt(MathNet.Numerics.Fit.Line([.. offsets.Select(offset => offset * offset)], [.. offsets.Select(offset => Math.Pow(time(offset), 2))]).B);
}
