using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Esri;
using Helicon.Formats.Tables;
using Helicon.Gridding;
using Helicon.Imaging;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Images;

internal static class MigratePicksStep
{
    public static Step Step { get; } = new(
        "migrate-picks",
        "Migrate picked events, or a map of times, to depth along normal rays.",
        "Picks have the columns x, time, and in 3-D y. Optional are horizon, which tells events apart; slope, or slope_x and slope_y, in seconds per unit of length; and the "
        + "velocities' keys, such as cdp. Other slopes come from the nearest picks. A map is a grid of times on y and x, with NaN for none. "
        + "A table that is written has x, y, depth, dip and azimuth, and then the pick. A map that is written has the input's nodes, with NaN where no ray ends.",
        "picks.csv reflector.csv --velocity 2500",
        [new("input", "A table of picks, or a map of two-way times."), new("output", "A table; from a map, also a map.")],
        [.. MigrationVelocity.All, .. CommonSettings.ForInput.Where(setting => setting.Name != "dt"), .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Aside, Required = [MigrationVelocity.Velocity], Check = run => run.Need(MigrationVelocity.Velocity, "2000") };

    private static void Run(Invocation run)
    {
        Grid? map = FormatDetection.TextFormat(run.Paths[0], CommonSettings.Reading(run)) is null ? ReadMap(run) : null;
        _ = map is null ? TableWriter.RequireName(run.Paths[1]) : "";
        (Table table, var velocities) = (map is null ? run.ReadTable(run.Paths[0]) : Nodes(map), MigrationVelocity.Read(run));
        bool hasY = table.Optional("y") is not null;
        _ = velocities.Model?.Shape.Rank is not { } rank || rank == (hasY ? 3 : 2) ? 0
            : throw new SeismicDataException($"The velocities have {rank} axes, so the picks must {(hasY ? "not " : "")}have y.");
        TimePick[] picks = SeismicDataException.In(run.Paths[0], () => Picks(table, hasY));
        IReadOnlyList<MigratedPick?> ends = SeismicDataException.In(run.Paths[0], () => velocities.Model is { } model
            ? PickMigration.Migrate(picks, model, run.Threads, run.Cancellation) : InLayers(picks, table, velocities.Functions!(new(0))));
        int[] kept = [.. Enumerable.Range(0, picks.Length).Where(row => ends[row] is not null)];
        const string Causes = "the slope is steeper than the velocity allows, or the ray leaves the grid";
        _ = kept.Length > 0 ? 0 : throw new SeismicDataException($"{run.Paths[0]}: no pick can be migrated: {Causes}. Check the units.");
        run.Warn(kept.Length < picks.Length ? [$"{picks.Length - kept.Length} of {picks.Length} picks are left out: {Causes}."] : []);
        TableColumn Column(string name, Func<MigratedPick, double> value) => new(name, [.. kept.Select(row => Math.Round(value(ends[row]!.Value), 6) + 0.0)]);
        (TableColumn x, TableColumn y, TableColumn depth) = (Column("x", end => end.Position.X), Column("y", end => end.Position.Y), Column("depth", end => end.Position.Z));
        if (TableWriter.SeparatorFor(run.Paths[1]) is null)
        {
            (string path, Grid depths, WriteOptions writing) = (run.Target(run.Paths[1]), Mapped(run, map!, x.Values, y.Values, depth.Values), CommonSettings.Writing(run));
            run.Warn(TraceWriter.FormatOf(path, writing) == FileFormat.Esri ? EsriGrid.Write(path, depths) : TraceWriter.WriteGrid(path, depths, writing));
        }
        else
        {
            IEnumerable<TableColumn> given = table.Columns.Select(column => column with
            {
                Name = column.Name.ToLowerInvariant() is "x" or "y" ? $"pick_{column.Name}" : column.Name,
                Values = [.. kept.Select(row => column.Values[row])],
                Text = column.Text is { } text ? [.. kept.Select(row => text[row])] : null,
            });
            new Table(Table.WithDistinctNames(
                [x, .. hasY ? [y] : Array.Empty<TableColumn>(), depth, Column("dip", end => end.Dip), Column("azimuth", end => end.Azimuth), .. given])).Write(run.Target(run.Paths[1]));
        }

        run.Lines.Add($"Migrated {Spelling.Count(kept.Length, "pick")} to depths of {depth.Values.Min():G6} to {depth.Values.Max():G6}, with dips up to {ends.Max(end => end?.Dip):F1} degrees.");
        (run.Result["picks"], run.Result["lost"]) = (kept.Length, picks.Length - kept.Length);
    }

    private static Grid ReadMap(Invocation run)
    {
        Grid map = run.Open(run.Paths[0], randomAccess: true).ReadGrid();
        return map.Axes is [{ Step: > 0, Length: > 1 } y, { Length: > 1 } x] ? new([y, x.Step is > 0 && x.Unit != "s" ? x : new(x.Length, y.Step)], map.Samples)
            : throw new SeismicDataException($"{run.Paths[0]}: a map has two axes at a known spacing; this is {map.Shape}. Give the spacing with --dx.");
    }

    private static Table Nodes(Grid map)
    {
        int[] known = [.. Enumerable.Range(0, map.Samples.Length).Where(node => !float.IsNaN(map.Samples[node]))];
        return new([
            new("x", [.. known.Select(node => map.Axes[1].At(node % map.Shape[1]))]), new("y", [.. known.Select(node => map.Axes[0].At(node / map.Shape[1]))]),
            new("time", [.. known.Select(node => (double)map.Samples[node])]),
        ]);
    }

    private static TimePick[] Picks(Table table, bool hasY)
    {
        (TableColumn x, TableColumn? y, TableColumn time) = (table["x"], table.Optional("y"), table.Optional("twt") ?? table["time"]);
        TableColumn? along = table.Optional("slope_x") ?? table.Optional("slope"), across = hasY && along is not null ? table["slope_y"] : null, horizon = table.Optional("horizon");
        TableColumns.RequireNumbers(new[] { x, y, time, along, across }.OfType<TableColumn>());
        double seconds = TableColumns.Seconds(time);
        TimePick[] picks = [.. Enumerable.Range(0, table.Rows)
            .Select(row => new TimePick(x.Values[row], y?.Values[row] ?? 0, time.Values[row] * seconds, along?.Values[row] ?? 0, across?.Values[row] ?? 0))];
        foreach (int[] rows in Enumerable.Range(0, along is null ? table.Rows : 0).GroupBy(row => horizon?.Text?[row] ?? $"{horizon?.Values[row]}").Select(group => group.ToArray()))
        {
            TimePick[] some = Array.ConvertAll(rows, row => picks[row]);
            _ = some.Distinct().Count() == some.DistinctBy(pick => (pick.X, pick.Y)).Count() ? 0
                : throw new SeismicDataException("Some places have two times. Tell the events apart in a column horizon, or give the slopes.");
            foreach ((int row, TimePick sloped) in rows.Zip(PickSlopes.Measure(some, hasY)))
            {
                picks[row] = sloped;
            }
        }

        return picks;
    }

    /// <summary>Where the functions vary, each pick has flat layers of its own.</summary>
    private static MigratedPick?[] InLayers(TimePick[] picks, Table table, VelocityField field)
    {
        if (field.Functions is [var only])
        {
            VelocityFunction layers = only.Function.To(VelocityKind.Interval);
            return Array.ConvertAll(picks, pick => PickMigration.Migrate(pick, layers));
        }

        TableColumn[] keys = [.. field.Keys.Select(key =>
            table.Optional(key.Name) ?? throw new SeismicDataException($"The velocities vary with {key.Name}, so the picks need that column."))];
        TableColumns.RequireNumbers(keys);
        var time = new Axis(1000, (picks.Max(pick => pick.Time) + 0.001) / 999);
        (Sampler sample, float[] speeds) = (field.Sampling(time, (function, times) => function.Sample(times, VelocityKind.Interval)), new float[time.Length]);
        return [.. picks.Select((pick, row) =>
        {
            var header = new TraceHeader();
            field.Keys.Zip(keys).ToList().ForEach(key => header[key.First] = Math.Round(key.Second.Values[row]));
            sample(header, time, speeds);
            return PickMigration.Migrate(pick, new VelocityFunction(time.Values, speeds.Select(speed => (double)speed), VelocityKind.Interval));
        })];
    }

    /// <summary>Grids the ends of the rays, and blanks the nodes that have none within two steps.</summary>
    private static Grid Mapped(Invocation run, Grid map, IReadOnlyList<double> x, IReadOnlyList<double> y, IReadOnlyList<double> depths)
    {
        const int Reach = 2;
        Grid result = Gridder.Grid(ScatteredPoints.OnMap(x, y, depths), new() { X = map.Axes[1], Y = map.Axes[0], Threads = run.Threads }, run.Progress, run.Cancellation).Estimate;
        HashSet<(double, double)> reached = [.. x.Zip(y, (east, north) => (Math.Round(map.Axes[0].IndexOf(north)), Math.Round(map.Axes[1].IndexOf(east))))];
        int[] steps = [.. Enumerable.Range(-Reach, (2 * Reach) + 1)];
        return result.With([.. result.Samples.Select((depth, node) =>
            steps.Any(j => steps.Any(i => reached.Contains(((node / map.Shape[1]) + j, (node % map.Shape[1]) + i)))) ? depth : float.NaN)]);
    }
}
