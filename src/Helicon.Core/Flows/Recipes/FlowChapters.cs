using Helicon.Data;
using Helicon.Flows.Reports;
using Helicon.Flows.Steps;
using Helicon.Flows.Steps.Files;
using Helicon.Formats;
using Helicon.Formats.Storage;

namespace Helicon.Flows.Recipes;

/// <summary>A flow's report: a chapter on the whole, and one from each step that makes any. Those go in the journal, since a resumed run skips the step.</summary>
/// <param name="flow">The flow.</param>
/// <param name="outcome">Its run.</param>
/// <param name="page">Where to write; null for no report.</param>
internal sealed class FlowChapters(FlowFile flow, Invocation outcome, string? page)
{
    private const string Noted = "chapter";

    private readonly Dictionary<int, byte[]> _made = [];

    private int Count => page is null ? 1 : 1 + flow.Steps.Count(entry => entry.Step!.Settings.Contains(ReportSettings.Report));

    public void Prepare(string input, string? output)
    {
        if (page is null)
        {
            return;
        }

        if (FileKinds.IsStream(input) || output is null)
        {
            throw new ArgumentException("--report compares the flow's input with its output, so it needs a file for each.");
        }

        IEnumerable<string> others = flow.Steps.SelectMany(entry => entry.Files.Select(file => file.Path));
        ReportPage.RequireWritable(ReportPage.RequireName(page), output, [input, output, flow.Top.Flow, .. others], outcome.Cluster is not { Rank: > 0 });
    }

    public ReportContext For(FlowEntry entry, Func<string, string> named) => outcome.Reporting with
    {
        Title = $"{entry.Step!.Name}, line {entry.Line}",
        Steps = [string.Join(' ', entry.Words.Prepend(entry.Step.Name))],
        Named = named,
        Chapters = Count,
        Collect = page is null ? null : chapter => outcome.Job.Record(Noted, entry.Line, _made[entry.Line] = chapter),
    };

    public void Publish(TraceReader input, string? output, WriteOptions writing, IReadOnlyList<string> history, Axis time)
    {
        if (page is null || !outcome.Job.Crew.Leads)
        {
            return;
        }

        using TraceReader result = ReportPage.ReadBack(output!, time, writing);
        var room = new SampleRoom(Count);

        // Sorting is the one step that moves traces and may leave no sign of it in their number, their times or their headers.
        bool isPaired = flow.Steps.All(entry => entry.Step != SortStep.Step) && FileSamples.Correspond(input, result);
        var whole = new Chapter("The whole flow", outcome.Lines, [.. outcome.Warnings])
        {
            Steps = history,
            MayRescale = true,
            Files = [FileFacts.Of("Before", input.Name, input), FileFacts.Of("After", result.Name, result)],
            Difference = isPaired ? "before minus after" : null,
            Samples = [.. isPaired ? FileSamples.Paired(input, result, null, room) : FileSamples.Apart(input, result, room)],
        };
        IEnumerable<byte[]> steps = flow.Steps.Select(entry => _made.GetValueOrDefault(entry.Line) ?? outcome.Job.Recall(Noted, entry.Line)).OfType<byte[]>();
        ReportPage.Write(page, outcome.Reporting.Command, [ChapterJson.Of(whole, outcome.Cancellation), .. steps]);
    }
}
