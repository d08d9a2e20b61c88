using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>The spectra of many traces, with successive frequencies in successive lanes, padded so that products of two do not wrap round.</summary>
internal sealed class TraceSpectra
{
    private readonly Fft _fft;
    private readonly Pair[][] _spectra;

    public TraceSpectra(Grid data, Workers workers)
    {
        (_fft, _spectra, int samples) = (new(Fft.GoodLength(2 * data.Shape.Samples)), new Pair[data.Shape.Traces][], data.Shape.Samples);
        workers.For(LaneLayout.Groups(_spectra.Length), () => new Complex32[Lanes.Count * Frequencies], (group, values) =>
        {
            (int first, int count) = (group * Lanes.Count, Math.Min(Lanes.Count, _spectra.Length - (group * Lanes.Count)));
            _fft.ForwardPadded(data.Samples.AsSpan(first * samples, count * samples), samples, values.AsSpan(0, count * Frequencies));
            for (int row = 0; row < count; row++)
            {
                Pair[] spectrum = _spectra[first + row] = new Pair[Groups];
                for (int k = 0; k < Frequencies; k += Lanes.Count)
                {
                    LaneLayout.Pack(values.AsSpan((row * Frequencies) + k, Math.Min(Lanes.Count, Frequencies - k)), ref spectrum[k / Lanes.Count]);
                }
            }
        });
    }

    public int Frequencies => _fft.Frequencies;

    public int Groups => LaneLayout.Groups(Frequencies);

    public Pair[] this[int trace] => _spectra[trace];

    /// <summary>Adds a convolution, times a weight.</summary>
    public static void AddProduct(ReadOnlySpan<Pair> first, ReadOnlySpan<Pair> second, float weight, Span<Pair> sum)
    {
        for (int k = 0; k < sum.Length; k++)
        {
            sum[k] += first[k] * second[k] * weight;
        }
    }

    /// <summary>Adds a correlation, times a weight, whose lag is the delay of the first trace after the second.</summary>
    public static void AddCorrelation(ReadOnlySpan<Pair> later, ReadOnlySpan<Pair> earlier, float weight, Span<Pair> sum)
    {
        for (int k = 0; k < sum.Length; k++)
        {
            sum[k] += later[k].TimesConjugate(earlier[k]) * weight;
        }
    }

    /// <summary>Filters spectra that lie one after another, and adds the start of each one's signal to a trace.</summary>
    public void ToTime(Span<Pair> spectra, Complex32[] filter, Span<float> traces)
    {
        var values = new Complex32[spectra.Length / Groups * Frequencies];
        for (int i = 0; i < spectra.Length; i++)
        {
            (int row, int k) = (i / Groups, i % Groups * Lanes.Count);
            LaneLayout.Unpack(ref spectra[i], values.AsSpan((row * Frequencies) + k, Math.Min(Lanes.Count, Frequencies - k)));
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= filter[i % Frequencies];
        }

        _fft.AddInverse(values, traces.Length / (spectra.Length / Groups), traces);
    }
}
