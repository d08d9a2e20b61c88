using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.PlaneWaves;

namespace Helicon.Gridding.Inverse;

/// <summary>Spreads wells along slopes: by steering filters (Clapp, Fomel and Claerbout, 1997), or by plane-wave destructors.</summary>
internal static class StructureGridding
{
    // The weight of |p|² in |J P p - d|² + ε²|p|², as in Steering.Fill.
    private const float Damping = 0.03f;

    // Destructors say nothing across the layers, nor at the ends of the traces. A little curvature settles those.
    private const double LeastCurvature = 0.01;

    // The default range, in spacings of the wells. It is long enough that values do not sag between them, and no longer, which would slow the solver.
    private const double RangeInSpacings = 3;

    private const int StartingIterations = 30;

    public static Solution Run(GriddingJob job)
    {
        (GriddingOptions options, NodeGrid nodes, ScatteredPoints points) = (job.Options, job.Nodes, job.Inside());
        float[]? guess = options.HasStructure ? null : job.FirstGuess(points);
        Grid[] slopes = options.Horizons is { } horizons ? Structure.OfHorizons(horizons, job.Nodes.Axes, job.Workers) : Structure.OfImage(options.Image ?? nodes.With(guess!), job);
        job.Findings.Add($"slopes from {(options.Horizons is { } picked ? Spelling.Count(picked.Count, "horizon") : guess is null ? "the image" : "a first map of the points")}");
        float[] values = Bins.Of(points, nodes).Means(float.NaN);
        if (points.HasZ)
        {
            JoinSamples(values, nodes.Shape);
        }

        float[] fold = Array.ConvertAll(values, value => float.IsNaN(value) ? 0f : 1), background = Background(values, Structure.Layers(slopes));
        Grid excess = nodes.With([.. values.Select((value, node) => fold[node] > 0 ? value - background[node] : 0)]);
        float scale = excess.Normalize();
        (float[] Values, int Iterations) Solve(InverseProblem problem)
        {
            (float[] solved, int taken) = problem.Solve(job.Passes.Add());
            return ([.. solved.Select((value, node) => fold[node] > 0 ? excess.Samples[node] : value)], taken);
        }

        InverseProblem problem = options.Chosen == GriddingMethod.Steering
            ? Steered(job, slopes, excess, fold)
            : Destructed(job, slopes, fold, guess is null
                ? Solve(Steered(job with { Options = options with { Iterations = StartingIterations }, Findings = [] }, slopes, excess, fold)).Values
                : [.. guess.Select((value, node) => fold[node] > 0 ? excess.Samples[node] : (value - background[node]) / scale)]);
        (float[] filled, int iterations) = Solve(problem);
        TensorPrimitives.MultiplyAdd(filled, scale, background, filled);
        return new(new(nodes.With(filled), options.Chosen) { Iterations = iterations }, problem with { Scale = scale });
    }

    private static InverseProblem Steered(GriddingJob job, Grid[] slopes, Grid wells, float[] fold)
    {
        double spacing = Math.Pow((double)wells.Shape.Traces / fold.Chunk(wells.Shape.Samples).Count(trace => trace.Contains(1)), 1.0 / slopes.Length);
        double range = job.Options.SteeringRange ?? (RangeInSpacings * spacing);
        job.Findings.Add($"steering range {Figures.Rounded(range, 3)} traces");
        LinearOperator<float> spread = Steering.Preconditioner(slopes, new() { Range = range, Threads = job.Workers.Threads });
        return new(job, [new ScaledIdentity<float>(wells.Shape, Damping)], new float[fold.Length], fold, Iterations: 500)
        {
            Sampling = Operators.Diagonal(fold) * spread,
            Data = wells.Samples,
            ToNodes = spread,
            Tolerance = 1e-3,
        };
    }

    private static InverseProblem Destructed(GriddingJob job, Grid[] slopes, float[] fold, float[] start)
    {
        LinearOperator<float>[] destructors = [.. slopes.Select((field, axis) => Destructors.For(field, new() { Axis = axis, Threads = job.Workers.Threads }))];
        List<LinearOperator<float>> Curvature(double weight) => Roughness.OfNodes(job.Nodes.Shape, tension: 0.1, weight, job.Workers);
        double Energy(IEnumerable<LinearOperator<float>> terms) => terms.Sum(term => Sums.Energy(term.Apply(start)));

        // Slopes that are only a guess are trusted as far as they explain the first map: the curvature starts with four times their energy.
        double balance = job.Options.HasStructure ? 0 : 2 * Math.Sqrt(Energy(destructors) / (Energy(Curvature(1)) + 1e-30));
        return new(job, [.. destructors, .. Curvature(Math.Clamp(balance, LeastCurvature, 100))], start, fold, Iterations: 2000)
        {
            Fixed = Array.ConvertAll(fold, count => count > 0),
            Tolerance = 1e-3,
        };
    }

    /// <summary>A log that is sampled more coarsely than the grid would spread as stripes, so steps of its usual size are bridged by straight lines.</summary>
    private static void JoinSamples(float[] values, Shape shape)
    {
        const int LeastSamplesInWell = 5;
        int[][] wells = [.. Enumerable.Range(0, shape.Traces)
            .Select(trace => Enumerable.Range(trace * shape.Samples, shape.Samples).Where(node => float.IsFinite(values[node])).ToArray())
            .Where(samples => samples.Length >= LeastSamplesInWell)];

        // Points that fall in most traces, or mostly elsewhere, are scattered and no wells.
        foreach (int[] well in 3 * wells.Length <= shape.Traces && 2 * wells.Sum(samples => samples.Length) > values.Count(float.IsFinite) ? wells : [])
        {
            double usual = Curves.Median(well.Zip(well.Skip(1), (above, below) => (double)(below - above)));
            foreach ((int above, int below) in well.Zip(well.Skip(1)).Where(pair => pair.Second - pair.First <= 2 * usual))
            {
                for (int node = above + 1; node < below; node++)
                {
                    values[node] = float.Lerp(values[above], values[below], (float)(node - above) / (below - above));
                }
            }
        }
    }

    /// <summary>The straight line that fits the values against their layer. Layers that meet no well get this, which for a velocity is far better than the mean.</summary>
    private static float[] Background(float[] values, float[] layers)
    {
        int[] known = [.. Enumerable.Range(0, values.Length).Where(node => float.IsFinite(values[node]))];
        var trend = Trend.Of(new([.. known.Select(node => new Location(layers[node], 0, 0))], [.. known.Select(node => (double)values[node])], true, false));
        return Array.ConvertAll(layers, layer => (float)trend.At(new(layer, 0, 0)));
    }
}
