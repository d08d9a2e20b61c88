using Helicon.Data;
using Helicon.Flows.Reports;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Interpolation;

namespace Helicon.Flows.Steps.Restoring;

internal static class InterpolateStep
{
    private static readonly Setting<int[]> Factor = Setting.Integers("factor",
        "Turn n traces into (n-1)N+1 along each spatial axis; or give a factor for each axis, in the order of the keys. Default: 1, which only fills dead traces.");
    private static readonly Setting<HeaderKey[]> Keys = new("keys", "KEY[,KEY...]",
        "Two to four keys bin a grid, slowest first; midx, midy, offx and offy are the midpoint and the offset along x and y. One splits gathers, or bins a section "
        + "if it changes with every trace. none takes the file as one section. Default: from the headers.", text =>
            text == "none" ? [] : [.. text.Split(',').Select(HeaderKey.ParseAxis)]);
    private static readonly Setting<string> Velocity =
        VelocitySettings.Velocity with { Help = $"Correct the moveout first, and restore it in the new traces. {VelocitySettings.Forms}" };
    private static readonly Setting Repair = new("repair", null, "Replace reversed, spiky and noisy traces. Default: they are copied, but kept from spoiling the estimates.");
    private static readonly Setting Unscreened = new("no-screen", null, "Do not look for such traces.");
    private static readonly Setting<string> Confidence =
        Setting.Output("confidence", "Also write a table with the share of each output trace's energy that is expected to be right.") with { Parse = TableWriter.RequireName };
    private static readonly Setting<int?> Realization = Setting.Integer("realization", "Write the equally likely result that has this seed, instead of the best estimate.", least: 0);
    public static Step Step { get; } = new(
        "interpolate",
        "Fill dead traces and refine the trace spacing, on up to four spatial axes.",
        "Dead traces are flagged (trid 2 or 3), all zero, not finite, or absent from a grid. Recorded samples come out bit for bit. "
        + "New traces have duse = 3 and interpolated coordinates; where traces are added, tracl, tracr and keys such as tracf, cdp, iline and xline are renumbered.",
        "shots.sgy dense.sgy --factor 2",
        [Operand.Input, Operand.Output],
        [Factor, Keys, Repair, Unscreened, ReportSettings.Report, Confidence, Realization, Velocity, VelocitySettings.Kind,
            .. InterpolationMethodSettings.All, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Rewrites, Shares = true, Check = Check };

    /// <summary>Words a report for people and for scripts.</summary>
    public static void Describe(InterpolationReport report, bool blended, Invocation run)
    {
        run.Warn(report.Warnings);
        run.Lines.Add($"Taken as {report.Description}: {report.Geometry.Reason}.");
        run.Lines.Add(report.Restored + report.Empty == 0
            ? $"No trace is dead, so all {report.Recorded} are copied. Use --factor to add traces."
            : $"Kept {Spelling.Count(report.Recorded, "recorded trace")} and restored {report.Restored}.");
        run.Lines.AddRange(report.Notes);
        if (report.Forecast is { } forecast)
        {
            if (blended && forecast.Weights.Count > 0)
            {
                run.Lines.Add($"Blend: {string.Join(", ", forecast.Weights.Select(weight => $"{weight.Value:0%} {weight.Key}"))}; gain {forecast.Gain:F2}.");
            }

            // Adding zero turns -0.0 into 0.0.
            double decibels = Math.Round(forecast.Decibels, 1) + 0.0;
            run.Lines.Add(report.MeasuredAtCoarserSpacing
                ? $"Signal-to-noise ratio on withheld traces: {decibels:F1} dB. This is measured at a coarser spacing, twice the recorded one; the new traces are usually better."
                : $"Expected signal-to-noise ratio of the restored traces: {decibels:F1} dB, from withheld traces.");
        }

        run.Result["geometry"] = report.Geometry.Kind.ToString().ToLowerInvariant();
        run.Result["keys"] = JsonLists.Of(report.Geometry.Keys.Select(key => key.Name));
        run.Result["recorded"] = report.Recorded;
        run.Result["restored"] = report.Restored;
        run.Result["faulty"] = JsonLists.Of(report.Faults.Keys.Select(trace => trace + 1.0));
        run.Result["empty"] = report.Empty;
        run.Result["expectedSnr"] = report.ExpectedSnr;
        run.Result["measuredAtCoarserSpacing"] = report.MeasuredAtCoarserSpacing;
    }

    private static void Check(Invocation run)
    {
        InterpolationMethodSettings.Check(run);
        run.Refuse("does not go with --no-screen", run.Has(Unscreened) ? [Repair] : []);
        run.Refuse("needs --velocity", run.Has(Velocity) ? [] : [VelocitySettings.Kind]);
    }

    private static void Run(Invocation run)
    {
        (int[] factors, HeaderKey[]? keys, WriteOptions writing) = (run.Get(Factor) ?? [1], run.Get(Keys), CommonSettings.Writing(run));
        bool reports = ReportSettings.Prepare(run);
        TraceReader input = run.Open(run.Paths[0], randomAccess: true);
        var options = new InterpolationOptions
        {
            Factors = factors,
            Method = InterpolationMethodSettings.Read(run, input, keys?.Length ?? input.Layout.Space.Count),
            Training = InterpolationMethodSettings.ReadTraining(run, input),
            Velocities = run.Has(Velocity) ? VelocitySettings.Read(run)(input.Layout.Time) : null,
            Screen = !run.Has(Unscreened),
            Repair = run.Has(Repair),
            Realization = run.Get(Realization),
            Threads = run.Threads,
        };
        if (SurveyInterpolation.RunIn(run.Job, input, run.Target(run.Paths[1]), options, keys, writing, run.Has(Confidence), reports, run.Progress) is not { } report)
        {
            return;
        }

        Describe(report, options.Method is AutomaticMethod, run);
        if (run.Get(Confidence) is { } table)
        {
            new Table([
                new("trace", [.. report.Confidence.Select((_, trace) => trace + 1.0)]), new("confidence", [.. report.Confidence.Select(value => Math.Round((double)value, 4))]),
            ]).Write(run.Target(table));
        }

        ReportSettings.Publish(run, Step.Name, input, (chapter, output, room) => chapter with
        {
            Difference = "after minus before: the restored traces",
            Adds = true,
            Score = report.ExpectedSnr is { } score ? (score, report.MeasuredAtCoarserSpacing) : null,
            Map = report.Map,
            Samples = [.. RestoredSamples.Of(report.Map!, input, output, room)],
        });
    }
}
