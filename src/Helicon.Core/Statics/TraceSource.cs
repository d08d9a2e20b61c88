using Helicon.Data;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Statics;

/// <summary>The traces of a survey, for work that reads them several times and in any order.</summary>
/// <param name="Headers">All the headers.</param>
/// <param name="Places">The time axis.</param>
/// <param name="Read">Writes a trace's samples. Any thread may call it.</param>
/// <param name="Workers">The threads.</param>
internal sealed record TraceSource(IReadOnlyList<TraceHeader> Headers, TracePlaces Places, Action<int, Span<float>> Read, Workers Workers)
{
    public Axis Time => Places.Axis;

    public static TraceSource Of(Grid data, IReadOnlyList<TraceHeader> headers, int threads, CancellationToken cancellation) =>
        new(headers, new(data, headers), (trace, samples) => data.Trace(trace).CopyTo(samples), new(threads, cancellation));

    /// <summary>Reads some traces, with copies of their headers. Those that are not live data come as zeros.</summary>
    public TraceBlock Load(IReadOnlyList<int> traces)
    {
        var block = new TraceBlock([.. traces.Select(trace => Headers[trace].Copy())], 0, Time.Length, Places);
        foreach ((int index, int trace) in traces.Index())
        {
            Read(trace, block.Trace(index));
            if (!block.IsData(index) || TraceConditions.Of(block.Trace(index)) == TraceCondition.NotFinite)
            {
                block.Trace(index).Clear();
            }
        }

        return block;
    }

    /// <summary>Hands what is live in each trace's gate to <paramref name="measure"/>, unless nothing is.</summary>
    public void Measure(Gate gate, Action<int, Span<float>> measure) => Workers.For(Headers.Count, trace =>
    {
        using TraceBlock block = Load([trace]);
        if (Gains.Unmuted(gate.Of(block, 0, Time)) is { IsEmpty: false } signal)
        {
            measure(trace, signal);
        }
    });
}
