using System.Collections.Immutable;
using Helicon.Data;

namespace Helicon.Helix;

/// <summary>
/// Where a filter's free coefficients lie. A lag counts samples back along each axis, slowest axis first,
/// so the output at position p reads the input at p - lag. The leading 1, at lag zero, is not listed.
/// </summary>
public sealed class Stencil
{
    /// <summary>Lists the lags, which must be distinct, not zero, and of one rank.</summary>
    public Stencil(IEnumerable<IEnumerable<int>> lags)
    {
        Lags = [.. lags.Select(lag => lag.ToImmutableArray())];
        if (Lags.IsEmpty || Lags.Any(lag => lag.Length != Rank || lag.All(step => step == 0))
            || Lags.DistinctBy(lag => string.Join(',', lag)).Count() != Count)
        {
            throw new ArgumentException("A stencil needs one or more lags, all distinct, none zero, and all with the same number of axes.", nameof(lags));
        }
    }

    /// <summary>The lag of each free coefficient.</summary>
    public ImmutableArray<ImmutableArray<int>> Lags { get; }

    /// <summary>The number of free coefficients.</summary>
    public int Count => Lags.Length;

    /// <summary>The number of axes.</summary>
    public int Rank => Lags[0].Length;

    /// <summary>The longest lag along the last axis, either way.</summary>
    internal int TimeReach => Lags.Max(lag => Math.Abs(lag[^1]));

    /// <summary>
    /// Returns the usual prediction-error shape: a box with the leading 1 at the middle of its first face, and only
    /// the coefficients that follow it on the helix. <c>Box(3, 11)</c> spans 3 traces by 11 samples.
    /// </summary>
    public static Stencil Box(params ReadOnlySpan<int> lengths)
    {
        var box = new Shape(lengths);
        int slowest = lengths.IndexOfAnyExcept(1);
        int[] lead = [.. box.Lengths.Select((length, axis) => axis <= slowest ? 0 : length / 2)];
        int first = box.Index(lead) + 1;
        return new(Enumerable.Range(first, box.Count - first).Select(index => box.Position(index).Zip(lead, (at, origin) => at - origin)));
    }

    /// <summary>Returns the stencil with all lags negated, which predicts from the other side.</summary>
    public Stencil Reversed() => Scaled(-1);

    internal Stencil Scaled(int factor) => new(Lags.Select(lag => lag.Select(step => step * factor)));

    /// <summary>For each trace, the trace that each lag reads; null where the stencil hangs over a side of the array.</summary>
    internal int[]?[] InputTraces(Shape shape)
    {
        Require(shape);
        Shape spatial = shape.Spatial;
        int[]?[] inputs = new int[shape.Traces][];
        for (int trace = 0; trace < inputs.Length; trace++)
        {
            int[] read = new int[Count];
            for (int k = 0; k < Count; k++)
            {
                ReadOnlySpan<int> lag = Lags[k].AsSpan()[..^1];
                read[k] = Rank == 1 ? 0 : k > 0 && lag.SequenceEqual(Lags[k - 1].AsSpan()[..^1]) ? read[k - 1] : spatial.Moved(trace, lag, -1);
            }

            inputs[trace] = read.Contains(-1) ? null : read;
        }

        return inputs;
    }

    /// <summary>How far back each lag reaches along the helix.</summary>
    internal int[] Offsets(Shape shape)
    {
        Require(shape);
        return [.. Lags.Select(lag => Enumerable.Range(0, shape.Rank).Aggregate(0, (offset, axis) => checked((offset * shape[axis]) + lag[axis])))];
    }

    private void Require(Shape shape)
    {
        if (shape.Rank != Rank)
        {
            throw new ArgumentException($"The filter has {Rank} axes but the data, {shape}, have {shape.Rank}.", nameof(shape));
        }
    }
}
