using Helicon.Data;
using Helicon.Flows.Steps.Chain;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Modeling.Rays;
using Helicon.Modeling.Wells;

namespace Helicon.Flows.Steps.Models;

internal static class SyntheticStep
{
    private static readonly Setting<double?> Interval = Setting.Positive("dt", "SECONDS", "The sample interval. Default: 0.002; with --tie, that of the data.");
    private static readonly Setting<double?> Duration = Setting.Positive("duration", "SECONDS", "The last time. Default: a little after the bottom of the log.");
    private static readonly Setting<double?> Start =
        Setting.NotNegative("start", "SECONDS",
            "The two-way time of the first sonic sample; with --offsets, one uniform layer lies above it. Default: 0; with --tie, a guess from its depth.");
    private static readonly Setting Bare = new("no-wavelet", null, "Use no wavelet.") { Alias = "reflectivity" };
    private static readonly Setting<WellResponse?> Response =
        Setting.Choice<WellResponse>("response",
            "Coefficients alone; with their loss in transmission; with all internal multiples too; or with a free surface as well. Default: primaries.");
    private static readonly Setting<double?> Quality = Setting.Positive("q", "X", "The quality factor. Default: no absorption.");
    private static readonly Setting<Axis> Offsets = Setting.Range("offsets", "Make a gather at these offsets, in metres.");
    private static readonly Setting<Axis> Angles = Setting.Range("angles", "Or a flat one at these angles of incidence, in degrees, which go in offset.");
    private static readonly Setting<WaveType?> Wave = Setting.Choice("wave", "In a gather, P-P or converted P-S reflections. Default: pp.", ("pp", WaveType.P), ("ps", WaveType.S));
    private static readonly Setting Flat = new("no-moveout", null, "With --offsets, leave out the moveout.") { Alias = "flat" };
    private static readonly Setting<double?> MaxAngle = Setting.Positive("max-angle", "DEGREES", "With --offsets, fade out reflections as they near this angle. Default: 50.");
    private static readonly Setting<string> Saved = Setting.Output("save-table", "Also write the cleaned logs, with the time of each depth.") with { Parse = TableWriter.RequireName };
    private static readonly Setting<string> Tie =
        Setting.File("tie", "Find the trace of this section, the shift and the phase that fit best. The output is the zero-phase synthetic at those times.");
    private static readonly Setting<HeaderExpression> Where = CommonSettings.Where("The traces to try, as in \"abs(iline - 1190) <= 20\". Default: all.");
    private static readonly Setting<double?> MaxShift = Setting.NotNegative("max-shift", "SECONDS", "How far from --start to look. Default: 0.1, or half of a guessed start.");

    private static Setting[] ForTie => [Where, MaxShift, TraceSettings.Window, CommonSettings.Picture];

