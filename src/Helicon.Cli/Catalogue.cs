using Helicon.Flows.Steps;

namespace Helicon.Cli;

internal static class Catalogue
{
    private static readonly Step[] Others = [DemoStep.Step, .. AllSteps.List.Take(2), PlotStep.Step, .. AllSteps.List.Skip(2)];

    /// <summary>Every command, in the order of the help.</summary>
    public static IReadOnlyList<Step> Steps { get; } = [.. Others[..2], RunStep.For(Others), .. Others[2..]];
}
