using Helicon.Flows.Jobs;
using Helicon.Flows.Reports;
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
    private const string Said = "said";

    private readonly FlowChapters _chapters = new(flow, outcome, options.Report);

    private Job Job => outcome.Job;

    public void Run()
    {
        string input = options.Input ?? flow.Top.Path("input") ?? throw flow.Top.Mistake("", "the flow needs input = \"FILE\" above its first step.");
        string? output = options.Output ?? flow.Top.Path("output");
        if (output is null && flow.Steps[^1].Step!.Role is FlowRole.Streams or FlowRole.Rewrites && flow.Steps[^1].Path("output") is null)
        {
            throw flow.Top.Mistake("", "the flow needs output = \"FILE\" above its first step.");
        }

        if (options.ScratchFolder is { } folder && !Directory.Exists(folder))
        {
            throw new DirectoryNotFoundException($"{folder}: there is no such folder.");
        }

        _chapters.Prepare(input, output);
        if (options.CheckOnly)
        {
            JobSettings.RunAlone(outcome, "a check", () => Run(input, output));
            return;
        }

        // A flow without an output of its own is known by the last file that it writes.
        string[] written = [.. flow.Steps.SelectMany(entry => entry.Paths(written: true))];
        var request = new JobRequest(
            output ?? written.LastOrDefault() ?? flow.Top.Flow,
            [input, .. flow.Steps.SelectMany(entry => entry.Paths(written: false)).Except(written)],
            [("the flow", string.Join('\n', flow.Steps.Prepend(flow.Top).Select(entry => string.Join(' ', entry.Words.Prepend(entry.Place))))), ("the choice of input", input),
                ("--report", options.Report ?? "")])
        { Scratch = options.ScratchFolder };
        JobSettings.Run(outcome, request, options.Resume, options.Memory, () => Run(input, output));
    }

    private static string[] Operands(FlowEntry entry, string input, Func<Operand, string> unnamed) => entry.Step!.Role == FlowRole.Aside
        ? [.. entry.Step.Operands.Select(operand => entry.Path(operand.Name)!)]
        : [input, .. entry.Step.Operands.Skip(1).Select((operand, index) =>
            entry.Path(index == 0 ? "output" : operand.Name) ?? (operand.Least > 0 ? unnamed(operand) : null)).OfType<string>()];

    private Invocation Call(FlowEntry entry, string[] paths, IProgress<double>? progress, HashSet<string> awaited, IReadOnlyList<Setting>? ignored = null, ReportContext? reporting = null)
    {
        Dictionary<string, string[]> values = entry.Values.ExceptBy((ignored ?? []).Select(setting => setting.Name), value => value.Key).ToDictionary();
        values[CommonSettings.Threads.Name] = outcome.Threads > 0 ? [$"{outcome.Threads}"] : [];
        return new(paths, values, progress, outcome.Cancellation)
        {
            Awaited = awaited,
            Painter = outcome.Painter,
            Reporting = reporting ?? outcome.Reporting,
            Job = entry.Step is { Shares: true } ? Job : Job.Unshared(),
        };
    }

    private void Run(string input, string? output)
    {
        HashSet<string> awaited = Job.Crew.Leads ? FlowFiles.Check(flow, input, output) : [];
        using Invocation top = Call(flow.Top, [], null, []);
        outcome.Warn(flow.Warnings);
        (TraceReader reader, var rehearsal) = (top.Open(input), new StreamContext(Job.Unshared(), new(null)));
        if (Job.Crew.Leads)
        {
            Rehearse(TraceStream.Of(reader, rehearsal), awaited, output, top);
        }

        if (options.CheckOnly)
        {
            outcome.Lines.AddRange([.. History(input, flow.Steps.Count), "The flow has no mistakes that can be seen without running it."]);
            return;
        }

        using var scratch = new ScratchFiles(Job);
        using var log = new FlowLog(flow, scratch.Named);
        var context = new StreamContext(Job, new(outcome.Progress, rehearsal.Passes.Count));
        Job.Kept = () => Job.Record(Said, 0, log.ToNote(context.Warnings));
        if (Job.Recall(Said, 0) is { } said)
        {
            log.Recall(said);
        }

        TraceStream last;
        try
        {
            last = Join(TraceStream.Of(reader, context), input, scratch, log);
            Finish(last, input, output, top);
        }
        finally
        {
            outcome.Warn([.. top.Warnings, .. context.Warnings, .. log.Warnings]);
        }

        log.Tell(outcome);
        _chapters.Publish(reader, output, CommonSettings.Writing(top), History(input, flow.Steps.Count), last.Layout.Time);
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

    private TraceStream Join(TraceStream stream, string input, ScratchFiles scratch, FlowLog log)
    {
        // The input itself can serve a step that needs a file, unless it is a pipe or has options for its reading.
        string? path = stream.File?.Count is not null && ByteSource.HasContent(input)
            && !CommonSettings.ForInput.Any(setting => flow.Top.Values.ContainsKey(setting.Name)) ? input : null;
        (int first, path, stream) = scratch.Recall(stream) ?? (0, path!, stream);
        if (first > 0 && path == scratch.Made(flow.Steps[first - 1]))
        {
            (stream, path) = AfterStep(first - 1, stream, path, input, scratch);
        }

        foreach ((int index, FlowEntry entry) in flow.Steps.Index().Skip(first))
        {
            Step step = entry.Step!;
            if (step.Role is FlowRole.Reports or FlowRole.Rewrites && path is null)
            {
                (path, stream) = scratch.Save(stream, entry, "input", index);
            }

            string? made = step.Role == FlowRole.Rewrites ? scratch.Reserve(stream, entry, ScratchFiles.Output) : null;
            string[] paths = Operands(entry, path ?? "", operand => step.Plan is null ? scratch.Reserve(stream, entry, operand.Name) : options.Output ?? flow.Top.Path("output") ?? "");
            Invocation run = Call(entry, made is null ? paths : [paths[0], made, .. paths[2..]], step.Role is FlowRole.Reports or FlowRole.Rewrites ? stream.Context.Passes.Add() : null, [],
                made is null ? [] : CommonSettings.ForOutput, _chapters.For(entry, scratch.Named));
            log.Add(entry, run);
            (stream, path) = entry.Blamed(() => scratch.Naming(() =>
            {
                if (step.Plan is not null)
                {
                    return (step.Plan(run)(stream with { Name = entry.Place }), null);
                }

                Execute(entry, run);
                if (made is null)
                {
                    scratch.Reach(index + 1, path);
                    return (stream, path);
                }

                return (scratch.Open(made, stream, index + 1), made);
            }));
            (stream, path) = AfterStep(index, stream, path, input, scratch);
        }

        return stream;
    }

    private (TraceStream Stream, string? Path) AfterStep(int index, TraceStream stream, string? path, string input, ScratchFiles scratch)
    {
        FlowEntry entry = flow.Steps[index];
        if (entry.Step!.Role is FlowRole.Streams or FlowRole.Rewrites && entry.Path("output") is { } copy)
        {
            using Invocation writing = Call(entry, [], null, []);
            (stream, path) = (Recorded.Copy(stream, copy, CommonSettings.Writing(writing), History(input, index + 1)), null);
        }

        // A file that a later step reads must be whole by then, so the traces cannot stream past this step.
        IEnumerable<string> needed = flow.Steps.Skip(index + 1).SelectMany(later => later.Paths(written: false));
        if (path is null && entry.Step.Role != FlowRole.Aside && entry.Paths(written: true).Intersect(needed).Any())
        {
            (path, stream) = scratch.Save(stream, entry, "result", index + 1);
        }

        return (stream, path);
    }

    private void Execute(FlowEntry entry, Invocation run)
    {
        Job.Crew.Scope = $"line {entry.Line}: ";
        if (entry.Step!.Shares)
        {
            entry.Step.Execute(run);
        }
        else
        {
            run.Warn(Job.Crew.Ranks > 1 ? [JobSettings.Undistributed("this step", Job.Crew.Ranks)] : []);
            Job.Crew.Lead(() => entry.Step.Execute(run));
        }

        Job.Crew.Scope = "";
        run.Dispose();
    }

    private void Finish(TraceStream stream, string input, string? output, Invocation top)
    {
        if (output is null)
        {
            Job.Crew.Lead(() => outcome.Result["traces"] = stream.File is not null ? stream.Count : stream.Traces().LongCount());
            return;
        }

        outcome.Result["traces"] = Recorded.Write(stream, outcome.Target(output), CommonSettings.Writing(top), History(input, flow.Steps.Count));
    }

    private string[] History(string input, int steps) =>
    [
        .. Recorded.Earlier(input),
        $"helicon {Product.Version} ran {Path.GetFileName(flow.Top.Flow)} on {(input == "-" ? "a pipe" : Path.GetFileName(input))}",
        .. flow.Steps.Take(steps).Select((entry, index) => string.Join(' ', entry.Words.Prepend($"{index + 1} {entry.Step!.Name}"))),
    ];
}
