using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>A grid of traces, and the finer one that regular factors make of it.</summary>
internal sealed class Refinement
{
    public Refinement(Shape coarse, int[] factors, int samples)
    {
        (Coarse, Factors) = (coarse, factors);
        double[] lengths = [.. coarse.Lengths.Select((length, axis) => ((length - 1.0) * factors[axis]) + 1)];
        double total = lengths.Aggregate((double)samples, (product, length) => product * length);
        Fine = total <= Array.MaxLength
            ? new([.. lengths.Select(length => (int)length)])
            : throw new SeismicDataException($"The result would hold {total:G3} samples, and one section or cube may hold 2.1 billion. Use a smaller factor, or select part of the data.");
    }

    public Shape Coarse { get; }

    public Shape Fine { get; }

    public int[] Factors { get; }

    public int FineIndex(int coarse) => Fine.Index([.. Coarse.Position(coarse).Zip(Factors, (index, factor) => index * factor)]);

    /// <summary>The finer versions of the leading, spatial, axes.</summary>
    public IEnumerable<Axis> Axes(IReadOnlyList<Axis> coarse) =>
        Factors.Select((factor, axis) => coarse[axis] with { Length = Fine[axis], Step = coarse[axis].Step / factor });
}
