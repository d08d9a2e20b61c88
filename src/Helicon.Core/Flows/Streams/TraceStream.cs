using Helicon.Data;
using Helicon.Formats;
using Helicon.Signal;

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

    public Axis Time => SeismicDataException.In(Name, Layout.Time.Timed);

    public TracePlaces Places => new(Time, HasHeaders ? null : OffsetAxis(), OwnStarts);

    private bool OwnStarts { get; init; }

    private IEnumerable<Trace> Source { get; init; } = [];

    private BlockWork? Pending { get; init; }

    public static TraceStream Of(TraceReader file, StreamContext context) =>
        new(file, context) { Source = TraceCopying.Watched(file, context.Passes.Add(), context.Workers.Cancellation) };

    public static Stage Applying(TraceProcess process) => input => input.Map(process);

    public IEnumerable<Trace> Traces() => Pending?.Run(Source, Context) ?? Source;

    /// <summary>Other traces that are made from these.</summary>
    public TraceStream With(IEnumerable<Trace> traces) => this with { Source = traces, Pending = null, File = null };

    public TraceStream Map(TraceProcess process)
    {
        Layout.RequireReal(Name);
        (TracePlaces places, TracePlan plan) = (Places, SeismicDataException.In(Name, () => process.Plan(Time)));
        return this with
        {
            Layout = Layout.ForNewSamples() with { Time = plan.Output == Time ? Layout.Time : plan.Output },
            Pending = (Pending ?? new(Layout.Time.Length)).Then(Name, places, plan),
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

    /// <summary>Writes all the traces. The report has the warnings of every stage.</summary>
    public WriteReport Write(string path, WriteOptions? writing)
    {
        WriteReport report = TraceCopying.Write(Traces(), path, Layout, writing, Context.Workers.Cancellation);
        return report with { Warnings = [.. report.Warnings, .. Context.Warnings] };
    }

    public void Warn(string warning) => Context.Warnings.Add($"{Name}: {warning}");

    public SeismicDataException Error(string problem) => new($"{Name}: {problem}");

    private Axis OffsetAxis() => (Layout.Space is [.., var last] ? last : new(int.MaxValue, Layout.Spacing)) is var axis && ZeroOffset is { } zero
        ? axis with { Origin = -zero * axis.Step ?? 0 }
        : axis;
}
