using System.Collections.Immutable;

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

    internal Grid Zeros() => new(Axes, new float[Samples.Length]);
}
