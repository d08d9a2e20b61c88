using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Modeling;
using Helicon.Modeling.Rays;

namespace Helicon.Flows.Steps.Models;

/// <summary>Rays and traveltimes.</summary>
internal static class RaySteps
{
    private static readonly Setting<Axis> Angles = Setting.Places("angles", "Shoot at these degrees from the vertical. Default: 0:80:5 in layers, and -80:80:5 in a grid.");
    private static readonly Setting<Axis> Offsets = Setting.Places("offsets", "In layers, find the rays that come up at these offsets instead.");
    private static readonly Setting<Axis> Azimuths = Setting.Places("azimuths", "In a 3-D grid, shoot in these directions, in degrees from +x towards +y. Default: 0.");
    private static readonly Setting<Leg[]> Path = new("path", "WAVE:DEPTH[,...]",
        "In layers, where each leg ends, as P or S: P:900,S:0 is a converted wave, and P:300,P:0,P:300,P:0 a multiple. Default: P:turn,P:0, a diving wave.", ParsePath);
    private static readonly Setting<double?> Duration = Setting.Positive("duration", "SECONDS", "In a grid, stop each ray at this time. Default: when it leaves.");
    private static readonly Setting<string> Saved = Setting.Output("save-paths", "Also write the points of every ray as a table.") with { Parse = TableWriter.RequireName };
    private static readonly Setting<double?> Velocity = Setting.Positive("velocity", "SPEED", "The rms velocity above the reflector; with --time-dip, its stacking velocity.");
    private static readonly Setting<double?> Dip = Setting.Number("dip", "DEGREES", "The reflector's true dip.");
    private static readonly Setting<double?> Azimuth = Setting.Number("dip-azimuth", "DEGREES", "The angle between the line and the direction of dip. Default: 0.") with { Alias = "azimuth" };
    private static readonly Setting<double?> Slope = Setting.Number("time-dip", "X", "Instead, go back from the event's slope on the stack, in seconds per unit of length.") with { Alias = "slope" };

    public static Step Rays { get; } = new(
        "rays",
        "Trace rays through flat layers or a velocity grid.",
        "The output has a row for each ray: its angle at the source, where it ends, and its time. Layers are a table with the columns depth (of the top) and velocity, "
            + "and optionally shear and gradient (1/s). Lengths are in the unit of depth. "
            + "Rays that cannot follow the path are left out, and of several to one offset only the earliest is given.",
        "layers.csv times.csv --path P:900,S:0 --offsets 0:2000:100 --picture rays.png",
        [new("input", "A table of layers, or a grid of velocities with depth as its last axis."), Operand.Table],
        [ModelSettings.Source, Angles, Offsets, Path, Azimuths, Duration, Saved, CommonSettings.Picture, .. ModelSettings.Reading, .. CommonSettings.ForText],
        RunRays)
    { Role = FlowRole.Aside, Check = run => run.Refuse("does not go with --offsets", run.Has(Offsets) ? [Angles] : []) };

    public static Step Traveltime { get; } = new(
        "traveltime",
        "Find the first-arrival time from a source to every point of a 2-D or 3-D velocity grid.",
        "It solves the eikonal equation, so the times include head waves and diffractions. They are in seconds.",
        "velocity.rsf times.rsf --source 3000,0",
        [new("input", "A grid of velocities, with depth as its last axis."), Operand.Output],
        [ModelSettings.Source, .. ModelSettings.Reading, .. CommonSettings.ForOutput],
        run =>
        {
            Grid velocity = ModelSettings.ReadVelocity(run, run.Paths[0]), times = Eikonal.Times(velocity, ModelSettings.SourceIn(run, velocity), run.Cancellation);
            run.Warn(TraceWriter.WriteGrid(run.Target(run.Paths[1]), times, CommonSettings.Writing(run)));
            run.Result["latest"] = times.Samples.Max();
        })
    { Role = FlowRole.Aside };

