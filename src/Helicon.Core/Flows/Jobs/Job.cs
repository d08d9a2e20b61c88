using Helicon.Formats.Storage;
using Helicon.Work;
using Helicon.Work.Ranks;

namespace Helicon.Flows.Jobs;

/// <summary>A crew, and the files that it works with. Without a folder, it has one rank and cannot be resumed.</summary>
internal sealed class Job : IStore
{
    private const string ShelfEnding = ".shelf";

    private readonly bool _spansMachines;

    public Job(Workers workers, MemoryBudget budget, string? scratch, JobFolder? folder = null, Cluster? cluster = null) =>
        (Crew, Scratch, Folder, _spansMachines) = (new(workers, budget, this, cluster), scratch, folder, cluster is not null && cluster.LocalSize < cluster.Size);

    public Crew Crew { get; }

    public JobFolder? Folder { get; }

    /// <summary>The folder for data that must be read twice; null for the system's.</summary>
    public string? Scratch { get; }

    /// <summary>Whether streamed traces wait on disk between stages, which lets ranks share them and a later run go on from there.</summary>
    public bool KeepsStages { get; init; }

    /// <summary>Told when a stage's traces have been kept, after which a later run may skip all that led to them.</summary>
    public Action? Kept { get; set; }

    public bool IsLasting => Folder is not null;

    public List<string> Warnings { get; } = [];

    /// <summary>Scratch data go beside the output, whose disk has room for one copy already.</summary>
    public static string? FolderOf(string output) =>
        output == "-" || output.StartsWith("/dev/", StringComparison.Ordinal) ? null : Path.GetDirectoryName(Path.GetFullPath(output));

    public static Job Alone(string output, int threads, CancellationToken cancellation) => new(new(threads, cancellation), MemoryBudget.OfMachine(), FolderOf(output));

    /// <summary>The same threads, budget and scratch folder, for work that one rank does from start to end.</summary>
    public Job Unshared() => new(Crew.Workers, Crew.Budget, Scratch);

    public byte[]? Recall(string name, int piece) => Folder?.Journal?.Recall(name, piece);

    public void Record(string name, int piece, byte[] note) => Folder?.Journal?.Record(name, piece, note);

    public IShelf? Shelf(string name, long bytes) => Folder is not null ? Open(ShelfPath(name), ShelfPath(name), bytes)
        : bytes > Math.Min(1 << 28, Crew.Budget.ForData / 8) ? new ShelfFile(Scratch ?? Path.GetTempPath(), () => ByteSource.CreateTemporary(Scratch), isRemote: false) : null;

    /// <summary>Names the stand-in of a file that is written from start to end, so that a killed run leaves it where the next will find it.</summary>
    public Func<string, string>? Partials => Folder is null ? null : target =>
    {
        string path = Folder.PartialOf(target);
        File.Delete(path);
        return path;
    };

    public void Drop(string name) => File.Delete(ShelfPath(name));

    public string ShelfPath(string name) => Folder!.ScratchFile($"{Extent.Digest(name):x8}{ShelfEnding}");

    /// <summary>Opens a file that all ranks write, and on the first rank makes it.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="path">Its path.</param>
    /// <param name="bytes">The size that it will reach.</param>
    public ShelfFile Open(string name, string path, long bytes)
    {
        if (Crew.Leads)
        {
            using FileStream file = ShelfFile.Open(path, create: true);
            ShelfFile.RequireRoom(name, Path.GetDirectoryName(path)!, bytes - file.Length);
        }

        return new(name, () => ShelfFile.Open(path, create: false), _spansMachines);
    }

    /// <summary>Records that a scratch file is whole, and drops the shelves that led to it. It is flushed first, since no checksum vouches for it.</summary>
    public void Keep(string name, byte[] note, params string[] paths)
    {
        if (Folder?.Journal is not null)
        {
            foreach (string path in paths.Where(File.Exists))
            {
                using FileStream file = ShelfFile.Open(path, create: false);
                file.Flush(flushToDisk: true);
            }

            Kept?.Invoke();
            Record(name, 0, note);
            Folder.Clear("*" + ShelfEnding, paths.FirstOrDefault());
        }
    }
}
