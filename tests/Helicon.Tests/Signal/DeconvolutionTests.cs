using Helicon.Signal;

namespace Helicon.Tests.Signal;

public class DeconvolutionTests
{
    /// <summary>A damped sinusoid has two poles inside the unit circle; the others add a ghost, or have a Ricker's spectrum over a floor.</summary>
    private static float[] MinimumPhase(string name, double interval)
    {
        float[] ringing = [.. Enumerable.Range(1, 150).Select(t => (float)(Math.Exp(-60 * t * interval) * double.SinPi(60 * t * interval)))];
        return name == "ringing" ? ringing : name == "ghost" ? Convolved(ringing, [1, 0, 0, -0.5f]) : Wavelets.MinimumPhase(Wavelets.Ricker(35, interval, 0.2), 0.01).Samples;
    }

    private static Grid Seismogram(Grid reflectivity, float[] wavelet) =>
        new(reflectivity.Axes, [.. reflectivity.Samples.Chunk(reflectivity.Shape.Samples).SelectMany(trace => Convolved(trace, wavelet))]);

    [Theory]
    [InlineData(DeconvolutionMethod.Wiener)]
    [InlineData(DeconvolutionMethod.Burg)]
    [InlineData(DeconvolutionMethod.Frequency)]
    public void Spiking_recovers_white_reflectivity(DeconvolutionMethod method)
    {
        double[] scores =
        [
            .. from name in (string[])["ringing", "ghost", "ricker"]
               from interval in (double[])[0.002, 0.004]
               let reflectivity = new Grid([new(10), Seconds(1500, interval)], WhiteNoise(15_000))
               let result = Deconvolution.Of(new() { Method = method }).Apply(Seismogram(reflectivity, MinimumPhase(name, interval)))
               from trace in Enumerable.Range(0, 10)
               select Correlation(reflectivity.Trace(trace), result.Trace(trace)),
        ];
        Report($"{method}: worst {scores.Min():F3}, mean {scores.Average():F3}");
        AssertAbove(0.95, scores.Min());
    }

    [Theory]
    [InlineData(DeconvolutionMethod.Wiener)]
    [InlineData(DeconvolutionMethod.Frequency)]
    public void A_lone_wavelet_becomes_a_spike(DeconvolutionMethod method) => Assert.All((int[])[0, 100], delay =>
    {
        float[] spike = [.. Enumerable.Range(0, 500).Select(t => t == delay ? 1f : 0)];
        AssertAbove(0.98, Correlation(spike, Deconvolution.Of(new() { Method = method }).Apply(new([Seconds(500)], Convolved(spike, MinimumPhase("ringing", 0.002)))).Samples));
    });

    [Fact]
    public void A_gap_removes_a_water_layer_multiple_and_keeps_the_wavelet()
    {
        Grid primaries = Seismogram(new([new(4), Seconds(3000)], WhiteNoise(12_000)), MinimumPhase("ringing", 0.002)[..40]);
        Grid ringing = Seismogram(primaries, [.. Enumerable.Range(0, 3000).Select(t => t % 100 == 0 ? MathF.Pow(-0.6f, t / 100) : 0)]);
        double before = Snr(primaries, ringing), after = Snr(primaries, Deconvolution.Of(new() { Gap = 0.18, Length = 0.04 }).Apply(ringing));
        Report($"Water-layer multiples: {before:F1} dB, then {after:F1} dB");
        Assert.InRange(before, 0, 4);
        AssertAbove(18, after);
    }

    [Theory]
    [InlineData(DeconvolutionMethod.Wiener)]
    [InlineData(DeconvolutionMethod.Burg)]
    [InlineData(DeconvolutionMethod.Frequency)]
    public void A_gate_keeps_ground_roll_out_of_the_design(DeconvolutionMethod method)
    {
        var reflectivity = new Grid([new(1), Seconds(3000)], WhiteNoise(3000));
        float[] clean = Convolved(reflectivity.Samples, MinimumPhase("ringing", 0.002)), roll = Convolved(WhiteNoise(3000, 2), [.. Enumerable.Repeat(10f, 30)]);
        var data = new Grid(reflectivity.Axes, [.. clean.Select((value, t) => value + (t < 900 ? roll[t] : 0))]);
        double Score(Gate gate) => Correlation(reflectivity.Samples.AsSpan(1200), Deconvolution.Of(new() { Method = method, Gate = gate }).Apply(data).Samples.AsSpan(1200));
        AssertAbove(0.95, Score(new(2)));
        Assert.InRange(Score(new()), -1, 0.8);
    }

