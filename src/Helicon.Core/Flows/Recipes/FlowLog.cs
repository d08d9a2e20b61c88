using System.Text.Json.Nodes;
using Helicon.Flows.Steps;
using Helicon.Work;

namespace Helicon.Flows.Recipes;

/// <summary>What the steps of a flow have had to say, in this run and in any that it resumes.</summary>
internal sealed class FlowLog(FlowFile flow, Func<string, string> named) : IDisposable
{
    private readonly Dictionary<FlowEntry, Invocation> _runs = [];
    private readonly List<string> _earlierWarnings = [];
    private (string[] Lines, string Result)[] _earlier = [.. flow.Steps.Select(_ => (Array.Empty<string>(), "{}"))];

    public IEnumerable<string> Warnings => _earlierWarnings.Concat(_runs.SelectMany(step => step.Value.Warnings.Select(named)
        .Select(text => text.StartsWith(flow.Top.Flow, StringComparison.Ordinal) ? text : $"{step.Key.Place}: {text}")));

    public void Add(FlowEntry entry, Invocation run) => _runs[entry] = run;

    public byte[] ToNote(IEnumerable<string> otherWarnings) => Notes.Write(writer =>
    {
        writer.PutTexts(otherWarnings.Concat(Warnings).Distinct());
        foreach ((string[] lines, string result) in Said())
        {
            writer.PutTexts(lines);
            writer.Write(result);
        }
    });

    public void Recall(byte[] note)
    {
        using BinaryReader reader = Notes.Open(note);
        _earlierWarnings.AddRange(reader.TakeTexts());
        _earlier = [.. flow.Steps.Select(_ => (reader.TakeTexts(), reader.ReadString()))];
    }

    public void Tell(Invocation outcome)
    {
        (FlowEntry Entry, (string[] Lines, string Result) Said)[] steps = [.. flow.Steps.Zip(Said())];
        outcome.Lines.AddRange(steps.SelectMany(step => step.Said.Lines.Select(line => $"{step.Entry.Step!.Name}: {line}")));
        outcome.Result["steps"] = new JsonArray(
            [.. steps.Select(step => new JsonObject { ["name"] = step.Entry.Step!.Name, ["line"] = step.Entry.Line, ["result"] = JsonNode.Parse(step.Said.Result) })]);
    }

    public void Dispose() => _runs.Values.ToList().ForEach(run => run.Dispose());

    private IEnumerable<(string[] Lines, string Result)> Said() => flow.Steps.Select((entry, index) =>
        _runs.GetValueOrDefault(entry) is { } run && run.Lines.Count + run.Result.Count > 0 ? ([.. run.Lines.Select(named)], run.Result.ToJsonString()) : _earlier[index]);
}
