using Helicon.Data;
using Helicon.Flows.Reports;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Helix;
using Helicon.Interpolation;

namespace Helicon.Flows.Steps;

internal static class InterpolateStep
{
    private static readonly Setting<int[]> Factor = Setting.Integers("factor",
        "Turn n traces into (n-1)N+1 along each spatial axis; or give a factor for each axis, in the order of the keys. Default: 1, which only fills dead traces.");
    private static readonly Setting<MethodName?> Method = Setting.Choice<MethodName>("method",
        "Default: auto, which blends wiener, pef and pwd as withheld traces suggest, and on three or four spatial axes is fourier. With --train: pef, or fx on more than two.");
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
    private static readonly Setting<string> Train = Setting.File("train", "pef, pwd, fx: learn from these data, which have a trace for each of the output's.");
    private static readonly Setting<int[]> Grids = Setting.Integers("grids", "pef, with --training multi-grid: the widths of the bins. Default: from 1 up to what the holes need.");
    private static readonly Setting<int[]> Tile = Setting.Integers("tile", "fourier: the largest tile, in input traces along each spatial axis. Default: 9 to 20; more in sparse data.");

    private static readonly Setting<double?> Window =
        Setting.Positive("window", "SECONDS",
            "wiener, fourier, fx: the length of the time windows. In dominant periods, the default is 13 for wiener (5 in a cube), 6 or 14 for fourier, and 10 for fx, whose stationary form takes whole traces.");
    private static readonly Setting<int?> Neighbours =
        Setting.Integer("neighbours", "wiener: the recorded traces behind each estimate. Default: 10, or 28 in a cube.", least: 2);
    private static readonly Setting<double?> MaxSlope =
        Setting.Positive("max-slope", "SAMPLES", "wiener: the steepest slope, in samples per output trace. Default: 1.5 dominant periods, or 0.55 in a cube.");
    private static readonly Setting<double?> Coherence =
        Setting.Positive("coherence", "TRACES", "wiener: the output traces over which an event stays plane. Default: 13, or 10 in a cube; more in sparse data.");

    private static readonly Setting<int[]> Filter =
        Setting.Integers("filter",
            "pef, fx: the filter's size in traces along each axis, then for pef samples. Default: 3 traces by one dominant period; for fx, one of 4 traces along each axis.");
    private static readonly Setting<PefVariation?> Variation =
        Setting.Choice<PefVariation>("variation", "pef, fx: a smoothly varying filter, one for each patch, or one for all, which for fx is Spitz's method. Default: smooth.");
    private static readonly Setting<TrainingData?> Training = Setting.Choice<TrainingData>("training",
        "pef, pwd: learn from the data as filled by wiener, from recorded traces alone, stretching the filter by the factor, or (pef) from them on coarser grids. Default: filled.");
    private static readonly Setting<int[]> Patch = Setting.Integers("patch",
        "pef, fx: the size of a micro-patch or a patch, in traces along each axis, then for pef samples. Default: 4 traces by 2 periods; "
        + "for patches, 20 traces (12 in a cube) by 12 periods.");
    private static readonly Setting<double[]> Radius = Setting.Positives("radius",
        "pef, pwd, fx: how far data have a say in a filter or a slope, in traces along each axis, then (not for fx) samples. "
        + "Default: for pef, 8 traces (16 with --training recorded) by 4 periods; for pwd, as for the slope command; for fx, 10, or 24 to 64 when it learns from lower frequencies.");
    private static readonly Setting<FilterSmoothing?> Smoothing =
        Setting.Choice<FilterSmoothing>("filter-smoothing", "pef: smooth filters along every axis, or along lines of constant offset/time. Default: isotropic.") with { Alias = "smoothing" };
    private static readonly Setting<double?> Apex =
        Setting.Number("apex", "TRACE", "pef: where zero offset lies for radial smoothing, in output traces after the first. Default: 0.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations",
        "pef, pwd, fx: conjugate-gradient iterations of the fill. Default: 5 (pwd: 10) from the wiener estimate, and otherwise 60 (pwd: 200); for fx, 10 to 40.");

    private static readonly Setting<int?> Slopes = Setting.Choice("slope-count", "pwd: the number of slopes at each point. Default: 1.", ("1", 1), ("2", 2)) with { Alias = "slopes" };
    private static readonly Setting<int?> Order = Setting.Integer("order", "pwd: the destructor has 2N+1 points on each trace. Default: to suit the steepest slope.");

