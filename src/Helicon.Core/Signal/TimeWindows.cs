using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>
/// The short-time Fourier transform of a trace, with successive windows in successive vector lanes.
/// Spectra are laid out by group of lanes and then by frequency.
/// </summary>
internal sealed class TimeWindows
{
    // The count is a multiple of this on every processor, so that the vector width does not change the answer.
    private const int CountMultiple = 8;
    private readonly LaneRealFft _fft;
    private readonly float[] _taper, _overlap;
    private readonly int _hop;

    /// <param name="samples">The length of a trace.</param>
    /// <param name="length">About how long a window should be.</param>
    /// <param name="highest">The highest frequency to keep, in cycles per sample.</param>
    public TimeWindows(int samples, float length, float highest)
    {
        length = Math.Clamp(length, 8, Math.Max(8, 2 * samples));
        Count = CountMultiple * Math.Max(1, (int)MathF.Ceiling((((2 * samples / length) + 1) / CountMultiple) - 0.3f));
        _hop = Math.Max(1, (int)MathF.Ceiling((samples - 1f) / (Count - 1)));
        _fft = new(Fft.GoodLength(Math.Max(2 * _hop, (int)length)));
        Frequencies = Math.Min(_fft.Frequencies, (int)(highest * _fft.Length) + 2);
        _taper = [.. Enumerable.Range(0, _fft.Length).Select(t => float.SinPi((t + 0.5f) / _fft.Length))];
        _overlap = new float[samples];
        for (int window = 0; window < Count; window++)
        {
            for (int j = Math.Max(0, -Start(window)); j < Math.Min(Length, samples - Start(window)); j++)
            {
                _overlap[Start(window) + j] += _taper[j] * _taper[j];
            }
        }
    }

    private TimeWindows(TimeWindows other, int factor) =>
        (_fft, _taper, _overlap, _hop, Count, Frequencies) = (new(other.Length * factor), other._taper, other._overlap, other._hop, other.Count, other.Frequencies);

    public int Length => _taper.Length;

    public int Count { get; }

    public int Groups => LaneLayout.Groups(Count);

    public int Frequencies { get; }

    /// <summary>What turns a sum of spectral powers over all windows into the energy of the trace.</summary>
    public float EnergyPerPower => 4f * _hop / Length / Length;

    /// <summary>The same windows padded with zeros, for analysis only, so that each row is a frequency some times lower.</summary>
    public TimeWindows Padded(int factor) => new(this, factor);

    public RealScratch CreateScratch() => new(_fft);

    public Pair[] Analyze(ReadOnlySpan<float> trace, RealScratch scratch)
    {
        var spectra = new Pair[Groups * Frequencies];
        for (int group = 0; group < Groups; group++)
        {
            LaneLayout.Windows(trace, Start(group * Lanes.Count), _hop, scratch.Signal.AsSpan(0, Length));
            for (int j = 0; j < Length; j++)
            {
                scratch.Signal[j] *= _taper[j];
            }

            _fft.Forward(scratch.Signal, scratch.Spectrum, scratch.Fft);
            scratch.Spectrum.AsSpan(0, Frequencies).CopyTo(spectra.AsSpan(group * Frequencies));
        }

        return spectra;
    }

    /// <summary>Adds <paramref name="scale"/> times the signal of <paramref name="spectra"/> to a trace.</summary>
    public void Synthesize(ReadOnlySpan<Pair> spectra, float scale, Span<float> trace, RealScratch scratch)
    {
        for (int group = 0; group < Groups; group++)
        {
            SynthesizeGroup(spectra.Slice(group * Frequencies, Frequencies), group, scale, trace, scratch);
        }
    }

    /// <summary>Adds the windows of one group of lanes.</summary>
    public void SynthesizeGroup(ReadOnlySpan<Pair> spectrum, int group, float scale, Span<float> trace, RealScratch scratch)
    {
        spectrum.CopyTo(scratch.Spectrum);
        scratch.Spectrum.AsSpan(Frequencies).Clear();
        _fft.Inverse(scratch.Spectrum, scratch.Signal, scratch.Fft);
        Span<float> windows = LaneLayout.Floats(scratch.Fft)[..(Lanes.Count * Length)];
        LaneLayout.Separate(scratch.Signal, windows);
        for (int window = group * Lanes.Count; window < Math.Min(Count, (group + 1) * Lanes.Count); window++)
        {
            (int start, int j, int end) = (Start(window), Math.Max(0, -Start(window)), Math.Min(Length, trace.Length - Start(window)));
            ReadOnlySpan<float> values = windows.Slice(window % Lanes.Count * Length, Length);
            for (; j + Lanes.Count <= end; j += Lanes.Count)
            {
                (new Lanes(trace[(start + j)..]) + (new Lanes(values[j..]) * scale * new Lanes(_taper, j) / new Lanes(_overlap, start + j))).CopyTo(trace[(start + j)..]);
            }

            for (; j < end; j++)
            {
                trace[start + j] += values[j] * scale * _taper[j] / _overlap[start + j];
            }
        }
    }

    /// <summary>Returns the traces whose spectra are the weighted sums of what each of several pieces of work makes of the data's.</summary>
    public Grid Filter(Grid data, Workers workers, int pieces, Func<int, Pair[][], (int Trace, float Weight, Pair[] Spectra)[]> work)
    {
        Pair[][] spectra = new Pair[data.Shape.Traces][], sums = Array.ConvertAll(spectra, _ => new Pair[Groups * Frequencies]);
        workers.For(spectra.Length, CreateScratch, (trace, scratch) => spectra[trace] = Analyze(data.Trace(trace), scratch));
        foreach ((int trace, float weight, Pair[] values) in workers.InOrder(Enumerable.Range(0, pieces), piece => work(piece, spectra)).SelectMany(parts => parts))
        {
            for (int row = 0; row < values.Length; row++)
            {
                sums[trace][row] += values[row] * weight;
            }
        }

        Grid result = data.Zeros();
        workers.For(spectra.Length, CreateScratch, (trace, scratch) => Synthesize(sums[trace], 1, result.Trace(trace), scratch));
        return result;
    }

    private int Start(int window) => (window * _hop) - (Length / 2);
}
