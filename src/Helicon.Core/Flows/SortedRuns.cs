using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Flows;

/// <summary>
/// Gathers one file's traces into sorted runs. Traces are packed into blocks that every run reuses, since objects
/// left for the collector would take several times the budget. Full runs go to a temporary file.
/// </summary>
internal sealed class SortedRuns(string? folder, long memory, IComparer<double[]> order) : IDisposable
{
    // A record is the lengths of a header and of its samples, and then their bytes.
    private const int LengthsBytes = 2 * sizeof(int), BlockBytes = 1 << 22, EntryBytes = 128;
    private readonly List<byte[]> _blocks = [];
    private readonly List<(double[] Keys, ArraySegment<byte> Record)> _run = [];
    private readonly List<(long Start, long End)> _spilled = [];
    private int _block, _used;
    private long _held;
    private FileStream? _file;
    private Trace? _model;

    public void Add(Trace trace, double[] keys)
    {
        _model = trace.Stored is null ? new(trace.Header, trace.AsStored(), trace.Length) : trace;
        (byte[] header, byte[] samples) = (trace.Header.Bytes, _model.Stored!.Bytes);
        ArraySegment<byte> record = Reserve(LengthsBytes + header.Length + samples.Length);
        BitConverter.TryWriteBytes(record, header.Length);
        BitConverter.TryWriteBytes(record[sizeof(int)..], samples.Length);
        header.CopyTo(record.AsSpan(LengthsBytes));
        samples.CopyTo(record.AsSpan(LengthsBytes + header.Length));
        _run.Add((keys, record));
        if ((_held += record.Count + EntryBytes) >= memory)
        {
            Spill();
        }
    }

    /// <summary>Starts reading every run. Nothing may be added afterwards.</summary>
    public IEnumerator<Trace>[] Open()
    {
        if (_spilled.Count == 0)
        {
            return [Sorted().Select(record => Unpack(record)).GetEnumerator()];
        }

        Spill();
        (_block, _used) = (0, 0);
        var source = new ByteSource(_file!, "the sort's scratch file");
        int buffer = (int)Math.Clamp(memory / 2 / _spilled.Count, 1 << 12, BlockBytes);
        return [.. _spilled.Select(run => Read(source, run.Start, run.End, Reserve(buffer)).GetEnumerator())];
    }

    public void Dispose()
    {
        try
        {
            _file?.Dispose();
        }
        catch (Exception problem) when (problem is IOException or ArgumentOutOfRangeException)
        {
            // Closing retries a write that has already failed and been reported.
        }
    }

    private static int HeaderLength(ReadOnlySpan<byte> record) => BitConverter.ToInt32(record);

    private static int Length(ReadOnlySpan<byte> record) => LengthsBytes + HeaderLength(record) + BitConverter.ToInt32(record[sizeof(int)..]);

    private IEnumerable<ArraySegment<byte>> Sorted() => _run.OrderBy(entry => entry.Keys, order).Select(entry => entry.Record);

    private Trace Unpack(ReadOnlySpan<byte> record) => new(
        new(record.Slice(LengthsBytes, HeaderLength(record)).ToArray(), _model!.Header.Order, _model.Header.Dialect),
        _model.Stored! with { Bytes = record[(LengthsBytes + HeaderLength(record))..Length(record)].ToArray() },
        _model.Length);

    private ArraySegment<byte> Reserve(int bytes)
    {
        while (_block < _blocks.Count && _blocks[_block].Length - _used < bytes)
        {
            (_block, _used) = (_block + 1, 0);
        }

        if (_block == _blocks.Count)
        {
            _blocks.Add(new byte[Math.Max(bytes, BlockBytes)]);
        }

        _used += bytes;
        return new(_blocks[_block], _used - bytes, bytes);
    }

    private void Spill()
    {
        try
        {
            _file ??= ByteSource.CreateTemporary(folder);
            long start = _file.Position;
            foreach (ArraySegment<byte> record in Sorted())
            {
                _file.Write(record);
            }

            _file.Flush();
            _spilled.Add((start, _file.Position));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new IOException($"{folder ?? Path.GetTempPath()}: the sort cannot write its scratch file there ({OutputFile.Cause(problem)}). Choose another folder with --scratch.", problem);
        }

        _run.Clear();
        (_block, _used, _held) = (0, 0, 0);
    }

    private IEnumerable<Trace> Read(ByteSource source, long offset, long end, ArraySegment<byte> buffer)
    {
        while (offset < end)
        {
            ArraySegment<byte> loaded = buffer[..(int)Math.Min(buffer.Count, end - offset)];
            source.Read(offset, loaded);
            if (Length(loaded) > loaded.Count)
            {
                loaded = source.Peek(offset, Length(loaded));
            }

            for (; loaded.Count >= LengthsBytes && Length(loaded) <= loaded.Count; loaded = loaded[Length(loaded)..])
            {
                offset += Length(loaded);
                yield return Unpack(loaded);
            }
        }
    }
}
