using Helicon.Numerics;

namespace Helicon.Tests.Support;

/// <summary>Data from closed forms, and scores in double precision by plain loops.</summary>
public static class Signals
{
    public static float[] WhiteNoise(int count, int seed = 1) => new SeededRandom(seed).Normals(count);

    public static Grid Make(Shape shape, Func<int[], double> value) =>
        new(shape, [.. Enumerable.Range(0, shape.Count).Select(i => (float)value(shape.Position(i)))]);

    public static double Ricker(double time, double period) => Math.Exp(-Math.Pow(Math.PI * time / period, 2)) * (1 - (2 * Math.Pow(Math.PI * time / period, 2)));

    /// <summary>Trains of wavelets 37 samples apart, one train for each list of slopes.</summary>
    public static Grid Waves(Shape shape, double period, params double[][] slopes) => Make(shape, at => slopes.Select((slope, wave) =>
    {
        double time = at[^1] - slope.Select((p, axis) => p * at[axis]).Sum() + (11 * wave), number = Math.Round(time / 37);
        return Math.Sin((2.4 * number) + wave) * Ricker(time - (37 * number) - (5 * Math.Sin(number * number)), period);
    }).Sum());

    public static Grid Without(Grid data, Func<int, bool> removed)
    {
        Grid rest = data.Copy();
        foreach (int trace in Enumerable.Range(0, data.Shape.Traces).Where(removed))
        {
            rest.Trace(trace).Clear();
        }

        return rest;
    }

    public static Grid Decimate(Grid data, params int[] factors) =>
        Make(new([.. data.Shape.Lengths.Select((n, axis) => axis < factors.Length ? ((n - 1) / factors[axis]) + 1 : n)]), at =>
            data.Samples[data.Shape.Index([.. at.Select((i, axis) => axis < factors.Length ? i * factors[axis] : i)])]);

    public static Func<int, bool> AtRandom(int traces, double share, int seed = 1)
    {
        var random = new SeededRandom(seed);
        bool[] removed = [.. Enumerable.Range(0, traces).Select(_ => random.Uniform() < share)];
        return trace => removed[trace];
    }

    public static bool[] KnownSamples(Shape shape, Func<int, bool> removed) => [.. Enumerable.Range(0, shape.Count).Select(i => !removed(i / shape.Samples))];

    public static double Snr(Grid truth, Grid result, Func<int, bool> counted = null)
    {
        Assert.Equal(truth.Samples.Length, result.Samples.Length);
        double signal = 0, error = 0;
        for (int i = 0; i < truth.Samples.Length; i++)
        {
            if (counted?.Invoke(i / truth.Shape.Samples) ?? true)
            {
                signal += Math.Pow(truth.Samples[i], 2);
                error += Math.Pow((double)truth.Samples[i] - result.Samples[i], 2);
            }
        }

        return 10 * Math.Log10(signal / error);
    }

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<float> actual, double tolerance)
    {
        double[] want = [.. expected], got = [.. actual.Select(value => (double)value)];
        Assert.Equal(want.Length, got.Length);
        Assert.InRange(want.Zip(got, (a, b) => Math.Abs(a - b)).Append(0).Aggregate(Math.Max), 0, tolerance);
    }

    public static void AssertAbove(double least, double actual) => Assert.InRange(actual, least, double.PositiveInfinity);

    public static int[] Bits(ReadOnlySpan<float> values) => [.. values.ToArray().Select(BitConverter.SingleToInt32Bits)];
}
