using System.Buffers;
using Helicon.Data;
using Helicon.Formats.Storage;
using Helicon.Formats.Su;

namespace Helicon.Formats;

/// <summary>
/// Reads the traces of a file in any supported format, which is detected from its content. Nothing is held in
/// memory but the traces asked for. Bad content raises <see cref="SeismicDataException"/>.
/// </summary>
public sealed class TraceReader : IDisposable
{
    // Small enough to stay in the second-level cache between the read and the decoding.
    private const int ChunkBytes = 1 << 18;
    private readonly TraceRecords? _records;
    private readonly SuPipe? _pipe;
    private readonly Findings _findings;

    private TraceReader(string name, TraceRecords? records, SuPipe? pipe, Findings findings, ReadOptions options)
    {
        (Name, _records, _pipe, _findings) = (name, records, pipe, findings);
        TraceLayout layout = records?.Layout ?? pipe!.Layout;
        IReadOnlyList<double>? spacing = options.Spacing;
        if (spacing is not null && spacing.Count != 1 && spacing.Count != layout.Space.Count)
        {
            Dispose();
            throw new ArgumentException($"{name} has {layout.Space.Count} spatial axes in its header, so give one spacing or one for each, not {spacing.Count}.");
        }

        Layout = layout with
        {
            Time = layout.Time with { Step = options.Interval ?? layout.Time.Step },
            Space = [.. layout.Space.Select((axis, index) => axis with { Step = spacing?[Math.Min(index, spacing.Count - 1)] ?? axis.Step })],
            Spacing = spacing?[^1] ?? layout.Spacing,
        };
    }

    /// <summary>The file's path, or "standard input".</summary>
    public string Name { get; }

    /// <summary>The format that was detected.</summary>
    public FileFormat Format => Stored.Format;

    /// <summary>The axes, and what a writer needs in order to follow this file.</summary>
    public TraceLayout Layout { get; }

    /// <summary>The number of traces; null for a pipe, which can be read only once, by <see cref="ReadAll"/>.</summary>
    public long? Count => _records?.Count;

    /// <summary>What was detected, and why.</summary>
    public IReadOnlyList<string> Findings => _findings.Reasons;

    /// <summary>What is wrong with the file, and what was done about it. Reading may add more.</summary>
    public IReadOnlyList<string> Warnings => _findings.Warnings;

    internal StoredAs Stored => Layout.Source!;

    private TraceRecords Records => _records ?? throw new InvalidOperationException("A pipe cannot be read by position; open it with ReadOptions.RandomAccess.");

    /// <summary>Opens a file, or standard input for "-". <paramref name="cancellation"/> ends any wait on a pipe, now or in later reading.</summary>
    public static TraceReader Open(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (options.Interval is { } interval && !(interval > 0 && double.IsFinite(interval)))
        {
            throw new ArgumentException($"The sample interval must be above zero, not {interval}.");
        }

        string name = path == "-" ? "standard input" : path;
        var findings = new Findings(name);
        Stream stream = InterruptibleStream.Open(path, cancellation);
        ByteSource? source = null;
        try
        {
            if (stream is FileStream { CanSeek: true } file)
            {
                source = new(file, name);
            }
            else if (SuPipe.TryOpen(stream, name, options, findings, out byte[] consumed) is { } pipe)
            {
                return new(name, null, pipe, findings, options);
            }
            else
            {
                source = ByteSource.Spool(name, copy =>
                {
                    copy.Write(consumed);
                    stream.CopyTo(copy);
                });
                stream.Dispose();
            }

            TraceRecords records = FormatDetection.Open(source, options, findings);
            if (records.Source != source)
            {
                source.Dispose();
            }

            return new(name, records, null, findings, options);
        }
        catch
        {
            source?.Dispose();
            stream.Dispose();
            throw;
        }
    }

    internal static TraceReader Over(TraceRecords records) => new(records.Source.Name, records, null, new(records.Source.Name), new());

    /// <summary>Streams all traces in file order.</summary>
    public IEnumerable<Trace> ReadAll() => _pipe?.ReadAll() ?? ReadRange(0, Records.Count);

    /// <summary>Reads one trace, counting from 0. Any thread may call this.</summary>
    public Trace Read(long index) => ReadRange(index, 1).First();

    /// <summary>Reads one header without its samples. Any thread may call this.</summary>
    public TraceHeader ReadHeader(long index)
    {
        CheckRange(index, 1);
        Record record = Records[index];
        byte[] bytes = new byte[record.HeaderBytes];
        ReadBytes(record.Offset, bytes);
        return MakeHeader(index, bytes);
    }

    /// <summary>Streams all headers in file order, skipping the samples.</summary>
    public IEnumerable<TraceHeader> ReadHeaders() => _pipe?.ReadAll().Select(trace => trace.Header) ?? ReadHeaders(0, Records.Count);

