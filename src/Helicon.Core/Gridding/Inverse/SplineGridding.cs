using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Gridding.Inverse;

/// <summary>Inverse interpolation: the smoothest grid, or B-spline, whose values between the nodes match the points.</summary>
internal static class SplineGridding
{
    // The largest eigenvalue of the curvature on a map is 64 ε², so this ε weighs it about as one point weighs its node, which suits the solver.
    private const double UsualSmoothing = 0.1;

    public static Solution Run(GriddingJob job)
    {
        (GriddingOptions options, NodeGrid nodes, var flat) = (job.Options, job.Nodes, Detrended.Of(job.Inside()));
        bool isCubic = options.Chosen == GriddingMethod.Bspline;
        double tension = options.Tension ?? (isCubic ? 0.01 : options.Chosen == GriddingMethod.Tension ? 0.25 : 0), weight = options.Smoothing ?? UsualSmoothing;
        if (weight == 0 || nodes.Shape.Lengths.Max() < 3)
        {
            throw new ArgumentException("A spline needs a smoothing above zero, and a grid with three or more nodes along some axis.");
        }

        // A cubic spline has coefficients beyond the edge nodes. Two of them cover the whole of the edge cells.
        int margin = isCubic ? 2 : 0;
        var shape = new Shape([.. nodes.Shape.Lengths.Select(length => length + (2 * margin))]);
        var bins = Bins.Of(flat.Points, nodes);
        (float[] pyramid, int[] widths) = bins.Pyramid(isSmooth: true);
        float[] start = options.Acceleration != SplineAcceleration.Pyramid ? new float[shape.Count]
            : margin == 0 ? pyramid
            : [.. Enumerable.Range(0, shape.Count).Select(cell =>
                pyramid[nodes.Shape.Index([.. shape.Position(cell).Select((index, axis) => Math.Clamp(index - margin, 0, nodes.Shape[axis] - 1))])])];

        // The points in a cell share one vote, as in normalized binning. A crowded cell would otherwise slow the solver for the whole grid.
        float[] votes = Array.ConvertAll(flat.Points.Places, place => 1 / MathF.Sqrt(bins.Fold[nodes.Nearest(place)]));
        LinearOperator<float> sampling = nodes.Sampling(flat.Points, isCubic ? ResamplingKernel.Spline3 : ResamplingKernel.Linear, margin);
        List<LinearOperator<float>> styling = isCubic ? Roughness.OfCoefficients(shape, tension, weight, job.Workers) : Roughness.OfNodes(shape, tension, weight, job.Workers);
        var problem = new InverseProblem(job, styling, start, bins.Fold, Iterations: 5000)
        {
            Sampling = Operators.Diagonal(votes) * sampling,
            Data = [.. flat.Points.Values.Zip(votes, (value, vote) => (float)(value * vote))],
            Preconditioner = options.Acceleration switch
            {
                SplineAcceleration.Multigrid => Multigrid.Preconditioner(
                    shape, sampling.ToAdjoint().Apply(Array.ConvertAll(votes, vote => vote * vote)), weight * weight * (1 - tension), weight * weight * tension, job.Workers),
                SplineAcceleration.Helix => Roughness.Preconditioner(shape, tension, widths.Average()),
                _ => null,
            },
            Aid = options.Acceleration == SplineAcceleration.Multiscale ? Roughness.OfCoarserGrids(shape, tension, weight, job.Workers) : null,
            ToNodes = isCubic ? AxisFilter.Separable(shape, [.. shape.Lengths.Select(_ => (float[])[0, 1 / 6f, 4 / 6f, 1 / 6f, 0])], job.Workers) : null,
            Scale = flat.Scale,
        };
        (float[] values, int iterations) = problem.Solve(job.Passes.Add());
        job.Findings.Add($"tension {tension}, smoothing {weight}");
        return new(new(flat.Restore(nodes, values), options.Chosen) { Iterations = iterations }, problem);
    }
}
