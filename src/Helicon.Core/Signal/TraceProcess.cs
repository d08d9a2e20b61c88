using Helicon.Data;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>Work that takes each trace by itself: a filter, a gain, a deconvolution or a moveout. It may be applied to any number of grids.</summary>
public sealed class TraceProcess
{
    private readonly Func<Axis, TracePlan> _plan;

    /// <summary>A process that changes traces in place.</summary>
    internal TraceProcess(Func<Axis, Action<TraceBlock>> plan)
        : this(time => new TracePlan(time, plan(time)))
    {
    }

    internal TraceProcess(Func<Axis, TracePlan> plan) => _plan = plan;

    /// <summary>Returns the processed traces.</summary>
    /// <param name="data">The traces, with a known sample interval.</param>
    /// <param name="headers">One for each trace, where the process needs them. The default takes offsets from the last spatial axis.</param>
    /// <param name="threads">The most threads to use; 0 is one for each processor. The result does not depend on it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Grid Apply(Grid data, IReadOnlyList<TraceHeader>? headers = null, int threads = 0, CancellationToken cancellation = default)
    {
        var places = new TracePlaces(data.RequireFinite(), headers);
        TracePlan plan = Plan(data.Axes[^1]);
        (int traces, int samples, int batch) = (data.Shape.Traces, data.Shape.Samples, TraceBlock.SizeFor(data.Shape.Samples));
        var result = new Grid([.. data.Axes[..^1], plan.Output], new float[data.Shape.WithSamples(plan.Output.Length).Count]);
        new Workers(threads, cancellation).For(((traces - 1) / batch) + 1, index =>
        {
            (int first, int count) = (index * batch, Math.Min(batch, traces - (index * batch)));
            using var block = new TraceBlock([.. Enumerable.Range(first, count).Select(trace => places.Header(trace).Copy())], first, samples, places);
            data.Samples.AsSpan(first * samples, count * samples).CopyTo(block.Samples);
            block.Run(plan);
            block.Samples.CopyTo(result.Samples.AsSpan(first * block.Length));
        });
        return result;
    }

    /// <summary>Returns this process followed by another.</summary>
    public TraceProcess Then(TraceProcess next) => new(time =>
    {
        TracePlan first = Plan(time), second = next.Plan(first.Output);
        return new TracePlan(second.Output, block =>
        {
            first.Run(block);
            second.Run(block);
        });
    });

    internal TracePlan Plan(Axis time) => _plan(time.Timed());
}

/// <summary>A process made ready for one time axis. Any thread may run it.</summary>
internal sealed record TracePlan(Axis Output, Action<TraceBlock> Run);
