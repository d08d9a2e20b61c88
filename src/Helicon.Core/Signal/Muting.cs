using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>A time for each offset.</summary>
public sealed class MuteLine
{
    private readonly Func<double, double> _time;

    private MuteLine(Func<double, double> time, bool isFlat) => (_time, IsFlat) = (time, isFlat);

    internal bool IsFlat { get; }

    /// <summary>Straight between points, and level beyond the first and last. If no offset is negative, both sides of the source share the line.</summary>
    public static MuteLine Through(IEnumerable<(double Offset, double Time)> points)
    {
        (double Offset, double Time)[] sorted = [.. points.Order()];
        (double[] offsets, double[] times) = ([.. sorted.Select(point => point.Offset)], [.. sorted.Select(point => point.Time)]);
        return sorted.Length > 0 && offsets.Distinct().Count() == sorted.Length && offsets.Concat(times).All(double.IsFinite)
            ? new(offset => Curves.At(offsets, times, offsets[0] < 0 ? offset : Math.Abs(offset)), sorted.Length == 1)
            : throw new ArgumentException("A mute needs one or more points, each at its own offset.");
    }

    /// <summary>The line t = <paramref name="intercept"/> + |offset| / <paramref name="velocity"/>.</summary>
    public static MuteLine Linear(double velocity, double intercept = 0) =>
        velocity > 0 ? new(offset => intercept + (Math.Abs(offset) / velocity), false) : throw new ArgumentException("A mute's velocity must be above zero.");

    /// <summary>The line's time at an offset.</summary>
    public double At(double offset) => _time(offset);
}

/// <summary>Zeroes parts of traces. Samples that are exactly zero do not count in a stack.</summary>
public static class Muting
{
    /// <summary>Keeps what lies between two lines, either of which may be absent, with cosine tapers inside them.</summary>
    public static TraceProcess Keep(MuteLine? top, MuteLine? bottom = null, double taper = 0.02) => Between(top, bottom, taper, keep: true);

    /// <summary>Zeroes what lies between two lines, with cosine tapers outside them.</summary>
    public static TraceProcess Remove(MuteLine top, MuteLine bottom, double taper = 0.02) => Between(top, bottom, taper, keep: false);

    private static TraceProcess Between(MuteLine? top, MuteLine? bottom, double taper, bool keep) => new(time =>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(taper);
        return block =>
        {
            foreach (int index in block.Live())
            {
                (Axis own, double offset) = (block.Time(index, time), top?.IsFlat != false && bottom?.IsFlat != false ? 0 : block.Offset(index));
                (double start, double end) = (own.IndexOf(top?.At(offset) ?? double.MinValue), own.IndexOf(bottom?.At(offset) ?? double.MaxValue));
                double ramp = taper / time.Interval;
                Span<float> trace = block.Trace(index);
                for (int t = 0; t < trace.Length; t++)
                {
                    double inside = Math.Min(t - start, end - t) + 1e-6;
                    float weight = (float)(keep ? Curves.Ramp(inside, 0, ramp) : start > end ? 1 : Curves.Ramp(-inside, 0, ramp));
                    trace[t] = weight == 0 ? 0 : trace[t] * weight;
                }
            }
        };
    });
}
