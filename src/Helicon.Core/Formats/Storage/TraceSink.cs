using Helicon.Data;
using Helicon.Work;

namespace Helicon.Formats.Storage;

/// <summary>Writes bare samples. Each format adds what it puts before a trace, before the first and after the last.</summary>
internal class TraceSink(string path, TraceLayout layout, StoredAs stored) : IDisposable
{
    private OutputFile? _file;
    private float[] _decoded = [];
    private byte[] _encoded = [];
    private long _clipped;
    private ExtentWriter? _diversion;

    public Findings Findings { get; } = new(path);

    public long Count { get; private set; }

    /// <summary>See <see cref="OutputFile(string, Func{string, string})"/>.</summary>
    public Func<string, string>? PartialOf { get; set; }

    public virtual string SamplesPath => path;

    /// <summary>The size of each trace in the file; null if it varies.</summary>
    public virtual long? RecordBytes => (long)layout.Values * stored.Samples.Size();

    protected string Path => path;

    protected TraceLayout Layout => layout;

    protected StoredAs Stored => stored;

    /// <summary>The file with the samples. A constructor that refuses its arguments leaves nothing behind, since this opens late.</summary>
    protected OutputFile File => _file ??= new(SamplesPath, PartialOf);

    protected bool SwapsPairs { get; init; }

    /// <summary>Opens the file, so that a bad path is found before any work is done.</summary>
    public virtual void Begin() => _ = File;

    /// <summary>The size of what <see cref="Begin"/> has written.</summary>
    public long HeadBytes() => File.Position;

    /// <summary>Makes this a sink for one piece of a file, which has <paramref name="first"/> traces before it.</summary>
    public TraceSink Diverted(ExtentWriter piece, long first)
    {
        (_diversion, Count) = (piece, first);
        return this;
    }

    /// <summary>Counts, and passes over, the traces that diverted sinks have written.</summary>
    public void Skip(long traces)
    {
        File.Skip(traces * RecordBytes!.Value);
        Count += traces;
    }

    public void WriteTroubles(BinaryWriter note)
    {
        note.Write(_clipped);
        note.PutTexts(Findings.Warnings);
    }

    /// <summary>Takes on those of a diverted sink. Each kind of warning is given once, with the numbers of its first case.</summary>
    public void AddTroubles(BinaryReader note)
    {
        _clipped += note.ReadInt64();
        Findings.Warnings.AddRange(note.TakeTexts().Where(warning => Findings.IsFirst(string.Concat(warning.Where(char.IsLetter)))));
    }

    public void Write(Trace trace)
    {
        if (trace.Length != layout.Values)
        {
            throw new ArgumentException($"{path}: trace {Count + 1} has {trace.Length} samples, and the file's traces have {layout.Values}.", nameof(trace));
        }

        int values = WriteHeader(trace), size = stored.Samples.Size();
        if (_encoded.Length == 0)
        {
            (_encoded, _decoded) = (new byte[layout.Values * size], new float[layout.Values]);
        }

        Span<byte> bytes = _encoded.AsSpan(0, values * size);
        if (trace.Stored is { } source && source.Format == stored.Samples)
        {
            source.Bytes.CopyTo(bytes);
            bytes[source.Bytes.Length..].Clear();
            if (source.Order != stored.Order)
            {
                SampleCodec.Swap(bytes, size);
            }
        }
        else if (trace.Stored is { Format: not (NumberFormat.Float32 or NumberFormat.Ibm) } wide && stored.Samples != NumberFormat.Float32)
        {
            // Single precision in between would round what both formats can hold.
            bytes.Clear();
            for (int i = 0; i < wide.Count; i++)
            {
                _clipped += NumberCodec.Write(wide[i], stored.Samples, stored.Order, bytes[(i * size)..]) ? 0 : 1;
            }
        }
        else
        {
            trace.CopyTo(_decoded);
            _clipped += SampleCodec.Encode(_decoded.AsSpan(0, values), stored.Samples, stored.Order, bytes);
        }

        WarnOfRounding(trace.Stored?.Format);
        Send(bytes);
        Count++;
    }

    public void Complete()
    {
        if (_clipped > 0)
        {
            Findings.Warn($"{Spelling.Count(_clipped, "sample")} did not fit {stored.Samples.Name()}: large values are clipped, and NaN is 0. Use --out-sample-format float32 to keep them.");
        }

        Finish();
    }

    public virtual void Dispose() => _file?.Dispose();

    /// <summary>Writes what precedes a trace's samples, and returns how many values are to follow.</summary>
    protected virtual int WriteHeader(Trace trace)
    {
        if (layout.HasTraceStarts && Math.Abs(trace.Header.Start - layout.Time.Origin) > 1e-4 && Findings.IsFirst("start"))
        {
            Findings.Warn($"trace {Count + 1} starts at {trace.Header.Start} s, but {stored.Format.Name()} holds at most one start time, {layout.Time.Origin} s. SEG-Y or SU would keep each trace's.");
        }

        return layout.Values;
    }

    protected void SwapHeader(Span<byte> header, HeaderDialect dialect)
    {
        if (header[218..224].ContainsAnyExcept((byte)0) && Findings.IsFirst("swap"))
        {
            Findings.Warn("header bytes 219 to 224 change order as three 2-byte words. A 4-byte word of your own there is scrambled; "
                + "move it first with headers --set, or keep the byte order.");
        }

        HeaderBytes.Swap(header, dialect);
    }

    protected virtual void Finish() => File.Commit();

    /// <summary>Writes bytes, which it may overwrite.</summary>
    protected void Send(Span<byte> bytes)
    {
        if (SwapsPairs)
        {
            SampleCodec.Swap(bytes, 2);
        }

        if (_diversion is null)
        {
            File.Write(bytes);
            return;
        }

        _diversion.Write(bytes);
    }

    protected void RequireRewritable()
    {
        if (!File.CanRewrite)
        {
            throw new ArgumentException($"{stored.Format.Name()} starts with the number of traces, so it cannot go to a pipe. Write a file, or SU.");
        }
    }

    private void WarnOfRounding(NumberFormat? from)
    {
        bool toInteger = stored.Samples.IsInteger() && from?.IsInteger() != true;
        bool narrowed = from is { } wide && wide != stored.Samples
            && stored.Samples is NumberFormat.Float32 or NumberFormat.Ibm && (wide.Size() == 8 || (wide.Size() == 4 && wide.IsInteger()));
        if ((toInteger || narrowed) && Findings.IsFirst("rounding"))
        {
            Findings.Warn(toInteger
                ? $"samples are rounded to whole numbers to fit {stored.Samples.Name()}; --out-sample-format float32 keeps the fractions."
                : $"{from!.Value.Name()} samples are rounded to about 7 digits; --out-sample-format {from.Value.Name()} keeps them all, where the format has that type.");
        }
    }
}
