using System.Numerics;
using CsCheck;
using Helicon.Inversion;
using Helicon.Signal;

namespace Helicon.Tests.Signal;

public class FilterTests
{
    private static readonly Axis Time = Seconds(1001);

    private static Grid Spike(double at) => Timed(1, Time, (_, t) => Math.Abs(t - at) < 1e-6 ? 1 : 0);

    [Theory]
    [InlineData(FilterPhase.Zero)]
    [InlineData(FilterPhase.Minimum)]
    public void A_band_pass_has_its_gains_and_its_phase(FilterPhase phase)
    {
        float[] response = Filters.BandPass(new(8, 16, 60, 80), phase).Apply(Spike(0.6)).Samples;
        AssertClose([0, 0.5, 1, 1, 0.5, 0, 0], ((double[])[3, 12, 20, 55, 70, 90, 200]).Select(f => (float)SpectrumAt(response, Time, f).Magnitude), 0.01);
        AssertClose(phase == FilterPhase.Zero ? Doubles(response.AsSpan(301, 300)).Reverse() : new double[300], response[..300], 1e-5);
    }

    [Fact]
    public void A_filter_does_not_wrap_from_one_end_to_the_other() =>
        AssertClose(new double[100], Filters.BandPass(new(5, 10, 60, 80)).Apply(Spike(2)).Samples[..100], 1e-4);

    [Theory]
    [InlineData(FilterPhase.Zero)]
    [InlineData(FilterPhase.Minimum)]
    public void A_notch_removes_hum_and_keeps_the_rest(FilterPhase phase)
    {
        Grid mixed = Timed(3, Seconds(2000), (trace, t) => double.SinPi(2 * ((double[])[50, 150, 40])[trace] * t));
        Grid result = Filters.Notch([50, 150], 4, phase).Apply(mixed);
        AssertClose([0, 0, Math.Sqrt(0.5)], Enumerable.Range(0, 3).Select(trace => (float)Rms(Doubles(result.Trace(trace)[800..1400]))), 0.01);
    }

    [Fact]
    public void Rotation_Hilbert_and_envelope_match_a_modulated_cosine()
    {
        static double Bell(double t) => Math.Exp(-Math.Pow((t - 1) / 0.1, 2));
        Grid Wave(double degrees) => Timed(9, Time, (_, t) => Bell(t) * double.CosPi((80 * t) + (degrees / 180)));
        AssertAbove(90, Snr(Wave(35), Filters.Rotate(35).Apply(Wave(0))));
        AssertAbove(90, Snr(Timed(9, Time, (_, t) => Bell(t) * double.SinPi(80 * t)), Filters.Hilbert().Apply(Wave(0))));
        AssertAbove(90, Snr(Timed(9, Time, (_, t) => Bell(t)), Filters.Envelope().Apply(Wave(70))));
    }

    [Fact]
    public void Convolution_and_correlation_match_plain_sums() => Gen.Select(Gen.Int[100, 300], Gen.Int[1, 260], Gen.Int[-90, 90]).Holds(100, sizes =>
    {
        (int samples, int length, int lag) = sizes;
        var data = new Grid([new(3), Seconds(samples)], WhiteNoise(3 * samples));
        var wavelet = new Grid([Seconds(length, start: 0.002 * lag)], WhiteNoise(length, 2));
        AssertClose(Doubles(Convolved(data.Trace(2), wavelet.Samples, lag)), Convolution.With(wavelet).Apply(data).Trace(2).ToArray(), 2e-4);
        Grid lags = Convolution.Correlate(wavelet, new(-0.05, 0.3)).Apply(data);
        Assert.Equal(Seconds(176, start: -0.05), lags.Axes[1]);
        float[] trace = data.Trace(1).ToArray();
        AssertClose(Enumerable.Range(-25, 176).Select(shift => wavelet.Samples.Select((value, k) => (double)value * trace.ElementAtOrDefault(k + lag + shift)).Sum()),
            lags.Trace(1).ToArray(), 2e-4);
    });

    [Fact]
    public void An_autocorrelation_shows_an_echo()
    {
        Grid lags = Convolution.Autocorrelate(new(0, 0.3)).Apply(Timed(1, Time, (_, t) => 1e20 * (Ricker(t - 0.5, 0.03) - (0.5 * Ricker(t - 0.7, 0.03)))));
        AssertClose([1, -0.4], [lags.Samples[0], lags.Samples[100]], 1e-5);
    }

