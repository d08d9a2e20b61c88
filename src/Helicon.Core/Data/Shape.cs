using System.Collections.Immutable;

namespace Helicon.Data;

/// <summary>The lengths of an array's axes, slowest first as in NumPy. For seismic data the last axis is time.</summary>
public sealed class Shape : IEquatable<Shape>
{
    /// <summary>Describes an array of one or more axes, which must fit in one .NET array.</summary>
    public Shape(params ReadOnlySpan<int> lengths)
    {
        Lengths = [.. lengths];
        if (lengths.IsEmpty || Lengths.Any(length => length < 1))
        {
            throw new ArgumentException($"A shape needs one or more axes, each at least 1 long; got [{this}].", nameof(lengths));
        }

        double count = Lengths.Aggregate(1.0, (product, length) => product * length);
        Count = count <= Array.MaxLength ? (int)count : throw new ArgumentException($"The shape {this} holds more values than one array can.", nameof(lengths));
    }

    /// <summary>The length of each axis.</summary>
    public ImmutableArray<int> Lengths { get; }

    /// <summary>The number of axes.</summary>
    public int Rank => Lengths.Length;

    /// <summary>The number of values.</summary>
    public int Count { get; }

    /// <summary>The length of the last axis.</summary>
    public int Samples => Lengths[^1];

    /// <summary>The number of runs along the last axis.</summary>
    public int Traces => Count / Samples;

    /// <summary>The shape without its last axis.</summary>
    internal Shape Spatial => Rank == 1 ? new(1) : new(Lengths.AsSpan()[..^1]);

    /// <summary>The length of one axis.</summary>
    public int this[int axis] => Lengths[axis];

    /// <inheritdoc/>
    public bool Equals(Shape? other) => other is not null && Lengths.SequenceEqual(other.Lengths);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Shape);

    /// <inheritdoc/>
    public override int GetHashCode() => Lengths.Aggregate(0, HashCode.Combine);

    /// <summary>Returns the lengths as in "9 x 65 x 200".</summary>
    public override string ToString() => string.Join(" x ", Lengths);

    internal Shape WithSamples(int samples) => new([.. Lengths.AsSpan()[..^1], samples]);

    internal int[] Position(int index)
    {
        int[] position = new int[Rank];
        for (int axis = Rank - 1; axis >= 0; axis--)
        {
            (index, position[axis]) = Math.DivRem(index, Lengths[axis]);
        }

        return position;
    }

    /// <summary>The flat index of a position, or -1 outside the array.</summary>
    internal int Index(ReadOnlySpan<int> position)
    {
        int index = 0;
        for (int axis = 0; axis < Rank; axis++)
        {
            if ((uint)position[axis] >= (uint)Lengths[axis])
            {
                return -1;
            }

            index = (index * Lengths[axis]) + position[axis];
        }

        return index;
    }

    /// <summary>The flat index reached from <paramref name="index"/> by <paramref name="times"/> steps, or -1 outside the array.</summary>
    internal int Moved(int index, ReadOnlySpan<int> step, int times)
    {
        int moved = 0, stride = 1;
        for (int axis = Rank - 1; axis >= 0; axis--)
        {
            (index, int position) = Math.DivRem(index, Lengths[axis]);
            position += times * step[axis];
            if ((uint)position >= (uint)Lengths[axis])
            {
                return -1;
            }

            moved += position * stride;
            stride *= Lengths[axis];
        }

        return moved;
    }
}
