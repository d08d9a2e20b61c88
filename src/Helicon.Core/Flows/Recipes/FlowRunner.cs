using System.Text.Json.Nodes;
using Helicon.Flows.Steps;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Work;

namespace Helicon.Flows.Recipes;

/// <summary>
/// Joins a flow's steps twice. The rehearsal plans every stage against the input's layout but reads no trace, so that any mistake is
/// found before any work. The run then pulls the traces through. A step that needs a file gets the traces so far in a scratch one.
/// </summary>
internal sealed class FlowRunner(FlowFile flow, FlowOptions options, Invocation outcome)
{
    private readonly List<(FlowEntry Entry, Invocation Run)> _runs = [];

    public void Run()
    {
        string input = options.Input ?? flow.Top.Path("input") ?? throw flow.Top.Mistake("", "the flow needs input = \"FILE\" above its first step.");
        string? output = options.Output ?? flow.Top.Path("output");
        if (output is null && flow.Steps[^1].Step!.Role is FlowRole.Streams or FlowRole.Rewrites && flow.Steps[^1].Path("output") is null)
        {
            throw flow.Top.Mistake("", "the flow needs output = \"FILE\" above its first step.");
        }

        HashSet<string> awaited = FlowFiles.Check(flow, input, output);
        using Invocation top = Call(flow.Top, [], null, []);
        outcome.Warn(flow.Warnings);
        TraceReader reader = top.Open(input);
        using var scratch = new ScratchFiles(options.ScratchFolder ?? StreamContext.FolderOf(output ?? flow.Top.Flow));
        StreamContext Context(Passes passes) => new(new(options.Threads, outcome.Cancellation), passes, scratch.Folder);
        StreamContext rehearsal = Context(new(null));
        Rehearse(TraceStream.Of(reader, rehearsal), awaited, output, top);
        if (options.CheckOnly)
        {
            outcome.Lines.AddRange([.. History(input, flow.Steps.Count), "The flow has no mistakes that can be seen without running it."]);
            return;
        }

        StreamContext context = Context(new(outcome.Progress, rehearsal.Passes.Count));
        try
        {
            Finish(Join(TraceStream.Of(reader, context), input, scratch), input, output, top);
        }
        finally
        {
            outcome.Warn([.. top.Warnings, .. context.Warnings]);
            _runs.ForEach(step => outcome.Warn(step.Run.Warnings.Select(warning =>
                scratch.Named(warning) is var text && text.StartsWith(flow.Top.Flow, StringComparison.Ordinal) ? text : $"{step.Entry.Place}: {text}")));
            _runs.ForEach(step => step.Run.Dispose());
        }

        outcome.Lines.AddRange(_runs.SelectMany(step => step.Run.Lines.Select(line => $"{step.Entry.Step!.Name}: {scratch.Named(line)}")));
        outcome.Result["steps"] = new JsonArray([.. _runs.Select(step =>
            new JsonObject { ["name"] = step.Entry.Step!.Name, ["line"] = step.Entry.Line, ["result"] = step.Run.Result })]);
    }

    private static string[] Operands(FlowEntry entry, string input, Func<Operand, string> unnamed) => entry.Step!.Role == FlowRole.Aside
        ? [.. entry.Step.Operands.Select(operand => entry.Path(operand.Name)!)]
        : [input, .. entry.Step.Operands.Skip(1).Select((operand, index) =>
            entry.Path(index == 0 ? "output" : operand.Name) ?? (operand.Least > 0 ? unnamed(operand) : null)).OfType<string>()];

    private Invocation Call(FlowEntry entry, string[] paths, IProgress<double>? progress, HashSet<string> awaited, params IReadOnlyList<Setting> ignored)
    {
        Dictionary<string, string[]> values = entry.Values.ExceptBy(ignored.Select(setting => setting.Name), value => value.Key).ToDictionary();
        values[CommonSettings.Threads.Name] = options.Threads > 0 ? [$"{options.Threads}"] : [];
        return new(paths, values, progress, outcome.Cancellation) { Awaited = awaited, Painter = outcome.Painter };
    }

