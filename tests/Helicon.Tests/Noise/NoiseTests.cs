using CsCheck;
using Helicon.Noise;

namespace Helicon.Tests.Noise;

public class NoiseTests(ITestOutputHelper output)
{
    private static readonly double[] Offsets = [.. Enumerable.Range(0, 48).Select(x => 25.0 * (x + 1))];

    public static TheoryData<DenoisingMethod> Methods => [.. Enum.GetValues<DenoisingMethod>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Denoising_lifts_sections_and_cubes_from_zero_decibels_and_spares_clean_data(DenoisingMethod method)
    {
        foreach (Grid truth in new[] { Waves(new(70, 300), 10, [0.9]), Waves(new(18, 20, 150), 10, [0.5, -0.8]) })
        {
            (double noisy, double clean) =
                (Snr(truth, Denoising.Apply(AtZeroDecibels(truth), new() { Method = method })), Snr(truth, Denoising.Apply(truth, new() { Method = method })));
            output.WriteLine($"{truth.Shape}: {noisy:F1} dB, and {clean:F1} dB without noise");
            AssertAbove(7, noisy);
            AssertAbove(20, clean);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Dead_traces_and_mutes_stay_and_do_not_dim_their_neighbours(DenoisingMethod method)
    {
        Grid truth = Waves(new(70, 300), 10, [0.9]), data = Without(AtZeroDecibels(truth), trace => trace % 5 == 2);
        data.Trace(2)[7] = float.NaN;
        data.Trace(3)[..40].Clear();
        Grid signal = Denoising.Apply(data, new() { Method = method });
        Assert.All((float[])[.. signal.Trace(2), .. signal.Trace(7), .. signal.Trace(3)[..40]], value => Assert.Equal(0, value));
        AssertAbove(7, Snr(truth, signal, trace => trace % 5 != 2));
    }

    [Fact]
    public void Strong_traces_do_not_smear_into_quiet_ones()
    {
        Grid data = new(new Shape(40, 200), [.. WhiteNoise(8000).Zip(Waves(new(40, 200), 10, [2]).Samples).Select((pair, i) => i < 1000 ? 1000 * pair.Second : pair.First)]);
        Assert.InRange(Denoising.Apply(data).Samples[2000..].Average(value => value * value), 0, 1);
    }

    [Fact]
    public void Denoising_takes_any_size_and_does_not_depend_on_threads_or_scale() =>
        Gen.Select(Gen.Enum<DenoisingMethod>(), Gen.Int[1, 5], Gen.Int[2, 30], Gen.Int[1, 70]).Holds(60, draw =>
        {
            var shape = new Shape(draw.Item2, draw.Item3, draw.Item4);
            float[] Apply(int threads, float scale) => Denoising.Apply(new(shape, Array.ConvertAll(WhiteNoise(shape.Count), value => value * scale)),
                new() { Method = draw.Item1, Threads = threads }).Samples;
            AssertClose(Apply(1, 1).Select(value => (double)value), Apply(3, MathF.ScaleB(1, 80)).Select(value => MathF.ScaleB(value, -80)), 0);
        });

    [Fact]
    public void Two_crossing_waves_are_separated_by_their_slopes()
    {
        Grid data = Waves(new(60, 200), 10, [-0.6], [1.7]), gentle = Waves(data.Shape, 10, [-0.6]);
        Separated parts = Separation.BySlopes(data);
        output.WriteLine($"{Snr(gentle, parts.Signal):F1} dB");
        AssertAbove(20, Snr(gentle, parts.Signal));
        AssertAbove(20, Snr(gentle, Separation.BySlopes(data, NoiseSlope.Lesser).Noise));
        AssertClose(data.Samples.Select(value => (double)value), parts.Signal.Samples.Zip(parts.Noise.Samples, (a, b) => a + b), 1e-6);
    }

    [Fact]
    public void Prediction_error_filters_separate_with_a_noise_model_of_the_wrong_phase()
    {
        Grid data = Waves(new(60, 200), 10, [-0.6], [1.7]), model = Waves(data.Shape, 11, [1.7]);
        double score = Snr(Waves(data.Shape, 10, [-0.6]), Separation.ByPefs(data, model).Signal);
        output.WriteLine($"{score:F1} dB");
        AssertAbove(12, score);
    }

    [Fact]
    public void Ground_roll_is_taken_from_reflections()
    {
        Grid signal = Gather(Reflections), data = Gather((x, t) => Reflections(x, t) + (5 * (Ricker(t - (x / 600), 0.11) - Ricker(t - (x / 800), 0.1))));
        (double cascade, double radial) =
            (Snr(signal, GroundRoll.BySlopeAndFrequency(data, 18).Signal), Snr(signal, GroundRoll.ByRadialTraces(data, Offsets, 1100, 8).Signal));
        output.WriteLine($"From {Snr(signal, data):F1} dB to {cascade:F1} dB, and {radial:F1} dB by radial traces");
        AssertAbove(Snr(signal, data) + 20, cascade);
        AssertAbove(Snr(signal, data) + 8, radial);
    }

    [Fact]
    public void Multiples_are_taken_from_flat_primaries()
    {
        static double Primaries(double x, double t) => Ricker(t - 0.4, 0.035) - Ricker(t - 0.9, 0.035);
        Grid data = Gather((x, t) => Primaries(x, t) + Ricker(t - 0.38 - (0.15 * x * x / 1.44e6), 0.035) + Ricker(t - 0.8 - (0.3 * x * x / 1.44e6), 0.035));
        AssertAbove(20, Snr(Gather(Primaries), Demultiple.ByRadon(data, Offsets).Signal));
    }

    [Theory]
    [InlineData(CoherentNoiseScheme.Filtering)]
    [InlineData(CoherentNoiseScheme.Subtraction)]
    public void Guittons_schemes_leave_a_whiter_residual_and_a_stable_model(CoherentNoiseScheme scheme)
    {
        float[] hiss = WhiteNoise(48 * 400);
        Grid data = Gather((x, t) => Reflections(x, t) + (2 * Ricker(t - 0.1 - (x / 1000), 0.06)));
        data = new(data.Axes, [.. data.Samples.Zip(hiss, (value, noise) => value + (0.03f * noise))]);
        VelocityPanel Invert(CoherentNoiseScheme by, int iterations) =>
            VelocityInversion.Run(data, Offsets, new(new Axis(45, 50, 1300)) { Scheme = by, Iterations = iterations });
        (VelocityPanel plain, VelocityPanel early, VelocityPanel late) = (Invert(CoherentNoiseScheme.None, 30), Invert(scheme, 30), Invert(scheme, 100));
        foreach ((string name, VelocityPanel panel) in new[] { ("plain", plain), ("30", early), ("100", late) })
        {
            output.WriteLine($"{name}: colour {Colour(panel.Residual):F2}, reflections {Snr(Gather(Reflections), panel.Signal):F1} dB, model {Snr(late.Model, panel.Model):F1} dB from the last");
        }

        Assert.InRange(Math.Max(Colour(early.Residual), Colour(late.Residual)), 0, Colour(plain.Residual) / 2);
        AssertAbove(20, Snr(late.Model, early.Model));
        AssertAbove(Snr(Gather(Reflections), plain.Signal), Snr(Gather(Reflections), late.Signal));
    }

    /// <summary>The length of the normalized autocorrelation away from zero lag: near 0 for white noise.</summary>
    private static double Colour(Grid residual)
    {
        double At(int lag) => residual.Samples.Zip(residual.Samples.Skip(lag), (a, b) => (double)a * b).Sum();
        return Math.Sqrt(Enumerable.Range(1, 12).Concat(Enumerable.Range(388, 25)).Sum(lag => Math.Pow(At(lag), 2))) / At(0);
    }

    private static double Reflections(double x, double t) =>
        Ricker(t - double.Hypot(0.4, x / 1900), 0.035) - Ricker(t - double.Hypot(0.75, x / 2300), 0.035) + Ricker(t - double.Hypot(1.1, x / 2800), 0.035);

    private static Grid Gather(Func<double, double, double> value) => new([new(48), new(400, 0.004)], Make(new(48, 400), at => value(Offsets[at[0]], at[1] * 0.004)).Samples);

    private static Grid AtZeroDecibels(Grid truth)
    {
        float level = MathF.Sqrt(truth.Samples.Average(value => value * value));
        return new(truth.Shape, [.. truth.Samples.Zip(WhiteNoise(truth.Samples.Length), (value, noise) => value + (level * noise))]);
    }
}