    private static readonly (Setting Setting, string Methods)[] OfMethods =
    [
        (Window, "wiener fourier fx"), (Neighbours, "wiener"), (MaxSlope, "wiener"), (Coherence, "wiener"), (Tile, "fourier"),
        (Train, "pef pwd fx"), (Training, "pef pwd"), (Radius, "pef pwd fx"), (Iterations, "pef pwd fx"),
        (Filter, "pef fx"), (Variation, "pef fx"), (Patch, "pef fx"), (Grids, "pef"), (Smoothing, "pef"), (Apex, "pef"), (Slopes, "pwd"), (Order, "pwd"),
    ];

    private enum MethodName
    {
        Auto,
        Wiener,
        Pef,
        Pwd,
        Fourier,
        Fx,
    }

    public static Step Step { get; } = new(
        "interpolate",
        "Fill dead traces and refine the trace spacing, on up to four spatial axes.",
        "Dead traces are flagged (trid 2 or 3), all zero, not finite, or absent from a grid. Recorded samples come out bit for bit. "
        + "New traces have duse = 3 and interpolated coordinates; where traces are added, tracl, tracr and keys such as tracf, cdp, iline and xline are renumbered.",
        "shots.sgy dense.sgy --factor 2",
        [Operand.Input, Operand.Output],
        [Factor, Keys, Repair, Unscreened, ReportSettings.Report, Confidence, Realization, Velocity, VelocitySettings.Kind, Method,
            .. OfMethods.Select(entry => entry.Setting), .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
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
        string name = (run.Get(Method) ?? (run.Has(Train) ? MethodName.Pef : MethodName.Auto)).ToString().ToLowerInvariant();
        foreach ((Setting setting, string methods) in OfMethods.Where(entry => !entry.Methods.Split(' ').Contains(name)))
        {
            run.Refuse($"belongs to --method {methods.Replace(" ", " or ", StringComparison.Ordinal)}", setting);
        }

        run.Refuse("needs --training multi-grid", run.Get(Training) == TrainingData.MultiGrid ? [] : [Grids]);
        run.Refuse("does not go with --train", run.Has(Train) ? [Training] : []);
        run.Refuse("does not go with --no-screen", run.Has(Unscreened) ? [Repair] : []);
        run.Refuse("needs --velocity", run.Has(Velocity) ? [] : [VelocitySettings.Kind]);
    }

    private static void Run(Invocation run)
    {
        (int[] factors, HeaderKey[]? keys, WriteOptions writing) = (run.Get(Factor) ?? [1], run.Get(Keys), CommonSettings.Writing(run));
        bool reports = ReportSettings.Prepare(run);
        TraceReader input = run.Open(run.Paths[0], randomAccess: true);
        MethodName name = run.Get(Method) ?? (!run.Has(Train) ? MethodName.Auto : (keys?.Length ?? input.Layout.Space.Count) > 2 ? MethodName.Fx : MethodName.Pef);
        int? window = run.Get(Window) is { } seconds ? (int)Math.Ceiling(seconds / input.Layout.RequireInterval(input.Name)) : null;
        InterpolationMethod method = name switch
        {
            MethodName.Wiener => new WienerMethod
            {
                Window = window,
                Neighbours = run.Get(Neighbours),
                MaxSlope = run.Get(MaxSlope),
                Coherence = run.Get(Coherence),
            },
            MethodName.Pef => new PefMethod
            {
                Filter = run.Get(Filter),
                Variation = run.Get(Variation) ?? default,
                Training = run.Get(Training) ?? default,
                Grids = run.Get(Grids),
                Patch = run.Get(Patch),
                Radius = run.Get(Radius),
                Smoothing = run.Get(Smoothing) ?? default,
                ApexTrace = run.Get(Apex) ?? 0,
                Iterations = run.Get(Iterations),
            },
            MethodName.Pwd => new PwdMethod
            {
                Slopes = run.Get(Slopes) ?? 1,
                Order = run.Get(Order),
                Training = run.Get(Training) ?? default,
                Radius = run.Get(Radius),
                Iterations = run.Get(Iterations),
            },
            MethodName.Fourier => new FourierMethod { Window = window, Tile = run.Get(Tile) },
            MethodName.Fx => new FxMethod
            {
                Window = window,
                Filter = run.Get(Filter),
                Variation = run.Get(Variation) ?? default,
                Patch = run.Get(Patch),
                Radius = run.Get(Radius),
                Iterations = run.Get(Iterations),
            },
            _ => new AutomaticMethod(),
        };
        var options = new InterpolationOptions
        {
            Factors = factors,
            Method = method,
            Training = run.Get(Train) is { } path ? ReadTraining(run, path, input) : null,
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

        Describe(report, name == MethodName.Auto, run);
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

    private static Grid ReadTraining(Invocation run, string path, TraceReader input)
    {
        TraceReader file = run.Open(path, randomAccess: true);
        PanelSteps.RequireSameTimes(file, input);
        return SeismicDataException.In(path, file.ReadGrid().RequireFinite);
    }
}
