using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows;

/// <summary>A key to sort by.</summary>
/// <param name="Key">The header word, in real units.</param>
/// <param name="Descending">Whether the greatest value comes first.</param>
public sealed record SortKey(HeaderKey Key, bool Descending = false);

/// <summary>The settings of <see cref="TraceSorting"/>.</summary>
/// <param name="Keys">The keys, most significant first.</param>
public sealed record SortOptions(IReadOnlyList<SortKey> Keys)
{
    /// <summary>About the most bytes of traces to hold at once.</summary>
    public long Memory { get; init; } = 256 << 20;

    /// <summary>Where a file larger than that is spilled. The default is the output's folder, which has room for one copy already.</summary>
    public string? ScratchFolder { get; init; }
}

/// <summary>
/// Sorts a file or a pipe of any size: runs that fit in memory are sorted and spilled, then merged, so the disk is
/// read and written in long pieces. Traces with equal keys keep their order.
/// </summary>
public static class TraceSorting
{
    /// <summary>Writes the sorted traces to <paramref name="output"/>, which appears only when whole.</summary>
    public static WriteReport Run(
        TraceReader input, string output, SortOptions options, WriteOptions? writing = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfZero(options.Keys.Count);
        string? folder = options.ScratchFolder ?? (output == "-" ? null : Path.GetDirectoryName(Path.GetFullPath(output)));
        return SeismicDataException.In(input.Name, () =>
            TraceCopying.Write(Sorted(input, options, folder, progress, cancellation), output, input.Layout with { Space = [] }, writing, cancellation));
    }

    private static IEnumerable<Trace> Sorted(TraceReader input, SortOptions options, string? folder, IProgress<double>? progress, CancellationToken cancellation)
    {
        double[] KeysOf(Trace trace) => [.. options.Keys.Select(key => key.Descending ? -trace.Header[key.Key] : trace.Header[key.Key])];
        var order = Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        using var store = new SortedRuns(folder, options.Memory, order);
        long count = 0, written = 0;
        foreach (Trace trace in TraceCopying.Watched(input, null, cancellation))
        {
            store.Add(trace, KeysOf(trace));
            if (++count % 256 == 0)
            {
                progress?.Report(0.5 * count / input.Count ?? 0);
            }
        }

        // The number of the run comes last in the priority, which keeps the sort stable.
        IEnumerator<Trace>[] runs = store.Open();
        var heads = new PriorityQueue<int, double[]>(order);
        void Advance(int index)
        {
            if (runs[index].MoveNext())
            {
                heads.Enqueue(index, [.. KeysOf(runs[index].Current), index]);
            }
        }

        for (int index = 0; index < runs.Length; index++)
        {
            Advance(index);
        }

        while (heads.TryDequeue(out int index, out _))
        {
            yield return runs[index].Current;
            Advance(index);
            if (++written % 256 == 0)
            {
                progress?.Report(0.5 + (0.5 * written / count));
            }
        }
    }
}
