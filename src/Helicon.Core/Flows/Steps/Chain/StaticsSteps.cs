using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats.Tables;
using Helicon.Signal;
using Helicon.Statics;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that correct for topography and weathering.</summary>
internal static class StaticsSteps
{
    private static readonly Setting<HeaderExpression> Time =
        CommonSettings.Where("Seconds: a number, or a formula of the header such as \"(sstat + gstat) / 1000\".") with { Name = "by", Alias = "time" };
    private static readonly Setting<string> FromTable = Setting.File("table", "Statics by station, as refraction and residual-statics write them: the columns term, x, y and static.");
    private static readonly Setting<DatumMethod?> Method = Setting.Choice<DatumMethod>("method",
        "Use selev, sdepth and gelev; those and the uphole times in sut; or the datum that is in sdel and gdel already. Default: elevation.");
    private static readonly Setting<double?> Replacement = Setting.Positive("velocity", "SPEED", "The replacement velocity.");
    private static readonly Setting<double?> Elevation = Setting.Number("datum", "ELEVATION", "The elevation of a flat datum. Default: the mean of the stations.");
    private static readonly Setting<double?> Floating = Setting.Positive("floating", "DISTANCE", "Instead, the surface at each midpoint, smoothed over this distance.");
    private static readonly Setting<double?> Weathering = Setting.Positive("weathering-velocity", "SPEED", "The speed of the top layer. Default: that of the direct arrivals.");
    private static readonly Setting<ValueRange> Offsets =
        new("offsets", "FIRST:LAST", "The offsets of the arrivals from the refractor. Default: from where two straight lines fit the picks best.", ValueRange.Parse);

    public static Step Shift { get; } = Step.Streaming(
        "shift",
        "Shift traces in time, by any fraction of a sample.",
        "A positive shift makes events later. It is added to tstat, in whole milliseconds.",
        "shots.sgy corrected.sgy --table statics.csv",
        [Time, FromTable, TraceSettings.Inverse, .. CommonSettings.ForText],
        PlanShift);

    public static Step Datum { get; } = Step.Streaming(
        "datum",
        "Move sources and receivers to a datum, by elevation or uphole statics.",
        "The shift is added to tstat, and the datum goes in sdel and gdel. A large shift spoils moveout, so keep the datum near the surface until after the stack.",
        "shots.sgy level.sgy --method uphole --velocity 6000 --datum 250",
        [Method, Replacement, Elevation, Floating],
        run =>
        {
            run.Refuse("does not go with --floating", run.Has(Floating) ? [Elevation] : []);
            var options = new DatumOptions(run.Need(Replacement, "2000")) { Method = run.Get(Method) ?? default, Elevation = run.Get(Elevation), Floating = run.Get(Floating) };
            return input => input.Revisit((file, _) =>
            {
                var statics = new DatumStatics(file.ReadHeaders(), options);
                double[] range = file.ReadHeaders().Where(header => TraceConditions.Of(header) == TraceCondition.Live).Select(statics.For)
                    .Aggregate((double[])[double.MaxValue, double.MinValue], (ends, shift) => [Math.Min(ends[0], shift), Math.Max(ends[1], shift)]);
                (run.Result["datum"], run.Result["shifts"]) = (statics.Elevation, JsonLists.Of(range));
                run.Lines.Add($"Moved to {(statics.Elevation is { } flat ? $"a datum of {flat}" : "a floating datum")}, by {1000 * range[0]:F1} to {1000 * range[1]:F1} ms.");
                return TraceStream.Applying(statics.Correction);
            });
        }) with
    { Required = [Replacement] };

    public static Step Breaks { get; } = new(
        "first-breaks",
        "Pick first arrivals, into a table that can be edited.",
        "Takes raw shots, without gain or zero-phase filters. A shot is a run of traces with the same fldr, sx and sy. The table has each trace's positions, "
            + "the time of the onset, and the rise in energy there; look at picks under about 6 dB.",
        "shots.sgy breaks.csv",
        [Operand.Input, Operand.Table],
        [TraceSettings.Source, .. CommonSettings.ForInput],
        RunBreaks)
    { Role = FlowRole.Reports, Check = run => TableWriter.RequireName(run.Paths[1]) };

    public static Step Refractor { get; } = new(
        "refraction",
        "Find refraction statics from first breaks, by delay times.",
        "The model is one layer over one refractor. Buried shots are placed by sdepth or, without that, by sut. The table gives each station's static, delay time and depth of weathering; apply it with shift --table.",
        "breaks.csv statics.csv --weathering-velocity 600",
        [new("input", "First breaks: the columns sx, gx and time, and any of sy, gy, selev, gelev, sdepth and sut."), Operand.Table],
        [Weathering, Offsets, Elevation, Replacement with { Help = "The replacement velocity. Default: the refractor's." }, .. CommonSettings.ForText],
        RunRefraction)
    { Role = FlowRole.Aside, Check = run => TableWriter.RequireName(run.Paths[1]) };

