using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>
/// The frequencies that are migrated, in groups with one to each lane. Spectra are scaled so that the sum of their real parts is the trace at
/// time zero, and are stored group after group.
/// </summary>
internal sealed class FrequencyBand
{
    private const int TracesAtOnce = 32;

    private readonly Fft _fft;
    private readonly int _samples;
    private readonly Complex32[] _weights;

    /// <param name="time">The traces' axis.</param>
    /// <param name="period">The least time after which they repeat.</param>
    /// <param name="highest">Frequencies fade out over the last tenth below this.</param>
    /// <param name="degrees">A turn of phase for all.</param>
    public FrequencyBand(Axis time, double period, double highest, double degrees = 0)
    {
        (_samples, _fft) = (time.Length, new(Fft.GoodLength((int)(period / time.Interval) + 16)));
        (Period, (double sin, double cos)) = (_fft.Length * time.Interval, double.SinCosPi(degrees / 180));
        _weights = [.. Enumerable.Range(1, Math.Min((int)(highest * Period), _fft.Frequencies - 2)).Select(bin => 2 * (1 - Curves.Ramp(bin / Period, 0.9 * highest, highest)) / _fft.Length)
            .Select(weight => new Complex32((float)(weight * cos), (float)(weight * sin)))];
    }

    public double Period { get; }

    public int Groups => LaneLayout.Groups(_weights.Length);

    /// <summary>In Hz.</summary>
    public Lanes Frequencies(int group) => (Lanes.Indices + new Lanes(1 + (group * Lanes.Count))) * (float)(1 / Period);

    /// <summary>Writes the spectra of some traces, which follow <paramref name="first"/> others among the <paramref name="stride"/> of each group.</summary>
    public void Analyze(ReadOnlySpan<float> traces, Span<Pair> spectra, int first, int stride)
    {
        using Borrowed<Complex32> all = new(TracesAtOnce * _fft.Frequencies);
        for (int count; (count = Math.Min(TracesAtOnce, traces.Length / _samples)) > 0; traces = traces[(count * _samples)..], first += count)
        {
            _fft.ForwardPadded(traces[..(count * _samples)], _samples, all.Span[..(count * _fft.Frequencies)]);
            for (int trace = 0; trace < count; trace++)
            {
                Span<Complex32> bins = all.Span.Slice((trace * _fft.Frequencies) + 1, _weights.Length);
                for (int bin = 0; bin < bins.Length; bin++)
                {
                    bins[bin] *= _weights[bin];
                }

                for (int group = 0; group < Groups; group++)
                {
                    LaneLayout.Pack(bins[(group * Lanes.Count)..Math.Min(bins.Length, (group + 1) * Lanes.Count)], ref spectra[(group * stride) + first + trace]);
                }
            }
        }
    }

    /// <summary>Adds the adjoint of <see cref="Analyze"/>.</summary>
    public void Synthesize(Span<Pair> spectra, int first, int stride, Span<float> traces)
    {
        using Borrowed<Complex32> all = new(TracesAtOnce * _fft.Frequencies);
        var scale = new Complex32(_fft.Length / 2f, 0);
        for (int count; (count = Math.Min(TracesAtOnce, traces.Length / _samples)) > 0; traces = traces[(count * _samples)..], first += count)
        {
            all.Span.Clear();
            for (int trace = 0; trace < count; trace++)
            {
                Span<Complex32> bins = all.Span.Slice((trace * _fft.Frequencies) + 1, _weights.Length);
                for (int group = 0; group < Groups; group++)
                {
                    LaneLayout.Unpack(ref spectra[(group * stride) + first + trace], bins[(group * Lanes.Count)..Math.Min(bins.Length, (group + 1) * Lanes.Count)]);
                }

                for (int bin = 0; bin < bins.Length; bin++)
                {
                    bins[bin] *= _weights[bin].Conjugate() * scale;
                }
            }

            _fft.AddInverse(all.Span[..(count * _fft.Frequencies)], _samples, traces[..(count * _samples)]);
        }
    }
}
