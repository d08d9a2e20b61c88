using System.Numerics;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Imaging.Kirchhoff;

/// <summary>
/// Turns a trace into a table from which a sum can read without aliasing: twice as many samples, each in eight bands whose tops fall by half an
/// octave. The bands also hold the migration's own filter, and undo the loss of linear interpolation. An instance holds scratch space for one thread.
/// </summary>
internal sealed class FilterBank
{
    public const int Bands = 8;

    private readonly Fft _coarse, _fine;
    private readonly int _samples;
    private readonly Complex32[] _filter;
    private readonly float[] _gains;
    private readonly Complex32[] _spectra;
    private readonly RealScratch _scratch;

    /// <param name="time">The traces' axis.</param>
    /// <param name="highest">The top of the first band, in Hz.</param>
    /// <param name="power">The filter's amplitude is the angular frequency to this power.</param>
    /// <param name="degrees">Its phase.</param>
    public FilterBank(Axis time, double highest, double power, double degrees)
    {
        (_samples, _coarse) = (time.Length, new(Fft.GoodLength(time.Length + Math.Max(32, time.Length / 8))));
        (_fine, double step, (double sin, double cos)) = (new(2 * _coarse.Length), 1 / (_coarse.Length * time.Interval), double.SinCosPi(degrees / 180));
        (_scratch, _spectra, Table) = (new(_fine.Real), new Complex32[Lanes.Count * _coarse.Frequencies], new float[Bands * 2 * _samples]);
        _filter = [.. Enumerable.Range(0, _coarse.Frequencies - 1)
            .Select(bin => bin == 0 ? 0 : Math.Pow(Math.Tau * bin * step, power) / Math.Pow(double.SinPi((double)bin / _fine.Length) / (Math.PI * bin / _fine.Length), 2))
            .Select(size => new Complex32((float)(size * cos), (float)(size * sin)))];
        double Gain(double frequency, int band) => band == 0 ? 1 - Curves.Ramp(frequency, 0.9 * highest, highest)
            : 1 - Curves.Ramp(frequency * Math.Pow(2, band / 2.0), 0.85 * highest, 1.25 * highest);
        _gains = [.. Enumerable.Range(0, _filter.Length * Bands).Select(i => (float)Gain(i / Bands * step, i % Bands))];
    }

    /// <summary>Sample after sample, a value for each band.</summary>
    public float[] Table { get; }

    /// <summary>Takes up to a vector's worth of traces.</summary>
    public void Load(ReadOnlySpan<float> traces) => _coarse.ForwardPadded(traces, _samples, _spectra.AsSpan(0, traces.Length / _samples * _coarse.Frequencies));

    /// <summary>Fills the table from one of them.</summary>
    public void Expand(int trace)
    {
        for (int band = 0; band < Bands; band += Lanes.Count)
        {
            _scratch.Spectrum.AsSpan(_filter.Length).Clear();
            for (int bin = 0; bin < _filter.Length; bin++)
            {
                (Complex32 value, Lanes gain) = (_spectra[(trace * _coarse.Frequencies) + bin] * _filter[bin], Gains(bin, band) * 2);
                _scratch.Spectrum[bin] = new(gain * value.Real, gain * value.Imaginary);
            }

            _fine.Real.Inverse(_scratch.Spectrum, _scratch.Signal, _scratch.Fft);
            Copy(band, toTable: true);
        }
    }

    /// <summary>The adjoint of <see cref="Expand"/>.</summary>
    public void Collapse(int trace)
    {
        Span<Complex32> spectrum = _spectra.AsSpan(trace * _coarse.Frequencies, _coarse.Frequencies);
        spectrum.Clear();
        for (int band = 0; band < Bands; band += Lanes.Count)
        {
            Array.Clear(_scratch.Signal);
            Copy(band, toTable: false);
            _fine.Real.Forward(_scratch.Signal, _scratch.Spectrum, _scratch.Fft);
            for (int bin = 0; bin < _filter.Length; bin++)
            {
                Pair value = _scratch.Spectrum[bin] * Gains(bin, band);
                spectrum[bin] += new Complex32(Vector.Sum(value.Real), Vector.Sum(value.Imaginary)) * _filter[bin].Conjugate();
            }
        }
    }

    /// <summary>Adds the adjoint of <see cref="Load"/>.</summary>
    public void Store(Span<float> traces) => _coarse.AddInverse(_spectra.AsSpan(0, traces.Length / _samples * _coarse.Frequencies), _samples, traces);

    /// <summary>The gains of the bands from one on. In a vector of more than eight lanes, the rest are zero.</summary>
    private Lanes Gains(int bin, int band)
    {
        if (Lanes.Count <= Bands)
        {
            return new(_gains, (bin * Bands) + band);
        }

        Lanes gains = default;
        _gains.AsSpan(bin * Bands, Bands).CopyTo(LaneLayout.Floats(new(ref gains)));
        return gains;
    }

    private void Copy(int band, bool toTable)
    {
        // With eight lanes the two have the same layout, and one run takes all.
        Span<float> signal = MemoryMarshal.Cast<Lanes, float>(_scratch.Signal.AsSpan());
        (int runs, int length) = Lanes.Count == Bands ? (1, Table.Length) : (2 * _samples, Math.Min(Bands, Lanes.Count));
        for (int t = 0; t < runs; t++)
        {
            Span<float> row = Table.AsSpan((t * Bands) + band, length), lanes = signal.Slice(t * Lanes.Count, length);
            (toTable ? lanes : row).CopyTo(toTable ? row : lanes);
        }
    }
}
