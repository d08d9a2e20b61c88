using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Flows;

/// <summary>Runs of one file's traces, parked in a temporary file that is made when the first run comes.</summary>
internal sealed class SpilledRuns(string? folder) : IDisposable
{
    private const int LengthsBytes = 2 * sizeof(int);
    private readonly List<(long Start, long End)> _runs = [];
    private FileStream? _file;
    private Trace? _model;

    public int Count => _runs.Count;

    public void Add(IEnumerable<Trace> traces)
    {
        try
        {
            _file ??= ByteSource.CreateTemporary(folder);
            long start = _file.Position;
            foreach (Trace trace in traces)
            {
                _model = trace;
                _file.Write([.. BitConverter.GetBytes(trace.Header.Bytes.Length), .. BitConverter.GetBytes(trace.Stored!.Bytes.Length)]);
                _file.Write(trace.Header.Bytes);
                _file.Write(trace.Stored.Bytes);
            }

            _file.Flush();
            _runs.Add((start, _file.Position));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw new IOException($"{folder ?? Path.GetTempPath()}: the sort cannot write its scratch file there ({OutputFile.Cause(problem)}). Choose another folder with --scratch.", problem);
        }
    }

    /// <summary>Starts reading every run, with buffers that together take about half of <paramref name="memory"/>.</summary>
    public IEnumerator<Trace>[] Open(long memory)
    {
        var source = new ByteSource(_file!, "the sort's scratch file");
        int buffer = (int)Math.Clamp(memory / 2 / Count, 1 << 12, 1 << 22);
        return [.. _runs.Select(run => Read(source, run.Start, run.End, buffer).GetEnumerator())];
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

    private IEnumerable<Trace> Read(ByteSource source, long offset, long end, int bufferBytes)
    {
        byte[] buffer = new byte[bufferBytes];
        (int used, int filled) = (0, 0);
        byte[] Take(int count)
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(count);
            for (int done = 0, piece; done < count; done += piece, used += piece)
            {
                if (used == filled)
                {
                    (used, filled) = (0, (int)Math.Min(buffer.Length, end - offset));
                    source.Read(offset, buffer.AsSpan(0, filled));
                    offset += filled;
                }

                piece = Math.Min(count - done, filled - used);
                buffer.AsSpan(used, piece).CopyTo(bytes.AsSpan(done));
            }

            return bytes;
        }

        while (offset < end || used < filled)
        {
            byte[] lengths = Take(LengthsBytes);
            var header = new TraceHeader(Take(BitConverter.ToInt32(lengths)), _model!.Header.Order, _model.Header.Dialect);
            yield return new(header, _model.Stored! with { Bytes = Take(BitConverter.ToInt32(lengths, sizeof(int))) }, _model.Length);
        }
    }
}
