using Helicon.Data;
using Helicon.Flows.Streams;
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
        TraceStream sorted = Sort(TraceStream.Of(input, StreamContext.For(output, 1, progress, cancellation)), options);
        return SeismicDataException.In(input.Name, () => sorted.Write(output, writing));
    }

    /// <summary>The traces that a sort may hold when it is one of several stages.</summary>
    internal static long Share(TraceStream input) => Math.Min(new SortOptions([]).Memory, input.Context.Job.Crew.Budget.ForData / 4);

    internal static TraceStream Sort(TraceStream input, SortOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfZero(options.Keys.Count);
        return input.With(Sorted(input, options, input.Context.Passes.Add())) with { Layout = input.Layout with { Space = [] } };
    }

    private static IEnumerable<Trace> Sorted(TraceStream input, SortOptions options, IProgress<double> progress)
    {
        double[] KeysOf(Trace trace) => [.. options.Keys.Select(key => key.Descending ? -trace.Header[key.Key] : trace.Header[key.Key])];
        var order = Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        using var store = new SortedRuns(options.ScratchFolder ?? input.Context.Job.Scratch, options.Memory, order);
        long count = 0, written = 0;
        foreach (Trace trace in input.Traces())
        {
            store.Add(trace, KeysOf(trace));
            count++;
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
                input.Context.Workers.Cancellation.ThrowIfCancellationRequested();
                progress.Report((double)written / count);
            }
        }
    }
}
