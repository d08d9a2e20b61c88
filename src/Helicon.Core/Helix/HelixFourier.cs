using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Helix;

/// <summary>
/// A transform of all axes at once, by one FFT along the helix (Rickett and Guitton, 2000). It equals the
/// many-dimensional transform but for what wraps from the end of one trace to the start of the next.
/// </summary>
public static class HelixFourier
{
    /// <summary>
    /// Returns the unscaled spectrum, with the shape and the order of the many-dimensional transform. The helix index
    /// runs through the wavenumbers with the axes transposed, and this undoes that.
    /// </summary>
    /// <exception cref="ArgumentException">The number of samples has a prime factor above 5.</exception>
    public static Complex32[] Transform(Grid data)
    {
        Complex32[] helix = Array.ConvertAll(data.RequireFinite().Samples, value => new Complex32(value, 0)), spectrum = new Complex32[helix.Length];
        new Fft(helix.Length).Forward(helix);
        var transposed = new Shape([.. data.Shape.Lengths.Reverse()]);
        for (int index = 0; index < helix.Length; index++)
        {
            int[] wavenumbers = transposed.Position(index);
            Array.Reverse(wavenumbers);
            spectrum[data.Shape.Index(wavenumbers)] = helix[index];
        }

        return spectrum;
    }

    /// <summary>Returns the convolution of two arrays of one shape on the helix, cut to that shape. Pad the traces with zeros to keep them from wrapping.</summary>
    public static Grid Convolve(Grid first, Grid second)
    {
        if (!first.Shape.Equals(second.Shape))
        {
            throw new ArgumentException($"The shapes {first.Shape} and {second.Shape} differ.", nameof(second));
        }

        var fft = new Fft(Fft.GoodLength(2 * first.Samples.Length));
        return first.With(new SpectralFilter(new(first.Samples.Length), fft, Spectrum(fft, second.RequireFinite().Samples)).Apply(first.RequireFinite().Samples));
    }

    internal static Complex32[] Spectrum(Fft fft, ReadOnlySpan<float> signal)
    {
        var spectrum = new Complex32[fft.Frequencies];
        fft.ForwardPadded(signal, signal.Length, spectrum);
        return spectrum;
    }
}
