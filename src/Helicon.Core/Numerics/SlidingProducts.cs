using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Correlation and convolution in the time domain, for short filters or few lags.</summary>
internal static class SlidingProducts
{
    private static int Block => 8 * Lanes.Count;

    /// <summary>Sets output[i] = Σₖ taps[k] · signal[first + i + k], with zeros beyond the signal. The output may be the signal.</summary>
    public static void Correlate(ReadOnlySpan<float> signal, ReadOnlySpan<float> taps, int first, Span<float> output)
    {
        int before = Math.Max(0, -first);
        using var padded = Borrowed<float>.Padded(before, signal, Math.Max(0, first + output.Length + taps.Length + Block - signal.Length));
        Span<Lanes> sums = stackalloc Lanes[8];
        for (int start = 0; start < output.Length; start += Block)
        {
            Sum(padded.Span.Slice(before + first + start, taps.Length + Block), taps, sums);
            LaneLayout.Floats(sums)[..Math.Min(Block, output.Length - start)].CopyTo(output[start..]);
        }
    }

    /// <summary>Sets output[i] = Σₖ filter[k] · signal[i - lag - k], so that the first coefficient acts at <paramref name="lag"/>.</summary>
    public static void Convolve(ReadOnlySpan<float> signal, ReadOnlySpan<float> filter, int lag, Span<float> output)
    {
        using var reversed = Borrowed<float>.Padded(0, filter, 0);
        reversed.Span.Reverse();
        Correlate(signal, reversed.Span, 1 - filter.Length - lag, output);
    }

    /// <summary>Eight sums in flight hide the latency of a fused multiply-add.</summary>
    private static void Sum(ReadOnlySpan<float> signal, ReadOnlySpan<float> taps, Span<Lanes> sums)
    {
        Lanes s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        ref float at = ref MemoryMarshal.GetReference(signal);
        nuint width = (nuint)Lanes.Count;
        foreach (float value in taps)
        {
            var tap = new Lanes(value);
            s0 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at), s0);
            s1 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, width), s1);
            s2 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, 2 * width), s2);
            s3 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, 3 * width), s3);
            s4 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, 4 * width), s4);
            s5 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, 5 * width), s5);
            s6 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, 6 * width), s6);
            s7 = Vector.MultiplyAddEstimate(tap, Vector.LoadUnsafe(ref at, 7 * width), s7);
            at = ref Unsafe.Add(ref at, 1);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
    }
}