    private static Stage PlanShift(Invocation run)
    {
        _ = run.Has(Time) || run.Has(FromTable) ? 0 : throw new ArgumentException("Give --by or --table.");
        (int sign, HeaderExpression? formula) = (run.Has(TraceSettings.Inverse) ? -1 : 1, run.Get(Time));
        StaticShifts? shifts = run.Get(FromTable) is { } path && !run.Awaits(path) && run.ReadTable(path) is var table
            ? SeismicDataException.In(path, () => StaticsTables.ReadShifts(table))
            : null;
        bool isListed = shifts is null;
        return input => input.Map(Editing.Shift((header, number) => sign * ((formula?.Evaluate(header, number) ?? 0) + (shifts?.For(header) ?? 0)))).Watch(
            (trace, _) =>
            {
                // Other ranks may have done the shifting, so the stations without a row are counted here.
                isListed = isListed || shifts!.Lists(trace.Header);
                shifts?.For(trace.Header);
            },
            () =>
            {
                _ = isListed ? 0 : throw input.Error($"no trace has the coordinates of any station in {run.Get(FromTable)}.");
                run.Warn(shifts?.Unlisted > 0 ? [$"{run.Get(FromTable)} has no row for {Spelling.Count(shifts.Unlisted, "station")}; each takes the static of the nearest."] : []);
            });
    }

    private static void RunBreaks(Invocation run)
    {
        TraceStream input = TraceSettings.Placed(run, run.Stream(run.Paths[0]));
        input.Layout.RequireReal(input.Name);
        IEnumerable<(double[], FirstBreak)> Picked(List<Trace> shot)
        {
            if (MidpointGathers.Load([new([], default, shot, 0)], input) is not var (data, offsets))
            {
                return [];
            }

            return [.. shot.Where(trace => TraceConditions.Of(trace) == TraceCondition.Live).Zip(FirstBreaks.Pick(data, offsets)).Where(entry => entry.Second is not null)
                .Select(entry => (Array.ConvertAll(StaticsTables.PickKeys, key => entry.First.Header[key]), entry.Second!))];
        }

        HeaderKey[] keys = input.HasHeaders ? [HeaderKeys.Fldr, HeaderKeys.Sx, HeaderKeys.Sy] : [HeaderKeys.Fldr, HeaderKeys.Iline];
        (double[] Keys, FirstBreak Pick)[] picks =
            [.. input.Context.Workers.InOrder(Gathers.Split(input.Traces(), keys), shot => SeismicDataException.In(input.Name, () => Picked(shot))).SelectMany(shot => shot)];
        StaticsTables.Of(picks.Length > 0 ? picks : throw input.Error("no trace is live.")).Write(run.Target(run.Paths[1]));
        int weak = picks.Count(entry => entry.Pick.Contrast < 6);
        (run.Result["picks"], run.Result["weak"]) = (picks.Length, weak);
        run.Lines.Add($"Made {Spelling.Count(picks.Length, "pick")}, of which {weak} rise by less than 6 dB.");
    }

    private static void RunRefraction(Invocation run)
    {
        Table picks = run.ReadTable(run.Paths[0]);
        var options = new RefractionOptions
        {
            WeatheringVelocity = run.Get(Weathering),
            MinOffset = run.Get(Offsets)?.First,
            MaxOffset = run.Get(Offsets)?.Last,
            Datum = run.Get(Elevation),
            Velocity = run.Get(Replacement),
        };
        WeatheringModel model = SeismicDataException.In(run.Paths[0], () => Refraction.Solve(StaticsTables.ReadArrivals(picks), options, run.Cancellation));
        TableColumn Column(string name, Func<WeatheringPoint, double> value, int digits) => new(name, [.. model.Points.Select(point => Math.Round(value(point), digits))]);
        new Table([
            .. StaticsTables.Of(model.Shifts.Values).Columns, Column("delay", point => point.Delay, 6), Column("depth", point => point.Depth, 2),
            Column("elevation", point => point.Station.Elevation, 4),
        ]).Write(run.Target(run.Paths[1]));
        (run.Result["refractorVelocity"], run.Result["weatheringVelocity"]) = (model.RefractorVelocity, model.Used.WeatheringVelocity);
        (run.Result["minOffset"], run.Result["datum"], run.Result["misfit"]) = (model.Used.MinOffset, model.Used.Datum, model.Misfit);
        run.Lines.Add($"A layer of {model.Used.WeatheringVelocity:F0} over a refractor of {model.RefractorVelocity:F0}, from offsets of {model.Used.MinOffset:G5} on. "
            + $"A typical pick is {1000 * model.Misfit:F1} ms from the model.");
        run.Lines.Add($"Statics in ms to a datum of {model.Used.Datum} run {SurfaceSteps.Spread(model.Shifts.Values, 1000, "F1")}.");
    }
}