    [Fact]
    public void Zero_phase_whitening_sharpens_a_wavelet_without_moving_it()
    {
        Grid pulse = Timed(1, Seconds(501), (_, t) => Ricker(t - 0.5, 0.05));
        float[] sharp = Deconvolution.Of(new() { Method = DeconvolutionMethod.Frequency, Phase = FilterPhase.Zero }).Apply(pulse).Samples;
        AssertClose(Doubles(sharp).Reverse(), sharp, 0.01 * sharp.Max());
        Assert.InRange(sharp[254] / sharp[250], -1, 0.6 * pulse.Samples[254]);
    }

    [Fact]
    public void Whitening_flattens_a_spectrum_that_changes_with_time()
    {
        Grid faded = ConstantQ.Attenuate(100).Apply(new([new(30), Seconds(1000)], WhiteNoise(30_000)));
        double Tilt(Grid data, Gate gate)
        {
            Grid spectra = Spectra.Windowed(gate).Apply(data);
            double Level(int from) => Rms(spectra.Samples.Where((_, i) => i % 501 >= from && i % 501 < from + 20).Select(value => (double)value));
            return 20 * Math.Log10(Level(130) / Level(40));
        }

        Grid white = SpectralShaping.Whiten(new(5, 10, 80, 100)).Apply(faded);
        Assert.InRange(Tilt(faded, new(1.3, 1.9)), -30, -15);
        Assert.All((Gate[])[new(0.2, 0.8), new(1.3, 1.9)], gate => Assert.InRange(Tilt(white, gate), -2, 2));
    }

    [Fact]
    public void Colour_from_a_well_improves_a_deconvolved_trace()
    {
        Grid blue = Seismogram(new([new(2), Seconds(3000)], WhiteNoise(6000)), [1, -0.8f]), spiked = Deconvolution.Of().Apply(Seismogram(blue, MinimumPhase("ringing", 0.002)));
        Assert.InRange(Correlation(blue.Trace(0), spiked.Trace(0)), 0, 0.82);
        AssertAbove(0.97, Correlation(blue.Trace(0), SpectralShaping.ColourLike(new([Seconds(3000)], [.. blue.Trace(1)])).Apply(spiked).Trace(0)));
        float[] response = SpectralShaping.ColourByPower(0.5).Apply(Timed(1, Seconds(1000), (_, t) => t == 0 ? 1 : 0)).Samples;
        Assert.Equal(2, SpectrumAt(response, Seconds(1000), 120).Magnitude / SpectrumAt(response, Seconds(1000), 30).Magnitude, 0.01);
    }

    [Theory]
    [InlineData(0.013, 50)]
    [InlineData(-0.0402, -160)]
    public void A_shift_and_a_rotation_are_found_against_a_shorter_reference_at_another_interval(double shift, double degrees)
    {
        float[] sizes = WhiteNoise(300);
        double Well(double t) => sizes.Select((size, k) => size * Ricker(t - (0.0067 * k), 0.035)).Sum();
        Grid trace = Filters.Rotate(-degrees).Apply(Timed(1, Seconds(500, 0.004), (_, t) => Well(t + shift))), well = Timed(1, Seconds(500, 0.002, 0.601), (_, t) => Well(t));
        PhaseMatch match = Matching.ConstantPhase(trace, well);
        Assert.Equal(shift, match.Shift, 3e-4);
        Assert.Equal(degrees, match.Degrees, 1.0);
        AssertAbove(0.98, match.Correlation);
    }

    [Fact]
    public void A_match_filter_is_the_filter_between_the_traces()
    {
        var trace = new Grid([Seconds(600)], WhiteNoise(600));
        FilterMatch match = Matching.Filter(trace, new(trace.Axes, Convolved(trace.Samples, [0.5f, 2, -1], -1)), new(0.2, 0.7), 0.012, 1e-6);
        AssertClose([0, 0, 0.5, 2, -1, 0, 0], match.Filter.Samples, 1e-4);
        Assert.Equal((-0.006, 1), (match.Filter.Axes[0].Origin, Math.Round(match.Correlation, 5)));
    }
}
