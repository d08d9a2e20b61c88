using Helicon.Interpolation;
using Helicon.Interpolation.Scattered;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Tests.Interpolation;

public class RegularizationTests
{
    /// <summary>A plane wave and a curved one, at places counted in cells.</summary>
    public static Grid At(IReadOnlyList<double[]> places) => Timed(places.Count, Seconds(160, 0.004), (trace, t) =>
        Ricker((t / 0.004) - 40 - places[trace].Select((x, axis) => x * (1.2 - (0.9 * axis))).Sum(), 10) + Ricker((t / 0.004) - 100 - (0.02 * places[trace].Sum(x => x * x)), 10));

    [Theory]
    [InlineData(new[] { 50 }, 0, RegularizationMethod.Spline)]
    [InlineData(new[] { 50 }, 0.3, RegularizationMethod.Spline)]
    [InlineData(new[] { 50 }, 0, RegularizationMethod.Linear)]
    [InlineData(new[] { 14, 16 }, 0.3, RegularizationMethod.Spline)]
    [InlineData(new[] { 6, 7, 8 }, 0, RegularizationMethod.Spline)]
    public void Jittered_traces_come_back_far_better_than_by_binning(int[] lengths, double missing, RegularizationMethod method)
    {
        (var space, var random) = (new Shape(lengths), new SeededRandom(3));
        double[][] nodes = [.. Enumerable.Range(0, space.Count).Select(cell => Array.ConvertAll(space.Position(cell), index => (double)index))];
        double[][] places = [.. nodes.Where(_ => random.Uniform() >= missing).Select(node => Array.ConvertAll(node, x => x + (0.9 * (random.Uniform() - 0.5))))];
        RegularizedTraces Of(RegularizationMethod chosen) =>
            Regularization.Apply(At(places), [.. places.Select(place => Array.ConvertAll(place, x => 100 + (25 * x)))],
                [.. lengths.Select(length => new Axis(length, 25, 100))], new() { Method = chosen });
        (RegularizedTraces binned, RegularizedTraces fitted) = (Of(RegularizationMethod.Bin), Of(method));

        // Binning is scored only where it has a trace.
        (double plain, double score) = (Snr(At(nodes), binned.Data, cell => binned.Fold[cell] > 0), Snr(At(nodes), fitted.Data));
        Report($"Jitter on {space}, {missing:P0} missing, {method}: {score:F1} dB against {plain:F1}");
        AssertAbove(plain + 6, score);
        Assert.Equal(places.Length, fitted.Fold.Sum());
    }

    [Fact]
    public void Binning_takes_the_mean_of_live_traces_on_the_grid()
    {
        RegularizedTraces result =
            Regularization.Apply(new(new Shape(5, 1), [1, 3, 0, 7, 9]), [[0.4], [-0.3], [0], [2.2], [2.6]], [new(3, 1)], new() { Method = RegularizationMethod.Bin });
        Assert.Equal([2, 0, 7], result.Data.Samples);
        Assert.Equal([2, 0, 1], result.Fold);
    }

    [Theory]
    [InlineData(ResamplingKernel.Linear)]
    [InlineData(ResamplingKernel.Spline3)]
    public void Sampling_has_its_adjoint_and_reproduces_a_plane(ResamplingKernel kernel)
    {
        var sampling = new ScatteredSampling(new(6, 7, 1), [[1.25, 4.5], [3, 2.75], [-0.2, 6.1]], kernel);
        Assert.InRange(DotProductTest.Mismatch(sampling), 0, 1e-5);
        AssertClose([17, 32.75], sampling.Apply(Make(new(6, 7, 1), at => (10 * at[0]) + at[1]).Samples)[..2], 1e-4);
    }
}
