using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows;

/// <summary>How many traces went into a file, and what could not be stored exactly.</summary>
/// <param name="Traces">The traces written.</param>
/// <param name="Warnings">The writer's warnings.</param>
public sealed record WriteReport(long Traces, IReadOnlyList<string> Warnings);

/// <summary>Streams traces into a file, which appears only when it is whole.</summary>
public static class TraceCopying
{
    /// <summary>Writes all of <paramref name="input"/> in the format of <paramref name="output"/>. A conforming SEG-Y file is copied byte for byte.</summary>
    public static WriteReport Convert(
        TraceReader input, string output, WriteOptions? writing = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Write(Watched(input, progress, cancellation), output, input.Layout, writing, cancellation);

    internal static WriteReport Write(IEnumerable<Trace> traces, string output, TraceLayout layout, WriteOptions? writing, CancellationToken cancellation,
        Func<string, string>? partialOf = null)
    {
        using TraceWriter writer = TraceWriter.Create(output, layout, writing, partialOf);
        foreach (Trace trace in traces)
        {
            cancellation.ThrowIfCancellationRequested();
            writer.Write(trace);
        }

        // An interrupt that also ends the program feeding a pipe looks like the end of the data.
        cancellation.ThrowIfCancellationRequested();
        writer.Complete();
        return new(writer.Count, writer.Warnings);
    }

    /// <summary>All traces, with progress reported and cancellation checked as they are read.</summary>
    internal static IEnumerable<Trace> Watched(TraceReader input, IProgress<double>? progress, CancellationToken cancellation)
    {
        long done = 0;
        foreach (Trace trace in input.ReadAll())
        {
            cancellation.ThrowIfCancellationRequested();
            if (++done % 256 == 0 && input.Count is { } total)
            {
                progress?.Report((double)done / total);
            }

            yield return trace;
        }
    }
}
