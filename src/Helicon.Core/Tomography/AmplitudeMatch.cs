using System.Numerics.Tensors;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>Gives modelled traces the smooth amplitude spectra, the strengths and the mutes of recorded ones. Their phases, and so their times, are left alone.</summary>
internal static class AmplitudeMatch
{
    // Power under this share of a trace's greatest is not raised to match.
    private const float Floor = 1e-4f;

    /// <param name="modelled">Changed in place.</param>
    /// <param name="recorded">As many traces.</param>
    /// <param name="samples">In each.</param>
    /// <param name="period">The samples in the shortest wave.</param>
    public static void Apply(Span<float> modelled, ReadOnlySpan<float> recorded, int samples, double period)
    {
        (var fft, int traces) = (new Fft(Fft.GoodLength(samples + (int)(4 * period))), modelled.Length / samples);
        (var own, var wanted, float[] given) = (new Complex32[traces * fft.Frequencies], new Complex32[traces * fft.Frequencies], new float[recorded.Length]);
        TensorPrimitives.Divide(recorded, Math.Max(float.Epsilon, Math.Abs(TensorPrimitives.MaxMagnitude(recorded))), given);
        TensorPrimitives.Divide(modelled, Math.Max(float.Epsilon, Math.Abs(TensorPrimitives.MaxMagnitude<float>(modelled))), modelled);
        fft.ForwardPadded(modelled, samples, own);
        fft.ForwardPadded(given, samples, wanted);
        static float[] Powers(Complex32[] spectra) => Array.ConvertAll(spectra, value => (value.Real * value.Real) + (value.Imaginary * value.Imaginary));
        float[] gains = Gains(Powers(own), Powers(wanted), fft.Frequencies, fft.Length / period / 6);
        for (int index = 0; index < own.Length; index++)
        {
            own[index] = new(own[index].Real * gains[index], own[index].Imaginary * gains[index]);
        }

        modelled.Clear();
        fft.AddInverse(own, samples, modelled);
        gains = Gains([.. modelled.ToArray().Select(value => value * value)], Array.ConvertAll(given, value => value * value), samples, 5 * period);
        float peak = Math.Abs(TensorPrimitives.MaxMagnitude(recorded));
        for (int index = 0; index < modelled.Length; index++)
        {
            modelled[index] *= recorded[index] == 0 ? 0 : gains[index] * peak;
        }
    }

    /// <summary>The roots of the ratios of smoothed powers, in rows of some length.</summary>
    private static float[] Gains(float[] own, float[] wanted, int length, double radius)
    {
        Smoothing.Triangle(own, [own.Length / length, length], [1, radius]);
        Smoothing.Triangle(wanted, [own.Length / length, length], [1, radius]);
        for (int start = 0; start < own.Length; start += length)
        {
            Span<float> row = own.AsSpan(start, length);
            TensorPrimitives.Add(row, (Floor * TensorPrimitives.Max<float>(row)) + 1e-20f, row);
        }

        TensorPrimitives.Max(wanted, 0, wanted);
        TensorPrimitives.Divide(wanted, own, wanted);
        TensorPrimitives.Sqrt<float>(wanted, wanted);
        return wanted;
    }
}
