using Helicon.Data;
using Helicon.Interpolation.Fourier;
using Helicon.Interpolation.Fx;
using Helicon.Interpolation.Tiles;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Chooses the estimator and the tiles for data that are ready for them, and has each tile estimated.</summary>
internal sealed class TileWork
{
    // The peak memory of a tile's estimation, in multiples of its result, as measured.
    private const int PanelCopies = 40, VolumeCopies = 8;

    // What the estimators need for a tile of any size, and what each thread needs in a cube.
    private const int TableBytes = 24 << 20, CubeThreadBytes = 11 << 20;

    private readonly LazyGrid _data;
    private readonly Refinement _refinement;
    private readonly InterpolationMethod _method;
    private readonly Grid? _training;
    private readonly Crew _crew;
    private readonly bool[] _known;
    private readonly Bandwidth _band;
    private readonly Realizations? _random;

    /// <param name="data">The recorded traces, at about unit amplitude. Those that are not to be used are zero.</param>
    /// <param name="refinement">Their grid and the result's.</param>
    /// <param name="options">The settings.</param>
    /// <param name="training">Complete data to learn from.</param>
    /// <param name="crew">Shares the work.</param>
    public TileWork(LazyGrid data, Refinement refinement, InterpolationOptions options, Grid? training, Crew crew)
    {
        // Moveout can push all of a trace off its top.
        TraceEnds[] ends = TraceScan.Each(data, "ends", crew, TraceEnds.Of);
        (_data, _refinement, _method, _training, _crew, _known) = (data, refinement, options.Method, training, crew, Array.ConvertAll(ends, end => end.Top >= 0));
        _band = _known.Contains(true) ? Bandwidth.Of(data, _known) : throw new SeismicDataException("Nothing is left of the traces after moveout. Check the velocities and the offsets.");
        _random = options.Realization is { } seed ? new(seed, _band, data.Samples) : null;
        Mutes = _method is FxMethod or FourierMethod || refinement.LongAxes.Length > 2 ? null : new(data, refinement, ends);
    }

    /// <summary>To be applied after blending; null for the methods that mute each tile.</summary>
    public Mutes? Mutes { get; }

    /// <summary>The size of the tiles of a section or a cube, which is halved until one fits in memory.</summary>
    public static int TileSamples(MemoryBudget budget) =>
        (int)Math.Clamp(1L << (int)long.Log2(Math.Max(0, budget.ForData - TableBytes) / sizeof(float) / PanelCopies), 1 << 16, Panel.TileSamples);

    public Mosaic Run(IProgress<double>? progress) => Mutes is not null ? InPanels(progress) : InVolumes(
        _method is FxMethod fx ? new FxEstimator(fx, _band, _data.Samples) : FourierEstimator.For(_method as FourierMethod ?? new(), _band, _data, _known, _refinement, _crew), progress);

    private Mosaic InVolumes(ITileEstimator estimator, IProgress<double>? progress)
    {
        var tiling = new Tiling(estimator, _refinement, _known);
        return new(tiling.Fine, _data.Samples, VolumeCopies, (index, workers) =>
        {
            (int[] members, int[] targets) = (tiling.Coarse.Traces(index), tiling.Fine.Traces(index));
            bool[] known = Array.ConvertAll(members, trace => _known[trace]);
            if (!known.Contains(true) || (targets.Length == members.Length && !known.Contains(false) && _refinement.Factors.All(factor => factor == 1)))
            {
                return null;
            }

            var tile = new Tile(_data.Picked(members, tiling.Box), known, _refinement.Factors) { Training = _training?.Picked(targets, tiling.Fine.Box.Spatial) };
            float scale = tile.Data.Normalize();
            (Grid filled, float[] errors, Forecast? forecast) = TileRestorer.Restore(estimator, tile, workers);
            _random?.Add(filled, tile.Refinement.Spread(tile.Data), tile.FineKnown(), errors, targets, workers);
            return Scaled(filled, errors, forecast, scale);
        }, _crew, progress);
    }

    /// <summary>The methods for one or two axes work on the result's grid, without its axes of one trace.</summary>
    private Mosaic InPanels(IProgress<double>? progress)
    {
        int[] axes = _refinement.LongAxes, factors = [.. axes.Select(axis => _refinement.Factors[axis])];
        Patching tiles = Panel.Tiles(new([.. axes.Select(axis => _refinement.Fine[axis]), 1]), factors, _data.Samples, TileSamples(_crew.Budget));

        // The threads' own tables may take a third of the budget. Beyond that, some threads stay idle.
        int crowding = (int)Math.Ceiling(3.0 * _crew.Workers.Threads * (axes.Length == 2 ? CubeThreadBytes : 0) / Math.Max(1, _crew.Budget.ForData));
        return new(tiles, _data.Samples, PanelCopies, (index, workers) =>
        {
            int[] members = tiles.Traces(index), sources = Array.ConvertAll(members, _refinement.CoarseIndex);
            bool[] known = Array.ConvertAll(sources, source => source >= 0 && _known[source]);
            if (!known.Contains(false) || !known.Contains(true))
            {
                return null;
            }

            var given = new Grid(tiles.Box.WithSamples(_data.Samples));
            foreach (int[] rows in Enumerable.Range(0, known.Length).Where(row => known[row]).Chunk(16))
            {
                Grid traces = _data.Picked(Array.ConvertAll(rows, row => sources[row]), new(rows.Length));
                Array.ForEach([.. rows.Index()], row => traces.Trace(row.Index).CopyTo(given.Trace(row.Item)));
            }

            float rms = (float)Math.Sqrt(Sums.Energy(given.Samples) / known.Count(isKnown => isKnown) / _data.Samples);
            Grid.Divide(given.Samples, rms);
            var panel = new Panel(given, known, factors) { Training = _training?.Picked(members, tiles.Box.Spatial) };
            (Grid filled, float[] errors, Forecast? forecast) = new PanelRestorer(_method, _band, workers.SharedBy(crowding)).Restore(panel);
            _random?.Add(filled, given, known, errors, members, workers);
            return Scaled(filled, errors, forecast, rms);
        }, _crew, progress);
    }

    private static TileEstimate Scaled(Grid filled, float[] errors, Forecast? forecast, float scale) =>
        new(scale == 1 ? filled : filled.Scale(scale), Array.ConvertAll(errors, error => error * scale * scale), forecast?.Scaled((double)scale * scale));
}
