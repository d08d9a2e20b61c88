using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Storage;

namespace Helicon.Flows;

/// <summary>Which traces and samples to keep. A trace must pass every test that is given.</summary>
public sealed record SelectionOptions
{
    /// <summary>Places in the file, counted from 1.</summary>
    public ValueRange? Traces { get; init; }

    /// <summary>Ranges of header keys. Steps without a first value start from the first trace's.</summary>
    public IReadOnlyList<(HeaderKey Key, ValueRange Range)> Keys { get; init; } = [];

    /// <summary>A formula that is not zero for the traces to keep.</summary>
    public HeaderExpression? Where { get; init; }

    /// <summary>Times, in seconds. A step must be a multiple of the sample interval, and drops samples without filtering.</summary>
    public ValueRange? Time { get; init; }
}

/// <summary>Copies part of a file. The samples that are kept are not changed.</summary>
public static class TraceSelection
{
    /// <summary>Writes the chosen traces and samples to <paramref name="output"/>, which appears only when whole.</summary>
    /// <exception cref="SeismicDataException">Nothing is chosen.</exception>
    public static WriteReport Run(
        TraceReader input, string output, SelectionOptions options, WriteOptions? writing = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        SeismicDataException.In(input.Name, () => Select(TraceStream.Of(input, StreamContext.For(output, 1, progress, cancellation)), options).Write(output, writing));

    internal static TraceStream Select(TraceStream input, SelectionOptions options)
    {
        (int first, int every, Axis time) = Window(input, options.Time);
        TraceHeader? origin = input.File is { Count: > 0 } file ? file.ReadHeader(0) : null;
        var findings = new Findings(input.Name);
        bool Keeps(TraceHeader header, long index) => options.Traces?.Contains(index + 1, 1) != false
            && options.Keys.All(test => test.Range.Contains(header[test.Key], (origin ??= header)[test.Key]))
            && options.Where?.Evaluate(header, index + 1) != 0;
        IEnumerable<Trace> Chosen()
        {
            long index = 0, kept = 0;
            foreach (Trace trace in input.Traces())
            {
                origin ??= trace.Header;
                if (Keeps(trace.Header, index++))
                {
                    kept++;
                    yield return time == input.Layout.Time ? trace : Cut(trace, first, every, time.Length, input.Layout, findings);
                }
            }

            _ = kept > 0
                ? kept
                : throw new SeismicDataException($"{input.Name}: none of the {Spelling.Count(index, "trace")} is selected. The info command shows the ranges of the headers.");
            input.Context.Warnings.AddRange(findings.Warnings);
            input.Context.Warnings.AddRange(every == 1 ? [] : [$"{input.Name}: samples are dropped without a filter, so anything above {0.5 / time.Step:G4} Hz is aliased."]);
        }

        return input.With(Chosen()) with { Layout = input.Layout with { Time = time, Space = SubGrid(input.Layout, Keeps) } };
    }

    private static (int First, int Every, Axis Time) Window(TraceStream input, ValueRange? range)
    {
        const double Rounding = 1e-6;
        Axis time = input.Layout.Time;
        if (range is null)
        {
            return (0, 1, time);
        }

        double interval = input.Layout.RequireInterval(input.Name), every = (range.Step ?? interval) / interval;
        if (Math.Abs(every - Math.Round(every)) > 1e-4 || every < 0.5)
        {
            throw new ArgumentException($"The time step {range.Step} is not a multiple of the sample interval, {interval}.");
        }

        double first = Math.Max(0, Math.Ceiling((((range.First ?? time.Origin) - time.Origin) / interval) - Rounding));
        double last = Math.Min(time.Length - 1, Math.Floor((((range.Last ?? double.MaxValue) - time.Origin) / interval) + Rounding));
        int step = (int)Math.Round(every);
        return first <= last
            ? ((int)first, step, time with
            {
                Length = ((int)(last - first) / step) + 1,
                Step = step == 1 ? interval : Math.Round(step * interval, 15),
                Origin = first == 0 ? time.Origin : Math.Round(time.Origin + (first * interval), 12)
            })
            : throw new SeismicDataException($"{input.Name}: no sample lies in that window; the times run from {time.Origin} to {time.Origin + ((time.Length - 1) * interval):G9} s.");
    }

    private static Trace Cut(Trace trace, int first, int every, int length, TraceLayout layout, Findings findings)
    {
        // A trace may start at its own time. Where the header has no time axis, its delay means nothing.
        TraceHeader header = trace.Header;
        bool isTimed = header[HeaderKeys.Dt] != 0 || header.Dialect != HeaderDialect.Su;
        int late = isTimed && layout.Source!.Format.StoresHeaders() ? (int)Math.Round((header.Start - layout.Time.Origin) / layout.Time.Step!.Value) : 0;
        if (late != 0 && findings.IsFirst("late"))
        {
            findings.Warn("traces start at different times. All are cut to the same times, within the span of the first trace, and padded with zeros.");
        }

        first -= late;
        StoredSamples stored = trace.AsStored();
        int size = stored.Format.Size() * (layout.IsComplex ? 2 : 1);
        byte[] bytes = new byte[length * size];
        for (long i = 0, from = (long)first * size; i < length && from < stored.Bytes.Length; i++, from += (long)every * size)
        {
            stored.Bytes.AsSpan((int)Math.Max(0, from), from < 0 ? 0 : size).CopyTo(bytes.AsSpan((int)i * size));
        }

        double delay = Math.Round(header[HeaderKeys.Delrt] + (isTimed ? 1000.0 * first * layout.Time.Step!.Value : 0), 4);
        header = header.StartingAt(delay / 1000);
        if (Math.Abs(header[HeaderKeys.Delrt] - delay) > 1e-3 && findings.IsFirst("delay"))
        {
            findings.Warn($"the header cannot hold a start of {delay} ms, and says {header[HeaderKeys.Delrt]}. Start the window at a rounder time.");
        }

        return new(header, stored with { Bytes = bytes }, bytes.Length / stored.Format.Size());
    }

    /// <summary>The axes of a grid's chosen traces if they still form a regular grid, and otherwise none.</summary>
    private static Axis[] SubGrid(TraceLayout layout, Func<TraceHeader, long, bool> keeps)
    {
        if (layout.Space.Count == 0)
        {
            return [];
        }

        var shape = new Shape([.. layout.Space.Select(axis => axis.Length)]);
        SortedSet<int>[] used = [.. layout.Space.Select(_ => new SortedSet<int>())];
        long count = 0;
        foreach (int trace in Enumerable.Range(0, shape.Count).Where(trace => keeps(GridHeaders.For(trace, layout), trace)))
        {
            count++;
            foreach ((SortedSet<int> indices, int index) in used.Zip(shape.Position(trace)))
            {
                indices.Add(index);
            }
        }

        int[][] steps = [.. used.Select(indices => indices.Zip(indices.Skip(1), (a, b) => b - a).Distinct().DefaultIfEmpty(1).ToArray())];
        return count == used.Aggregate(1L, (product, indices) => product * indices.Count) && count > 0 && steps.All(step => step.Length == 1)
            ? [.. layout.Space.Select((axis, i) =>
                axis with { Length = used[i].Count, Step = axis.Step * steps[i][0], Origin = axis.Origin + (used[i].Min * (axis.Step ?? 0)) })]
            : [];
    }
}