    public static Step Stacking { get; } = new(
        "stacking-velocity",
        "Compute the stacking velocity of a dipping reflector, or take the dip out of one.",
        "It is the velocity divided by the cosine of the apparent dip along the line.",
        "--velocity 3000 --dip 30 --dip-azimuth 45",
        [],
        [Velocity, Dip, Azimuth, Slope],
        run =>
        {
            run.RequireOne(Dip, Slope);
            run.Refuse("needs --dip", run.Has(Dip) ? [] : [Azimuth]);
            double given = run.Need(Velocity, "3000"), stacking = run.Get(Dip) is { } dip ? StackingVelocity.Of(given, dip, run.Get(Azimuth) ?? 0) : given;
            (double rms, double apparent) = run.Get(Slope) is { } slope ? StackingVelocity.WithoutDip(given, slope) : (given, double.RadiansToDegrees(Math.Acos(given / stacking)));
            run.Warn(run.Has(Slope) && Math.Abs(apparent) > 85 ? ["the slope is implausibly steep. It is in seconds per unit of length, as in 0.0003."] : []);
            (run.Result["stackingVelocity"], run.Result["velocity"], run.Result["apparentDip"]) = (stacking, rms, apparent);
            run.Lines.Add($"Stacking velocity {stacking:G6}, for an rms velocity of {rms:G6} and an apparent dip of {apparent:F2} degrees.");
        })
    { Required = [Velocity] };

    private static Leg[] ParsePath(string text) =>
        [.. text.Split(',', StringSplitOptions.TrimEntries).Select(leg => leg.ToUpperInvariant().Split(':') is [("P" or "S") and string wave, string end]
        ? new Leg(wave == "P" ? WaveType.P : WaveType.S, end == "TURN" ? null : Setting.ParseNumber(end))
        : throw new ArgumentException($"{Spelling.Quote(leg)} is not a leg such as P:900, S:0 or P:turn."))];

    private static void RunRays(Invocation run)
    {
        TableWriter.RequireName(run.Paths[1]);
        bool isLayered = FormatDetection.TextFormat(run.Paths[0], CommonSettings.Reading(run)) is not null;
        run.Refuse($"is for {(isLayered ? "a grid" : "layers")}", isLayered ? [Azimuths, Duration, .. ModelSettings.Reading] : [Offsets, Path, .. CommonSettings.ForText]);
        Grid? model = isLayered ? null : ModelSettings.ReadVelocity(run, run.Paths[0]);
        (TracedRay[] rays, IReadOnlyList<double> tops) = model is null ? SeismicDataException.In(run.Paths[0], () => InLayers(run)) : (InGrid(run, model), []);
        bool isCube = model?.Shape.Rank == 3;
        IEnumerable<TableColumn> Places(RayPoint[] points) => new (string Name, Func<RayPoint, double> Of)[]
            { ("x", point => point.Position.X), ("y", point => point.Position.Y), ("depth", point => point.Position.Z), ("time", point => point.Time) }
            .Where(column => isCube || column.Name != "y").Select(column => new TableColumn(column.Name, [.. points.Select(point => Math.Round(column.Of(point), 7) + 0.0)]));
        double deepest = model?.Axes[^1].Last ?? 1.05 * rays.Max(ray => ray.Points.Max(point => point.Position.Z));
        IEnumerable<double> Joined(Func<Position, double> coordinate) => rays.SelectMany(ray => ray.Points.Select(point => coordinate(point.Position)).Append(double.NaN));
        Curve Boundaries() => new("",
            [.. tops.SelectMany(_ => (double[])[Joined(place => place.X).Where(double.IsFinite).Min(), Joined(place => place.X).Max(), double.NaN])],
                [.. tops.SelectMany(top => (double[])[top, top, double.NaN])]);
        run.Draw(() => new(System.IO.Path.GetFileName(run.Paths[0]), [
            new("x", "Depth")
            {
                Curves = [new("", [.. Joined(place => place.X)], [.. Joined(place => place.Z)]), .. tops.Count > 1 ? [Boundaries()] : Array.Empty<Curve>()],
                Range = (deepest, model?.Axes[^1].Origin ?? 0),
                Image = isCube ? null : model,
            },
            .. isCube ? [new ChartPanel("x", "y") { Curves = [new("", [.. Joined(place => place.X)], [.. Joined(place => place.Y)])] }] : Array.Empty<ChartPanel>(),
        ]));
        new Table([
            new("angle", [.. rays.Select(ray => Math.Round(ray.Angle, 7))]),
            .. isCube ? [new TableColumn("azimuth", [.. rays.Select(ray => ray.Azimuth)])] : Array.Empty<TableColumn>(), .. Places([.. rays.Select(ray => ray.Points[^1])]),
        ]).Write(run.Target(run.Paths[1]));
        if (run.Get(Saved) is { } path)
        {
            new Table([new("ray", [.. rays.SelectMany((ray, index) => ray.Points.Select(_ => index + 1.0))]),
                .. Places([.. rays.SelectMany(ray => ray.Points)])]).Write(run.Target(path));
        }

        run.Result["rays"] = rays.Length;
    }

