using Helicon.Data;
using Helicon.Flows.Steps.Images;
using Helicon.Flows.Steps.Maps;
using Helicon.Flows.Steps.Models;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Gridding.Inverse;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Tomography;

namespace Helicon.Flows.Steps.Velocities;

internal static class ToldiStep
{
    private const int UsualLevels = 100, UsualColumns = 200;

    private static readonly Setting<Axis> Offsets = Setting.Range("offsets", "The offsets of a midpoint gather.");
    private static readonly Setting<string> Start = MigrationVelocity.Velocity with
    {
        Help = "The starting model: a grid in depth, which the output follows, or one function, which is rms unless --kind says otherwise. Default: the mean of what dix makes of the picks.",
    };

    private static readonly Setting<double?> Spacing = Setting.Positive("dx", "DISTANCE", "The distance between midpoints, for picks that have cdp and no x, or for a grid that lacks it. cdp 1 is at x = 0.");
    private static readonly Setting<double?> MaxAngle = Setting.Positive("max-angle", "DEGREES", "Leave out wider angles, as the mute did. Default: 50.");
    private static readonly Setting<string> Image = GridSettings.Image with { Help = "Steer along the slopes of this section in depth. Default: keep the Laplacian small." };
    private static readonly Setting<string> Horizons = GridSettings.Horizons with { Help = "Steer along picked horizons: a table with the columns horizon, x and z." };
    private static readonly Setting<double?> Range = Setting.Positive("steering-range", "TRACES", "The distance over which a steered change falls by e. Default: half the section.");
    private static readonly Setting<double?> Epsilon = Setting.Positive("epsilon", "X", "More is smoother, and fits the picks less. Default: by cross-validation.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Conjugate-gradient iterations. Default: 200.");
    private static readonly Setting Inverse = TraceSettings.Inverse with { Help = "Go the other way: from a grid of interval velocities in depth to a table of its stacking velocities." };
    private static readonly Setting<Axis> Depths = Setting.Places("depths", "With --inverse, the depths of the reflectors.");

    private static Setting[] Inverting => [Start, VelocitySettings.Kind, Image, Horizons, Range, Epsilon, Iterations, CommonSettings.Picture];

    public static Step Step { get; } = new(
        "toldi",
        "Invert a line's stacking velocities for interval velocities that change within a cable's length.",
        "Toldi's linear theory, for flat reflectors and changes of up to about 10%. The output is a grid of x and depth. Times become depths under the starting model's mean.",
        "stacking.csv velocity.rsf --offsets 100:2500:50 --dx 25",
        [new("input", "A table with the columns x (or cdp), depth (or time) and velocity."), Operand.Output],
        [Offsets, .. Inverting, MaxAngle, Inverse, Depths, Spacing, MigrationVelocity.DepthStep, .. CommonSettings.ForText, .. CommonSettings.ForOutput],
        run => (run.Has(Inverse) ? (Action<Invocation, ToldiOptions>)Model : Invert)(run, new() { MaxAngle = run.Get(MaxAngle) ?? new ToldiOptions().MaxAngle, Threads = run.Threads }))
    { Role = FlowRole.Aside, Required = [Offsets], Check = Check };

    private static void Check(Invocation run)
    {
        run.Need(Offsets, "100:2500:50");
        run.Refuse(run.Has(Inverse) ? "does not go with --inverse" : "needs --inverse", run.Has(Inverse) ? Inverting : [Depths]);
        run.Refuse("does not go with --horizons", run.Has(Horizons) ? [Image] : []);
        run.Refuse("needs --image or --horizons", run.Has(Image) || run.Has(Horizons) ? [] : [Range]);
        run.Refuse("needs --velocity", run.Has(Start) ? [] : [VelocitySettings.Kind]);
        _ = run.Has(Inverse) ? (run.Need(Depths, "200:2000:200"), TableWriter.RequireName(run.Paths[1])) : default;
    }

