using Helicon.Data;
using Helicon.Flows.Steps.Maps;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Formats.Tables;
using Helicon.Moveout;
using Helicon.Tomography;

namespace Helicon.Flows.Steps.Velocities;

internal static class DixStep
{
    // Enough to know a standard deviation to about a tenth.
    private const int DrawnForSpread = 40;

    private static readonly Setting<double?> Interval = Setting.Positive("dt", "SECONDS", "The output's step in time. Default: about 1/200 of the last time, or the picks' own if that is even and finer.");
    private static readonly Setting<int?> Every = Setting.Integer("every", "The output's step in midpoint number, and in 3-D in line number. Default: the picks'; with --image, a quarter of that.");
    private static readonly Setting<double?> Error = Setting.Positive("pick-error", "FRACTION", "The relative error of a pick, such as 0.01. More is smoother. Default: estimated from the picks.");
    private static readonly Setting<double?> Range = Setting.Positive("steering-range", "TRACES", "The distance, in midpoint numbers, over which a place's say falls by e. Default: by cross-validation.");
    private static readonly Setting<string> Image = GridSettings.Image with { Help = "A stack in time, with the picks' midpoint numbers. The velocities follow its slopes. Default: flat layers." };
    private static readonly Setting<int?> Realizations = GridSettings.Realizations with
    {
        Help = "Write this many equally likely models in place of the best. Several are numbered in a column, or stacked along a new first axis.",
    };

    private static readonly Setting<string> Spread = GridSettings.Spread with { Help = $"Also write the standard deviation of the realizations; without --realizations, of {DrawnForSpread}." };

