using Helicon.Data;
using Helicon.Formats.Npy;
using Helicon.Formats.Rsf;
using Helicon.Formats.Segy;
using Helicon.Formats.Storage;
using Helicon.Formats.Su;

namespace Helicon.Formats;

/// <summary>
/// Writes traces one by one. The file appears under its name only on <see cref="Complete"/>; until then, and if the
/// writer is disposed without it, any file of that name is untouched. The path may therefore be the input's.
/// </summary>
public sealed class TraceWriter : IDisposable
{
    private readonly TraceSink _sink;
    private readonly string _path;

    private TraceWriter(TraceSink sink, string path) => (_sink, _path) = (sink, path);

    /// <summary>What could not be stored exactly.</summary>
    public IReadOnlyList<string> Warnings => _sink.Findings.Warnings;

    /// <summary>The number of traces written.</summary>
    public long Count => _sink.Count;

    internal TraceSink Sink => _sink;

    /// <summary>Starts a file, or an SU stream on standard output for "-".</summary>
    public static TraceWriter Create(string path, TraceLayout layout, WriteOptions? options = null) => Create(path, layout, options, null);

    /// <summary>Writes a grid as a whole file, and returns any warnings.</summary>
    public static IReadOnlyList<string> WriteGrid(string path, Grid grid, WriteOptions? options = null)
    {
        var layout = new TraceLayout(grid.Axes[^1]) { Space = grid.Axes[..^1], IsVector = grid.Shape.Rank == 1 };
        using TraceWriter writer = Create(path, layout, options);
        for (int trace = 0; trace < grid.Shape.Traces; trace++)
        {
            writer.Write(new(GridHeaders.For(trace, layout), [.. grid.Trace(trace)]));
        }

        writer.Complete();
        return writer.Warnings;
    }

    /// <summary>Appends a trace. The writer sets the sample count and interval in its own copy of the header.</summary>
    public void Write(Trace trace) => _sink.Write(trace);

    /// <summary>Finishes the file and gives it its name. A history that a flow left beside an earlier file of that name goes with that file.</summary>
    public void Complete()
    {
        _sink.Complete();
        if (HistoryBeside(_path) is { } stale)
        {
            File.Delete(stale);
        }
    }

    /// <inheritdoc/>
    public void Dispose() => _sink.Dispose();

    internal static TraceWriter Create(string path, TraceLayout layout, WriteOptions? options, Func<string, string>? partialOf)
    {
        TraceSink sink = SinkFor(path, layout, options);
        sink.PartialOf = partialOf;
        try
        {
            sink.Begin();
            return new(sink, path);
        }
        catch
        {
            sink.Dispose();
            throw;
        }
    }

    /// <summary>Chooses how traces are stored, and opens nothing.</summary>
    internal static TraceSink SinkFor(string path, TraceLayout layout, WriteOptions? options)
    {
        options ??= new();
        FileFormat format = FormatOf(path, options);
        StoredAs? same = layout.Source?.Format == format ? layout.Source : null;
        var stored = new StoredAs(
            format,
            options.SampleFormat ?? (format == FileFormat.Segy && same?.Samples is { } kept and not NumberFormat.Float16 ? kept : NumberFormat.Float32),
            options.ByteOrder ?? (format is FileFormat.Segy or FileFormat.Su ? same?.Order : null)
                ?? (format is FileFormat.Segy or FileFormat.Su or FileFormat.Sep ? ByteOrder.Big : ByteOrder.Little));
        if (format.StoresHeaders() && layout.IsComplex)
        {
            throw new SeismicDataException($"{path}: {format.Name()} cannot hold complex samples; write .npy or .rsf.");
        }

        return format switch
        {
            FileFormat.Segy => new SegySink(path, layout, stored),
            FileFormat.Su => new SuSink(path, layout, stored),
            FileFormat.Npy => new NpySink(path, layout, stored),
            FileFormat.Rsf or FileFormat.Sep => new RsfSink(path, layout, stored, options.Packed || path == "-" || path.EndsWith(".hh", StringComparison.OrdinalIgnoreCase)),
            FileFormat.Raw => new TraceSink(path, layout, stored),
            _ => throw new ArgumentException($"{path}: traces cannot be written as a {format.Name()} file. Use .sgy, .su, .npy, .rsf, .H or .bin; the headers command lists headers as a table."),
        };
    }

    /// <summary>The file beside another in which a flow has listed its steps, if there is one.</summary>
    internal static string? HistoryBeside(string path) =>
        ByteSource.HasContent(path + ".history") && File.ReadLines(path + ".history").First().Split(' ') is ["helicon", _, "ran", ..] ? path + ".history" : null;

    internal static FileFormat FormatOf(string path, WriteOptions? options) => options?.Format ?? FileFormats.OfPath(path)
        ?? throw new ArgumentException($"{path}: the extension names no format. Use .sgy, .su, .npy, .rsf, .H or .bin, or give --out-format.");
}
