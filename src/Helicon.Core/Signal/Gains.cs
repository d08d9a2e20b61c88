using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>Corrections of amplitude with time, and from trace to trace.</summary>
public static class Gains
{
    /// <summary>Multiplies by |t| raised to a power, with t in seconds. A negative power gives zero at time zero.</summary>
    public static TraceProcess Power(double power) => ByTime(t => t == 0 && power != 0 ? 0 : Math.Pow(Math.Abs(t), power));

    /// <summary>Multiplies by a gain that is 1 at time zero, and grows steadily in decibels.</summary>
    public static TraceProcess Exponential(double decibelsPerSecond) => ByTime(t => Math.Pow(10, decibelsPerSecond * t / 20));

    /// <summary>Divides each sample by the rms value in a window centred on it. Mutes at either end of a trace stay zero, and do not count.</summary>
    public static TraceProcess Automatic(double window = 0.5) => new(time =>
    {
        int half = HalfWindow(window, time);
        return block =>
        {
            foreach (int index in block.Live())
            {
                Level(Unmuted(block.Trace(index)), half);
            }
        };
    });

    /// <summary>Scales each trace to an rms value of 1 in a gate, leaving out mutes. A trace with nothing in the gate is scaled by its whole length.</summary>
    public static TraceProcess Equalize(Gate? gate = null) => new(time =>
    {
        Gate part = (gate ?? new()).Check(time);
        return block =>
        {
            foreach (int index in block.Live())
            {
                Scale(block.Trace(index), 1 / (Rms(part.Of(block, index, time)) is > 0 and double rms ? rms : Rms(block.Trace(index))));
            }
        };
    });

    /// <summary>What lies between the mutes at the two ends of a trace.</summary>
    internal static Span<float> Unmuted(Span<float> trace) => trace.IndexOfAnyExcept(0) is >= 0 and int first ? trace[first..(trace.LastIndexOfAnyExcept(0) + 1)] : [];

    /// <summary>The rms value between the mutes.</summary>
    internal static double Rms(Span<float> trace) => Unmuted(trace) is { IsEmpty: false } live ? Math.Sqrt(Sums.Energy(live) / live.Length) : 0;

    /// <summary>Multiplies in place, by a factor that may itself lie beyond single precision.</summary>
    internal static void Scale(Span<float> values, double factor)
    {
        bool inSteps = factor != 0 && Math.Abs(factor) is > 1e30 or < 1e-30;
        float root = (float)Math.Sqrt(Math.Abs(factor));
        TensorPrimitives.Multiply(values, inSteps ? root : (float)factor, values);
        if (inSteps)
        {
            TensorPrimitives.Multiply(values, Math.Sign(factor) * root, values);
        }
    }

    internal static int HalfWindow(double window, Axis time) => window >= 2 * time.Interval && (window < 50 || window < 2 * time.Length * time.Interval)
        ? (int)Math.Min(time.Length, Math.Round(window / 2 / time.Interval))
        : throw new ArgumentException($"A window of {window} s is shorter than two samples, or far longer than the traces. It is in seconds.");

    /// <summary>Divides each sample by the rms value of those within <paramref name="half"/> of it.</summary>
    internal static void Level(Span<float> trace, int half)
    {
        int n = trace.Length, width = (2 * half) + 1;
        Scale(trace, TraceConditions.Peak(trace) is > 0 and float peak ? 1.0 / peak : 0);

        // Element i is the energy before sample i - half, so a window is the difference of two that are a width apart.
        using Borrowed<double> before = new(n + width);
        before.Span[..(half + 1)].Clear();
        Span<double> running = before.Span[(half + 1)..];
        double total = 0;
        for (int t = 0; t < n; t++)
        {
            running[t] = total += (double)trace[t] * trace[t];
        }

        running[n..].Fill(total);

        // Below this, the difference is rounding error.
        float floor = (float)(1e-14 * total) + 1e-30f;
        using var padded = Borrowed<float>.Padded(0, trace, Lanes.Count);
        using Borrowed<double> energy = new(n + Lanes.Count);
        TensorPrimitives.Subtract<double>(before.Span[width..], before.Span[..n], energy.Span);
        for (int t = 0; t < n; t += Lanes.Count)
        {
            Lanes at = Lanes.Indices + new Lanes(t), count = Vector.MinNative(at + new Lanes(half + 1), new(n)) - Vector.MaxNative(at - new Lanes(half), Lanes.Zero);
            Lanes sum = Vector.Narrow(new Vector<double>(energy.Span[t..]), new Vector<double>(energy.Span[(t + (Lanes.Count / 2))..]));
            (new Lanes(padded.Span[t..]) * Vector.SquareRoot(count / Vector.MaxNative(sum, new(floor)))).CopyTo(padded.Span[t..]);
        }

        padded.Span[..n].CopyTo(trace);
    }

    private static TraceProcess ByTime(Func<double, double> gain) => new(time =>
    {
        float[] Curve(Axis axis) => [.. Enumerable.Range(0, axis.Length).Select(index => (float)gain(Math.Round(axis.At(index), 12)))];
        float[] usual = Curve(time);
        return block =>
        {
            (Axis axis, float[] curve) = (time, usual);
            foreach (int index in block.Live())
            {
                (axis, curve) = block.Time(index, time) is var own && own == axis ? (axis, curve) : (own, Curve(own));
                TensorPrimitives.Multiply(block.Trace(index), curve, block.Trace(index));
            }
        };
    });
}
