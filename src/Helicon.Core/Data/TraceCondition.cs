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
        Vector<int> peaks = default;
        foreach (Vector<int> values in MemoryMarshal.Cast<int, Vector<int>>(bits))
        {
            peaks = Vector.Max(peaks, values & new Vector<int>(int.MaxValue));
        }

        int peak = 0;
        for (int lane = 0; lane < Vector<int>.Count; lane++)
        {
            peak = Math.Max(peak, peaks[lane]);
        }

        foreach (int value in bits[^(bits.Length % Vector<int>.Count)..])
        {
            peak = Math.Max(peak, value & int.MaxValue);
        }

        return BitConverter.Int32BitsToSingle(peak);
    }
}