    /// <summary>Decodes as many whole traces, from <paramref name="first"/> on, as fill <paramref name="samples"/>. Any thread may call this.</summary>
    public void ReadSamples(long first, Span<float> samples)
    {
        int length = Layout.Values, size = Stored.Samples.Size();
        if (samples.Length % length != 0)
        {
            throw new ArgumentException($"{samples.Length} values are not a whole number of traces of {length}.", nameof(samples));
        }

        foreach ((long index, _, ArraySegment<byte> bytes) in Walk(first, samples.Length / length))
        {
            Span<float> trace = samples.Slice((int)(index - first) * length, length);
            SampleCodec.Decode(bytes, Stored.Samples, Stored.Order, trace[..(bytes.Count / size)]);
            trace[(bytes.Count / size)..].Clear();
        }
    }

    /// <summary>Reads the whole file into memory: with its own axes if it has them, and otherwise as traces in file order.</summary>
    public Grid ReadGrid()
    {
        Layout.RequireReal(Name);
        if (_records is null)
        {
            List<Trace> traces = [.. ReadAll()];
            Grid piped = Allocate(traces.Count);
            for (int index = 0; index < traces.Count; index++)
            {
                traces[index].CopyTo(piped.Trace(index));
            }

            return piped;
        }

        Grid grid = Allocate(_records.Count);
        ReadSamples(0, grid.Samples);
        return grid;
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        _records?.Source.Dispose();
        _pipe?.Dispose();
    }

    internal IEnumerable<TraceHeader> ReadHeaders(long first, long count)
    {
        // Below a few thousand bytes a trace, reading everything beats a system call for each header.
        const int ShortRecord = 2048;
        return Records.First is { HeaderBytes: > 0, Length: < ShortRecord } ? Walk(first, count).Select(record => MakeHeader(record.Index, record.Header.ToArray())) : Each();
        IEnumerable<TraceHeader> Each()
        {
            for (long index = first; index < first + count; index++)
            {
                yield return ReadHeader(index);
            }
        }
    }

    internal IEnumerable<Trace> ReadRange(long first, long count) =>
        Walk(first, count).Select(record =>
            new Trace(MakeHeader(record.Index, record.Header.ToArray()), new(Copy(record.Samples), Stored.Samples, Stored.Order), Layout.Values));

    /// <summary>Visits the stored bytes of a range of traces. They are valid only until the next step.</summary>
    internal IEnumerable<(long Index, ArraySegment<byte> Header, ArraySegment<byte> Samples)> Walk(long first, long count)
    {
        CheckRange(first, count);
        for (long index = first, end = first + count; index < end;)
        {
            Record start = Records[index];
            long run = Records.Listed is null ? Math.Clamp(ChunkBytes / start.Length, 1, end - index) : 1;
            byte[] chunk = ArrayPool<byte>.Shared.Rent((int)run * start.Length);
            ReadBytes(start.Offset, chunk.AsSpan(0, (int)run * start.Length));
            for (int at = 0; run > 0; run--, at += start.Length)
            {
                yield return (index++, new(chunk, at, start.HeaderBytes), new(chunk, at + start.HeaderBytes, start.SampleBytes));
            }

            ArrayPool<byte>.Shared.Return(chunk);
        }
    }

    internal TraceHeader MakeHeader(long index, byte[] bytes) => bytes.Length == 0
        ? Records.MakeHeader?.Invoke(index) ?? GridHeaders.For(index, Layout)
        : new(bytes, Stored.Order, Format == FileFormat.Su ? HeaderDialect.Su : HeaderDialect.Segy);

    private static byte[] Copy(ReadOnlySpan<byte> bytes)
    {
        byte[] copy = GC.AllocateUninitializedArray<byte>(bytes.Length);
        bytes.CopyTo(copy);
        return copy;
    }

    private Grid Allocate(long traces) => (double)traces * Layout.Values is > 0 and <= int.MaxValue - 64
        ? new([.. Layout.AxesFor(traces), Layout.Time], new float[traces * Layout.Values])
        : throw new SeismicDataException($"{Name}: {traces} traces of {Layout.Values} samples do not make one grid in memory, which holds 1 to 2.1 billion samples.");

    private void ReadBytes(long offset, Span<byte> bytes)
    {
        Records.Source.Read(offset, bytes);
        if (Records.PairsSwapped)
        {
            SampleCodec.Swap(bytes, 2);
        }
    }

    private void CheckRange(long first, long count)
    {
        if (first < 0 || first + count > Records.Count)
        {
            throw new ArgumentOutOfRangeException(nameof(first), $"{Name} has {Records.Count} traces, so it has no traces {first} to {first + count - 1}.");
        }
    }
}
