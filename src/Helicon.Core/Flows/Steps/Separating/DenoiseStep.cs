using Helicon.Data;
using Helicon.Formats;
using Helicon.Noise;

namespace Helicon.Flows.Steps.Separating;

internal static class DenoiseStep
{
    private static readonly Setting<DenoisingMethod?> Method = Setting.Choice<DenoisingMethod>("method",
        "A local f-k Wiener filter that measures the noise, f-x prediction, or a mean along the structure that stops at faults. Default: wiener.");
    private static readonly Setting<double?> Window =
        Setting.Positive("window", "SECONDS", "wiener, fx: the length of the time windows. Default: 5 dominant periods; 8 for fx.");
    private static readonly Setting<int?> Reach =
        Setting.Integer("reach", "How many traces to either side have a say. Default: 18 for wiener, 4 for fx and 5 for structure; 8, 2 and 2 in a cube.");
    private static readonly Setting<string> Removed = Setting.Output("noise", "Also write what was removed.");

    public static Step Step { get; } = new(
        "denoise",
        "Attenuate random noise.",
        "Works on sections, gathers and cubes. Dead traces stay dead, and mutes stay zero. Headers are not changed.",
        "stack.sgy clean.sgy",
        [Operand.Input, Operand.Output],
        [Method, Window, Reach, Removed, ReportSettings.Report, .. PanelSteps.Common],
        Run)
    { Role = FlowRole.Rewrites, Shares = true, Check = run => run.Refuse("does not apply to --method structure", run.Get(Method) == DenoisingMethod.Structure ? [Window] : []) };

    private static void Run(Invocation run)
    {
        ReportSettings.Prepare(run);
        TraceReader input = PanelSteps.OpenInput(run);
        var options = new DenoisingOptions
        {
            Method = run.Get(Method) ?? default,
            Window = run.Get(Window) is { } seconds ? (int)Math.Ceiling(seconds / input.Layout.RequireInterval(input.Name)) : null,
            Reach = run.Get(Reach),
        };
        PanelSteps.Process(run, input, [new(run.Paths[1], KeepsOthers: true), .. run.All(Removed).Select(path => new PanelOutput(path))], job =>
        {
            Grid signal = Denoising.Apply(job.Data, options with { Threads = job.Threads }, null, run.Cancellation);
            return [signal, job.Data.Minus(signal)];
        });
        PanelSteps.Report(run, Step.Name, input);
    }
}
