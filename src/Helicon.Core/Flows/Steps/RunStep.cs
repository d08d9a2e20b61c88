using Helicon.Flows.Recipes;

namespace Helicon.Flows.Steps;

internal static class RunStep
{
    private static readonly Setting<string> Input = Setting.File("input", "Read this instead of the flow's input. - is a pipe.");
    private static readonly Setting<string> Output = Setting.Output("output", "Write this instead of the flow's output. - is an SU stream.");
    private static readonly Setting Check = new("check", null, "Only check the flow, and list its steps.");
    private static readonly Setting<string> Scratch =
        new("scratch", "FOLDER", "Where traces wait when a step must see them all. It needs room for two copies. Default: the output's folder.", text => text);

    /// <summary>Declares the step that runs flows made of <paramref name="steps"/>.</summary>
    public static Step For(IReadOnlyList<Step> steps) => new(
        "run",
        "Run the steps of a flow file, in one process.",
        "A flow is TOML: input and output, then a [[step]] for each command, with its name and its options without their dashes. Paths are relative to the flow file. "
            + "The whole file is checked first. The output records the steps: in the text header of SEG-Y, and otherwise in a file beside it that ends in .history.",
        "line.toml",
        [new("flow", "The flow file.")],
        [Input, Output, Check, Scratch, ReportSettings.Report],
        run =>
        {
            var options = new FlowOptions
            {
                Input = run.Get(Input),
                Output = run.Get(Output),
                ScratchFolder = run.Get(Scratch),
                Memory = run.Get(JobSettings.Memory),
                Resume = run.Has(JobSettings.Resume),
                Report = run.Get(ReportSettings.Report),
                CheckOnly = run.Has(Check),
            };
            new FlowRunner(FlowFile.Read(run.Paths[0], steps), options, run).Run();
        })
    { Shares = true, StartsOwnJob = true };
}
