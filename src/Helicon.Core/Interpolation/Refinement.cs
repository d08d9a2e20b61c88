using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>A grid of traces, and the finer one that regular factors make of it.</summary>
internal sealed class Refinement
{
    /// <param name="coarse">The spatial axes.</param>
    /// <param name="factors">One for each.</param>
    /// <param name="samples">The length of a trace, if the whole result must fit in one array.</param>
    public Refinement(Shape coarse, int[] factors, int samples = 1)
    {
        (Coarse, Factors) = (coarse, factors);
        double[] lengths = [.. coarse.Lengths.Select((length, axis) => ((length - 1.0) * factors[axis]) + 1)];
        double total = lengths.Aggregate((double)samples, (product, length) => product * length);
        Fine = total <= Array.MaxLength
            ? new([.. lengths.Select(length => (int)length)])
            : throw new SeismicDataException($"The result would hold {total:G3} {(samples > 1 ? "samples" : "traces")}, and one grid may hold 2.1 billion. Use a smaller factor, or select part of the data.");
    }

    public Shape Coarse { get; }

    public Shape Fine { get; }

    public int[] Factors { get; }

    /// <summary>The axes that have more than one trace.</summary>
    public int[] LongAxes => [.. Enumerable.Range(0, Coarse.Rank).Where(axis => Coarse[axis] > 1)];

    public int FineIndex(int coarse)
    {
        int fine = 0;
        for (int axis = Factors.Length - 1, stride = 1; axis >= 0; stride *= Fine[axis--])
        {
            (coarse, int index) = Math.DivRem(coarse, Coarse[axis]);
            fine += index * Factors[axis] * stride;
        }

        return fine;
    }

    /// <summary>The recorded place that a trace of the result lies at, or -1 between them.</summary>
    public int CoarseIndex(int fine)
    {
        int coarse = 0;
        for (int axis = Factors.Length - 1, stride = 1; axis >= 0; stride *= Coarse[axis--])
        {
            (fine, int index) = Math.DivRem(fine, Fine[axis]);
            if (index % Factors[axis] != 0)
            {
                return -1;
            }

            coarse += index / Factors[axis] * stride;
        }

        return coarse;
    }

    public int[] FineIndices() => [.. Enumerable.Range(0, Coarse.Count).Select(FineIndex)];

    /// <summary>Puts a value for each recorded place on the finer grid.</summary>
    public T[] Spread<T>(T[] values, T between = default)
        where T : struct
    {
        var fine = new T[Fine.Count];
        Array.Fill(fine, between);
        for (int trace = 0; trace < values.Length; trace++)
        {
            fine[FineIndex(trace)] = values[trace];
        }

        return fine;
    }

    /// <summary>Puts traces on the finer grid, with zeros between them.</summary>
    public Grid Spread(Grid data)
    {
        var fine = new Grid(new Shape([.. Fine.Lengths, data.Shape.Samples]));
        for (int trace = 0; trace < Coarse.Count; trace++)
        {
            data.Trace(trace).CopyTo(fine.Trace(FineIndex(trace)));
        }

        return fine;
    }

    /// <summary>The finer versions of the leading, spatial, axes.</summary>
    public IEnumerable<Axis> Axes(IReadOnlyList<Axis> coarse) =>
        Factors.Select((factor, axis) => coarse[axis] with { Length = Fine[axis], Step = coarse[axis].Step / factor });
}