    [Fact]
    public void Wavelets_have_their_spectra()
    {
        Grid ricker = Wavelets.Ricker(30, 0.002), ormsby = Wavelets.Ormsby(new(10, 20, 60, 80), 0.002, 2), klauder = Wavelets.Klauder(new(10, 70, 8), 0.002, 2);
        float Size(Grid wavelet, double f, double at) => (float)(SpectrumAt(wavelet.Samples, wavelet.Axes[0], f).Real / SpectrumAt(wavelet.Samples, wavelet.Axes[0], at).Real);
        AssertClose(((double[])[10, 45, 70]).Select(f => f * f / 900 * Math.Exp(1 - (f * f / 900))), ((double[])[10, 45, 70]).Select(f => Size(ricker, f, 30)), 1e-4);
        AssertClose([0, 0.25, 1, 0.5, 0], ((double[])[5, 12.5, 30, 70, 100]).Select(f => Size(ormsby, f, 40)), 0.01);
        AssertClose([0, 1, 1, 0], ((double[])[4, 20, 60, 80]).Select(f => Size(klauder, f, 40)), 0.02);
        Assert.All((Grid[])[ricker, ormsby, klauder], wavelet => Assert.Equal(1, wavelet.Samples[(int)Math.Round(-wavelet.Axes[0].Origin / 0.002)], 1e-5));
    }

    [Theory]
    [InlineData(false, 4 * 45)]
    [InlineData(true, 4 * 70 / 2.0794)]
    public void A_sweep_makes_its_number_of_cycles(bool exponential, double cycles)
    {
        float[] sweep = Wavelets.Of(new(10, 80, 4) { Exponential = exponential }, 0.001).Samples;
        Assert.Equal(cycles, sweep.Zip(sweep.Skip(1)).Count(pair => pair.First <= 0 && pair.Second > 0), 1.1);
    }

    [Fact]
    public void The_minimum_phase_equivalent_of_a_reversed_doublet_is_the_doublet() =>
        AssertClose([2, -1, 0, 0], Wavelets.MinimumPhase(new([Seconds(4)], [0, -1, 2, 0]), 1e-9).Samples, 1e-4);

    [Fact]
    public void Vibroseis_records_collapse_to_Klauder_wavelets_and_then_to_their_minimum_phase_equivalent()
    {
        (Grid sweep, Grid klauder) = (Wavelets.Of(new(10, 80, 2), 0.002), Wavelets.Klauder(new(10, 80, 2), 0.002, 2));
        Grid record = Timed(1, Seconds(2001), (_, t) => 0.3 * sweep.Samples.ElementAtOrDefault((int)Math.Round((t - 1) / 0.002)));
        Grid correlated = Convolution.Vibroseis(sweep).Apply(record), rephased = Convolution.ToMinimumPhase(klauder).Apply(correlated);
        AssertClose(klauder.Samples.Select(value => 0.3 * value), correlated.Samples, 1e-5);
        AssertAbove(0.999, Correlation(rephased.Samples.AsSpan(500), Wavelets.MinimumPhase(klauder).Samples.AsSpan(0, 501)));
    }

    [Fact]
    public void Spectra_integrate_to_the_mean_square_and_Burg_parts_close_peaks()
    {
        var noise = new Grid([new(1), Seconds(8000)], Convolved(WhiteNoise(8000), [3, 2, 1]));
        Assert.All((TraceProcess[])[Spectra.Windowed(), Spectra.Burg(0.04)], method =>
            Assert.Equal(14, method.Apply(noise).Samples.Sum(value => value * value) * method.Apply(noise).Axes[1].Step.Value, 0.8));
        float[] hiss = WhiteNoise(1001);
        Grid tones = Timed(1, Time, (_, t) => double.SinPi(80 * t) + double.SinPi((88 * t) + 0.3) + (0.01 * hiss[(int)Math.Round(t / 0.002)]));
        double[] Peaks(Grid spectrum) => [.. Enumerable.Range(1, 200).Where(k => spectrum.Samples[k] > Math.Max(spectrum.Samples[k - 1], spectrum.Samples[k + 1])
            && spectrum.Samples[k] > 0.1 * spectrum.Samples.Max()).Select(k => k * spectrum.Axes[1].Step.Value)];
        Assert.Single(Peaks(Spectra.Windowed(new(0.1, 0.3)).Apply(tones)));
        AssertClose([40, 44], Peaks(Spectra.Burg(0.07, new(0.1, 0.3)).Apply(tones)).Select(f => (float)f), 1.1);
    }

    [Fact]
    public void Constant_Q_has_its_loss_and_dispersion_and_is_causal()
    {
        float[] pulse = ConstantQ.Attenuate(50).Apply(Spike(0.8)).Samples;
        Assert.All((double[])[10, 30, 60], f =>
        {
            Complex expected = Complex.FromPolarCoordinates(Math.Exp(-Math.PI * f * 0.8 / 50),
                -Math.Tau * f * 0.8 * (1 + (Math.Log(2 * Math.E / (Math.Tau * f * 0.002)) / (Math.PI * 50))));
            Assert.InRange((SpectrumAt(pulse, Time, f) / expected - 1).Magnitude, 0, 0.04);
        });
        Complex unmoved = SpectrumAt(ConstantQ.Attenuate(50, 30).Apply(Spike(0.8)).Samples, Time, 30);
        Assert.Equal(0, unmoved.Phase, 0.01);
        AssertClose(new double[400], pulse[..400], 0.002 * pulse.Max());
        Assert.InRange(DotProductTest.Mismatch(ConstantQ.Modeling(3, Seconds(90, start: 0.1), 30)), 0, 1e-5);
    }

