using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>Adds random errors to an estimate, and sums up the realizations.</summary>
internal static class Ensemble
{
    // A local noise level rests on about this many points, and is drawn towards the overall level as if by a few more.
    private const double PointsInReach = 100, OverallPoints = 10;

    public static GriddingResult Draw(GriddingJob job, GriddingResult result, IErrorModel model, RealizationOptions options)
    {
        float[][] errors = model.Draw([.. Enumerable.Range(0, options.Count).Select(index => SeededRandom.Mixed(options.Seed, index))], job.Passes.Add());
        (float[] estimate, float[]? levels) = (result.Estimate.Samples, options.LocalNoise ? LocalLevels(job, model) : null);
        for (int node = 0; node < estimate.Length; node++)
        {
            double gain = job.Known?[node] == true ? 0 : options.Scale * (levels?[node] ?? 1) * (options.ScaleMap?.Samples[node] ?? 1);
            foreach (float[] realization in errors)
            {
                realization[node] = gain == 0 ? estimate[node] : (float)(estimate[node] + (gain * realization[node]));
            }
        }

        // A few holes, or a slope, need not hold values like the rest. Nor should a chosen noise level be undone.
        if (options.MatchHistogram ?? (job.Known is not null && 2 * job.Points.Count < estimate.Length && !job.Options.FollowsStructure
            && options is { Scale: 1, ScaleMap: null } && Trend.Of(job.Points).Gradient == default))
        {
            var matching = new HistogramMatching(job, estimate);
            job.Workers.For(errors.Length, index => matching.Apply(errors[index]));
            job.Findings.Add("realizations given the histogram of the data");
        }

        (Grid mean, Grid spread) = (result.Estimate.Zeros(), result.Estimate.Zeros());
        for (int node = 0; node < estimate.Length; node++)
        {
            (double sum, double squares) = (0, 0);
            foreach (float[] realization in errors)
            {
                double excess = (double)realization[node] - estimate[node];
                (sum, squares) = (sum + excess, squares + (excess * excess));
            }

            mean.Samples[node] = (float)(estimate[node] + (sum / errors.Length));
            spread.Samples[node] = (float)Math.Sqrt(Math.Max(0, squares - (sum * sum / errors.Length)) / (errors.Length - 1));
        }

        return result with { Realizations = Array.ConvertAll(errors, result.Estimate.With), Mean = mean, Spread = errors.Length > 1 ? spread : null };
    }

    /// <summary>The noise level at each node, relative to the overall one: the root of the smoothed energy over the smoothed number of points.</summary>
    private static float[] LocalLevels(GriddingJob job, IErrorModel model)
    {
        Shape shape = job.Nodes.Shape;
        (float[] energy, float[] points) = (new float[shape.Count], new float[shape.Count]);
        model.AddEvidence(energy, points);
        (double count, double total) = (points.Sum(value => (double)value), energy.Sum(value => (double)value));

        // The weights of a triangle add up to its radius. It spans at least a tenth of the grid, so as to reach into the holes.
        double share = Math.Max(0.1, Math.Pow(PointsInReach / Math.Max(count, 1), 1.0 / shape.Rank));
        double[] radii = [.. shape.Lengths.Select(length => share * length)];
        Smoothing.Triangle(energy, shape.Lengths.AsSpan(), radii);
        Smoothing.Triangle(points, shape.Lengths.AsSpan(), radii);
        return [.. energy.Zip(points, (near, behind) => total > 0 ? (float)Math.Sqrt(((near * count / total) + OverallPoints) / (behind + OverallPoints)) : 1)];
    }
}
