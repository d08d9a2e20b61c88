using System.Text;
using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Segy;
using Helicon.Formats.Storage;

namespace Helicon.Flows.Recipes;

/// <summary>Writes the traces of a flow, with the steps that made them.</summary>
internal static class Recorded
{
    /// <summary>The steps that are recorded beside a file.</summary>
    public static string[] Earlier(string path) => TraceWriter.HistoryBeside(path) is { } history ? File.ReadAllLines(history) : [];

    /// <summary>Writes each trace as it passes. The steps go in the blank lines of a SEG-Y text header or, if they cannot all go there, in a file beside the output.</summary>
    public static TraceStream Copy(TraceStream stream, string path, WriteOptions writing, IReadOnlyList<string> history)
    {
        IEnumerable<Trace> Copied()
        {
            using var writer = TraceWriter.Create(path, stream.Layout with { History = history }, writing, stream.Context.Job.Partials);
            foreach (Trace trace in stream.Traces())
            {
                writer.Write(trace);
                yield return trace;
            }

            // An interrupt that also ends the program feeding a pipe looks like the end of the data.
            stream.Context.Workers.Cancellation.ThrowIfCancellationRequested();
            writer.Complete();
            stream.Context.Warnings.AddRange(writer.Warnings);
            AddBeside(path, stream.Layout, writing, history);
        }

        return stream.With(Copied());
    }

    /// <summary>Writes the flow's own output, and returns the number of traces.</summary>
    public static long Write(TraceStream stream, string path, WriteOptions writing, IReadOnlyList<string> history)
    {
        WriteReport report = (stream with { Layout = stream.Layout with { History = history } }).Write(path, writing);
        stream.Context.Warnings.AddRange(report.Warnings);
        if (stream.Context.Job.Crew.Leads)
        {
            AddBeside(path, stream.Layout, writing, history);
        }

        return report.Traces;
    }

    private static void AddBeside(string path, TraceLayout layout, WriteOptions writing, IReadOnlyList<string> history)
    {
        bool isInside = TraceWriter.FormatOf(path, writing) == FileFormat.Segy && SegyText.HasRoom(layout.Segy?.Bytes ?? SegyText.Create(1), history);
        if (!isInside && path != "-" && ByteSource.HasContent(path))
        {
            OutputFile.WriteAll(path + ".history", Encoding.UTF8.GetBytes(string.Concat(history.Select(line => Spelling.Printable(line) + "\n"))));
        }
    }
}
