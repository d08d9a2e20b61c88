using System.Collections.Immutable;
using Helicon.Data;
using Helicon.Signal;

namespace Helicon.Flows.Streams;

/// <summary>Processes that run one after another on each block of a stream of traces with <paramref name="Samples"/> samples.</summary>
internal sealed record BlockWork(int Samples)
{
    private ImmutableList<(string Name, TracePlaces Places, TracePlan Plan)> Plans { get; init; } = [];

    public BlockWork Then(string name, TracePlaces places, TracePlan plan) => this with { Plans = Plans.Add((name, places, plan)) };

    public IEnumerable<Trace> Run(IEnumerable<Trace> traces, StreamContext context)
    {
        (int size, var notFinite, bool hadData, bool hasData) = (TraceBlock.SizeFor(Samples), new TraceList(), false, false);
        bool? hadOffsets = null;
        foreach (Outcome outcome in context.Workers.InOrder(traces.Chunk(size).Index(), batch => Run(batch.Item, (long)batch.Index * size)))
        {
            notFinite.Add(outcome.NotFinite);
            (hadData, hasData) = (hadData || outcome.HadData, hasData || outcome.HasData);
            hadOffsets = hadOffsets == true ? true : outcome.HadOffsets ?? hadOffsets;
            foreach (Trace trace in outcome.Traces)
            {
                yield return trace;
            }
        }

        context.Warnings.AddRange(notFinite.Count > 0 ? [$"{Plans[0].Name}: NaN or infinity in {notFinite}; written as zeros."] : []);
        context.Warnings.AddRange(hadOffsets == false ? [$"{Plans[0].Name}: the offsets are all zero, so nothing varies with them. Set them with the geometry command."] : []);
        context.Warnings.AddRange(hadData && !hasData ? [$"{Plans[^1].Name}: the result is zero everywhere. Check the options and their units."] : []);
    }

    private Outcome Run(Trace[] batch, long first)
    {
        using var block = new TraceBlock(Array.ConvertAll(batch, trace => trace.Header), first, Samples, Plans[0].Places);
        var notFinite = new TraceList();
        for (int index = 0; index < batch.Length; index++)
        {
            batch[index].CopyTo(block.Trace(index));
            if (TraceConditions.Of(block.Trace(index)) == TraceCondition.NotFinite)
            {
                block.Trace(index).Clear();
                notFinite.Add(first + index + 1);
            }
        }

        bool hadData = block.Live().Any();
        foreach ((string name, TracePlaces places, TracePlan plan) in Plans)
        {
            block.Places = places;
            SeismicDataException.In(name, () => block.Run(plan));
        }

        return new([.. block.Headers.Select((header, index) => new Trace(header, block.Trace(index).ToArray()))], notFinite, hadData, block.Live().Any(), block.HadOffsets);
    }

    private sealed record Outcome(Trace[] Traces, TraceList NotFinite, bool HadData, bool HasData, bool? HadOffsets);
}