    private static TracedRay[] InGrid(Invocation run, Grid model)
    {
        run.Refuse("needs a 3-D model", model.Shape.Rank == 3 ? [] : [Azimuths]);
        (var tracer, Position source) = (new GridRays(model), ModelSettings.SourceIn(run, model));
        IEnumerable<(double Angle, double Azimuth)> fan =
            from azimuth in (run.Get(Azimuths) ?? new(1, 1)).Values from angle in (run.Get(Angles) ?? new(33, 5, -80)).Values select (angle, azimuth);
        return [.. new Work.Workers(run.Threads, run.Cancellation).InOrder(fan, ray =>
            new TracedRay(ray.Angle, ray.Azimuth, tracer.Shoot(source, ray.Angle, ray.Azimuth, run.Get(Duration) ?? double.PositiveInfinity)))];
    }

    private static (TracedRay[] Rays, IReadOnlyList<double> Tops) InLayers(Invocation run)
    {
        Table table = run.ReadTable(run.Paths[0]);
        (TableColumn depths, TableColumn speeds) = (table.Optional("top") ?? table["depth"], table.Optional("vp") ?? table["velocity"]);
        (TableColumn? shear, TableColumn? gradient) = (table.Optional("shear") ?? table.Optional("vs"), table.Optional("gradient"));
        TableColumns.RequireNumbers(new[] { depths, speeds, shear, gradient }.OfType<TableColumn>());
        TableColumn InDepthUnit(TableColumn column) => column.Unit == "" || depths.Unit == "" ? column
            : column with { Values = [.. LogUnits.Speeds(column).Select(speed => speed / LogUnits.ToSi(depths with { Values = [1] }, isIndex: true).Values[0])] };
        (speeds, shear) = (InDepthUnit(speeds), shear is null ? null : InDepthUnit(shear));
        run.Warn(table.Columns.Where(column => !new[] { depths, speeds, shear, gradient }.Any(used => used?.Name == column.Name) && column.Text is null)
            .Select(column => $"{run.Paths[0]}: the column {Spelling.Quote(column.Name)} is not used."));
        var earth = new LayeredEarth(depths.Values.Select((top, row) => new Layer(top, speeds.Values[row], gradient?.Values[row] ?? 0, shear?.Values[row] ?? 0)));
        (double x, double depth) = run.Get(ModelSettings.Source) is { } place ? place is [double across, double down]
            ? (across, down) : throw new ArgumentException("--source takes x and depth.") : (0, depths.Values[0]);
        Leg[] path = run.Get(Path) ?? [new(WaveType.P, null), new(WaveType.P, depths.Values[0])];
        double speed = earth.VelocityAt(depth, path[0].Wave, above: path[0].Depth < depth);
        double?[] parameters = run.Get(Offsets) is { } offsets
            ? [.. offsets.Values.Select(offset => earth.Trace(offset, path, depth)?.Parameter)]
            : [.. (run.Get(Angles) ?? new(17, 5)).Values.Select(angle => (double?)(double.SinPi(angle / 180) / speed))];
        TracedRay[] rays = [.. parameters.OfType<double>().Select(parameter => new TracedRay(double.RadiansToDegrees(Math.Asin(Math.Clamp(parameter * speed, -1, 1))), 0,
            [.. earth.Points(parameter, path, depth).Select(point => point with { Position = point.Position with { X = point.Position.X + x } })])).Where(ray => ray.Points.Count > 0)];
        run.Warn(rays.Length > 0 && rays.Length < parameters.Length ? [$"{parameters.Length - rays.Length} of {parameters.Length} rays cannot follow the path, and are left out."] : []);
        return rays.Length > 0 ? (rays, depths.Values)
            : throw new SeismicDataException("No ray follows the path. Without a gradient none turns, so give a reflection, as in --path P:900,P:0.");
    }

    private sealed record TracedRay(double Angle, double Azimuth, IReadOnlyList<RayPoint> Points);
}
