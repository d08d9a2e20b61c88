using System.Collections.Concurrent;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>
/// Fourier transforms of many signals of one length, stored one after another. The forward transform is
/// X[k] = Σ x[j] exp(-2πi jk/n), unscaled; the inverse carries the 1/n. These are NumPy's conventions.
/// An instance may be shared between threads.
/// </summary>
public sealed class Fft
{
    private readonly LaneFft _complex;
    private readonly Lazy<LaneRealFft> _real;
    private readonly ConcurrentStack<RealScratch> _spare = new();

    /// <summary>Plans transforms of a length whose only prime factors are 2, 3 and 5. Real transforms need it even.</summary>
    public Fft(int length)
    {
        _complex = new LaneFft(length);
        _real = new(() => new LaneRealFft(length));
    }

    /// <summary>The number of samples in each signal.</summary>
    public int Length => _complex.Length;

    /// <summary>The number of frequencies in the spectrum of a real signal, from zero to Nyquist.</summary>
    public int Frequencies => (Length / 2) + 1;

    internal LaneRealFft Real => _real.Value;

    /// <summary>Returns the smallest even length, no less than <paramref name="minimum"/>, that can be transformed.</summary>
    public static int GoodLength(int minimum)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minimum, 1 << 30);
        for (int length = Math.Max(2, minimum + (minimum & 1)); ; length += 2)
        {
            int rest = length;
            foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5])
            {
                while (rest % prime == 0)
                {
                    rest /= prime;
                }
            }

            if (rest == 1)
            {
                return length;
            }
        }
    }

    /// <summary>Replaces complex signals by their spectra.</summary>
    public void Forward(Span<Complex32> signals) => Transform(signals, inverse: false);

    /// <summary>Replaces spectra by their complex signals.</summary>
    public void Inverse(Span<Complex32> spectra) => Transform(spectra, inverse: true);

    /// <summary>Computes <see cref="Frequencies"/> values for each real signal.</summary>
    public void Forward(ReadOnlySpan<float> signals, Span<Complex32> spectra) => ForwardPadded(signals, Length, spectra);

    /// <summary>Computes the real signal for each run of <see cref="Frequencies"/> values.</summary>
    public void Inverse(ReadOnlySpan<Complex32> spectra, Span<float> signals)
    {
        signals.Clear();
        AddInverse(spectra, Length, signals);
    }

    /// <summary>Transforms signals of <paramref name="samples"/> values, padded with zeros.</summary>
    internal void ForwardPadded(ReadOnlySpan<float> signals, int samples, Span<Complex32> spectra)
    {
        int count = CountSignals(signals.Length, samples, spectra.Length);
        RealScratch work = Scratch();
        work.Signal.AsSpan(samples).Clear();
        for (int first = 0; first < count; first += Lanes.Count)
        {
            int rows = Math.Min(Lanes.Count, count - first);
            LaneLayout.Interleave(signals.Slice(first * samples, rows * samples), work.Signal.AsSpan(0, samples));
            Real.Forward(work.Signal, work.Spectrum, work.Fft);
            LaneLayout.Separate(MemoryMarshal.Cast<Pair, Lanes>(work.Spectrum), Floats(spectra.Slice(first * Frequencies, rows * Frequencies)));
        }

        _spare.Push(work);
    }

    /// <summary>Adds the first <paramref name="samples"/> values of each inverse transform to <paramref name="signals"/>.</summary>
    internal void AddInverse(ReadOnlySpan<Complex32> spectra, int samples, Span<float> signals)
    {
        int count = CountSignals(signals.Length, samples, spectra.Length);
        RealScratch work = Scratch();
        for (int first = 0; first < count; first += Lanes.Count)
        {
            int rows = Math.Min(Lanes.Count, count - first);
            LaneLayout.Interleave(
                MemoryMarshal.Cast<Complex32, float>(spectra.Slice(first * Frequencies, rows * Frequencies)),
                MemoryMarshal.Cast<Pair, Lanes>(work.Spectrum.AsSpan()));
            Real.Inverse(work.Spectrum, work.Signal, work.Fft);
            Span<float> separate = LaneLayout.Floats(work.Fft)[..(rows * samples)], sum = signals.Slice(first * samples, rows * samples);
            LaneLayout.Separate(work.Signal.AsSpan(0, samples), separate);
            TensorPrimitives.Add(sum, separate, sum);
        }

        _spare.Push(work);
    }

    /// <summary>Scratch is kept between calls, since fresh pages cost as much as a short transform.</summary>
    private RealScratch Scratch() => _spare.TryPop(out RealScratch? work) ? work : new(Real);

    private static Span<float> Floats(Span<Complex32> values) => MemoryMarshal.Cast<Complex32, float>(values);

    private int CountSignals(int values, int samples, int spectrumValues) => values % samples == 0 && (long)values / samples * Frequencies == spectrumValues
        ? values / samples
        : throw new ArgumentException($"Each signal takes {samples} samples and {Frequencies} frequencies; got {values} and {spectrumValues} in all.");

    private void Transform(Span<Complex32> values, bool inverse)
    {
        if (values.Length % Length != 0)
        {
            throw new ArgumentException($"{values.Length} values are not a whole number of signals of length {Length}.", nameof(values));
        }

        Lanes[] mixed = new Lanes[2 * Length], real = new Lanes[Length], imaginary = new Lanes[Length];
        float scale = inverse ? 1f / Length : 1f;
        while (!values.IsEmpty)
        {
            Span<Complex32> batch = values[..(int)Math.Min(values.Length, (long)Lanes.Count * Length)];
            LaneLayout.Interleave(Floats(batch), mixed);
            for (int j = 0; j < Length; j++)
            {
                (real[j], imaginary[j]) = (mixed[2 * j], mixed[(2 * j) + 1]);
            }

            _complex.Transform(inverse ? imaginary : real, inverse ? real : imaginary, mixed);
            for (int j = 0; j < Length; j++)
            {
                (mixed[2 * j], mixed[(2 * j) + 1]) = (real[j] * scale, imaginary[j] * scale);
            }

            LaneLayout.Separate(mixed, Floats(batch));
            values = values[batch.Length..];
        }
    }
}
