using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.PlaneWaves;

/// <summary>Neighbouring traces along one spatial axis.</summary>
internal sealed class TracePairs
{
    /// <param name="shape">The data's shape.</param>
    /// <param name="axis">A spatial axis; null for the fastest.</param>
    public TracePairs(Shape shape, int? axis)
    {
        Axis = axis ?? shape.Rank - 2;
        if (Axis < 0 || Axis > shape.Rank - 2)
        {
            throw new ArgumentException($"The {shape} data have no spatial axis {Axis}.");
        }

        (Shape, Stride) = (shape, shape.Lengths[(Axis + 1)..^1].Aggregate(1, (product, length) => product * length));
    }

    public Shape Shape { get; }

    public int Axis { get; }

    /// <summary>The difference between the indices of neighbours.</summary>
    public int Stride { get; }

    /// <summary>The first trace of each row along the axis.</summary>
    public int[] Starts => [.. Enumerable.Range(0, Shape.Traces).Where(trace => Position(trace) == 0)];

    public int Length => Shape[Axis];

    public int Position(int trace) => trace / Stride % Length;

    public bool HasNext(int trace) => Position(trace) < Length - 1;

    /// <summary>Writes the slope halfway to the next trace, padded with zeros to whole vectors.</summary>
    public Span<Lanes> SlopeBetween(float[] slopes, int trace, float scale, Span<Lanes> between)
    {
        int samples = Shape.Samples;
        Span<float> values = LaneLayout.Floats(between);
        TensorPrimitives.AddMultiply(slopes.AsSpan(trace * samples, samples), slopes.AsSpan((trace + Stride) * samples, samples), scale / 2, values);
        values[samples..].Clear();
        return between;
    }
}
