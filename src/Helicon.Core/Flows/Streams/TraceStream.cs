using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Formats;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Flows.Streams;

/// <summary>One step's work on a stream. It checks what it can from the layout, and reads nothing until its result is enumerated.</summary>
internal delegate TraceStream Stage(TraceStream input);

/// <summary>
/// Traces on their way from a file to a file, to be enumerated once. Trace-by-trace processes are only noted as they are added.
/// They then run together on one block of traces after another, side by side and in order, so each trace is decoded once.
/// </summary>
internal sealed record TraceStream
{
    private TraceStream(TraceReader file, StreamContext context) =>
        (Name, Layout, Count, Context, HasHeaders, OwnStarts, File) = (file.Name, file.Layout, file.Count, context, file.Format.StoresHeaders(), file.Layout.HasTraceStarts, file);

    /// <summary>What messages call the traces.</summary>
    public string Name { get; init; }

    public TraceLayout Layout { get; init; }

    /// <summary>The number of traces, or the most that there may be; null if that is not known.</summary>
    public long? Count { get; init; }

    public StreamContext Context { get; }

    /// <summary>Whether the headers were read or set, and not made up from the axes.</summary>
    public bool HasHeaders { get; init; }

    /// <summary>For traces without headers, the place of zero offset, in traces after the first.</summary>
    public double? ZeroOffset { get; init; }

    /// <summary>The file that holds exactly these traces, if one does.</summary>
    public TraceReader? File { get; private init; }

    /// <summary>Receives the fraction of that file that has been read.</summary>
    public IProgress<double>? Reading { get; private init; }

    public Axis Time => SeismicDataException.In(Name, Layout.Time.Timed);

    public TracePlaces Places => new(Time, HasHeaders ? null : OffsetAxis(), OwnStarts);

    private bool OwnStarts { get; init; }

    private IEnumerable<Trace> Source { get; init; } = [];

    /// <summary>The trace-by-trace work that is still to be done, and the stream that it starts from.</summary>
    private (BlockWork Work, TraceStream From, KeptStage? Kept)? Pending { get; init; }

    /// <summary>The processes since the last file, which tells the stages of one step apart.</summary>
    private int Processes { get; init; }

    public static TraceStream Of(TraceReader file, StreamContext context)
    {
        IProgress<double> reading = context.Passes.Add();
        return new(file, context) { Reading = reading, Source = TraceCopying.Watched(file, reading, context.Workers.Cancellation) };
    }

    public static Stage Applying(TraceProcess process) => input => input.Map(process);

    public IEnumerable<Trace> Traces() => Pending is not var (work, _, kept) ? Source : kept is { IsShared: true } ? kept.Traces() : work.Run(Source, Context);

    /// <summary>Other traces that are made from these.</summary>
    public TraceStream With(IEnumerable<Trace> traces) => this with { Source = traces, Pending = null, File = null };

    public TraceStream Map(TraceProcess process)
    {
        Layout.RequireReal(Name);
        (TracePlaces places, TracePlan plan) = (Places, SeismicDataException.In(Name, () => process.Plan(Time)));
        (BlockWork work, TraceStream from) = ((Pending?.Work ?? new(Layout.Time.Length)).Then(Name, places, plan), Pending?.From ?? this);
        TraceLayout layout = Layout.ForNewSamples() with { Time = plan.Output == Time ? Layout.Time : plan.Output };
        return this with
        {
            Layout = layout,
            Pending = (work, from, Context.Job.KeepsStages ? new($"{Name} {Processes}", from, work, layout) : null),
            Processes = Processes + 1,
            OwnStarts = OwnStarts && plan.Output.Unit == "s",
            File = null,
        };
    }

    /// <summary>The same traces, each shown to <paramref name="each"/> in turn, with a last word after them.</summary>
    public TraceStream Watch(Action<Trace, long> each, Action finished)
    {
        IEnumerable<Trace> Watched()
        {
            long index = 0;
            foreach (Trace trace in Traces())
            {
                SeismicDataException.In(Name, () => each(trace, index++));
                yield return trace;
            }

            SeismicDataException.In(Name, finished);
        }

        return With(Watched());
    }

    /// <summary>For work that must see all the traces before it can change the first. Unless they are in a file already, they go to a temporary one.</summary>
    public TraceStream Revisit(Func<TraceReader, IProgress<double>, Stage> study)
    {
        (IProgress<double> studying, IProgress<double>? rereading) = (Context.Passes.Add(), File is { Count: not null } ? null : Context.Passes.Add());
        IEnumerable<Trace> Studied()
        {
            using TraceReader? spool = rereading is null ? null : Spool.Hold(this);
            Stage stage = SeismicDataException.In(Name, () => study(spool ?? File!, studying));
            studying.Report(1);
            foreach (Trace trace in stage(spool is null ? this : With(TraceCopying.Watched(spool, rereading, Context.Workers.Cancellation))).Traces())
            {
                yield return trace;
            }
        }

        return With(Studied()) with { Layout = Layout.ForNewSamples() };
    }

    /// <summary>Writes all the traces: in pieces, if they come straight from a file. Every rank calls this, and the first gets the warnings of every stage.</summary>
    /// <param name="path">The output.</param>
    /// <param name="writing">How to store it.</param>
    /// <param name="name">Tells it from the job's other outputs.</param>
    public WriteReport Write(string path, WriteOptions? writing, string name = "output")
    {
        var report = new WriteReport(0, []);
        if (Context.Job.Folder is not null && (Pending?.From ?? this).File is { Count: > 0 and long count } file)
        {
            BlockWork work = Pending?.Work ?? new(Layout.Values);
            Runs runs = work.RunsOf(count);
            using var writer = new PieceWriter(Context.Job, [(path, Layout)], writing);
            byte[][] notes = writer.Run(work.PiecesOf(name, runs), (_, run) => runs.Start(run), (run, _, write) => work.Run(file, runs, run, trace => write(0, trace)), Reading);
            Context.Warnings.AddRange(work.Warnings(notes));
            report = new(count, writer.Complete());
        }
        else
        {
            Context.Job.Crew.Lead(() => report = TraceCopying.Write(Traces(), path, Layout, writing, Context.Workers.Cancellation, Context.Job.Partials));
        }

        return report with { Warnings = [.. report.Warnings, .. Context.Warnings] };
    }

    public void Warn(string warning) => Context.Warnings.Add($"{Name}: {warning}");

    public SeismicDataException Error(string problem) => new($"{Name}: {problem}");

    private Axis OffsetAxis() => (Layout.Space is [.., var last] ? last : new(int.MaxValue, Layout.Spacing)) is var axis && ZeroOffset is { } zero
        ? axis with { Origin = -zero * axis.Step ?? 0 }
        : axis;
}