    private static void Model(Invocation run, ToldiOptions options)
    {
        Grid velocity = ModelSettings.ReadVelocity(run, run.Paths[0]);
        IReadOnlyList<StackingPick> picks = SeismicDataException.In(run.Paths[0], () => Toldi.Model(velocity, [.. run.Get(Depths)!.Values], run.Get(Offsets)!, options));
        TableColumn Column(string name, Func<StackingPick, double> value) => new(name, [.. picks.Select(pick => Math.Round(value(pick), 6))]);
        new Table([Column("x", pick => pick.X), Column("depth", pick => pick.Depth), Column("velocity", pick => pick.Velocity)]).Write(run.Target(run.Paths[1]));
        run.Lines.Add($"Wrote {picks.Count} stacking velocities, from {picks.Min(pick => pick.Velocity):G5} to {picks.Max(pick => pick.Velocity):G5}.");
        run.Result["picks"] = picks.Count;
    }

    private static void Invert(Invocation run, ToldiOptions options)
    {
        (Table table, MigrationVelocity? given) = (run.ReadTable(run.Paths[0]), run.Has(Start) ? MigrationVelocity.Read(run) : null);
        (Grid start, StackingPick[] picks) = SeismicDataException.In(run.Paths[0], () => Placed(run, table, given));
        Grid? slopes = run.Get(Horizons) is { } horizons ? SeismicDataException.In(horizons, () => Structure.OfHorizons(PointTables.ReadHorizons(run, horizons), [.. start.Axes], Work.Workers.Serial)[0])
            : run.Get(Image) is { } image ? SlopesOf(run, image, start) : null;
        options = options with { Slopes = slopes, Range = run.Get(Range), Epsilon = run.Get(Epsilon), Iterations = run.Get(Iterations) ?? options.Iterations };
        ToldiResult result = SeismicDataException.In(run.Paths[0], () => Toldi.Invert(start, picks, run.Get(Offsets)!, options, run.Progress, run.Cancellation));
        run.Draw(() => VelocityPictures.Of(Path.GetFileName(run.Paths[0]), start, result.Velocity));
        run.Warn(TraceWriter.WriteGrid(run.Target(run.Paths[1]), result.Velocity, CommonSettings.Writing(run)));
        double most = result.Velocity.Samples.Zip(start.Samples, (now, before) => Math.Abs((now / before) - 1)).Max();
        run.Lines.Add($"With {(slopes is null ? "a Laplacian" : "steering")} and epsilon {result.Epsilon}, the misfit of {Spelling.Count(picks.Length, "pick")} fell from {result.MisfitBefore:0.00%} to {result.MisfitAfter:0.00%}.");
        run.Lines.Add($"The model is {start.Shape} points, {start.Axes[0].Step:G6} by {start.Axes[1].Step:G6} apart, and changed by up to {most:0.0%}.");
        run.Warn(most > 0.25 ? ["changes this large are beyond a linear theory. Start nearer, or raise --epsilon."] : []);
        (run.Result["epsilon"], run.Result["misfitBefore"], run.Result["misfit"]) = (result.Epsilon, result.MisfitBefore, result.MisfitAfter);
    }

    private static Grid SlopesOf(Invocation run, string path, Grid start)
    {
        Grid image = ModelSettings.Read(run, path);
        return image.Shape.Rank == 2 && image.Axes.Zip(start.Axes).All(axes => axes.First.Step > 0 && axes.First.Origin < axes.Second.Last && axes.First.Last > axes.Second.Origin)
            ? Regridding.Slopes([Slopes.Estimate(image, [], new() { Threads = run.Threads }, run.Cancellation)], start.Axes)[0]
            : throw new SeismicDataException($"{path}: the image must be a section with known steps, and overlap the model, from x = {start.Axes[0].Origin:G7} to {start.Axes[0].Last:G7}.");
    }

