using Helicon.Data;

namespace Helicon.Flows.Steps.Files;

internal static class CompareStep
{
    private static readonly Setting<HeaderExpression> Where =
        CommonSettings.Where("Compare only the traces for which a formula over the other file's headers holds; \"duse == 3\" picks restored traces.");

    public static Step Step { get; } = new(
        "compare",
        "Measure how a file differs from a reference.",
        "Prints the signal-to-noise ratio, 10 log10 of the reference's energy over the difference's, and the size of the difference. "
            + "Traces are paired in file order. The exit status is 0 whether or not they differ.",
        "truth.sgy restored.sgy difference.sgy --where \"duse == 3\"",
        [new("reference", "The file taken as the truth."), new("other", "The file to judge."), new("difference", "Where to write the reference minus the other.", Least: 0)],
        [Where, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run);

    private static void Run(Invocation run)
    {
        string? difference = run.Paths is [_, _, string path] ? run.Target(path) : null;
        var result = TraceComparison.Run(run.Open(run.Paths[0]), run.Open(run.Paths[1]),
            difference, run.Get(Where), CommonSettings.Writing(run), run.Progress, run.Cancellation);
        run.Warn(result.Warnings);
        run.Warn(result.NotFinite > 0 ? [$"{Spelling.Count(result.NotFinite, "sample")} with NaN or infinity in either file are left out of the figures."] : []);
        run.Lines.Add(result.DifferingTraces == 0
            ? $"The samples of all {result.Traces} traces are the same."
            : $"{result.DifferingTraces} of {Spelling.Count(result.Traces, "trace")} differ.");
        run.Lines.AddRange(result.PeakDifference == 0
            ? []
            : [$"Signal-to-noise ratio {result.Snr:F2} dB; difference {result.RmsDifference:G5} rms, {result.PeakDifference:G5} at most."]);
        (run.Result["traces"], run.Result["differingTraces"], run.Result["notFinite"]) = (result.Traces, result.DifferingTraces, result.NotFinite);
        (run.Result["snr"], run.Result["rmsDifference"], run.Result["peakDifference"]) = (JsonLists.Number(result.Snr), result.RmsDifference, result.PeakDifference);
    }
}
