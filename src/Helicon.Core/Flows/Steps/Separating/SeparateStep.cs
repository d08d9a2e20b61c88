using Helicon.Data;
using Helicon.Flows.Steps.Structures;
using Helicon.Formats;
using Helicon.Helix;
using Helicon.Noise;

namespace Helicon.Flows.Steps.Separating;

internal static class SeparateStep
{
    private const double UsualFrequency = 18;

    private static readonly Setting<MethodName?> Method = Setting.Choice<MethodName>("method",
        "Two crossing slopes; slope and frequency together; prediction-error filters; or the low frequencies of radial traces. Default: slopes.");
    private static readonly Setting<NoiseSlope?> Which = Setting.Choice<NoiseSlope>("noise-slope", "slopes: which of the two is the noise. Default: steeper.");
    private static readonly Setting<double?> Frequency =
        Setting.Positive("frequency", "HZ", "ground-roll, pef: the noise lies mostly below this. Default: 18. radial: the same, in the radial traces. Default: 8.");
    private static readonly Setting<string> Model =
        Setting.File("noise-model", "pef: a rough estimate of the noise, of the same size. Default: the frequencies below --frequency.");
    private static readonly Setting<int[]> Filter = Setting.Integers("filter", "pef: the filters' size in traces, then samples. Default: 2 traces by 3 dominant periods.");
    private static readonly Setting<double?> Velocity = Setting.Positive("velocity", "SPEED", "radial: the velocity of the fastest ground roll.");
    private static readonly Setting<double?> Epsilon = Setting.Positive("epsilon", "X", "More leaves more in the signal. Default: 1.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Conjugate-gradient iterations. Default: 200; 60 for ground-roll.");

    private enum MethodName
    {
        Slopes,
        GroundRoll,
        Pef,
        Radial,
    }

    public static Step Step { get; } = new(
        "separate",
        "Split a gather or a section into signal and coherent noise.",
        "The two outputs sum to the input. Headers are not changed.",
        "shot.su signal.su noise.su --method ground-roll",
        [Operand.Input, new("signal", "Where to write the signal."), new("noise", "Where to write the noise.")],
        [Method, Which, Frequency, Model, Filter, Velocity, PanelSteps.Source, Epsilon, Iterations, .. SlopeSteps.Measuring, ReportSettings.Report, .. PanelSteps.Common],
        Run)
    { Role = FlowRole.Rewrites, Shares = true, Check = Check };

    private static void Check(Invocation run)
    {
        MethodName method = run.Get(Method) ?? default;
        _ = method != MethodName.Radial || run.Has(Velocity) ? 0 : throw new ArgumentException("--method radial needs --velocity.");
        run.Refuse("belongs to --method slopes", method == MethodName.Slopes ? [] : [Which, .. SlopeSteps.Measuring]);
        run.Refuse("belongs to --method pef", method == MethodName.Pef ? [] : [Model, Filter]);
        run.Refuse("belongs to --method radial", method == MethodName.Radial ? [] : [Velocity, PanelSteps.Source]);
        run.Refuse("does not apply to this method", method == MethodName.Radial ? [Epsilon, Iterations] : method == MethodName.Slopes || run.Has(Model) ? [Frequency] : []);
    }

    private static void Run(Invocation run)
    {
        MethodName method = run.Get(Method) ?? default;
        ReportSettings.Prepare(run);
        TraceReader input = PanelSteps.OpenInput(run);
        TraceReader? model = run.Get(Model) is { } path ? PanelSteps.OpenCompanion(run, path, input) : null;
        _ = method == MethodName.Slopes || model is not null ? 0 : input.Layout.RequireInterval(input.Name);
        PanelSteps.Process(run, input, [new(run.Paths[1], KeepsOthers: true), new(run.Paths[2])], job =>
        {
            var usual = new SeparationOptions { Threads = job.Threads };
            SeparationOptions options = usual with { Epsilon = run.Get(Epsilon) ?? usual.Epsilon, Iterations = run.Get(Iterations) };
            Grid NoiseModel() => model is null ? GroundRoll.Below(job.Data, run.Get(Frequency) ?? UsualFrequency) : job.Companion(model);
            Separated parts = method switch
            {
                MethodName.Slopes => Separation.BySlopes(job.Data, run.Get(Which) ?? default, SlopeSteps.Options(run, job), options, run.Cancellation),
                MethodName.GroundRoll => GroundRoll.BySlopeAndFrequency(job.Data, run.Get(Frequency) ?? UsualFrequency, options, run.Cancellation),
                MethodName.Pef => Separation.ByPefs(job.Data, NoiseModel(), run.Get(Filter) is { } size ? Stencil.Box(size) : null, options, run.Cancellation),
                _ => GroundRoll.ByRadialTraces(job.Data, job.Offsets(run.Get(PanelSteps.Source)), run.Get(Velocity)!.Value, run.Get(Frequency) ?? 8),
            };
            return [parts.Signal, parts.Noise];
        });
        PanelSteps.Report(run, Step.Name, input);
    }
}