    private void Rehearse(TraceStream stream, HashSet<string> awaited, string? output, Invocation top)
    {
        foreach (FlowEntry entry in flow.Steps)
        {
            Step step = entry.Step!;
            using Invocation run = Call(entry, Operands(entry, "", _ => "unnamed.sgy"), null, awaited);
            stream = entry.Blamed(() =>
            {
                step.Check?.Invoke(run);
                TraceStream next = step.Plan?.Invoke(run)(stream with { Name = entry.Place }) ?? (step.Role == FlowRole.Rewrites ? stream.With([]) : stream);
                if (step.Role is FlowRole.Streams or FlowRole.Rewrites && entry.Path("output") is { } copy)
                {
                    TraceWriter.Create(copy, next.Layout, CommonSettings.Writing(run)).Dispose();
                }

                return next;
            });

            // The step's own pass over its scratch file, and the reading of that file by those that follow.
            for (int pass = 0; pass < (step.Role is FlowRole.Reports or FlowRole.Rewrites ? 2 : 0); pass++)
            {
                stream.Context.Passes.Add();
            }
        }

        if (output is not (null or "-") && !Path.Exists(output))
        {
            flow.Top.Blamed(() => TraceWriter.Create(output, stream.Layout, CommonSettings.Writing(top))).Dispose();
        }
    }

    private TraceStream Join(TraceStream stream, string input, ScratchFiles scratch)
    {
        // The input itself can serve a step that needs a file, unless it is a pipe or has options for its reading.
        string? path = stream.File?.Count is not null && ByteSource.HasContent(input)
            && !CommonSettings.ForInput.Any(setting => flow.Top.Values.ContainsKey(setting.Name)) ? input : null;
        foreach ((int index, FlowEntry entry) in flow.Steps.Index())
        {
            Step step = entry.Step!;
            if (step.Role is FlowRole.Reports or FlowRole.Rewrites && path is null)
            {
                (path, stream) = scratch.Save(stream, entry.Place);
            }

            string? made = step.Role == FlowRole.Rewrites ? scratch.Reserve(stream, entry.Place) : null;
            string[] paths = Operands(entry, path ?? "", _ => step.Plan is null ? scratch.Reserve(stream, entry.Place) : options.Output ?? flow.Top.Path("output") ?? "");
            Invocation run = Call(entry, made is null ? paths : [paths[0], made, .. paths[2..]],
                step.Role is FlowRole.Reports or FlowRole.Rewrites ? stream.Context.Passes.Add() : null, [], made is null ? [] : CommonSettings.ForOutput);
            _runs.Add((entry, run));
            (stream, path) = entry.Blamed(() => scratch.Naming(() =>
            {
                if (step.Plan is not null)
                {
                    return (step.Plan(run)(stream with { Name = entry.Place }), null);
                }

                step.Execute(run);
                run.Dispose();
                return made is null ? (stream, path) : (scratch.Open(made, stream), made);
            }));
            if (step.Role is FlowRole.Streams or FlowRole.Rewrites && entry.Path("output") is { } copy)
            {
                using Invocation writing = Call(entry, [], null, []);
                (stream, path) = (Recorded.Copy(stream, copy, CommonSettings.Writing(writing), History(input, index + 1)), null);
            }

            // A file that a later step reads must be whole by then, so the traces cannot stream past this step.
            IEnumerable<string> needed = flow.Steps.Skip(index + 1).SelectMany(later => later.Paths(written: false));
            if (path is null && step.Role != FlowRole.Aside && entry.Paths(written: true).Intersect(needed).Any())
            {
                (path, stream) = scratch.Save(stream, entry.Place);
            }
        }

        return stream;
    }

    private void Finish(TraceStream stream, string input, string? output, Invocation top)
    {
        TraceStream last = output is null ? stream : Recorded.Copy(stream, outcome.Target(output), CommonSettings.Writing(top), History(input, flow.Steps.Count));
        outcome.Result["traces"] = output is null && stream.File is not null ? stream.Count : last.Traces().LongCount();
    }

    private string[] History(string input, int steps) =>
    [
        .. Recorded.Earlier(input),
        $"helicon {typeof(FlowRunner).Assembly.GetName().Version?.ToString(3)} ran {Path.GetFileName(flow.Top.Flow)} on {(input == "-" ? "a pipe" : Path.GetFileName(input))}",
        .. flow.Steps.Take(steps).Select((entry, index) => string.Join(' ', entry.Words.Prepend($"{index + 1} {entry.Step!.Name}"))),
    ];
}
