using Helicon.Helix;
using Helicon.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace Helicon.Tests.Helix;

public class PefTests
{
    [Fact]
    public void An_autoregressive_field_gives_back_its_filter()
    {
        var shape = new Shape(200, 300);
        var truth = new HelixFilter(Stencil.Box(2, 3), [-0.4f, 0.1f, -0.3f, 0.15f]);
        var field = new Grid(shape, truth.Division(shape).Apply(WhiteNoise(shape.Count)));
        AssertClose(truth.Coefficients.Select(value => (double)value), PefEstimation.Stationary(field, truth.Stencil).Coefficients, 0.015);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_stationary_filter_is_the_least_squares_fit_to_complete_equations(int stretch)
    {
        var data = new Grid(new Shape(6, 11, 45), WhiteNoise(6 * 11 * 45));
        bool[] known = [.. WhiteNoise(data.Shape.Count, 2).Select(value => value < 1.7)];
        var stencil = Stencil.Box(2, 3, 3);
        int[][] equations =
        [
            .. Enumerable.Range(0, known.Length)
                .Select(i => stencil.Lags.Select(lag => data.Shape.Index([.. data.Shape.Position(i).Zip(lag, (at, step) => at - (stretch * step))])).Append(i).ToArray())
                .Where(row => row.All(index => index >= 0 && known[index])),
        ];
        Matrix<double> all = Matrix<double>.Build.DenseOfRows(equations.Select(row => row.Select(index => (double)data.Samples[index])));
        HelixFilter found = PefEstimation.Stationary(data, stencil, known, new() { Stretch = stretch, Prewhitening = 0 });
        AssertClose(-all.RemoveColumn(stencil.Count).QR().Solve(all.Column(stencil.Count)), found.Coefficients, 1e-4);
    }

    [Fact]
    public void A_nonstationary_filter_follows_a_change_of_slope()
    {
        float[] wave = WhiteNoise(400);
        Grid data = Make(new(60, 200), at => wave[100 + at[1] - (at[0] < 30 ? at[0] : 60 - at[0])]);
        NonstationaryFilter filter = PefEstimation.Nonstationary(data, new([[1, -1], [1, 0], [1, 1]]));
        AssertClose([0, 0, -1], filter.At(10, 100).Coefficients, 0.01);
        AssertClose([-1, 0, 0], filter.At(50, 100).Coefficients, 0.01);
    }

    [Fact]
    public void Two_crossing_waves_are_filled_across_a_hole_and_known_samples_keep_their_bits()
    {
        Grid truth = Waves(new(40, 150), 8, [1], [-0.6]);
        bool[] known = [.. Enumerable.Range(0, truth.Shape.Count).Select(i => !(i / 150 is >= 16 and < 24 && i % 150 is >= 40 and < 110))];
        Grid holed = new(truth.Shape, [.. truth.Samples.Select((value, i) => known[i] ? value : float.NaN)]);
        Grid filled = PefFilling.Stationary(holed, known, PefEstimation.Stationary(holed, Stencil.Box(3, 7), known, new() { Prewhitening = 1e-5f }));
        AssertAbove(25, Snr(truth, filled, trace => trace is >= 16 and < 24));
        Assert.All(Enumerable.Range(0, known.Length).Where(i => known[i]), i => Assert.Equal(truth.Samples[i], filled.Samples[i]));
    }

    [Fact]
    public void A_stretched_filter_restores_aliased_waves_and_an_unstretched_one_has_no_equations()
    {
        Grid truth = Waves(new(41, 200), 8, [2], [1]);
        static bool Removed(int trace) => trace % 2 == 1;
        bool[] known = KnownSamples(truth.Shape, Removed);
        Grid given = Without(truth, Removed);
        AssertAbove(20, Snr(truth, PefFilling.Stationary(given, known, PefEstimation.Stationary(given, Stencil.Box(3, 7), known, new() { Stretch = 2 })), Removed));
        Assert.Contains("stretch", Assert.Throws<SeismicDataException>(() => PefEstimation.Stationary(given, Stencil.Box(3, 7), known)).Message);
    }

    [Fact]
    public void Radial_smoothing_predicts_a_gather_better_than_isotropic_smoothing_of_the_same_reach()
    {
        // The slope of t = √(t0² + (2x)²) is 4x/t, which is constant along radial lines.
        float[] layers = WhiteNoise(60);
        Grid gather = Make(new(80, 300), at => layers.Select((size, i) => size * Ricker(at[1] - double.Hypot(20 + (5 * i), 2 * at[0]), 8)).Sum());
        double Residual(FilterSmoothing smoothing) => PefEstimation.Nonstationary(gather,
            new(Enumerable.Range(-2, 7).Select(lag => new[] { 1, lag })), options: new() { Radius = [40, 120], Smoothing = smoothing })
            .Convolution().Apply(gather.Samples).Where((_, i) => i % 300 < 290).Sum(value => value * value);
        AssertAbove(3, Residual(FilterSmoothing.Isotropic) / Residual(FilterSmoothing.Radial));
    }

    [Fact]
    public void On_the_quarter_dome_nonstationary_beats_patched_and_patched_beats_stationary()
    {
        Grid truth = Synthetics.QuarterDome(24, 48, 100, seed: 1);
        Func<int, bool> removed = AtRandom(truth.Shape.Traces, 0.8);
        (Grid given, bool[] known, var stencil) = (Without(truth, removed), KnownSamples(truth.Shape, removed), Stencil.Box(3, 3, 5));
        var fill = new FillOptions { Iterations = 300 };
        double stationary = Snr(truth, PefFilling.Stationary(given, known, PefEstimation.Stationary(truth, stencil), fill), removed);
        double patched = Snr(truth, PefFilling.InPatches(given, known, new(14, 20, 40), stencil, truth, options: fill), removed);
        NonstationaryFilter smooth = PefEstimation.Nonstationary(truth, stencil, options: new() { MicroPatch = [2, 2, 5], Radius = [4, 4, 10] });
        double nonstationary = Snr(truth, PefFilling.Nonstationary(given, known, smooth, fill), removed);
        TestContext.Current.TestOutputHelper.WriteLine($"stationary {stationary:F1} dB, patched {patched:F1} dB, nonstationary {nonstationary:F1} dB");
        AssertAbove(stationary + 0.5, patched);
        AssertAbove(patched + 0.5, nonstationary);
    }
}