    [Fact]
    public void Inverse_Q_restores_events_and_keeps_its_limit()
    {
        Grid events = Timed(2, Time, (_, t) => Ricker(t - 0.4, 0.04) - Ricker(t - 1.0, 0.04) + Ricker(t - 1.6, 0.04)), faded = ConstantQ.Attenuate(100).Apply(events);
        Assert.InRange(Snr(events, faded), -3, 3);
        AssertAbove(25, Snr(events, ConstantQ.Compensate(100, 60).Apply(faded)));
        Grid tone = Timed(1, Time, (_, t) => double.SinPi(120 * t) * Math.Min(1, 5 * (2 - t)));
        Assert.Equal(10, ConstantQ.Compensate(30, 20).Apply(tone).Samples.Max(), 0.5);
    }

    [Fact]
    public void Gains_follow_their_formulas()
    {
        Axis late = Seconds(200, start: 0.5);
        Grid ones = Timed(2, late, (_, _) => 1);
        AssertAbove(120, Snr(Timed(2, late, (_, t) => t * t * Math.Pow(10, 0.3 * t)), Gains.Power(2).Then(Gains.Exponential(6)).Apply(ones)));
        Grid uneven = Timed(2, late, (trace, t) => t < 0.6 ? 0 : t < 0.8 ? 3 + trace : 50);
        Assert.All(Gains.Equalize(new(0.5, 0.75)).Apply(uneven).Samples.Chunk(200), trace => Assert.Equal(1, trace[100], 1e-6));
    }

    [Fact]
    public void AGC_matches_a_plain_loop_and_keeps_mutes() => Gen.Select(Gen.Int[30, 150], Gen.Int[1, 80], Gen.Int[0, 20]).Holds(100, sizes =>
    {
        (int samples, int half, int muted) = sizes;
        float[] live = [.. WhiteNoise(samples - muted).Select((value, t) => value * 1e25f * MathF.Exp(-0.05f * t))];
        double Plain(int t) => live[t] / Rms(Doubles(live.AsSpan(Math.Max(0, t - half)..Math.Min(live.Length, t + half + 1))));
        AssertClose([.. new double[muted], .. live.Select((_, t) => Plain(t))],
            Gains.Automatic(0.004 * half).Apply(new([Seconds(samples)], [.. new float[muted], .. live])).Samples, 1e-4);
    });

    [Fact]
    public void Mutes_follow_their_lines()
    {
        TraceHeader[] headers = [.. ((double[])[-500, 0, 250, 2000]).Select(offset => Header(("offset", offset)))];
        Grid ones = Timed(4, Time, (_, _) => 1), kept = Muting.Keep(MuteLine.Through([(0, 0.1), (1000, 0.5)]), MuteLine.Linear(2000, 0.9), 0).Apply(ones, headers);
        Assert.Equal([(150, 575), (50, 450), (100, 512), (250, 950)], kept.Samples.Chunk(1001).Select(trace => (Array.IndexOf(trace, 1), Array.LastIndexOf(trace, 1))));
        float[] gap = Muting.Remove(MuteLine.Through([(0, 0.2)]), MuteLine.Through([(0, 0.4)]), 0.02).Apply(ones).Samples;
        AssertClose([1, 0.5, 0, 0, 0.5, 1], ((int[])[90, 95, 100, 200, 205, 210]).Select(t => gap[t]), 1e-5);
    }

    [Fact]
    public void Spikes_go_and_wavelets_stay()
    {
        Grid clean = Timed(1, Time, (_, t) => (100 * Ricker(t - 0.5, 0.016)) + double.SinPi(20 * t)), spiky = clean.Copy();
        (spiky.Samples[0], spiky.Samples[600], spiky.Samples[800], spiky.Samples[801]) = (40, -1e6f, 50, 70);
        AssertClose(Doubles(clean.Samples), Editing.Despike().Apply(spiky).Samples, 0.07);
    }

    [Theory]
    [InlineData(0.0033, 45)]
    [InlineData(-0.0507, 45)]
    [InlineData(0.01, 130)]
    public void Shifts_may_be_fractions_of_a_sample(double seconds, double decibels) =>
        AssertAbove(decibels, Snr(Timed(1, Time, (_, t) => Ricker(t - 1 - seconds, 0.025)), Editing.Shift((_, _) => seconds).Apply(Timed(1, Time, (_, t) => Ricker(t - 1, 0.025)))));

    [Fact]
    public void A_process_gives_the_same_bits_on_any_number_of_threads_and_leaves_its_input_alone()
    {
        var data = new Grid([new(333), Seconds(700)], WhiteNoise(333 * 700));
        TraceProcess chain = Deconvolution.Of(new() { Method = DeconvolutionMethod.Frequency }).Then(Filters.BandPass(new(5, 10, 60, 80))).Then(Gains.Automatic());
        Assert.Equal(Bits(chain.Apply(data, threads: 1).Samples), Bits(chain.Apply(data, threads: 5).Samples));
        Assert.Equal(WhiteNoise(333 * 700), data.Samples);
    }
}
