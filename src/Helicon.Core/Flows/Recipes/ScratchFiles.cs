using Helicon.Flows.Streams;
using Helicon.Formats;

namespace Helicon.Flows.Recipes;

/// <summary>The files through which a flow's traces reach the steps that do not stream. Each goes when the next has been filled from it.</summary>
internal sealed class ScratchFiles(string? folder) : IDisposable
{
    private readonly Dictionary<string, string> _places = [];
    private (string Path, TraceReader Reader)? _current;

    public string? Folder { get; } = folder is null || Directory.Exists(folder) ? folder : throw new DirectoryNotFoundException($"{folder}: there is no such folder.");

    /// <summary>Names a new file, in a format that loses nothing of the stream.</summary>
    public string Reserve(TraceStream stream, string place)
    {
        string extension = !stream.HasHeaders ? "rsf" : stream.Layout.Source?.Format == FileFormat.Su ? "su" : "sgy";
        string path = Path.Combine(Folder ?? Path.GetTempPath(), $".helicon-{Guid.NewGuid():N}.{extension}");
        _places[path] = place;
        return path;
    }

    public (string Path, TraceStream Stream) Save(TraceStream stream, string place)
    {
        string path = Reserve(stream, place);
        TraceCopying.Write(stream.Traces(), path, stream.Layout, new() { SampleFormat = Data.NumberFormat.Float32 }, stream.Context.Workers.Cancellation);
        return (path, Open(path, stream));
    }

    /// <summary>Goes on from a file. The output is still to be stored as the flow's input was.</summary>
    public TraceStream Open(string path, TraceStream before)
    {
        var reader = TraceReader.Open(path, null, before.Context.Workers.Cancellation);
        _current?.Reader.Dispose();
        Remove(_current?.Path);
        _current = (path, reader);
        return TraceStream.Of(reader, before.Context) with { Name = _places[path], Layout = reader.Layout with { Source = before.Layout.ForNewSamples().Source, Pair = null } };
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

    public void Dispose()
    {
        _current?.Reader.Dispose();
        _places.Keys.ToList().ForEach(Remove);
    }

    private static void Remove(string? path)
    {
        if (path is not null)
        {
            File.Delete(path);
            File.Delete(path + "@");
        }
    }
}
