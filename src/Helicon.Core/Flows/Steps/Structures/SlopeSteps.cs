using Helicon.Data;
using Helicon.Formats;
using Helicon.PlaneWaves;

namespace Helicon.Flows.Steps.Structures;

internal static class SlopeSteps
{
    private static readonly Setting<bool?> Axis = Setting.Choice("along",
        "In a cube, measure from trace to trace along a line, or from line to line. Default: traces; for faults, both.", ("traces", false), ("lines", true)) with
    { Alias = "axis" };
    private static readonly Setting<double[]> Radius = Setting.Positives("radius",
        "How far data have a say in a slope, in traces along each axis, then samples. Default: 6 traces (4 in a cube) by 2 dominant periods; "
        + "twice that for two slopes, and four times for faults.");
    private static readonly Setting<int?> Order =
        Setting.Integer("order", "The destructor has 2N+1 points on each trace: 1 and 2 are the 3- and 5-point filters. Default: to suit the steepest slope.");
    private static readonly Setting<int?> Stretch = Setting.Integer("point-spacing", "Space the destructor's points N samples apart, for steep, aliased events. Default: 1.") with { Alias = "stretch" };
    private static readonly Setting<double?> MaxSlope =
        Setting.Positive("max-slope", "SAMPLES", "The steepest slope to look for, in samples per trace. Default: one dominant period.");
    private static readonly Setting<string> Second = Setting.Output("second", "Measure two crossing slopes: the greater goes to the output, and the lesser here.");
    private static readonly Setting<string> Mask = Setting.File("mask", "A file of the same size that is zero at samples to ignore.");

    /// <summary>The options of any step that measures slopes.</summary>
    public static IReadOnlyList<Setting> Measuring => [Radius, Order, Stretch, MaxSlope];

    public static Step Slope { get; } = new(
        "slope",
        "Measure the local slope of events.",
        "Slopes are in samples per trace, positive where an event is later on the next trace. They are carried smoothly across dead traces and mutes. "
            + "No starting slope is needed.",
        "stack.sgy slopes.sgy",
        [Operand.Input, Operand.Output],
        [Second, Axis, Mask, .. Measuring, .. PanelSteps.Common],
        RunSlope)
    { Role = FlowRole.Rewrites, Shares = true };

    public static Step Faults { get; } = new(
        "faults",
        "Remove what follows the local slope, leaving faults and diffractions.",
        "Writes the output of the plane-wave destructor. For a cube it is the length of the vector of the outputs along both axes.",
        "stack.sgy faults.sgy",
        [Operand.Input, Operand.Output],
        [Axis, .. Measuring, .. PanelSteps.Common],
        run => PanelSteps.Process(run, PanelSteps.OpenInput(run), [new(run.Paths[1])], job => [Slopes.Residual(job.Data, Options(run, job), run.Cancellation)]))
    { Role = FlowRole.Rewrites, Shares = true };

    public static SlopeOptions Options(Invocation run, PanelJob job) => new()
    {
        Axis = run.Get(Axis) switch
        {
            true => job.Data.Shape.Rank == 3 ? 0 : throw new ArgumentException("--along lines needs a cube."),
            false => job.Data.Shape.Rank - 2,
            null => null,
        },
        Radius = run.Get(Radius),
        Order = run.Get(Order),
        Stretch = run.Get(Stretch) ?? 1,
        MaxSlope = run.Get(MaxSlope),
        Threads = job.Threads,
    };

    private static void RunSlope(Invocation run)
    {
        TraceReader input = PanelSteps.OpenInput(run);
        TraceReader? mask = run.Get(Mask) is { } path ? PanelSteps.OpenCompanion(run, path, input) : null;
        PanelSteps.Process(run, input, run.Get(Second) is { } second ? [new(run.Paths[1]), new(second)] : [new(run.Paths[1])], job =>
        {
            bool[] known = mask is null ? [] : Array.ConvertAll(job.Companion(mask).Samples, value => value != 0);
            if (!run.Has(Second))
            {
                return [Slopes.Estimate(job.Data, known, Options(run, job), run.Cancellation)];
            }

            (Grid greater, Grid lesser) = Slopes.EstimateTwo(job.Data, known, Options(run, job), run.Cancellation);
            return [greater, lesser];
        });
    }
}
