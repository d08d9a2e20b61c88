using Helicon.Data;
using Helicon.Gridding.Inverse;
using Helicon.Gridding.Kriging;
using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>Turns scattered points, wells and grids with holes into maps, sections and volumes.</summary>
public static class Gridder
{
    private const int Folds = 5;

    /// <summary>
    /// Grids points. A map has the axes [y, x], a section [x, z], and a volume [z, y, x]. A volume that follows slopes is laid out as a seismic
    /// cube, [y, x, z]. Points at one place are averaged.
    /// </summary>
    /// <exception cref="SeismicDataException">The points are too few, lie on one line, or all lie outside the grid.</exception>
    public static GriddingResult Grid(ScatteredPoints points, GriddingOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        GriddingChecks.Require(options);
        GriddingChecks.RequireSpread(points, options);
        return Run(NewJob(points, NodeGrid.For(points, options), options, progress, cancellation), values => values);
    }

    /// <summary>
    /// Fills the holes of a grid with two or three axes. Known nodes come out unchanged. The last axis is depth or time if the grid follows slopes, or
    /// if that axis is in seconds or is labelled z, depth or time; otherwise it is x.
    /// </summary>
    /// <param name="data">The grid. Nodes that are NaN are holes.</param>
    /// <param name="known">False for any other hole; may be empty.</param>
    /// <param name="options">The settings, without axes or a spacing.</param>
    /// <param name="progress">The fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="SeismicDataException">The known nodes are too few, or lie on one line.</exception>
    public static GriddingResult Fill(Grid data, ReadOnlySpan<bool> known = default, GriddingOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        GriddingChecks.Require(options);
        if ((options.X ?? options.Y ?? options.Z) is not null || options.Spacing is not null || (!known.IsEmpty && known.Length != data.Samples.Length))
        {
            throw new ArgumentException("A grid with holes keeps its own axes, and its mask needs one entry for each node.");
        }

        (NodeGrid nodes, bool[] have) = (NodeGrid.Of(data, options.FollowsStructure), new bool[data.Samples.Length]);
        for (int node = 0; node < have.Length; node++)
        {
            have[node] = (known.IsEmpty || known[node]) && !float.IsNaN(data.Samples[node]);
        }

        ScatteredPoints points = nodes.Points(data.Samples, have);
        GriddingChecks.RequireSpread(points, options);
        GriddingJob job = NewJob(points, nodes, options, progress, cancellation) with { Known = have };
        job.Warnings.AddRange(points.Count == have.Length ? ["the grid has no holes. If a number stands for them, give it with --missing."] : []);
        return Run(job, values => data.With([.. values.Samples.Select((value, node) => have[node] ? data.Samples[node] : value)]));
    }

    private static GriddingJob NewJob(ScatteredPoints points, NodeGrid nodes, GriddingOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        GriddingChecks.RequireFit(points, nodes, options);
        int passes = options.Chosen is GriddingMethod.Auto or GriddingMethod.PlaneWave ? 2 : 1;
        passes = (passes * (options.CrossValidate && !ValidatesItself(options) ? 1 + Folds : 1)) + (options.Realizations is null ? 0 : 1);
        return new(points, nodes, options, new(options.Threads, cancellation), new(progress, passes)) { Warnings = GriddingChecks.Warnings(points, options) };
    }

    private static bool ValidatesItself(GriddingOptions options) => options.Chosen is GriddingMethod.Auto or GriddingMethod.Kriging or GriddingMethod.SimpleKriging;

    private static GriddingResult Run(GriddingJob job, Func<Grid, Grid> finish)
    {
        (GriddingResult result, IErrorModel? errors) = Solve(job);
        Grid estimate = finish(result.Estimate);
        result = result with { Estimate = estimate, Variance = result.Variance is { } variance ? estimate.With(variance.Samples) : null };
        if (estimate.Samples.Count(float.IsNaN) is > 0 and int empty)
        {
            job.Warnings.Add($"{empty} of the {job.Nodes.Count} nodes have no point in reach, and are left empty (NaN).");
        }

        if (job.Options.CrossValidate && !ValidatesItself(job.Options))
        {
            CrossValidation? validation = CrossValidate(job);
            result = result with { Validation = validation, ExpectedError = validation?.RmsError };
        }

        result = job.Options.Realizations is { } realizations ? Ensemble.Draw(job, result, errors!, realizations) : result;
        return result with { Findings = job.Findings, Warnings = job.Warnings };
    }

    private static Solution Solve(GriddingJob job) => job.Options.Chosen switch
    {
        GriddingMethod.Auto => AutoGridding.Run(job),
        GriddingMethod.Bin => new(new(job.Nodes.With(Bins.Of(job.Inside(), job.Nodes).Means(float.NaN)), GriddingMethod.Bin)),
        GriddingMethod.Pyramid => new(new(job.Nodes.With(Bins.Of(job.Inside(), job.Nodes).Pyramid().Values), GriddingMethod.Pyramid)),
        GriddingMethod.Pef => PefGridding.Run(job),
        GriddingMethod.PlaneWave or GriddingMethod.Steering => StructureGridding.Run(job),
        GriddingMethod.Kriging or GriddingMethod.SimpleKriging => NodeKriging.Run(job),
        _ => SplineGridding.Run(job),
    };

    /// <summary>Points on one vertical line are withheld together, since the next sample in a well would say nothing of the error between wells.</summary>
    private static CrossValidation? CrossValidate(GriddingJob job)
    {
        ScatteredPoints points = job.Points;
        int[][] columns = [.. Enumerable.Range(0, points.Count).Where(i => job.Nodes.Nearest(points.Places[i]) >= 0)
            .GroupBy(i => points.Places[i] with { Z = 0 }, (_, members) => members.ToArray())];
        if (columns.Length < (points.HasZ ? 2 : Folds))
        {
            job.Warnings.Add("there are too few points or wells to cross-validate.");
            return null;
        }

        new SeededRandom(1).Shuffle<int[]>(columns);
        List<double> errors = [];
        for (int fold = 0; fold < Math.Min(Folds, columns.Length); fold++)
        {
            ILookup<bool, int> isWithheld = columns.SelectMany((members, column) => members.Select(i => (i, column)))
                .ToLookup(entry => entry.column % Folds == fold, entry => entry.i);
            float[] values = Solve(job with { Points = points.Subset([.. isWithheld[false]]), Known = null, Findings = [], Warnings = [] }).Result.Estimate.Samples;
            ScatteredPoints withheld = points.Subset([.. isWithheld[true]]);
            errors.AddRange(job.Nodes.Sampling(withheld, ResamplingKernel.Linear).Apply(values).Zip(withheld.Values, (estimate, value) => estimate - value));
        }

        return CrossValidation.Of(errors);
    }
}
