using Helicon.Work;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>Simple and ordinary kriging as the textbooks have them: each node from its nearest points, and a node on a point takes its value.</summary>
internal sealed class NodeKriging
{
    public const int MostNeighbours = 4000, UsualNeighbours = 32;
    private const int AllUpTo = 300, GradedNeighbours = 48, Batch = 1024;

    // In ranges: a node this near a point is on it.
    private const double Touching = 1e-9;

    private readonly PointTree _tree;
    private readonly SillModel _model;
    private readonly int _neighbours;
    private readonly double _radius;
    private readonly bool _isGraded;

    public NodeKriging(ScatteredPoints points, Variogram variogram, KrigingOptions options, bool isSimple)
    {
        _tree = new(points, variogram.Metric);
        _model = variogram.InRanges with { Background = isSimple ? (options.Mean ?? points.Values.Average(), variogram.PartialSill) : null };
        _neighbours = Math.Min(_tree.Leaves.Length, options.Neighbours ?? (_tree.Leaves.Length <= AllUpTo ? AllUpTo : UsualNeighbours));
        _radius = options.SearchRadius / variogram.Range ?? double.PositiveInfinity;
        _isGraded = points.HasZ && options is { Neighbours: null, SearchRadius: null } && !UsesAll;
        _neighbours = _isGraded ? GradedNeighbours : _neighbours;
    }

    private bool UsesAll => _neighbours == _tree.Leaves.Length && double.IsInfinity(_radius);

    public static Solution Run(GriddingJob job)
    {
        KrigingOptions options = job.Options.Kriging;
        Variogram variogram = options.Variogram ?? Variograms.Fit(job.Points, options.Fitting with { Threads = job.Workers.Threads }, job.Workers.Cancellation).Variogram;
        var kriging = new NodeKriging(job.Points, variogram, options, job.Options.Chosen == GriddingMethod.SimpleKriging);
        (float[] values, float[] variances) = kriging.Fill(job, job.Passes.Add());
        CrossValidation? validation = kriging.Validate(job.Workers);
        job.Findings.Add(variogram.Description);
        job.Findings.Add(kriging.UsesAll ? "every node uses all the points"
            : kriging._isGraded ? $"each node uses {kriging._neighbours} near points and groups of farther ones"
            : $"each node uses its nearest {Spelling.Count(kriging._neighbours, "point")}");
        job.Findings.AddRange(kriging._model.Background is var (mean, _) ? [$"mean {mean:G6}"] : []);
        return new(
            new(job.Nodes.With(values), job.Options.Chosen)
            {
                Variance = job.Nodes.With(variances),
                Variogram = variogram,
                Validation = validation,
                ExpectedError = Math.Sqrt((validation?.VarianceRatio ?? 1) * variances.Where(variance => variance > 0).DefaultIfEmpty().Average(variance => (double)variance)),
            },
            new SequentialSimulation(job, kriging._tree, kriging._model, Calibration.None) { Variances = variances });
    }

    /// <summary>Leaves out one place at a time. Where that would be slow, it tries a sample of them, from at most 300 neighbours.</summary>
    public CrossValidation? Validate(Workers workers)
    {
        int neighbours = Math.Min(_neighbours, AllUpTo);
        Trial[] singles = [.. ScatteredPoints.Sample(_tree.Leaves.Length, neighbours > 64 ? AllUpTo : 5000).Select(leaf => new Trial(_tree.Leaves[leaf], Gap.Centre))];
        (double[] errors, double[] variances) = new Trials(_tree, singles, neighbours, (search, centre, gap) => Around(search, centre, neighbours, gap), workers).Run(_model);
        double[] ratios = [.. errors.Zip(variances, (error, variance) => error * error / variance).Where(double.IsFinite)];
        return CrossValidation.Of(errors) is { } validation ? validation with { VarianceRatio = ratios.Length > 0 ? ratios.Average() : null } : null;
    }

    /// <summary>Among wells the nearest points would all come from one log, so there the farther ones are taken in groups.</summary>
    private ReadOnlySpan<int> Around(NeighbourSearch search, Location centre, int count, Gap gap) =>
        _isGraded ? search.Graded(centre, 0, count, gap) : search.Nearest(centre, count, _radius, gap);

    private (float[] Values, float[] Variances) Fill(GriddingJob job, IProgress<double> progress)
    {
        (float[] values, float[] variances) = (new float[job.Nodes.Count], new float[job.Nodes.Count]);
        LaneKriging? shared = UsesAll ? SystemOfAll() : null;
        int batch = shared is null && _neighbours > 100 ? Doubles.Count : Batch, done = 0;
        foreach (int[] firsts in Enumerable.Range(0, (values.Length + batch - 1) / batch).Chunk(64))
        {
            job.Workers.For(firsts.Length, () => new Scratch(new(_tree), new(_neighbours), shared ?? new(_neighbours), new Doubles[_neighbours]), (index, scratch) =>
            {
                for (int first = firsts[index] * batch; first < Math.Min(values.Length, (firsts[index] + 1) * batch); first += Doubles.Count)
                {
                    int count = Math.Min(Doubles.Count, values.Length - first);
                    Estimate(job.Nodes, first, values.AsSpan(first, count), variances.AsSpan(first, count), scratch);
                }
            });
            progress.Report(Math.Min(1, (double)(done += firsts.Length) * batch / values.Length));
        }

        return (values, variances);
    }

    private LaneKriging SystemOfAll()
    {
        (LaneSites sites, LaneKriging system) = (new(_neighbours), new(_neighbours));
        for (int lane = 0; lane < Doubles.Count; lane++)
        {
            sites.Add(lane, _tree, _tree.Leaves, default);
        }

        system.Factor(sites, _model);
        return system;
    }

    private void Estimate(NodeGrid nodes, int first, Span<float> values, Span<float> variances, Scratch scratch)
    {
        LaneLocation targets = default;
        Span<double> settled = stackalloc double[Doubles.Count];
        Span<bool> isSettled = stackalloc bool[Doubles.Count];
        scratch.Sites.Clear();
        for (int lane = 0; lane < values.Length; lane++)
        {
            Location centre = _tree.Place(nodes.At(first + lane));
            ReadOnlySpan<int> cells = Around(scratch.Search, centre, UsesAll ? 1 : _neighbours, Gap.None);
            isSettled[lane] = cells.IsEmpty || (_tree.Cells[cells[0]].Centre - centre).Length < Touching;
            settled[lane] = cells.IsEmpty ? double.NaN : _tree.Cells[cells[0]].Value;
            targets = UsesAll ? targets.With(lane, centre) : targets;
            scratch.Sites.Add(lane, _tree, cells, centre);
        }

        if (!UsesAll)
        {
            scratch.System.Factor(scratch.Sites, _model);
        }

        (Doubles value, Doubles variance) = scratch.System.Estimate(targets, scratch.Row);
        for (int lane = 0; lane < values.Length; lane++)
        {
            (values[lane], variances[lane]) = isSettled[lane]
                ? ((float)settled[lane], double.IsNaN(settled[lane]) ? float.NaN : 0)
                : ((float)value[lane], (float)(variance[lane] + _model.Nugget));
        }
    }

    private sealed record Scratch(NeighbourSearch Search, LaneSites Sites, LaneKriging System, Doubles[] Row);
}
