using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>The size of a trace: its largest magnitude, which is NaN if any sample is, and its rms value.</summary>
internal readonly record struct TraceLevel(float Peak, float Rms)
{
    public TraceCondition Condition => TraceConditions.Of(Peak);

    public static TraceLevel[] Of(LazyGrid data, Crew crew) =>
        TraceScan.Each(data, "levels", crew, trace => new TraceLevel(TraceConditions.Peak(trace), (float)Math.Sqrt(Sums.Energy(trace) / trace.Length)));
}

/// <summary>Passes over all the traces of a grid that the ranks share, and whose results they all get.</summary>
internal static class TraceScan
{
    private const int Batch = 64;

    public static T[] Each<T>(LazyGrid data, string name, Crew crew, Func<ReadOnlySpan<float>, T> measure)
        where T : unmanaged => InBatches(data, name, crew, traces =>
        {
            Grid batch = data.Picked(traces, new(traces.Length));
            return Enumerable.Range(0, traces.Length).Select(row => measure(batch.Trace(row)));
        });

    public static T[] InBatches<T>(LazyGrid data, string name, Crew crew, Func<int[], IEnumerable<T>> measure)
        where T : unmanaged
    {
        var runs = new Runs(data.Space.Count, Batch * Math.Clamp(data.Space.Count / Batch / 16, 1, 64));
        byte[][] notes = crew.Share(new(name, runs.Count, 40L * Batch * data.Samples) { IsForAll = true }, (run, _) => Notes.Of<T>([.. runs.Members(run).Chunk(Batch).SelectMany(measure)]));
        (var all, int filled) = (new T[notes.Sum(note => Notes.Values<T>(note).Length)], 0);
        foreach (byte[] note in notes)
        {
            Notes.Values<T>(note).CopyTo(all.AsSpan(filled));
            filled += Notes.Values<T>(note).Length;
        }

        return all;
    }
}
