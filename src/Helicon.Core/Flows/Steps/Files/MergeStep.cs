using Helicon.Formats.Storage;

namespace Helicon.Flows.Steps.Files;

internal static class MergeStep
{
    private static readonly Setting Overwrite =
        new("overwrite", null, "Replace an output that exists. It is not the default, because a forgotten output would make the last input the output.");

    public static Step Step { get; } = new(
        "merge",
        "Join files, one after another.",
        "The inputs may differ in format but not in sampling. No trace header is changed; the first input supplies the file header.",
        "shot1.sgy shot2.sgy line.sgy",
        [new("files", "The files to read, and last the file to write.", Least: 2, Most: 100_000)],
        [Overwrite, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run);

    private static void Run(Invocation run)
    {
        string output = run.Target(run.Paths[^1]);
        if (!run.Has(Overwrite) && ByteSource.HasContent(output))
        {
            throw new ArgumentException($"{output} is the last file named, so it is the output, but it exists. Name a new file last, or give --overwrite.");
        }

        run.Wrote(TraceMerging.Run([.. run.Paths.SkipLast(1).Select(path => run.Open(path))],
            output, CommonSettings.Writing(run), run.Progress, run.Cancellation));
    }
}
