using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Tables;

namespace Helicon.Flows;

/// <summary>Changes to trace headers. The table comes first, and then each formula in turn.</summary>
public sealed record HeaderEdits
{
    /// <summary>Keys and their new values. Each formula sees what the earlier ones set.</summary>
    public IReadOnlyList<(HeaderKey Key, HeaderExpression Value)> Formulas { get; init; } = [];

    /// <summary>Values to set, in columns named for their keys. A missing value leaves its word alone.</summary>
    public Table? Table { get; init; }

    /// <summary>The columns that find a trace's row in the table. With none, the table has a row for each trace, in order.</summary>
    public IReadOnlyList<HeaderKey> Match { get; init; } = [];
}

/// <summary>Copies a file with changed headers. Samples are not changed.</summary>
public static class HeaderEditing
{
    /// <summary>Writes the traces to <paramref name="output"/>, which must be SEG-Y or SU, and appears only when whole.</summary>
    public static WriteReport Run(
        TraceReader input, string output, HeaderEdits edits, WriteOptions? writing = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        if (!TraceWriter.FormatOf(output, writing).StoresHeaders())
        {
            throw new ArgumentException($"{output}: that format has no trace headers, so the changes would be lost. Write SEG-Y or SU.");
        }

        return Edit(TraceStream.Of(input, StreamContext.For(output, 1, progress, cancellation)), edits).Write(output, writing);
    }

    internal static TraceStream Edit(TraceStream input, HeaderEdits edits)
    {
        if (edits.Formulas.FirstOrDefault(formula => IsSampling(formula.Key)).Key is { } owned)
        {
            throw new ArgumentException($"The writer sets {owned} itself. Use --dt to change the interval, and select --time to change the length.");
        }

        HeaderTable? table = edits.Table is null ? null : new(edits.Table, edits.Match);
        long traces = 0;
        void Change(Trace trace, long index)
        {
            traces = index + 1;
            table?.Apply(trace.Header, traces);
            foreach ((HeaderKey key, HeaderExpression formula) in edits.Formulas)
            {
                Set(trace.Header, key, formula.Evaluate(trace.Header, traces), traces);
            }
        }

        void Finish()
        {
            table?.Finish(traces);
            input.Context.Warnings.AddRange(table?.Warnings.Select(warning => $"{input.Name}: {warning}") ?? []);
        }

        return input.Watch(Change, Finish) with { HasHeaders = true };
    }

    internal static bool IsSampling(HeaderKey key) => key == HeaderKeys.Ns || key == HeaderKeys.Dt;

    internal static void Set(TraceHeader header, HeaderKey key, double value, long number)
    {
        try
        {
            header[key] = value;
        }
        catch (SeismicDataException problem)
        {
            throw new SeismicDataException($"Trace {number}: {problem.Message}", problem);
        }
    }
}
