using Helicon.Work;

namespace Helicon.Flows.Streams;

/// <summary>What all the stages of one job share.</summary>
/// <param name="Workers">The threads.</param>
/// <param name="Passes">The progress.</param>
/// <param name="Scratch">The folder for data that must be read twice; null for the system's.</param>
internal sealed record StreamContext(Workers Workers, Passes Passes, string? Scratch)
{
    public List<string> Warnings { get; } = [];

    /// <summary>Scratch data go beside the output, whose disk has room for one copy already.</summary>
    public static string? FolderOf(string output) =>
        output == "-" || output.StartsWith("/dev/", StringComparison.Ordinal) ? null : Path.GetDirectoryName(Path.GetFullPath(output));

    public static StreamContext For(string output, int threads, IProgress<double>? progress, CancellationToken cancellation) =>
        new(new(threads, cancellation), new(progress), FolderOf(output));
}
