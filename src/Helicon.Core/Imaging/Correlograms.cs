using System.Numerics;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Imaging;

/// <summary>
/// Sums the cross-correlations of passive records, C(a, b, τ) = Σ a(t) b(t + τ). Each master receiver a then looks like a shot that the others have
/// recorded (Schuster and Rickett, 2000). Records of any length are taken in windows that overlap by the lag, so the sums are exact.
/// </summary>
public sealed class Correlograms
{
    private readonly int[] _masters;
    private readonly int _receivers, _side, _threads;
    private readonly Fft _fft;
    private readonly Complex32[] _sums;
    private long _samples;

    /// <summary>Starts with no records.</summary>
    /// <param name="receivers">The traces of each record.</param>
    /// <param name="interval">The sample interval, in seconds.</param>
    /// <param name="maxLag">The longest lag either way, in seconds.</param>
    /// <param name="masters">The receivers that become shots, counting from 0. The default is all.</param>
    /// <param name="threads">The most threads to use; 0 is one for each processor. The result does not depend on it.</param>
    public Correlograms(int receivers, double interval, double maxLag, IReadOnlyList<int>? masters = null, int threads = 0)
    {
        _masters = [.. masters ?? Enumerable.Range(0, receivers)];
        if (!(interval > 0 && maxLag / interval is > 0.999 and < 1 << 22) || _masters.Length == 0 || _masters.Any(master => master < 0 || master >= receivers))
        {
            throw new ArgumentException("The lag must be from one sample to four million, and the masters one or more of the receivers.");
        }

        (_receivers, _side, _threads) = (receivers, (int)((maxLag / interval) + 1e-3), threads);
        (_fft, Lags) = (new(Fft.GoodLength(Math.Max(256, 4 * _side))), new((2 * _side) + 1, interval, -_side * interval, "Time", "s"));
        _sums = (double)_masters.Length * receivers * _fft.Frequencies is var count && count < Array.MaxLength ? new Complex32[(int)count]
            : throw new ArgumentException($"{_masters.Length} masters, {receivers} receivers and this lag are too much to hold. Take fewer masters.");
    }

    /// <summary>The lags, in seconds. One is positive where a wave reaches the master first.</summary>
    public Axis Lags { get; }

    /// <summary>Adds a record, which has a trace for each receiver.</summary>
    public void Add(Grid record, CancellationToken cancellation = default)
    {
        _ = record.RequireFinite().Shape.Traces == _receivers ? 0 : throw new SeismicDataException($"A record has {record.Shape.Traces} traces, and {_receivers} are needed.");
        (int samples, int frequencies, int window, var workers) = (record.Shape.Samples, _fft.Frequencies, _fft.Length - (2 * _side), new Workers(_threads, cancellation));
        (var wide, var narrow) = (new Complex32[_receivers * frequencies], new Complex32[_masters.Length * frequencies]);
        void Transform(IEnumerable<int> traces, int first, int length, Complex32[] spectra)
        {
            (float[] signals, int start) = (new float[spectra.Length / frequencies * _fft.Length], Math.Max(0, first));
            foreach ((int row, int trace) in traces.Index())
            {
                record.Trace(trace)[start..Math.Min(samples, first + length)].CopyTo(signals.AsSpan((row * _fft.Length) + start - first));
            }

            _fft.Forward(signals, spectra);
        }

        for (int first = 0; first < samples; first += window)
        {
            Transform(Enumerable.Range(0, _receivers), first - _side, _fft.Length, wide);
            Transform(_masters, first, window, narrow);
            workers.For(_masters.Length, master =>
            {
                for (int receiver = 0; receiver < _receivers; receiver++)
                {
                    AddProducts(narrow.AsSpan(master * frequencies, frequencies), wide.AsSpan(receiver * frequencies, frequencies),
                        _sums.AsSpan(((master * _receivers) + receiver) * frequencies, frequencies));
                }
            });
        }

        _samples += samples;
    }

    /// <summary>Returns masters by receivers by lags, divided by the samples that have been added.</summary>
    public Grid Result()
    {
        var result = new Grid([new(_masters.Length), new(_receivers), Lags], new float[new Shape(_masters.Length, _receivers, Lags.Length).Count]);
        _fft.AddInverse(_sums, Lags.Length, result.Samples);
        return result.Scale(1f / Math.Max(1, _samples)).RequireFinite();
    }

    /// <summary>Adds conj(a) b. Each vector holds two complex numbers.</summary>
    private static void AddProducts(ReadOnlySpan<Complex32> a, ReadOnlySpan<Complex32> b, Span<Complex32> sums)
    {
        ReadOnlySpan<Vector4> left = MemoryMarshal.Cast<Complex32, Vector4>(a), right = MemoryMarshal.Cast<Complex32, Vector4>(b);
        Span<Vector4> total = MemoryMarshal.Cast<Complex32, Vector4>(sums);
        for (int i = 0; i < total.Length; i++)
        {
            total[i] += (Vector4.Shuffle(left[i], 0, 0, 2, 2) * right[i]) + (Vector4.Shuffle(left[i], 1, 1, 3, 3) * Vector4.Shuffle(right[i], 1, 0, 3, 2) * new Vector4(1, -1, 1, -1));
        }

        if (sums.Length % 2 == 1)
        {
            sums[^1] += a[^1].Conjugate() * b[^1];
        }
    }
}
