using System.Numerics;
using System.Runtime.InteropServices;

namespace Helicon.Data;

/// <summary>Whether a trace can be processed and, if not, why.</summary>
internal enum TraceCondition
{
    Live,
    Zero,
    NotFinite,
    Flagged,
    Auxiliary,
}

internal static class TraceConditions
{
    public static TraceCondition Of(ReadOnlySpan<float> samples) => Of(Peak(samples));

    public static TraceCondition Of(float peak) => peak == 0 ? TraceCondition.Zero : float.IsFinite(peak) ? TraceCondition.Live : TraceCondition.NotFinite;

    /// <summary>What the trace identification code alone says.</summary>
    public static TraceCondition Of(TraceHeader header) => header.Stored(HeaderKeys.Trid) switch
    {
        2 or 3 => TraceCondition.Flagged,
        (>= 4 and <= 10) or (>= 18 and <= 22) => TraceCondition.Auxiliary,
        _ => TraceCondition.Live,
    };

    public static TraceCondition Of(Trace trace) => Of(trace.Header) is not TraceCondition.Live and var flagged ? flagged : Of(trace.Samples);

    /// <summary>The largest magnitude; NaN if there is one. Without their signs, floats sort as their bits do, with NaN last.</summary>
    public static float Peak(ReadOnlySpan<float> samples)
    {
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(samples);
        ReadOnlySpan<Vector<int>> vectors = MemoryMarshal.Cast<int, Vector<int>>(bits);
        Vector<int> size = new(int.MaxValue), even = default, odd = default;
        for (; vectors.Length >= 4; vectors = vectors[4..])
        {
            even = Vector.Max(even, Vector.Max(vectors[0] & size, vectors[2] & size));
            odd = Vector.Max(odd, Vector.Max(vectors[1] & size, vectors[3] & size));
        }

        int peak = 0;
        foreach (int value in bits[^(bits.Length % (4 * Vector<int>.Count))..])
        {
            peak = Math.Max(peak, value & int.MaxValue);
        }

        even = Vector.Max(even, odd);
        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            peak = Math.Max(peak, even[lane]);
        }

        return BitConverter.Int32BitsToSingle(peak);
    }
}
