using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>
/// The scale of the data in time. Every window, filter length and slope range is a multiple of the period,
/// so the same settings serve any sample interval.
/// </summary>
/// <param name="Period">Samples per cycle at the mean frequency of the power spectrum.</param>
/// <param name="Highest">The frequency, in cycles per sample, above which there is next to no energy.</param>
internal sealed record Bandwidth(float Period, float Highest)
{
    private const int MostTraces = 128;
    private const int TaperSamples = 10;
    private const double NegligibleEnergy = 1e-4;

    public static Bandwidth Of(LazyGrid data, bool[] known)
    {
        int[] some = Sample([.. Enumerable.Range(0, known.Length).Where(trace => known[trace])]);
        return Of(new(data.Picked(some, new(some.Length)), Array.ConvertAll(some, _ => true), [1]));
    }

    public static Bandwidth Of(Panel panel)
    {
        (double[] power, int length) = PowerSpectrum(panel);
        double tail = 0, total = power.Skip(2).Sum();
        int top = power.Length - 1;
        while (top > 0 && (tail += power[top]) < NegligibleEnergy * total)
        {
            top--;
        }

        return new(MeanPeriod(power, length), (top + 1f) / length);
    }

    /// <summary>The period of what stands above a floor of white noise, which would otherwise shorten it.</summary>
    public static float PeriodAboveNoise(Panel panel)
    {
        (double[] power, int length) = PowerSpectrum(panel);
        double floor = power.Order().ElementAt(power.Length / 4);
        return MeanPeriod(Array.ConvertAll(power, value => Math.Max(0, value - (1.2 * floor))), length);
    }

    /// <summary>The first two frequencies hold a recording bias rather than waves.</summary>
    private static float MeanPeriod(double[] power, int length) =>
        power.Skip(2).Sum() is > 0 and double total ? (float)Math.Min(length * total / power.Select((value, k) => k * value).Skip(2).Sum(), 200) : 4;

    private static int[] Sample(int[] traces) =>
        traces.Length <= MostTraces ? traces : [.. Enumerable.Range(0, MostTraces).Select(i => traces[(long)i * traces.Length / MostTraces])];

    private static (double[] Power, int Length) PowerSpectrum(Panel panel)
    {
        int samples = panel.Samples;
        var fft = new Fft(Fft.GoodLength(samples));
        int[] recorded = Sample(panel.Where(known: true));
        int count = recorded.Length;
        float[] signals = new float[count * fft.Length];
        for (int i = 0; i < count; i++)
        {
            // Each trace has an equal say, so that one wild trace cannot set the scale.
            Span<float> trace = panel.Data.Trace(recorded[i]);
            double scale = 1 / Math.Sqrt(Sums.Energy(trace));
            for (int t = 0; t < samples; t++)
            {
                signals[(i * fft.Length) + t] = (float)(trace[t] * scale) * Math.Min(1, Math.Min(t + 0.5f, samples - t - 0.5f) / TaperSamples);
            }
        }

        var spectra = new Complex32[count * fft.Frequencies];
        fft.Forward(signals, spectra);
        double[] power = new double[fft.Frequencies];
        for (int i = 0; i < spectra.Length; i++)
        {
            power[i % power.Length] += (spectra[i].Real * spectra[i].Real) + (spectra[i].Imaginary * spectra[i].Imaginary);
        }

        return (power, fft.Length);
    }

    /// <summary>That of a spread of the traces, so that a survey need not be read whole; null if every trace is dead.</summary>
    public static Bandwidth? OfSome(LazyGrid data)
    {
        int[] some = [.. Enumerable.Range(0, 256).Select(index => (int)((long)index * data.Space.Count / 256)).Distinct()];
        Grid? sample = Enumerable.Range(0, data.Space.Count).Select(trace => (int[])[trace]).Prepend(some)
            .Select(traces => data.Picked(traces, new(traces.Length))).FirstOrDefault(traces => traces.Samples.ContainsAnyExcept(0));
        return sample is null ? null : Of(LazyGrid.Of(sample), [.. Enumerable.Range(0, sample.Shape.Traces).Select(trace => sample.Trace(trace).ContainsAnyExcept(0))]);
    }
}
