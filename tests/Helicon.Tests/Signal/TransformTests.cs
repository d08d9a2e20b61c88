using Helicon.Inversion;
using Helicon.Signal;

namespace Helicon.Tests.Signal;

public class TransformTests
{
    private static readonly Axis Time = new(300, 0.004);
    private static readonly double[] Offsets = [.. Enumerable.Range(0, 48).Select(x => 20 + (25.0 * x) + (7 * Math.Sin(x)))];

    public static TheoryData<RadonCurve> Curves => [.. Enum.GetValues<RadonCurve>()];

    [Theory]
    [MemberData(nameof(Curves))]
    public void Radon_modeling_draws_the_curve_and_has_a_true_adjoint(RadonCurve curve)
    {
        LinearOperator<float> modeling = Radon.Modeling(Offsets, Time, Options(curve));
        float[] drawn = modeling.Apply(Make(modeling.ModelShape, at => at[0] == 30 ? Ricker(at[1] - 150, 16) : 0).Samples);

        // A hyperbola squeezes the wavelet, so only its arrival can be compared.
        int[] peaks = [.. drawn.Chunk(300).Select(trace => Array.IndexOf(trace, trace.Max()))];
        Assert.All(Offsets.Zip(peaks), pair => Assert.Equal(Arrival(curve, 30, 150, pair.First), pair.Second, curve == RadonCurve.Hyperbolic ? 1.6 : 0.51));
        Assert.InRange(DotProductTest.Mismatch(modeling), 0, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Curves))]
    public void Every_inverse_focuses_an_event_and_the_fits_reproduce_it(RadonCurve curve)
    {
        Grid gather = Event(curve);
        foreach (RadonInversion inversion in Enum.GetValues<RadonInversion>())
        {
            float[] model = Radon.Transform(gather, Offsets, Options(curve) with { Inversion = inversion }).Samples;
            int peak = Array.IndexOf(model, model.Max());
            Assert.True(Math.Abs((peak / 300) - 30) <= 1 && Math.Abs((peak % 300) - 150) <= 1, $"{inversion} peaks at {peak / 300}, {peak % 300}");
            double fit = Snr(gather, new(gather.Shape, Radon.Modeling(Offsets, Time, Options(curve)).Apply(model)));
            Assert.True(inversion == RadonInversion.Adjoint || fit > (inversion == RadonInversion.BackProjection ? 6 : 20), $"{inversion} fits to {fit} dB");
        }
    }

    [Fact]
    public void The_direct_least_squares_solution_is_the_one_that_conjugate_gradients_reach()
    {
        Grid gather = Event(RadonCurve.Parabolic);
        RadonOptions options = Options(RadonCurve.Parabolic) with { Damping = 0.5 };
        Grid direct = Radon.Transform(gather, Offsets, options), iterated = new(direct.Shape);
        ConjugateGradients.Solve<float>(Radon.Modeling(Offsets, Time, options), gather.Samples, iterated.Samples, new() { Iterations = 80, Epsilon = MathF.Sqrt(0.5f * 48) });
        AssertAbove(30, Snr(iterated, direct));
    }

    [Fact]
    public void Bursts_of_noise_hardly_move_the_robust_fit()
    {
        Grid clean = Event(RadonCurve.Parabolic),
            noisy = new(clean.Axes, [.. clean.Samples.Zip(WhiteNoise(14400), (value, noise) => value + (0.01f * noise) + (Math.Abs(noise) > 2.7 ? 10 * noise : 0))]);
        double Fit(RadonInversion inversion) => Snr(clean, new(clean.Shape, Radon.Modeling(Offsets, Time, Options(RadonCurve.Parabolic))
            .Apply(Radon.Transform(noisy, Offsets, Options(RadonCurve.Parabolic) with { Inversion = inversion }).Samples)));
        AssertAbove(Math.Max(15, Fit(RadonInversion.LeastSquares) + 25), Fit(RadonInversion.Robust));
    }

    [Fact]
    public void A_fan_passes_one_slope_and_rejects_the_other()
    {
        var shape = new Shape(64, 300);
        Grid Wave(double slope) => Make(shape, at => double.SinPi(at[0] / 63.0) * Ricker(at[1] - 150 - (slope * (at[0] - 32)), 12));
        float[] both = [.. Wave(1).Samples.Zip(Wave(-1.5).Samples, (a, b) => a + b)];
        AssertAbove(25, Snr(Wave(1), new(shape, FanFilter.For(shape, new(-0.5, 0, 2, 3)).Apply(both))));
        AssertAbove(25, Snr(Wave(-1.5), new(shape, FanFilter.For(shape, new(-0.5, 0, 2, 3), reject: true).Apply(both))));
        Assert.InRange(DotProductTest.Mismatch(FanFilter.For(new(2, 7, 31), new(-0.5, 0, 2, 3))), 0, 1e-4);
    }

    [Fact]
    public void Radial_traces_read_along_their_velocity_and_come_back()
    {
        var velocities = new Axis(400, 10, 500);
        (LinearOperator<float> there, LinearOperator<float> back) = (RadialTraces.Transform(Offsets, Time, velocities), RadialTraces.Inverse(Offsets, Time, velocities));
        double[] even = [.. Enumerable.Range(0, 48).Select(x => 25.0 * x)];
        Grid gather = Make(new(48, 300), at => Math.Sin(even[at[0]] / 150));
        float[] radial = RadialTraces.Transform(even, Time, velocities).Apply(gather.Samples);
        Assert.Equal(Math.Sin(1500 * 0.4 / 150), radial[(100 * 300) + 100], 1e-3);
        Assert.Equal(gather.Trace(30)[120], RadialTraces.Inverse(even, Time, velocities).Apply(radial)[(30 * 300) + 120], 1e-3);
        Assert.InRange(DotProductTest.Mismatch(there) + DotProductTest.Mismatch(back), 0, 1e-4);
    }

    [Fact]
    public void The_least_squares_Fourier_transform_finds_a_wavenumber_and_the_traces_between()
    {
        static Grid At(double[] positions) => Make(new(positions.Length, 4), at => double.CosPi((2 * 0.006 * positions[at[0]]) + at[1]));
        var fit = new IrregularFourier(At(Offsets), Offsets);
        double[] sizes = [.. fit.Spectrum().Chunk(4).Select(row => double.Hypot(row[0].Real, row[0].Imaginary))], between = [101, 433, 777, 1050];
        Assert.Equal(0.006, Array.IndexOf(sizes, sizes.Max()) * fit.Wavenumbers.Step.Value, fit.Wavenumbers.Step.Value);
        AssertAbove(30, Snr(At(between), fit.At(between)));
    }

    private static RadonOptions Options(RadonCurve curve) => new(curve, curve switch
    {
        RadonCurve.Linear => new(50, 8e-6, -1e-4),
        RadonCurve.Parabolic => new(50, 7e-9, -1e-7),
        _ => new(50, 30, 1300),
    });

    private static double Arrival(RadonCurve curve, int row, double sample, double offset)
    {
        double value = Options(curve).Parameters.Origin + (row * Options(curve).Parameters.Step.Value);
        return curve == RadonCurve.Hyperbolic ? double.Hypot(sample, offset / value / 0.004) : sample + (value * Math.Pow(offset, curve == RadonCurve.Linear ? 1 : 2) / 0.004);
    }

    private static Grid Event(RadonCurve curve) => new([new(48), Time], Make(new(48, 300), at => Ricker(at[1] - Arrival(curve, 30, 150, Offsets[at[0]]), 10)).Samples);
}
