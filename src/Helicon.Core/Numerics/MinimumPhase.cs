using System.Numerics;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>
/// Kolmogorov's construction: the logarithm of a minimum-phase spectrum is that of a causal signal, so folding the
/// cepstrum onto positive times gives the phase that goes with an amplitude spectrum.
/// </summary>
internal static class MinimumPhase
{
    /// <summary>Replaces the logarithm of an amplitude spectrum, held in the real parts, by the minimum-phase spectrum.</summary>
    public static void FromLogAmplitude(LaneRealFft fft, Span<Pair> spectrum)
    {
        using Borrowed<Lanes> cepstrum = new(fft.Length), scratch = new(fft.ScratchLength);
        fft.Inverse(spectrum, cepstrum.Span, scratch.Span);
        foreach (ref Lanes value in cepstrum.Span[1..(fft.Length / 2)])
        {
            value *= 2;
        }

        cepstrum.Span[((fft.Length / 2) + 1)..].Clear();
        fft.Forward(cepstrum.Span, spectrum, scratch.Span);
        foreach (ref Pair value in spectrum)
        {
            value = Pair.Turned(value.Imaginary * (1 / float.Tau)) * Vector.Exp(value.Real);
        }
    }

    /// <summary>The same for one spectrum.</summary>
    public static Complex32[] FromLogAmplitude(Fft fft, IEnumerable<double> logarithms)
    {
        Pair[] spectrum = [.. logarithms.Select(value => new Pair(new((float)value), default))];
        FromLogAmplitude(fft.Real, spectrum);
        var result = new Complex32[spectrum.Length];
        LaneLayout.Separate(MemoryMarshal.Cast<Pair, Lanes>(spectrum), MemoryMarshal.Cast<Complex32, float>(result.AsSpan()));
        return result;
    }
}
