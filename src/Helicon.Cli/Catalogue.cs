using Helicon.Cli.Completion;
using Helicon.Flows.Steps;

namespace Helicon.Cli;

/// <summary>Every command: the library's steps, and those that only the tool has.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<StepGroup> Groups { get; } =
    [
        new("Start here", [DemoStep.Step]),
        .. AllSteps.Groups.Select(group => group.Title == AllSteps.Files ? group with { Steps = [group.Steps[0], PlotStep.Step, .. group.Steps.Skip(1)] } : group),
        new("Automate", [RunStep.For([.. AllSteps.List, PlotStep.Step]), CompletionStep.Step]),
    ];

    public static IReadOnlyList<Step> Steps { get; } = [.. Groups.SelectMany(group => group.Steps)];
}
