using Helicon.Data;
using Helicon.Formats;
using Helicon.Helix;
using Helicon.Interpolation;

namespace Helicon.Flows.Steps;

internal static class InterpolateStep
{
    private static readonly Setting<int[]> Factor = Setting.Integers("factor",
        "Turn n traces into (n-1)N+1 along each spatial axis; or give a factor for each axis, in the order of the keys. Default: 1, which only fills dead traces.");
    private static readonly Setting<MethodName?> Method = Setting.Choice<MethodName>("method", "Default: auto, which blends the others as withheld traces suggest.");

    private static readonly Setting<double?> Window =
        Setting.Positive("window", "SECONDS", "wiener: the length of the time windows. Default: 13 dominant periods, or 5 in a cube.");
    private static readonly Setting<int?> Neighbours =
        Setting.Integer("neighbours", "wiener: the recorded traces behind each estimate. Default: 10, or 28 in a cube.", least: 2);
    private static readonly Setting<double?> MaxSlope =
        Setting.Positive("max-slope", "SAMPLES", "wiener: the steepest slope, in samples per output trace. Default: 1.5 dominant periods, or 0.55 in a cube.");
    private static readonly Setting<double?> Coherence =
        Setting.Positive("coherence", "TRACES", "wiener: the output traces over which an event stays plane. Default: 13, or 10 in a cube; more in sparse data.");

    private static readonly Setting<int[]> Filter =
        Setting.Integers("filter", "pef: the filter's size in traces along each axis, then samples. Default: 3 traces by one dominant period.");
    private static readonly Setting<PefVariation?> Variation =
        Setting.Choice<PefVariation>("variation", "pef: a smoothly varying filter, one for each patch, or one for all. Default: smooth.");
    private static readonly Setting<TrainingData?> Training = Setting.Choice<TrainingData>("training",
        "pef, pwd: learn from the data as filled by wiener, or from recorded traces alone, stretching the filter by the factor. Default: filled.");
    private static readonly Setting<int[]> Patch = Setting.Integers("patch",
        "pef: the size of a micro-patch or a patch, in traces along each axis, then samples. Default: 4 traces by 2 periods; "
        + "for patches, 20 traces (12 in a cube) by 12 periods.");
    private static readonly Setting<double[]> Radius = Setting.Positives("radius",
        "pef, pwd: how far data have a say in a filter or a slope, in traces along each axis, then samples. "
        + "Default: for pef, 8 traces (16 with --training recorded) by 4 periods; for pwd, as for the slope command.");
    private static readonly Setting<FilterSmoothing?> Smoothing =
        Setting.Choice<FilterSmoothing>("smoothing", "pef: smooth filters along every axis, or along lines of constant offset/time. Default: isotropic.");
    private static readonly Setting<double?> Apex =
        Setting.Number("apex", "TRACE", "pef: where zero offset lies for radial smoothing, in output traces after the first. Default: 0.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations",
        "pef, pwd: conjugate-gradient iterations of the fill. Default: 5 (pwd: 10) from the wiener estimate, and otherwise 60 (pwd: 200).");

    private static readonly Setting<int?> Slopes = Setting.Choice("slopes", "pwd: the number of slopes at each point. Default: 1.", ("1", 1), ("2", 2));
    private static readonly Setting<int?> Order = Setting.Integer("order", "pwd: the destructor has 2N+1 points on each trace. Default: to suit the steepest slope.");

    private static readonly Setting[] ForWiener = [Window, Neighbours, MaxSlope, Coherence], ForFilters = [Training, Radius, Iterations];
    private static readonly Setting[] ForPef = [Filter, Variation, Patch, Smoothing, Apex], ForPwd = [Slopes, Order];

    private enum MethodName
    {
        Auto,
        Wiener,
        Pef,
        Pwd,
    }

    public static Step Step { get; } = new(
        "interpolate",
        "Fill dead traces and refine the trace spacing.",
        "Dead traces are flagged (trid 2 or 3), all zero, not finite, or absent from a cube's grid. Recorded samples come out bit for bit. "
        + "New traces have duse = 3 and interpolated coordinates; where traces are added, tracl, tracr and keys such as tracf, cdp, iline and xline are renumbered.",
        "shots.sgy dense.sgy --factor 2",
        [Operand.Input, Operand.Output],
        [Factor, PanelSteps.Keys, Method, .. ForWiener, .. ForFilters, .. ForPef, .. ForPwd, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Rewrites, Check = Check };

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
            if (blended)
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
        run.Result["empty"] = report.Empty;
        run.Result["expectedSnr"] = report.ExpectedSnr;
        run.Result["measuredAtCoarserSpacing"] = report.MeasuredAtCoarserSpacing;
    }

    private static void Check(Invocation run)
    {
        MethodName name = run.Get(Method) ?? MethodName.Auto;
        run.Refuse("belongs to --method wiener", name == MethodName.Wiener ? [] : ForWiener);
        run.Refuse("belongs to --method pef", name == MethodName.Pef ? [] : ForPef);
        run.Refuse("belongs to --method pwd", name == MethodName.Pwd ? [] : ForPwd);
        run.Refuse("belongs to --method pef or pwd", name is MethodName.Pef or MethodName.Pwd ? [] : ForFilters);
    }

    private static void Run(Invocation run)
    {
        MethodName name = run.Get(Method) ?? MethodName.Auto;
        (int[] factors, HeaderKey[]? keys, WriteOptions writing) = (run.Get(Factor) ?? [1], run.Get(PanelSteps.Keys), CommonSettings.Writing(run));
        TraceReader input = run.Open(run.Paths[0], randomAccess: true);
        InterpolationMethod method = name switch
        {
            MethodName.Wiener => new WienerMethod
            {
                Window = run.Get(Window) is { } seconds ? (int)Math.Ceiling(seconds / input.Layout.RequireInterval(input.Name)) : null,
                Neighbours = run.Get(Neighbours),
                MaxSlope = run.Get(MaxSlope),
                Coherence = run.Get(Coherence),
            },
            MethodName.Pef => new PefMethod
            {
                Filter = run.Get(Filter),
                Variation = run.Get(Variation) ?? default,
                Training = run.Get(Training) ?? default,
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
            _ => new AutomaticMethod(),
        };
        var options = new InterpolationOptions { Factors = factors, Method = method, Threads = run.Threads };
        Describe(SurveyInterpolation.Run(input, run.Target(run.Paths[1]), options, keys, writing, run.Progress, run.Cancellation), name == MethodName.Auto, run);
    }
}
