using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.PlaneWaves;

namespace Helicon.Gridding.Inverse;

/// <summary>Spreads wells along slopes: by steering filters (Clapp, Fomel and Claerbout, 1997), or by plane-wave destructors, which start from that answer.</summary>
internal static class StructureGridding
{
    // The weight of |p|² in |J P p - d|² + ε²|p|², as in Steering.Fill.
    private const float Damping = 0.03f;

    // Destructors say nothing across the layers, nor at the ends of the traces. A faint membrane settles those.
    private const double Membrane = 0.02;

    public static Solution Run(GriddingJob job)
    {
        (GriddingOptions options, NodeGrid nodes, ScatteredPoints points) = (job.Options, job.Nodes, job.Inside());
        Grid[] slopes = options.Horizons is { } horizons ? Structure.OfHorizons(horizons, job) : Structure.OfImage(options.Image ?? nodes.With(job.FirstGuess(points)), job);
        job.Findings.Add($"slopes from {(options.Horizons is { } picked ? Spelling.Count(picked.Count, "horizon") : options.Image is null ? "a first map of the points" : "the image")}");
        float[] values = Bins.Of(points, nodes).Means(float.NaN);
        JoinSamples(values, nodes.Shape);
        bool[] known = Array.ConvertAll(values, float.IsFinite);
        float[] fold = Array.ConvertAll(known, isKnown => isKnown ? 1f : 0), background = Background(values, Structure.Layers(slopes));
        Grid excess = nodes.With([.. values.Select((value, node) => known[node] ? value - background[node] : 0)]);
        float scale = excess.Normalize();

        double spacing = Math.Pow((double)nodes.Shape.Traces / known.Chunk(nodes.Shape.Samples).Count(trace => trace.Contains(true)), 1.0 / slopes.Length);
        double range = options.SteeringRange ?? (Tune.Get("RANGE", 4) * spacing);
        LinearOperator<float> spread = Steering.Preconditioner(slopes, new() { Range = range, Threads = job.Workers.Threads });
        bool steers = options.Chosen == GriddingMethod.Steering;
        GriddingJob steering = steers ? job : job with { Options = options with { Iterations = 30 } };
        var problem = new InverseProblem(steering, [new ScaledIdentity<float>(nodes.Shape, Damping)], new float[nodes.Count], fold, Iterations: 500)
        {
            Sampling = Operators.Mask<float>(known) * spread,
            Data = excess.Samples,
            ToNodes = spread,
            Scale = scale,
            Tolerance = 1e-3,
        };
        (float[] filled, int iterations) = problem.Solve(job.Passes.Add());
        for (int node = 0; node < filled.Length; node++)
        {
            filled[node] = known[node] ? excess.Samples[node] : filled[node];
        }

        if (steers)
        {
            job.Findings.Add($"steering range {Figures.Rounded(range, 3)} traces");
        }
        else
        {
            LinearOperator<float>[] destructors = [.. slopes.Select((field, axis) => Destructors.For(field, new() { Axis = axis, Threads = job.Workers.Threads }))];
            problem = new(job, [.. destructors, .. Roughness.OfNodes(nodes.Shape, 1, Tune.Get("MEMB", Membrane), job.Workers)], filled, fold, Iterations: 2000) { Fixed = known, Scale = scale, Tolerance = 1e-3 };
            (filled, iterations) = problem.Solve(job.Passes.Add());
        }

        TensorPrimitives.MultiplyAdd(filled, scale, background, filled);
        return new(new(nodes.With(filled), options.Chosen) { Iterations = iterations }, problem);
    }

    /// <summary>A log that is sampled more coarsely than the grid would spread as stripes, so steps of its usual size are bridged by straight lines.</summary>
    private static void JoinSamples(float[] values, Shape shape)
    {
        const int LeastSamplesInWell = 5;
        int[][] wells = [.. Enumerable.Range(0, shape.Traces).Select(trace => Enumerable.Range(trace * shape.Samples, shape.Samples).Where(node => float.IsFinite(values[node])).ToArray())
            .Where(samples => samples.Length >= LeastSamplesInWell)];
        foreach (int[] well in wells.Sum(samples => samples.Length) * 2 > values.Count(float.IsFinite) ? wells : [])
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
