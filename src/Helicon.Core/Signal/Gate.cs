using Helicon.Data;

namespace Helicon.Signal;

/// <summary>The part of each trace on which something is measured or designed.</summary>
/// <param name="Start">Its first time, in seconds; null for the start of the trace.</param>
/// <param name="End">Its last time; null for the end of the trace.</param>
public sealed record Gate(double? Start = null, double? End = null)
{
    /// <summary>Makes both times later with offset, along hyperbolas of this velocity.</summary>
    public double? Velocity { get; init; }

    /// <summary>Refuses a gate that misses the traces.</summary>
    internal Gate Check(Axis time) => Start >= End || Velocity <= 0
        ? throw new ArgumentException("A gate must end after it starts, and its velocity must be above zero.")
        : Samples(time, 0) is var (first, end) && end - first > 1 || (Start is null && End is null)
        ? this
        : throw new ArgumentException($"The gate {Start}:{End} has fewer than two samples of traces that run from {time.Origin:G6} to {time.Last:G6} s.");

    internal (int First, int End) Samples(Axis time, double offset)
    {
        double Index(double seconds) => time.IndexOf(Velocity is { } velocity ? double.Hypot(seconds, offset / velocity) : seconds);
        int first = (int)Math.Clamp(Math.Ceiling(Index(Start ?? time.Origin) - 1e-6), 0, time.Length);
        return (first, End is { } end ? (int)Math.Clamp(Math.Floor(Index(end) + 1e-6) + 1, first, time.Length) : time.Length);
    }

    internal Span<float> Of(Span<float> trace, Axis time, double offset = 0) => Samples(time, offset) is var (first, end) ? trace[first..end] : [];

    internal Span<float> Of(TraceBlock block, int index, Axis time) => Of(block.Trace(index), block.Time(index, time), Velocity is null ? 0 : block.Offset(index));
}
