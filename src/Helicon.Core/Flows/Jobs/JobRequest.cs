using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Work;

namespace Helicon.Flows.Jobs;

/// <summary>Everything that decides a job's result.</summary>
/// <param name="Output">The file that the job is known by.</param>
/// <param name="Inputs">The files that it reads.</param>
/// <param name="Options">The rest, each under the name by which a user knows it.</param>
internal sealed record JobRequest(string Output, IReadOnlyList<string> Inputs, IReadOnlyList<(string Name, string Value)> Options)
{
    // Files up to this size are summed whole; of larger ones, this many runs.
    private const int Whole = 1 << 24, Runs = 64, RunBytes = 1 << 14;

    /// <summary>Where large scratch files go, if not beside the output.</summary>
    public string? Scratch { get; init; }

    public bool UsesPipe => Inputs.Append(Output).Any(FileKinds.IsStream);

    /// <summary>What must be the same for the work of one run to serve another.</summary>
    public Dictionary<string, string> Identity()
    {
        // Results may differ in their last bits between builds, and between widths of vector.
        Dictionary<string, string> identity = new() { ["the build of Helicon"] = $"{typeof(JobRequest).Module.ModuleVersionId} {Lanes.Count}" };
        foreach ((string name, string value) in Options.Append(("--scratch", Scratch ?? "")).Concat(Inputs.SelectMany(WithSamples).Select(path => (path, Fingerprint(path)))))
        {
            identity[name] = value;
        }

        return identity;
    }

    /// <summary>An RSF or SEPlib header names the file with the samples.</summary>
    private static string[] WithSamples(string path)
    {
        try
        {
            using TraceReader? header = new FileInfo(path) is { Exists: true, Length: < 1 << 16 } ? TraceReader.Open(path) : null;
            return header?.Layout.Pair is var (_, samples) ? [path, samples] : [path];
        }
        catch (Exception problem) when (problem is SeismicDataException or ArgumentException or IOException)
        {
            // It is a table, or the step will say what is wrong with it.
            return [path];
        }
    }

    private static string Fingerprint(string path)
    {
        if (!File.Exists(path))
        {
            return "absent";
        }

        using FileStream file = ByteSource.OpenStream(path);
        (uint sum, byte[] run, long step) = (0, new byte[RunBytes], file.Length <= Whole ? RunBytes : (file.Length - RunBytes) / (Runs - 1));
        for (long offset = 0; offset < file.Length; offset += step)
        {
            sum = Extent.Sum(sum, run.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, run, offset)));
        }

        return $"{file.Length} {File.GetLastWriteTimeUtc(file.SafeFileHandle):O} {sum:x8}";
    }
}
