using System.Collections.Immutable;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Numerics;

namespace Helicon.Data;

/// <summary>Samples on a regular grid, in memory. Axes are slowest first; for seismic data the last is time.</summary>
public sealed class Grid
{
    /// <summary>Allocates zeros. The sampling is left unknown.</summary>
    public Grid(Shape shape)
        : this(shape, new float[shape.Count])
    {
    }

    /// <summary>Wraps <paramref name="samples"/> without copying. The sampling is left unknown.</summary>
    public Grid(Shape shape, float[] samples)
        : this(shape.Lengths.Select(length => new Axis(length)), samples)
    {
    }

    /// <summary>Wraps <paramref name="samples"/> without copying.</summary>
    public Grid(IEnumerable<Axis> axes, float[] samples)
    {
        Axes = [.. axes];
        Shape = new([.. Axes.Select(axis => axis.Length)]);
        Samples = samples.Length == Shape.Count
            ? samples
            : throw new ArgumentException($"A {Shape} grid holds {Shape.Count} samples, not {samples.Length}.", nameof(samples));
    }

    /// <summary>The axes, slowest first.</summary>
    public ImmutableArray<Axis> Axes { get; }

    /// <summary>The lengths of the axes.</summary>
    public Shape Shape { get; }

    /// <summary>All samples, trace after trace.</summary>
    public float[] Samples { get; }

    /// <summary>Returns one run along the last axis.</summary>
    public Span<float> Trace(int index) => Samples.AsSpan(index * Shape.Samples, Shape.Samples);

    /// <summary>Returns a grid with the same axes and its own copy of the samples.</summary>
    public Grid Copy() => new(Axes, [.. Samples]);

    /// <summary>Copies of some traces, arranged on spatial axes of their own.</summary>
    internal Grid Picked(int[] traces, Shape space)
    {
        var picked = new Grid(new Shape([.. space.Lengths, Shape.Samples]));
        for (int row = 0; row < traces.Length; row++)
        {
            Trace(traces[row]).CopyTo(picked.Trace(row));
        }

        return picked;
    }

    internal Grid Zeros() => new(Axes, new float[Samples.Length]);

    internal Grid With(float[] samples) => new(Axes, samples);

    /// <summary>Divides by a power of two near the rms value, so that products stay in range, and returns it.</summary>
    internal float Normalize()
    {
        double rms = Math.Sqrt(Sums.Energy(Samples) / Samples.Length);
        if (!double.IsFinite(rms))
        {
            throw new SeismicDataException("A sample is NaN or infinite. Mark it as unknown, or set its trace to zero.");
        }

        float scale = ScaleFor(rms);
        Divide(Samples, scale);
        return scale;
    }

    /// <summary>A power of two near an rms value, by which division is exact.</summary>
    internal static float ScaleFor(double rms) => rms == 0 ? 1 : (float)Math.ScaleB(1, Math.Max(-126, Math.ILogB(rms)));

    /// <summary>Divides in place. Values far below the divisor become zero, since they would only make denormal numbers, which are slow.</summary>
    internal static void Divide(Span<float> samples, float scale)
    {
        float least = 1e-12f * scale;
        foreach (ref Lanes vector in MemoryMarshal.Cast<float, Lanes>(samples))
        {
            vector = Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(vector), new(least)), default, vector / scale);
        }

        foreach (ref float sample in samples[^(samples.Length % Lanes.Count)..])
        {
            sample = Math.Abs(sample) < least ? 0 : sample / scale;
        }
    }

    /// <summary>Multiplies in place.</summary>
    internal Grid Scale(float factor)
    {
        TensorPrimitives.Multiply(Samples, factor, Samples);
        return this;
    }

    internal Grid Minus(Grid other)
    {
        Grid difference = Zeros();
        TensorPrimitives.Subtract(Samples, other.Samples, difference.Samples);
        return difference;
    }

    /// <summary>A copy with one axis and the last exchanged.</summary>
    internal Grid SwapWithLast(int axis)
    {
        var turned = new Grid(Axes.SetItem(axis, Axes[^1]).SetItem(Axes.Length - 1, Axes[axis]), new float[Samples.Length]);
        int length = Shape[axis], samples = Shape.Samples, between = Shape.Lengths[(axis + 1)..^1].Aggregate(1, (product, count) => product * count);
        for (int trace = 0; trace < Shape.Traces; trace++)
        {
            (int outer, int position, int inner) = (trace / between / length, trace / between % length, trace % between);
            for (int t = 0; t < samples; t++)
            {
                turned.Samples[(((((outer * samples) + t) * between) + inner) * length) + position] = Samples[(trace * samples) + t];
            }
        }

        return turned;
    }

    /// <summary>Zeroes, in place, what is muted at the top or bottom of each trace of <paramref name="original"/>, and traces that are not live.</summary>
    internal Grid MutedLike(Grid original)
    {
        for (int trace = 0; trace < Shape.Traces; trace++)
        {
            Span<float> model = original.Trace(trace);
            bool live = TraceConditions.Of(model) == TraceCondition.Live;
            Trace(trace)[..(live ? model.IndexOfAnyExcept(0) : model.Length)].Clear();
            Trace(trace)[(live ? model.LastIndexOfAnyExcept(0) + 1 : 0)..].Clear();
        }

        return this;
    }

    /// <summary>Refuses data that would spread NaN, and returns them otherwise.</summary>
    internal Grid RequireFinite() => float.IsFinite(TraceConditions.Peak(Samples))
        ? this
        : throw new SeismicDataException("A sample is NaN or infinite. Set its trace to zero.");
}
