using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Gridding.Inverse;

/// <summary>
/// A preconditioner that writes the model as a sum of cubic B-splines on ever coarser grids. Each coefficient is scaled by the inverse root of its
/// own diagonal in the normal equations, so a wide gap relaxes as fast as a narrow one.
/// </summary>
internal static class Multigrid
{
    // For the cubic B-spline, the integrals of the squares of it and of its first two derivatives.
    private const double Square = 151.0 / 315, Slope = 2.0 / 3, Bend = 8.0 / 3;

    /// <param name="shape">The finest grid.</param>
    /// <param name="fold">The weight of the data at each of its nodes.</param>
    /// <param name="curvature">The weight of the squared curvature in the objective.</param>
    /// <param name="gradient">That of the squared gradient.</param>
    /// <param name="workers">The threads.</param>
    public static LinearOperator<float> Preconditioner(Shape shape, float[] fold, double curvature, double gradient, Workers workers)
    {
        int rank = shape.Rank;
        LinearOperator<float> Level(Shape grid, float[] data, int level)
        {
            // By finite differences on the finest grid, and as integrals over B-splines that are 2^level nodes wide on the others.
            (double square, double slope, double bend) = level == 0 ? (1, 2, 6) : (Square, Slope, Bend);
            double width = Math.Pow(2, level), own = Math.Pow(square, rank);
            double stiffness = own * Math.Pow(width, rank - 2)
                * ((curvature * rank * ((bend / square) + ((rank - 1) * Math.Pow(slope / square, 2))) / (width * width)) + (gradient * rank * slope / square));
            LinearOperator<float> scaling = Operators.Diagonal(Array.ConvertAll(data, count => (float)(1 / Math.Sqrt(stiffness + (own * count)))));
            if (grid.Lengths.Max() <= 6)
            {
                return scaling;
            }

            LinearOperator<float> restrict = Restriction(grid, workers);
            return Operators.SideBySide(scaling, restrict.ToAdjoint() * Level(restrict.DataShape, restrict.Apply(data), level + 1));
        }

        return Level(shape, fold, 0);
    }

    /// <summary>The adjoint of B-spline subdivision. The coarse grid reaches beyond the fine one, so that it can hold any plane.</summary>
    private static LinearOperator<float> Restriction(Shape fine, Workers workers)
    {
        LinearOperator<float> pad = Windowing.Inside(fine, [.. fine.Lengths.Select(_ => 4)]).ToAdjoint();
        LinearOperator<float> smooth = AxisFilter.Separable(pad.DataShape, [.. fine.Lengths.Select(_ => (float[])[0.125f, 0.5f, 0.75f, 0.5f, 0.125f])], workers)!;
        return new Windowing(smooth.DataShape, new([.. fine.Lengths.Select(length => (length + 5) / 2)]), new int[fine.Rank], step: 2) * (smooth * pad);
    }
}