    /// <summary>The starting model, and the picks in its coordinates.</summary>
    private static (Grid Start, StackingPick[] Picks) Placed(Invocation run, Table table, MigrationVelocity? given)
    {
        (TableColumn? own, TableColumn? depth, TableColumn speed) = (table.Optional("x") ?? table.Optional("cdpx"), table.Optional("depth") ?? table.Optional("z"), VelocityTables.SpeedsOf(table));
        (TableColumn across, TableColumn down) = (own ?? table.Optional("cdp") ?? table["x"], depth ?? VelocityTables.TimesOf(table) ?? table["time"]);
        TableColumns.RequireNumbers([across, down, speed]);
        _ = table.Optional("kind")?.Text?.All(kind => kind.Equals("rms", StringComparison.OrdinalIgnoreCase)) != false && table.Optional("iline") is null ? 0
            : throw new SeismicDataException("These must be the stacking velocities of one line.");
        double[] x = [.. across.Values.Select(value => own is not null ? value : (value - 1) * run.Need(Spacing, "12.5"))];
        _ = x.Max() > x.Min() ? 0 : throw new SeismicDataException("All picks are at one place, where dix is the step to use.");
        VelocityFunction mean = given?.Model is { } model ? MeanOf(model) : given is null ? MeanOfDix(run, table)
            : given.Functions!(new(2, 1)).Functions is [var only] ? only.Function : throw new ArgumentException("--velocity must be one function, or a grid in depth.");
        double seconds = depth is null ? TableColumns.Seconds(down) : 1, scale = speed.Unit.Equals("km/s", StringComparison.OrdinalIgnoreCase) ? 1000 : 1;
        double[] depths = depth is null ? mean.Depths(down.Values.Select(time => time * seconds)) : [.. down.Values];

        // A row that was copied from its neighbours, or that lies at the surface, is no measurement.
        IReadOnlyList<double>? weights = (table.Optional("weight") ?? table.Optional("semblance"))?.Values;
        StackingPick[] picks = [.. Enumerable.Range(0, table.Rows).Where(row => weights?[row] != 0 && depths[row] != 0).Select(row => new StackingPick(x[row], depths[row], scale * speed.Values[row]))];
        return (given?.Model ?? Layered(mean, x, depths.Max()), picks);
    }

    private static VelocityFunction MeanOf(Grid model)
    {
        (double[] slowness, double step, double time) = (ToldiOperator.MeanOf(model), model.Axes[^1].Interval, 0);
        return new([.. slowness.Select((value, level) => time += value * step * (level == 0 ? 1 : 2))], slowness.Select(value => 1 / value), VelocityKind.Interval);
    }

    private static VelocityFunction MeanOfDix(Invocation run, Table table)
    {
        _ = VelocityTables.TimesOf(table) ?? throw new ArgumentException("The picks have no times, so give a starting model, as in --velocity 2000.");
        TableColumn place = table.Optional("x") ?? table.Optional("cdpx") ?? table["cdp"];
        double[] places = [.. place.Values.Distinct().Order()];
        var numbered = new Table([new("cdp", [.. place.Values.Select(value => (double)Array.BinarySearch(places, value))]), .. table.Columns.Where(column => column != table.Optional("cdp"))]);
        Grid found = Dix.Invert(VelocityTables.Read(numbered), new() { Range = places.Length, Threads = run.Threads }, null, run.Cancellation).Velocity;
        return new(found.Axes[^1].Values, ToldiOperator.MeanOf(found).Select(slowness => 1 / slowness), VelocityKind.Interval);
    }

    /// <summary>Flat layers under the picks, on a grid at least as fine as they are.</summary>
    private static Grid Layered(VelocityFunction function, double[] places, double deepest)
    {
        (double[] sorted, double[] times) = ([.. places.Distinct().Order()], [.. function.Times.Prepend(0).Distinct(), function.Times[^1] + 1e4]);
        _ = deepest > 0 ? 0 : throw new SeismicDataException("No pick lies below the surface.");
        double gap = Curves.Median(sorted.Zip(sorted.Skip(1), (a, b) => b - a)), extent = sorted[^1] - sorted[0], step = DepthConversion.RoundedDown(deepest / UsualLevels);
        double spacing = gap / Math.Clamp(Math.Floor(UsualColumns * gap / extent), 1, 4);
        (Axis x, Axis z) = (new((int)Math.Ceiling((extent / spacing) - 1e-6) + 1, spacing, sorted[0], "x"), new((int)Math.Ceiling(deepest / step) + 1, step, 0, "Depth"));
        double[] depths = function.Depths(times), speeds = function.Sample(z.Values.Select(depth => Curves.At(depths, times, depth)), VelocityKind.Interval);
        return new([x, z], [.. Enumerable.Repeat(speeds, x.Length).SelectMany(trace => trace).Select(speed => (float)speed)]);
    }
}
