using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>Repairs to single traces.</summary>
public static class Editing
{
    /// <summary>Zeroes the traces for which a formula holds. They keep their places, and count as dead.</summary>
    public static TraceProcess Kill(HeaderExpression where) => Where(where, trace => trace.Clear());

    /// <summary>Reverses the polarity of the traces for which a formula holds.</summary>
    public static TraceProcess Reverse(HeaderExpression where) => Where(where, trace => TensorPrimitives.Subtract(0f, trace, trace));

    /// <summary>Limits the size of samples.</summary>
    public static TraceProcess Clip(double limit) => limit > 0
        ? new(_ => block => TensorPrimitives.Clamp<float>(block.Samples, -(float)limit, (float)limit, block.Samples))
        : throw new ArgumentException("The clip must be above zero.", nameof(limit));

    /// <summary>
    /// Replaces spikes of one or two samples by a straight line. A spike is <paramref name="ratio"/> times larger than all the samples
    /// that lie two to ten places away on either side, which no band-limited arrival is.
    /// </summary>
    public static TraceProcess Despike(double ratio = 5) => ratio > 1 ? new(_ => block =>
    {
        foreach (int index in block.Live())
        {
            Despike(block.Trace(index), (float)ratio);
        }
    }) : throw new ArgumentException("The ratio of a spike must be above 1.", nameof(ratio));

    /// <summary>Moves each trace later by the seconds that a function of its header and number gives, and adds that to tstat.</summary>
    public static TraceProcess Shift(Func<TraceHeader, long, double> seconds) => new(time => block =>
    {
        foreach (int index in block.Live())
        {
            TraceHeader header = block.Headers[index];
            double shift = seconds(header, block.First + index + 1);
            if (!(Math.Abs(shift) < time.Length * time.Interval))
            {
                throw new SeismicDataException($"A shift of {shift:G6} s moves all of trace {block.First + index + 1} out of the record. Shifts are in seconds.");
            }

            SincTable.Delay(block.Trace(index), shift / time.Interval, block.Trace(index));
            header[HeaderKeys.Tstat] += Math.Round(1000 * shift);
        }
    });

    private static void Despike(Span<float> trace, float ratio)
    {
        const int Reach = 10;
        using var sizes = Borrowed<float>.Padded(Reach, trace, Reach);
        TensorPrimitives.Abs<float>(sizes.Span, sizes.Span);
        for (int t = 0; t < trace.Length; t++)
        {
            ReadOnlySpan<float> near = sizes.Span.Slice(t, (2 * Reach) + 1);
            float limit = near[Reach] / ratio;
            if (limit > near[Reach - 2] && limit > near[Reach + 2] && limit > Math.Max(TensorPrimitives.Max(near[..(Reach - 1)]), TensorPrimitives.Max(near[(Reach + 2)..])))
            {
                (int first, int last) = (near[Reach - 1] > limit ? t - 1 : t, near[Reach + 1] > limit ? t + 1 : t);
                (float before, float after) = (first > 0 ? trace[first - 1] : 0, last + 1 < trace.Length ? trace[last + 1] : 0);
                for (int i = first; i <= last; i++)
                {
                    trace[i] = float.Lerp(before, after, (i - first + 1f) / (last - first + 2));
                }
            }
        }
    }

    private static TraceProcess Where(HeaderExpression where, Action<Span<float>> edit) => new(_ => block =>
    {
        foreach (int index in block.Live().Where(index => where.Evaluate(block.Headers[index], block.First + index + 1) != 0))
        {
            edit(block.Trace(index));
        }
    });
}
