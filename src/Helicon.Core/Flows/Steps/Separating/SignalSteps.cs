using Helicon.Data;
using Helicon.Formats;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Separating;

internal static class SignalSteps
{
    private static readonly Setting<double?> Interval = Setting.Positive("interval", "SECONDS", "The new sample interval.");
    private static readonly Setting<ResamplingKernel?> Kernel =
        Setting.Choice<ResamplingKernel>("kernel", "How values are found between samples. Default: spline5; for radial, spline3.");
    private static readonly Setting<double?> Velocity = Setting.Positive("velocity", "SPEED", "Pass events faster than this either way, tapering to nothing at 0.8 of it.");
    private static readonly Setting<double[]> Corners = new("slopes", "A,B,C,D",
        "Pass slopes from B to C, tapering to nothing at A and D, in samples per trace.", text => [.. text.Split(',').Select(Setting.ParseNumber)]);
    private static readonly Setting Reject = new("reject", null, "Remove the fan instead of passing it.");
    private static readonly Setting<Axis> Velocities = Setting.Range("velocities", "The velocities of the radial traces; negative ones lie on the side of negative offsets.");

    public static Step Resample { get; } = Step.Streaming(
        "resample",
        "Change the sample interval.",
        "For a longer interval, frequencies that would alias are removed first. Traces with NaN or infinity become zeros. Changes ns and dt.",
        "shots.sgy fine.sgy --interval 0.002",
        [Interval, Kernel],
        run =>
        {
            double interval = run.Get(Interval) ?? throw new ArgumentException("Give the new interval, as in --interval 0.002.");
            return input =>
            {
                run.Warn(input.Time.Length > 1
                    && interval > input.Time.Last - input.Time.Origin ? [$"an interval of {interval} leaves one sample in each trace. It is in seconds."] : []);
                return input.Map(TimeResampling.Process(interval, run.Get(Kernel) ?? ResamplingKernel.Spline5));
            };
        }) with
    { Required = [Interval] };

    public static Step Fan { get; } = new(
        "fan",
        "Pass or reject a fan of slopes with an f-k filter.",
        "Traces are taken as evenly spaced, and a cube is filtered line by line. An aliased event is judged by its alias. Headers are not changed.",
        "shots.sgy fast.sgy --velocity 1800",
        [Operand.Input, Operand.Output],
        [Velocity, Corners, Reject, .. PanelSteps.Common],
        RunFan)
    { Role = FlowRole.Rewrites, Shares = true, Check = CheckFan };

    public static Step Radial { get; } = new(
        "radial",
        "Transform gathers to radial traces, along lines x = v t, or back.",
        "Each gather becomes a trace for each velocity, with the header of its first live trace; offset holds the velocity. "
            + "For the ground-roll filter, see separate --method radial.",
        "shot.su radial.su --velocities -3000:3000:10",
        [Operand.Input, Operand.Output],
        [Velocities, Kernel, Transforms.Inverse, PanelSteps.Source, .. PanelSteps.Common],
        RunRadial)
    { Role = FlowRole.Rewrites, Shares = true, Check = run => Rows(run), Required = [Velocities] };

    private static Axis Rows(Invocation run) =>
        (run.Get(Velocities) ?? throw new ArgumentException("Give the velocities, as in --velocities -3000:3000:10.")) with { Label = "Velocity" };

    private static void CheckFan(Invocation run)
    {
        if (run.Has(Velocity) == run.Has(Corners) || run.Get(Corners) is { Length: not 4 })
        {
            throw new ArgumentException("Give either --velocity, or four --slopes.");
        }
    }

    private static void RunFan(Invocation run)
    {
        TraceReader input = PanelSteps.OpenInput(run);
        PanelSteps.Process(run, input, [new(run.Paths[1], KeepsOthers: true)], job =>
        {
            double edge = run.Get(Velocity) is { } velocity ? Math.Abs(job.Spacing()) / velocity / input.Layout.RequireInterval(input.Name) : 0;
            Fan fan = run.Get(Corners) is [double a, double b, double c, double d] ? new(a, b, c, d) : new(-edge / 0.8, -edge, edge, edge / 0.8);
            return [job.Data.With(FanFilter.For(job.Data.Shape, fan, run.Has(Reject)).Apply(job.Data.Samples)).MutedLike(job.Data)];
        });
    }

    private static void RunRadial(Invocation run)
    {
        Axis rows = Rows(run);
        ResamplingKernel kernel = run.Get(Kernel) ?? ResamplingKernel.Spline3;
        PanelOutput output = new(run.Paths[1], Rows: rows);
        if (!Transforms.TryInverse(run, output, (job, _) => RadialTraces.Inverse(job.Offsets(run.Get(PanelSteps.Source)), job.Data.Axes[^1], rows, kernel)))
        {
            TraceReader input = PanelSteps.OpenInput(run);
            input.Layout.RequireInterval(input.Name);
            PanelSteps.Process(run, input, [output], job =>
            {
                (var live, Axis time) = (new LiveGather(job.Data, job.Offsets(run.Get(PanelSteps.Source))), job.Data.Axes[^1]);
                return [new Grid([rows, time], RadialTraces.Transform(live.Offsets, time, rows, kernel).Apply(live.Data.Samples)).Scale(live.Scale)];
            });
        }
    }
}
