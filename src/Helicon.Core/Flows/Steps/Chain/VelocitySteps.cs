using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats.Tables;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that measure and convert velocities.</summary>
internal static class VelocitySteps
{
    private static readonly Setting<Axis> Velocities = Setting.Range("velocities", "The velocities to scan. Default: 1200:6000:50, which suits metres.");
    private static readonly Setting<ValueRange> Limits = new("velocities", "FIRST:LAST",
        "The range to search. Raise its start to keep clear of multiples. Default: 1000:25000, which serves both metres and feet; lower it for soils.", ValueRange.Parse);
    private static readonly Setting<int?> Width = Setting.Integer("supergather", "Analyse this many consecutive midpoint numbers together. Default: 1 for semblance, 5 for pick.");
    private static readonly Setting<int?> Every =
        Setting.Integer("every", "The step in midpoint number, and in 3-D in line number, between analyses. Default: the supergather's width; twice that for pick.");
    private static readonly Setting<double?> Window =
        Setting.Positive("window", "SECONDS", "The base of the triangle over which energies are summed. Default: 0.06; for pick, 1.6 dominant periods.");
    private static readonly Setting<VelocityKind?> Wanted = Setting.Choice<VelocityKind>("to", "The kind to write.");

    private static IReadOnlyList<Setting> Grouping => [Width, Every, Window, MoveoutSteps.Stretch, MoveoutSteps.Keys, TraceSettings.Source];

    public static Step Semblance { get; } = Step.Streaming(
        "semblance",
        "Scan midpoint gathers for stacking velocity.",
        "Each supergather becomes a trace for each velocity, from 0 to 1, with the header of its middle. offset holds the velocity. Traces in shot order are sorted first.",
        "gathers.sgy panels.sgy --velocities 1400:4000:25 --supergather 5 --every 50",
        [Velocities, .. Grouping],
        run =>
        {
            Axis velocities = (run.Get(Velocities) ?? new(97, 50, 1200)) with { Label = "Velocity" };
            Supergathers groups = velocities.Origin > 0 ? Groups(run, 1, 1) : throw new ArgumentException("--velocities must be above zero.");
            run.Lines.AddRange(run.Has(Velocities) ? [] : ["Scanned from 1200 to 6000. For feet, give --velocities."]);
            return input => groups.Panels(TraceSettings.Placed(run, input), velocities);
        });

    public static Step Pick { get; } = new(
        "pick",
        "Pick stacking velocities automatically, into a table that can be edited.",
        "Picks are peaks of semblance that imply believable layers, and that agree with the neighbouring supergathers, from which short functions are extended. Strong multiples can be picked in place of primaries. "
            + "The columns are cdp (or iline and xline), time, velocity and semblance, which is 0 in a row taken from the neighbours.",
        "gathers.sgy picks.csv --every 20",
        [Operand.Input, Operand.Table],
        [Limits, .. Grouping, .. CommonSettings.ForInput],
        run =>
        {
            TraceStream input = TraceSettings.Placed(run, run.Stream(run.Paths[0]));
            VelocityField picks = Groups(run, 5, 2).Pick(input, run.Get(Limits));
            Table table = VelocityTables.Of(picks);
            table.Write(run.Target(run.Paths[1]));
            run.Warn(input.Context.Warnings);
            (run.Result["places"], run.Result["picks"]) = (picks.Functions.Count, table.Rows);
            run.Lines.Add($"Made {Spelling.Count(table.Rows, "pick")} at {Spelling.Count(picks.Functions.Count, "place")}, from {table["velocity"].Values.Min():F0} to {table["velocity"].Values.Max():F0}.");
        })
    {
        Role = FlowRole.Reports,
        Check = run =>
        {
            Groups(run, 5, 2);
            TableWriter.RequireName(run.Paths[1]);
        },
    };

    public static Step Convert { get; } = new(
        "velocity",
        "Convert among rms, interval, average and mean velocities.",
        "The earth between two rows is one layer, and an interval velocity holds above its time. From rms picks this is Dix's formula, without smoothing. "
            + "The output gains columns for the depth and the kind, which other steps honour.",
        "picks.csv layers.csv --to interval",
        [new("input", "A table with the columns time and velocity, and any for the place."), Operand.Table],
        [VelocitySettings.Kind, Wanted, .. CommonSettings.ForText],
        run =>
        {
            VelocityField given = VelocitySettings.ReadTable(run, run.Paths[0], run.Get(VelocitySettings.Kind));
            Table table = SeismicDataException.In(run.Paths[0], () => VelocityTables.Of(given.To(run.Need(Wanted, "interval"))));
            double[] depths = SeismicDataException.In(run.Paths[0], () => given.Functions.SelectMany(entry => entry.Function.Depths(entry.Function.Times)).ToArray());
            new Table([.. table.Columns, new("depth", Array.ConvertAll(depths, depth => Math.Round(depth, 3)))]).Write(run.Target(run.Paths[1]));
            run.Result["rows"] = table.Rows;
        })
    { Role = FlowRole.Aside, Check = run => run.Need(Wanted, "interval"), Required = [Wanted] };

    private static Supergathers Groups(Invocation run, int usualWidth, int usualSteps)
    {
        int width = run.Get(Width) ?? Math.Min(usualWidth, run.Get(Every) ?? usualWidth), every = run.Get(Every) ?? (usualSteps * width);
        var usual = new SemblanceOptions();
        return every >= width
            ? new(MoveoutSteps.KeysOf(run), width, every, usual with { Window = run.Get(Window), Stretch = run.Get(MoveoutSteps.Stretch) ?? usual.Stretch })
            : throw new ArgumentException("--every must be at least --supergather, since supergathers do not overlap.");
    }
}
