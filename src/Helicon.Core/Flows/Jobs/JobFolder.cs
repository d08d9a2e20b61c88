using Helicon.Formats.Storage;
using Helicon.Work;

namespace Helicon.Flows.Jobs;

/// <summary>
/// The folder beside the output that holds a job's journal, its scratch files and the output itself until that is whole. It is made when first
/// needed, so a command that is refused does not disturb an earlier run's work. Only the first rank makes or removes anything.
/// </summary>
internal sealed class JobFolder : IDisposable
{
    private const string Ending = ".unfinished", JournalName = "journal.jsonl";

    private readonly JobRequest _request;
    private readonly string _tag;
    private readonly bool _leads;
    private readonly Action<string> _warn;
    private readonly Dictionary<string, string> _identity;
    private Journal? _journal;

    public JobFolder(JobRequest request, bool leads, Action<string> warn)
    {
        string target = OutputFile.TargetOf(request.Output), name = Path.GetFileName(target);
        (_request, _leads, _warn, _tag, _identity) = (request, leads, warn, $"{Extent.Digest(target):x8}", leads ? request.Identity() : []);
        Home = Path.Combine(Path.GetDirectoryName(target)!, (name.Length > 60 ? $"{name[..50]}.{_tag}" : name) + Ending);
    }

    public string Home { get; }

    /// <summary>Null on other ranks.</summary>
    public Journal? Journal => !_leads ? null : _journal ??= StartAfresh();

    /// <summary>Whether there is work to go on from.</summary>
    public bool HasWork => _journal?.HasWork == true;

    private string JournalPath => Path.Combine(Home, JournalName);

    private string Scratch => _request.Scratch is { } other ? Path.Combine(Path.GetFullPath(other), $"helicon.{_tag}{Ending}") : Home;

    /// <summary>Takes up an earlier run's work, if there is any.</summary>
    public void Resume()
    {
        if (!_leads || !File.Exists(JournalPath))
        {
            return;
        }

        var journal = new Journal(JournalPath, _request.Output);
        Dictionary<string, string>? earlier = journal.Identity;
        string? changed = earlier?.Keys.Union(_identity.Keys).FirstOrDefault(key => earlier.GetValueOrDefault(key) != _identity.GetValueOrDefault(key));
        if (earlier is not null && changed is null)
        {
            _journal = journal;
            return;
        }

        journal.Dispose();
        _ = changed is null ? 0 : throw new SeismicDataException(
            $"{_request.Output}: the unfinished run cannot be resumed, because {changed} has changed. Put it back, or leave out --resume to start again.");
    }

    /// <summary>The path of a scratch file.</summary>
    public string ScratchFile(string name)
    {
        if (Journal is { } journal && Scratch != Home)
        {
            journal.Own(Scratch);
            Directory.CreateDirectory(Scratch);
        }

        return Path.Combine(Scratch, name);
    }

    /// <summary>Where a file is written until it is whole, which must be on its own file system.</summary>
    public string PartialOf(string target)
    {
        (string folder, string name) = (Path.GetDirectoryName(target)!, $"{Extent.Digest(target):x8}.partial");
        string path = folder == Home || folder == Path.GetDirectoryName(Home) ? Path.Combine(Home, name) : Path.Combine(folder, $".helicon.{_tag}.{name}");
        if (Journal is { } journal && Path.GetDirectoryName(path) != Home)
        {
            journal.Own(path);
        }

        return path;
    }

    /// <summary>Removes the scratch files that match a pattern, apart from one.</summary>
    public void Clear(string pattern, string? kept = null) =>
        Array.ForEach(_journal is not null && Directory.Exists(Scratch) ? [.. Directory.GetFiles(Scratch, pattern).Except([kept ?? ""])] : Array.Empty<string>(), File.Delete);

    public void Remove()
    {
        if (_journal is not null)
        {
            // The lock is held until nothing else is left.
            Empty(_journal);
            Dispose();
            File.Delete(JournalPath);
            TryRemoveFolder(Home);
        }
    }

    public void Dispose()
    {
        _journal?.Dispose();
        _journal = null;
    }

    private static void TryRemoveFolder(string path)
    {
        try
        {
            Directory.Delete(path, recursive: true);
        }
        catch (IOException)
        {
            // NFS keeps a file that another rank still has open. Only an empty folder is left, and the next run takes it over.
        }
    }

    private Journal StartAfresh()
    {
        try
        {
            if (!Directory.Exists(Path.GetDirectoryName(Home)))
            {
                throw new IOException($"{_request.Output}: its folder does not exist.");
            }

            if (File.Exists(Home) || (Directory.CreateDirectory(Home).EnumerateFileSystemInfos().Any(entry => entry.Name[0] != '.') && !File.Exists(JournalPath)))
            {
                throw new IOException($"{Home}: Helicon needs this name for its unfinished work, but did not make what has it now. Move that away.");
            }

            var journal = new Journal(JournalPath, _request.Output);
            if (journal.HasWork)
            {
                _warn($"{_request.Output}: the work of an unfinished run is discarded. --resume would have gone on from it.");
            }

            Empty(journal);
            journal.Restart(_identity);
            return journal;
        }
        catch (UnauthorizedAccessException problem)
        {
            throw new IOException($"{_request.Output}: there is no permission to write there.", problem);
        }
    }

    private void Empty(Journal journal)
    {
        // A journal is only text, so it is believed only about names that this job would have chosen.
        foreach (string path in journal.Owned.Where(path => Path.GetFileName(path).Contains($"helicon.{_tag}.", StringComparison.Ordinal))
            .Concat(Directory.GetFiles(Home).Except([JournalPath])).Where(Path.Exists))
        {
            (Directory.Exists(path) ? TryRemoveFolder : (Action<string>)File.Delete)(path);
        }
    }
}
