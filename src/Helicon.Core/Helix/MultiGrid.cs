using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Helix;

/// <summary>
/// Training data with fewer holes, made by binning onto coarser grids (Curry, 2008, chapter 3). Binning at every shift of a grid is
/// the same as a normalized running mean on the fine grid, read by a stretched filter; so all shifts are used, and each stays in its
/// own micro-patch.
/// </summary>
internal static class MultiGrid
{
    private const int Coarsest = 8;

    /// <summary>Returns the data as bins some samples wide along every axis see them, and which samples have any.</summary>
    public static (Grid Data, bool[] Known) Binned(Grid masked, bool[] known, int scale)
    {
        if (scale == 1 || known.Length == 0)
        {
            return (masked, known);
        }

        // A triangle is the linear weighting of a bin.
        (float[] sums, float[] weights) = ([.. masked.Samples], Array.ConvertAll(known, isKnown => isKnown ? 1f : 0));
        double[] radii = [.. masked.Shape.Lengths.Select(_ => (scale / 2) + 1.0)];
        Smoothing.Triangle(sums, masked.Shape.Lengths.AsSpan(), radii);
        Smoothing.Triangle(weights, masked.Shape.Lengths.AsSpan(), radii);
        bool[] reached = Array.ConvertAll(weights, weight => weight > 0);
        TensorPrimitives.Max(weights, 1e-6f, weights);
        TensorPrimitives.Divide(sums, weights, sums);
        return (masked.With(sums), reached);
    }

    /// <summary>Every scale up to the first at which the filter fits on half of the data.</summary>
    public static int[] Scales(Grid masked, bool[] known, Stencil stencil)
    {
        double Share(int scale) => Sums.Energy(LagProducts.CompleteEquations(masked.Shape, stencil.Scaled(scale), Binned(masked, known, scale).Known)) / masked.Samples.Length;
        return [.. Enumerable.Range(1, Enumerable.Range(1, Coarsest).FirstOrDefault(scale => Share(scale) >= 0.5, Coarsest))];
    }
}
