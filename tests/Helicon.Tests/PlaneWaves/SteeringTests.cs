using CsCheck;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.PlaneWaves;

namespace Helicon.Tests.PlaneWaves;

public class SteeringTests(ITestOutputHelper output)
{
    public static TheoryData<SteeringKernel> Kernels => [.. Enum.GetValues<SteeringKernel>()];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Division_carries_a_wavelet_along_the_slope_and_fades_over_the_range(SteeringKernel kernel)
    {
        var shape = new Shape(8, 260);
        Grid source = Make(shape, at => at[0] == 0 ? Ricker(at[1] - 150, 50) : 0),
            expected = Make(shape, at => Math.Exp(-at[0] / 5.0) * Ricker(at[1] - 150 + (6.3 * at[0]), 50));
        float[] spread = new SteeringFilter(Make(shape, _ => -6.3), null, new() { Kernel = kernel, Range = 5 }).Division().Apply(source.Samples);
        AssertAbove(30, Snr(expected, new(shape, spread)));
    }

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Convolution_undoes_division_and_both_have_true_adjoints(SteeringKernel kernel)
    {
        var shape = new Shape(5, 6, 43);
        foreach (int axis in new[] { 0, 1 })
        {
            var filter = new SteeringFilter(Make(shape, at => 3 * Math.Sin(at[0] + at[1] + (0.1 * at[2]))), axis, new() { Kernel = kernel });
            float[] values = WhiteNoise(shape.Count);
            AssertClose(values.Select(value => (double)value), filter.Convolution().Apply(filter.Division().Apply(values)), 1e-4);
            Assert.InRange(DotProductTest.Mismatch(filter.Convolution()) + DotProductTest.Mismatch(filter.Division()), 0, 1e-4);
        }
    }

    [Fact]
    public void Division_is_stable_for_any_slope() => Gen.Select(Gen.Enum<SteeringKernel>(), Gen.Double[-40, 40], Gen.Double[0, 3]).Holds(40, draw =>
    {
        var shape = new Shape(300, 200);
        Grid slopes = Make(shape, at => (draw.Item2 * Math.Sin(at[0] / 9.0)) + (draw.Item3 * Math.Sin(at[1] / 15.0)));
        float[] spread = new SteeringFilter(slopes, null, new() { Kernel = draw.Item1, Range = 1000 }).Division().Apply([.. WhiteNoise(200), .. new float[299 * 200]]);
        Assert.InRange(spread.Max(Math.Abs), 0, 8);
    });

    [Fact]
    public void The_cascade_has_a_true_adjoint_and_keeps_the_variance_of_white_noise()
    {
        var shape = new Shape(10, 12, 400);
        LinearOperator<float> cascade = Steering.Preconditioner([Make(shape, _ => 1), Make(shape, _ => -1)], new() { Range = 3 });
        Assert.InRange(DotProductTest.Mismatch(cascade), 0, 1e-4);
        Assert.InRange(cascade.Apply(WhiteNoise(shape.Count)).Average(value => value * value), 0.9, 1.1);
    }

    [Fact]
    public void Smoothing_keeps_what_follows_the_slopes_and_averages_the_rest()
    {
        Grid truth = Waves(new(50, 200), 10, [1.4]), noise = new(truth.Shape, WhiteNoise(10000));
        Grid[] slopes = [Make(truth.Shape, _ => 1.4)];
        AssertAbove(25, Snr(truth, Steering.Smooth(truth, slopes, new() { Range = 3 })));

        // Weights of exp(-|x|/3) leave Σw²/(Σw)² = 0.085 of the variance; a little more at the edges, and less where interpolation smooths.
        Assert.Equal(0.085, Steering.Smooth(noise, slopes, new() { Range = 3 }).Samples.Average(value => value * value), 0.015);
    }

    [Fact]
    public void A_texture_has_the_slopes_it_was_made_from() =>
        Assert.Equal(-0.8, Slopes.Estimate(Steering.Texture([Make(new(80, 200), _ => -0.8)])).Samples.Average(), 0.05);

    [Fact]
    public void The_quarter_dome_is_restored_from_a_twentieth_of_its_traces()
    {
        Grid truth = Synthetics.QuarterDome(40, 60, 100, seed: 1);
        Func<int, bool> removed = AtRandom(2400, 0.95);
        double Score(Grid[] slopes) => Snr(truth, Steering.Fill(Without(truth, removed), KnownSamples(truth.Shape, removed), slopes, new() { Range = 30 }), removed);

        // As in Clapp (2000), the slopes come from the whole model.
        double steered = Score(Steering.SlopesOf(truth, new() { Radius = [3, 3, 4] }, default)), flat = Score([new(truth.Shape), new(truth.Shape)]);
        output.WriteLine($"{steered:F1} dB with slopes, {flat:F1} dB without");
        AssertAbove(10, steered);
        AssertAbove(flat + 5, steered);
    }
}
