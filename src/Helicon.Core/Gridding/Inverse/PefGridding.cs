using Helicon.Helix;
using Helicon.Inversion;

namespace Helicon.Gridding.Inverse;

/// <summary>Two stages: learn a prediction-error filter from the known nodes, then find the others that it predicts best (Clapp, 2000).</summary>
internal static class PefGridding
{
    // Unknown nodes all round keep the two ends of a row, which are neighbours on the helix, and the zeros beyond its ends, away from the grid.
    private const int MapMargin = 16, VolumeMargin = 4;

    // Maps have far less energy at short wavelengths than seismic data, and the usual prewhitening would drown it.
    private const float Prewhitening = 1e-5f;

    // With fewer complete equations than this for each coefficient, the filter would fit their accidents.
    private const int EquationsEach = 10;

    public static Solution Run(GriddingJob job)
    {
        (NodeGrid nodes, var flat) = (job.Nodes, Detrended.Of(job.Inside()));
        IReadOnlyList<int> size = job.Options.Filter ?? (nodes.Shape.Rank == 2 ? [4, 5] : [3, 3, 3]);
        if (size.Count != nodes.Shape.Rank || size.Zip(nodes.Shape.Lengths).Any(pair => pair.First < 1 || 2 * pair.First > pair.Second) || size.Max() < 2)
        {
            throw new ArgumentException($"The filter, {string.Join(" x ", size)}, needs a size for each axis, and may span half of the {nodes.Shape} grid.");
        }

        var bins = Bins.Of(flat.Points, nodes);
        (HelixFilter filter, float[] start) = Train(job, flat.Points, bins, Stencil.Box([.. size]));
        var window = Windowing.Inside(nodes.Shape, [.. size.Select(length => Math.Max(length, size.Count == 2 ? MapMargin : VolumeMargin))]);
        LinearOperator<float> pad = window.ToAdjoint();
        float[] fold = Array.ConvertAll(bins.Fold, count => Math.Min(count, 1));

        // The filter runs both ways, so that all sides of a hole are treated alike.
        LinearOperator<float>[] styling =
            [filter.Convolution(window.ModelShape), new HelixFilter(filter.Stencil.Reversed(), filter.Coefficients.AsSpan()).Convolution(window.ModelShape)];
        var problem = new InverseProblem(job, styling, pad.Apply(start), fold, Iterations: 5000)
        {
            Fixed = Array.ConvertAll(pad.Apply(fold), count => count > 0),
            ToNodes = window,
            Scale = flat.Scale,
        };
        (float[] values, int iterations) = problem.Solve(job.Passes.Add());
        return new(new(flat.Restore(nodes, values), GriddingMethod.Pef) { Iterations = iterations }, problem);
    }

    /// <summary>Returns the filter, and a first guess that has the known nodes in place.</summary>
    private static (HelixFilter Filter, float[] Start) Train(GriddingJob job, ScatteredPoints points, Bins bins, Stencil stencil)
    {
        (bool[] known, float[] start) = (bins.Known, bins.Pyramid(isSmooth: true).Values);
        var options = new PefOptions { Prewhitening = Prewhitening, Threads = job.Workers.Threads };
        int equations = LagProducts.CompleteEquations(bins.Shape, stencil, known).Count(weight => weight > 0);
        if (equations >= EquationsEach * stencil.Count)
        {
            job.Findings.Add($"a filter of {stencil.Count} coefficients, trained in {equations} places");
            return (PefEstimation.Stationary(new(bins.Shape, start), stencil, known, options, job.Workers.Cancellation), start);
        }

        // Brown, Claerbout and Fomel (2000): sparse points leave no complete equation. A first map stands in for the training data.
        float[] guess = job.FirstGuess(points);
        job.Warnings.Add($"the filter fits on known nodes in only {equations} places, so it is trained on a smooth first map. Realizations will be too smooth.");
        return (PefEstimation.Stationary(new(bins.Shape, guess), stencil, [], options, job.Workers.Cancellation),
            [.. start.Select((value, node) => known[node] ? value : guess[node])]);
    }
}
