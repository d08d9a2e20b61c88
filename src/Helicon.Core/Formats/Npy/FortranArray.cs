using Helicon.Formats.Storage;

namespace Helicon.Formats.Npy;

/// <summary>Rewrites an array whose first axis is fastest into a temporary file of traces, in bounded memory.</summary>
internal static class FortranArray
{
    private const int BlockBytes = 1 << 24;

    public static TraceRecords InTraceOrder(TraceRecords records)
    {
        int traceBytes = records.First.Length, samples = records.Layout.Time.Length, size = traceBytes / samples;
        int[] lengths = [.. records.Layout.Space.Select(axis => axis.Length)];
        int blockTraces = (int)Math.Clamp(BlockBytes / traceBytes, 1, records.Count);
        byte[] block = new byte[blockTraces * traceBytes], slice = new byte[blockTraces * size];

        // The file is one time slice after another, and each slice lists the traces with their first index fastest.
        long InTraceOrder(long stored) =>
            lengths.Aggregate((Index: 0L, Left: stored), (state, length) => ((state.Index * length) + (state.Left % length), state.Left / length)).Index;
        ByteSource copy = ByteSource.Spool(records.Source.Name, output =>
        {
            for (long first = 0; first < records.Count; first += blockTraces)
            {
                int count = (int)Math.Min(blockTraces, records.Count - first);
                for (int t = 0; t < samples; t++)
                {
                    records.Source.Read(records.First.Offset + (((t * records.Count) + first) * size), slice.AsSpan(0, count * size));
                    for (int trace = 0; trace < count; trace++)
                    {
                        slice.AsSpan(trace * size, size).CopyTo(block.AsSpan((trace * traceBytes) + (t * size)));
                    }
                }

                for (int trace = 0; trace < count; trace++)
                {
                    output.Position = InTraceOrder(first + trace) * traceBytes;
                    output.Write(block, trace * traceBytes, traceBytes);
                }
            }
        });
        return records with { Source = copy, First = records.First with { Offset = 0 } };
    }
}
