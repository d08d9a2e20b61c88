using Helicon.Flows.Steps;

namespace Helicon.Cli;

internal static class Catalogue
{
    /// <summary>Every command, in the order of the help.</summary>
    public static IReadOnlyList<Step> Steps { get; } =
    [
        DemoStep.Step, InterpolateStep.Step, InfoStep.Step, PlotStep.Step, ConvertStep.Step,
        HeadersStep.Step, SelectStep.Step, SortStep.Step, MergeStep.Step, CompareStep.Step, SignalSteps.Resample,
        SlopeSteps.Slope, SlopeSteps.Faults, SteeringSteps.Smooth, SteeringSteps.Steer,
        DenoiseStep.Step, SeparateStep.Step, SignalSteps.Fan, SignalSteps.Radial, RadonSteps.Radon, RadonSteps.Demultiple,
        SpectralSteps.Fourier, SpectralSteps.Factorize,
    ];
}