    public static Step Step { get; } = new(
        "synthetic",
        "Make a synthetic seismogram or gather from a well, and tie it to seismic data.",
        "Time 0 is the first sonic sample, and a rise in impedance is positive. Spikes and gaps are repaired, and missing curves come from Gardner's and Castagna's relations; "
            + "all of that is reported. Without a choice of wavelet it is a Ricker of 30 Hz or, with --tie, has the data's spectrum.",
        "well.las synthetic.sgy --dt 0.002 --ricker 30",
        [new("input", "A LAS file, or a table with units in its headings."), Operand.Output],
        [Interval, Duration, Start, .. WaveletSteps.Choosing, Bare, Response, Quality, Offsets, Angles, Wave,
            Flat, MaxAngle, Saved, Tie, .. ForTie, .. WellSettings.All, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Aside, Check = Check };

    private static void Check(Invocation run)
    {
        run.Refuse(run.Has(Tie) ? "does not go with --tie" : "needs --tie", run.Has(Tie) ? [Interval, Duration, Offsets, Angles, Bare] : ForTie);
        run.Refuse("needs --offsets", run.Has(Offsets) ? [] : [Flat, MaxAngle]);
        run.Refuse("needs --offsets or --angles", run.Has(Offsets) || run.Has(Angles) ? [] : [Wave, WellSettings.Shear, WellSettings.Rock]);
        run.Refuse("does not go with --offsets", run.Has(Offsets) ? [Angles] : []);
        run.Refuse("does not go with --no-wavelet", run.Has(Bare) ? WaveletSteps.Choosing : []);
    }

    private static void Run(Invocation run)
    {
        Axis? rows = run.Get(Offsets) ?? run.Get(Angles);
        WellModel well = WellSettings.Read(run, run.Paths[0], needsShear: rows is not null).Well;
        var options = new SyntheticOptions { Response = run.Get(Response) ?? default, Q = run.Get(Quality), Start = run.Get(Start) ?? 0 };
        (Grid result, double start) = run.Get(Tie) is { } seismic ? Tied(run, seismic, well, options) : (Made(run, well, options, rows), options.Start);
        run.Warn(run.Has(Offsets) && !run.Has(Start) && well.Depths[0] > 0.05 * well.Depths[^1]
            ? [$"the source is at the top of the log, {well.Depths[0]:F0} m down, which widens the angles. To put it at depth zero, give the time of that top with --start."]
            : []);
        run.Warn(rows?.Values.Any(value => Math.Abs(value - Math.Round(value)) > 1e-6) == true ? ["the offset word holds whole numbers, so the values in it are rounded."] : []);
        Trace Row(int row) => new(
            new TraceHeader { [HeaderKeys.Tracl] = row + 1, [HeaderKeys.Cdp] = 1, [HeaderKeys.Trid] = 1, [HeaderKeys.Offset] = rows?.At(row) ?? 0 }.StartingAt(result.Axes[^1].Origin),
            [.. result.Trace(row)]);
        var layout = new TraceLayout(result.Axes[^1]) { Space = rows is null ? [] : [rows with { Label = run.Has(Angles) ? "Angle" : "Offset" }], IsVector = rows is null };
        run.Wrote(TraceCopying.Write(Enumerable.Range(0, result.Shape.Traces).Select(Row),
            run.Target(run.Paths[1]), layout, CommonSettings.Writing(run), run.Cancellation));
        if (run.Get(Saved) is { } path)
        {
            TableColumn Column(string name, string unit, IEnumerable<double> values) => new(name, [.. values.Select(value => Math.Round(value, 6))]) { Unit = unit };
            new Table([
                Column("depth", "m", well.Depths), Column("time", "s", well.Times.Select(time => time + start)), Column("velocity", "m/s", well.Rocks.Select(rock => rock.Velocity)),
                Column("density", "kg/m3", well.Rocks.Select(rock => rock.Density)),
            ]).Write(run.Target(path));
        }
    }

    private static Grid Made(Invocation run, WellModel well, SyntheticOptions options, Axis? rows)
    {
        double interval = run.Get(Interval) ?? 0.002;
        Grid? wavelet = run.Has(Bare) ? null : WaveletSteps.ChosenOr(run, 30)(interval);
        var usual = new GatherOptions { Wave = run.Get(Wave) ?? default, Flat = run.Has(Flat) };
        double bottom = rows is null ? options.Start + well.Times[^1] : WellGathers.ZeroOffsetTimes(well, options, usual)[^1];
        if (run.Has(Offsets) && !usual.Flat)
        {
            // A straight ray to the bottom is a little slower than the true one.
            double thickness = well.Depths[^1] - (options.Start > 0 ? 0 : well.Depths[0]);
            bottom *= double.Hypot(1, Math.Min(1.5, Math.Max(Math.Abs(rows!.Origin), Math.Abs(rows.Last)) / (2 * thickness)));
        }

        Axis time = ModelSettings.Times(run.Get(Duration) ?? bottom + (wavelet?.Axes[0].Last ?? 0), interval);
        double[] places = rows is null ? [] : [.. rows.Values];
        return rows is null ? WellSynthetics.Trace(well, time, wavelet, options)
            : run.Has(Angles) ? WellGathers.AtAngles(well, places, time, wavelet, options, usual)
            : WellGathers.AtOffsets(well, places, time, wavelet, options, usual with { MaxAngle = run.Get(MaxAngle) ?? usual.MaxAngle });
    }

    private static (Grid Synthetic, double Start) Tied(Invocation run, string path, WellModel well, SyntheticOptions options)
    {
        var stream = TraceStream.Of(run.Open(path), StreamContext.For("-", run.Threads, run.Progress, run.Cancellation));
        HeaderExpression? where = run.Get(Where);
        (int Index, Trace Item)[] chosen =
            [.. stream.Traces().Index().Where(entry => where?.Evaluate(entry.Item.Header, entry.Index + 1) != 0 && TraceConditions.Of(entry.Item) == TraceCondition.Live)];
        Axis time = chosen.Length > 0 ? MidpointGathers.CommonTime(chosen.Select(entry => entry.Item), stream) : throw stream.Error("no live trace is chosen.");
        var traces = new Grid([new(chosen.Length), time], [.. chosen.SelectMany(entry => entry.Item.Samples.ToArray())]);
        WellTie tie = SeismicDataException.In(path, () => WellTie.Find(well, traces, new()
        {
            Wavelet = WaveletSteps.Choosing.Any(run.Has) ? WaveletSteps.Chosen(run)(time.Interval) : null,
            Synthetic = options,
            MaxShift = run.Get(MaxShift),
            Gate = TraceSettings.GateOf(run),
            Threads = run.Threads,
        }, run.Cancellation));
        (int index, Trace best) = chosen[tie.Trace];
        HeaderKey[] keys = stream.HasHeaders
            ? [.. ((HeaderKey[])[HeaderKeys.Iline, HeaderKeys.Xline, HeaderKeys.Cdp]).Where(key => best.Header[key] != 0 && !best.Header.HoldsSuFloat(key))] : [];
        string place = $"Trace {index + 1}{(keys.Length > 0 ? $" ({string.Join(", ", keys.Select(key => $"{key} {best.Header[key]}"))})" : "")}";
        run.Lines.Add($"{place} fits best, with a correlation of {tie.Correlation:F2}. The log starts at {tie.Start:F3} s ({tie.Shift:+0.000;-0.000} s), and the data's phase is {tie.Degrees:F0} degrees.");
        run.Warn(tie.Cycles < 15 ? [$"only about {tie.Cycles:F0} cycles are compared, so chance alone can give a high correlation. Narrow --where and --max-shift."] : []);
        (run.Result["trace"], run.Result["start"], run.Result["shift"], run.Result["degrees"], run.Result["correlation"]) =
            (index + 1, tie.Start, tie.Shift, tie.Degrees, tie.Correlation);
        run.Draw(() => tie.Draw(well, traces) with { Title = $"{place}: log top at {tie.Start:F3} s, phase {tie.Degrees:F0}°, correlation {tie.Correlation:F2}" });
        return (tie.Synthetic, tie.Start);
    }
}
