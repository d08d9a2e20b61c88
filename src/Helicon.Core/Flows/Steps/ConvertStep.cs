namespace Helicon.Flows.Steps;

internal static class ConvertStep
{
    public static Step Step { get; } = new(
        "convert",
        "Write a file in another format.",
        "Traces keep their order. NumPy, RSF, SEPlib and raw files have no trace headers. SEG-Y to SEG-Y is byte for byte, unless ns or dt is wrong.",
        "shots.sgy shots.npy",
        [Operand.Input, Operand.Output],
        [.. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run);

    /// <summary>Words the result of any step that writes traces.</summary>
    public static void Describe(WriteReport report, Invocation run)
    {
        run.Warn(report.Warnings);
        run.Result["traces"] = report.Traces;
    }

    private static void Run(Invocation run) =>
        Describe(TraceCopying.Convert(run.Open(run.Paths[0]), run.Target(run.Paths[1]), CommonSettings.Writing(run), run.Progress, run.Cancellation), run);
}
