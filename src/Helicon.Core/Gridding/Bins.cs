using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>The sum and the number of the points in each cell of a grid.</summary>
internal sealed record Bins(Shape Shape, double[] Sums, float[] Fold)
{
    /// <summary>The points must lie in the grid.</summary>
    public static Bins Of(ScatteredPoints points, NodeGrid nodes)
    {
        var bins = new Bins(nodes.Shape, new double[nodes.Count], new float[nodes.Count]);
        for (int i = 0; i < points.Count; i++)
        {
            int node = nodes.Nearest(points.Places[i]);
            bins.Sums[node] += points.Values[i];
            bins.Fold[node]++;
        }

        return bins;
    }

    public bool[] Known => Array.ConvertAll(Fold, count => count > 0);

    /// <summary>Normalized binning.</summary>
    public float[] Means(float empty) => [.. Sums.Select((sum, cell) => Fold[cell] > 0 ? (float)(sum / Fold[cell]) : empty)];

    /// <summary>Brown's quadtree pyramid. Also returns, for each cell, the width in nodes of the bin that filled it.</summary>
    /// <param name="isSmooth">Whether each level is smoothed as it is enlarged, which takes out the steps and makes a better start for a solver.</param>
    public (float[] Values, int[] Widths) Pyramid(bool isSmooth = false)
    {
        (float[] values, int[] widths) = (Means(float.NaN), new int[Fold.Length]);
        Array.Fill(widths, 1);
        if (Fold.Length == 1 || !Fold.Contains(0))
        {
            return (values, widths);
        }

        var half = new Shape([.. Shape.Lengths.Select(length => (length + 1) / 2)]);
        (var coarse, int[] parents) = (new Bins(half, new double[half.Count], new float[half.Count]), new int[Fold.Length]);
        for (int row = 0, cell = 0; row < Shape.Traces; row++)
        {
            int first = half.Index(Array.ConvertAll(Shape.Position(cell), index => index / 2));
            for (int i = 0; i < Shape.Samples; i++, cell++)
            {
                parents[cell] = first + (i / 2);
                coarse.Sums[parents[cell]] += Sums[cell];
                coarse.Fold[parents[cell]] += Fold[cell];
            }
        }

        (float[] coarseValues, int[] coarseWidths) = coarse.Pyramid(isSmooth);
        float[] enlarged = Array.ConvertAll(parents, parent => coarseValues[parent]);
        if (isSmooth)
        {
            for (int cell = 0; cell < values.Length; cell++)
            {
                enlarged[cell] = Fold[cell] > 0 ? values[cell] : enlarged[cell];
            }

            Smoothing.TriangleMean(enlarged, Shape.Lengths.AsSpan(), [.. Shape.Lengths.Select(_ => 2.0)]);
        }

        for (int cell = 0; cell < values.Length; cell++)
        {
            (values[cell], widths[cell]) = Fold[cell] > 0 ? (values[cell], 1) : (enlarged[cell], 2 * coarseWidths[parents[cell]]);
        }

        return (values, widths);
    }
}