    public static Step Step { get; } = new(
        "dix",
        "Invert rms picks for smooth interval velocities, at one place, on a line or in a cube.",
        "Picks count by their column weight, or else semblance, and outliers lose weight. No velocity can be imaginary. Each holds above its time. "
            + "A table gains the column kind, which other steps honour, unless the picks have only time and velocity; then, as for traces, give those steps --kind interval.",
        "picks.csv interval.csv --spread spread.csv",
        [new("input", "A table with the columns time and velocity, and cdp, or iline and xline, if they vary."), new("output", "A table (.csv, .tsv, .txt or -), or a file of traces.")],
        [Interval, Every, Error, Range, Image, Realizations, Spread, GridSettings.Seed, CommonSettings.Picture, .. CommonSettings.ForText, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Aside, Check = Check };

    private static void Check(Invocation run)
    {
        run.Refuse("needs --realizations or --spread", run.Has(Realizations) || run.Has(Spread) ? [] : [GridSettings.Seed]);
        run.Refuse("needs two or more realizations", run.Get(Realizations) == 1 ? [Spread] : []);
        run.Refuse("is a fraction, as in 0.01 for 1%", run.Get(Error) >= 0.5 ? [Error] : []);
    }

    private static void Run(Invocation run)
    {
        Table table = run.ReadTable(run.Paths[0]);
        VelocityField picks = SeismicDataException.In(run.Paths[0], () => VelocityTables.Read(table));
        run.Refuse("needs picks with a column cdp, or iline and xline", picks.Keys.Count == 0 ? [Every, Range, Image] : []);
        var options = new DixOptions
        {
            Interval = run.Get(Interval),
            Spacing = run.Get(Every),
            PickError = run.Get(Error),
            Range = run.Get(Range),
            Image = run.Get(Image) is { } path ? Stack(run, path, picks.Keys) : null,
            Realizations = run.Get(Realizations) ?? (run.Has(Spread) ? DrawnForSpread : 0),
            Seed = run.Get(GridSettings.Seed) ?? 1,
            Threads = run.Threads,
        };
        DixResult result = SeismicDataException.In(run.Paths[0], () => Dix.Invert(picks, options, run.Progress, run.Cancellation));
        run.Draw(() => VelocityPictures.Of(Path.GetFileName(run.Paths[0]), picks, result));
        bool isMarked = table.Columns.Count > 2 && TableWriter.SeparatorFor(run.Paths[1]) is not null;
        Write(run, run.Paths[1], run.Has(Realizations) ? result.Realizations : [result.Velocity], picks.Keys, "velocity", isMarked);
        if (run.Get(Spread) is { } spread)
        {
            Write(run, spread, [result.Spread!], picks.Keys, "spread", isMarked: false);
        }

        Grid found = result.Velocity;
        run.Lines.Add($"Interval velocities of {found.Samples.Min():G5} to {found.Samples.Max():G5}, at {Spelling.Count(found.Shape.Traces, "place")}, every {found.Axes[^1].Step} s.");
        run.Lines.Add($"They fit the picks to {result.Misfit:0.00%}, for an error of {result.PickError:0.00%} in each{(result.Outliers > 0 ? $" and {Spelling.Count(result.Outliers, "outlier")}" : "")}."
            + (result.Range is { } range ? $" Places are tied over {range:F0} midpoints." : ""));
        run.Lines.AddRange(isMarked ? [] : ["The output does not name its kind, so give --kind interval to the steps that read it."]);
        run.Warn(result.Misfit > 0.05 ? [$"no layers fit the picks to better than {result.Misfit:0%}. Some may be of multiples."] : []);
        run.Warn(run.Has(Error) && result.Misfit > 3 * result.PickError ? ["the picks are far worse than --pick-error says, so the velocities swing to follow their errors."] : []);
        (run.Result["places"], run.Result["interval"], run.Result["range"]) = (found.Shape.Traces, found.Axes[^1].Step, result.Range);
        (run.Result["pickError"], run.Result["misfit"], run.Result["outliers"]) = (result.PickError, result.Misfit, result.Outliers);
    }

    /// <summary>The stack on axes in the values of the picks' keys.</summary>
    private static Grid Stack(Invocation run, string path, IReadOnlyList<HeaderKey> keys)
    {
        TraceReader file = run.Open(path, new ReadOptions { RandomAccess = true });
        _ = file.Layout.Time.Step is not null && file.Layout.Time.Label != "Depth" ? 0 : throw new SeismicDataException($"{path}: the image must be in time, and have a sample interval.");
        Binning cells = SeismicDataException.In(path, () => Binning.Of(file.ReadHeaders(), keys));
        _ = cells.Unplaced.Count < file.Count / 2.0 && cells.Axes.All(axis => axis.Length > 1) ? 0
            : throw new SeismicDataException($"{path}: a stack has one trace for each {string.Join(" and ", keys)}, and several of each, but this does not.");
        var stack = new Grid([.. cells.Axes, file.Layout.Time], new float[cells.Shape.Count * (long)file.Layout.Time.Length]);
        foreach ((int cell, long trace) in cells.Traces.Index().Where(entry => entry.Item >= 0))
        {
            file.ReadSamples(trace, stack.Trace(cell));
        }

        return stack;
    }

    private static void Write(Invocation run, string path, IReadOnlyList<Grid> grids, IReadOnlyList<HeaderKey> keys, string name, bool isMarked)
    {
        (Grid first, int traces, int samples) = (grids[0], grids[0].Shape.Traces, grids[0].Shape.Samples);
        double Place(int trace, int key) => Math.Round(first.Axes[key].At(first.Shape.Spatial.Position(trace % traces)[key]), 6);
        if (TableWriter.SeparatorFor(path) is null)
        {
            var layout = new TraceLayout(first.Axes[^1]) { Space = [.. grids.Count > 1 ? [new Axis(grids.Count, 1, 1, "Realization")] : Array.Empty<Axis>(), .. first.Axes[..^1]] };
            run.Wrote(TraceCopying.Write(Enumerable.Range(0, grids.Count * traces).Select(trace =>
            {
                TraceHeader header = GridHeaders.For(trace % traces, new(first.Axes[^1]));
                header[HeaderKeys.Fldr] = (trace / traces) + 1;
                keys.Index().ToList().ForEach(key => header[key.Item] = Place(trace, key.Index));
                return new Trace(header, [.. grids[trace / traces].Trace(trace % traces)]);
            }), run.Target(path), layout, CommonSettings.Writing(run), run.Cancellation));
            return;
        }

        TableColumn OfTraces(string heading, Func<int, IEnumerable<double>> values) => new(heading, [.. Enumerable.Range(0, grids.Count * traces).SelectMany(values)]);
        TableColumn blank = OfTraces("kind", _ => Enumerable.Repeat(double.NaN, samples));
        new Table([
            .. grids.Count > 1 ? [OfTraces("realization", trace => Enumerable.Repeat((trace / traces) + 1.0, samples))] : Array.Empty<TableColumn>(),
            .. keys.Select((key, axis) => OfTraces(key.Name, trace => Enumerable.Repeat(Place(trace, axis), samples))),
            OfTraces("time", _ => first.Axes[^1].Values.Select(time => Math.Round(time, 9))),
            new(name, [.. grids.SelectMany(grid => grid.Samples).Select(value => Gridding.Figures.Nearest(value, 6))]),
            .. isMarked ? [blank with { Text = [.. blank.Values.Select(_ => "interval")] }] : Array.Empty<TableColumn>(),
        ]).Write(run.Target(path));
    }
}
