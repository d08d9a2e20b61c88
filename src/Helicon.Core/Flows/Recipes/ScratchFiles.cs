using Helicon.Flows.Jobs;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Work;

namespace Helicon.Flows.Recipes;

/// <summary>
/// The files through which a flow's traces reach the steps that do not stream. Each goes when the next has been filled from it, and a
/// resumed run goes on from the last.
/// </summary>
internal sealed class ScratchFiles(Job job) : IDisposable
{
    /// <summary>The purpose of the file to which a step writes its traces.</summary>
    public const string Output = "made";

    private const string Reached = "reached";

    private readonly string _stem = Path.Combine(job.Scratch ?? Path.GetTempPath(), $".helicon-{Guid.NewGuid():N}-");
    private readonly Dictionary<string, string> _places = [];
    private (string Path, TraceReader Reader)? _current;

    /// <summary>Names a new file for a step, in a format that loses nothing of the stream.</summary>
    public string Reserve(TraceStream stream, FlowEntry entry, string purpose)
    {
        string name = $"line{entry.Line}-{purpose}.{(!stream.HasHeaders ? "rsf" : stream.Layout.Source?.Format == FileFormat.Su ? "su" : "sgy")}";
        string path = job.Folder?.ScratchFile(name) ?? _stem + name;
        _places[path] = entry.Place;
        return path;
    }

    /// <summary>The file that the traces are in, if this step wrote it.</summary>
    public string? Made(FlowEntry entry) => Path.GetFileNameWithoutExtension(_current?.Path) == $"line{entry.Line}-{Output}" ? _current?.Path : null;

    public (string Path, TraceStream Stream) Save(TraceStream stream, FlowEntry entry, string purpose, int next)
    {
        string path = Reserve(stream, entry, purpose);
        stream.Write(path, new() { SampleFormat = Data.NumberFormat.Float32 }, Path.GetFileName(path));
        return (path, Open(path, stream, next));
    }

    /// <summary>Goes on from a file that has just been made, as a later run can too, at the step numbered <paramref name="next"/>.</summary>
    public TraceStream Open(string path, TraceStream before, int next)
    {
        Reach(next, path);
        return Switch(path, before);
    }

    /// <summary>Waits for the first rank. If the traces are in a file, it records that the steps before <paramref name="next"/> are done.</summary>
    public void Reach(int next, string? path) => job.Crew.Lead(() =>
    {
        if (path is not null)
        {
            job.Keep(Reached, Notes.Write(writer => writer.PutTexts([$"{next}", path, _places.GetValueOrDefault(path, "")])), _places.ContainsKey(path) ? [path, path + "@"] : []);
        }
    });

    /// <summary>Where an earlier run had got to: the next step, and its traces.</summary>
    public (int Next, string Path, TraceStream Stream)? Recall(TraceStream input)
    {
        byte[] note = job.Crew.Agree(job.Recall(Reached, 0) is { } known && File.Exists(Notes.Open(known).TakeTexts()[1]) ? known : []);
        if (note.Length == 0 || Notes.Open(note).TakeTexts() is not [string next, string path, string place])
        {
            return null;
        }

        _ = place.Length > 0 && _places.TryAdd(path, place);
        return (int.Parse(next, null), path, place.Length > 0 ? Switch(path, input) : input);
    }

    /// <summary>Puts the place in the flow for the name of any scratch file.</summary>
    public string Named(string message) => _places.Aggregate(message, (text, file) => text.Replace(file.Key, file.Value, StringComparison.Ordinal));

    public T Naming<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SeismicDataException problem) when (Named(problem.Message) != problem.Message)
        {
            throw new SeismicDataException(Named(problem.Message), problem);
        }
    }

    /// <summary>A job's folder looks after its own files.</summary>
    public void Dispose()
    {
        _current?.Reader.Dispose();
        _places.Keys.Where(_ => job.Folder is null).ToList().ForEach(Remove);
    }

    /// <summary>The output is still to be stored as the flow's input was.</summary>
    private TraceStream Switch(string path, TraceStream before)
    {
        var reader = TraceReader.Open(path, null, before.Context.Workers.Cancellation);
        _current?.Reader.Dispose();
        Remove(_current?.Path);
        _current = (path, reader);
        return TraceStream.Of(reader, before.Context) with { Name = _places[path], Layout = reader.Layout with { Source = before.Layout.ForNewSamples().Source, Pair = null } };
    }

    private void Remove(string? path)
    {
        if (path is not null && job.Crew.Leads)
        {
            File.Delete(path);
            File.Delete(path + "@");
        }
    }
}
