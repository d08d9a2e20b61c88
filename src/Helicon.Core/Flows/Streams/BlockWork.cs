using System.Collections.Immutable;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Flows.Streams;

/// <summary>Processes that run one after another on each block of a stream of traces with <paramref name="Samples"/> samples. With none, traces are copied.</summary>
internal sealed record BlockWork(int Samples)
{
    private ImmutableList<(string Name, TracePlaces Places, TracePlan Plan)> Plans { get; init; } = [];

    private int BlockSize => TraceBlock.SizeFor(Samples);

    public BlockWork Then(string name, TracePlaces places, TracePlan plan) => this with { Plans = Plans.Add((name, places, plan)) };

    public IEnumerable<Trace> Run(IEnumerable<Trace> traces, StreamContext context)
    {
        var total = new BlockTally();
        foreach ((Trace[] made, BlockTally tally) in context.Workers.InOrder(traces.Chunk(BlockSize).Index(), batch => Run(batch.Item, (long)batch.Index * BlockSize)))
        {
            total.Add(tally);
            foreach (Trace trace in made)
            {
                yield return trace;
            }
        }

        context.Warnings.AddRange(Warnings([total.ToNote()]));
    }

    /// <summary>Divides a file into runs of whole blocks: 64 runs, or as many as keep each to 16 MB.</summary>
    public Runs RunsOf(long traces) => new(traces, BlockSize * (int)Math.Clamp(traces / 64 / BlockSize, 1, Math.Max(1, (1L << 22) / Samples / BlockSize)));

    public Pieces PiecesOf(string name, Runs runs) => new(name, runs.Count, (1 << 20) + (64L * BlockSize * Samples));

    /// <summary>Does one run of a file, and returns its note.</summary>
    public byte[] Run(TraceReader file, Runs runs, int run, Action<Trace> write)
    {
        (var total, long first) = (new BlockTally(), runs.Start(run));
        foreach (Trace[] batch in file.ReadRange(first, runs.Length(run)).Chunk(BlockSize))
        {
            (Trace[] made, BlockTally tally) = Plans.IsEmpty ? (batch, new()) : Run(batch, first);
            Array.ForEach(made, write);
            (total, first) = (total.Add(tally), first + batch.Length);
        }

        return total.ToNote();
    }

    public string[] Warnings(byte[][] notes) =>
        Plans.IsEmpty ? [] : notes.Aggregate(new BlockTally(), (total, note) => total.Add(BlockTally.From(note))).Warnings(Plans[0].Name, Plans[^1].Name);

    private (Trace[] Traces, BlockTally Tally) Run(Trace[] batch, long first)
    {
        using var block = new TraceBlock(Array.ConvertAll(batch, trace => trace.Header), first, Samples, Plans[0].Places);
        var tally = new BlockTally();
        for (int index = 0; index < batch.Length; index++)
        {
            batch[index].CopyTo(block.Trace(index));
            if (TraceConditions.Of(block.Trace(index)) == TraceCondition.NotFinite)
            {
                block.Trace(index).Clear();
                tally.NotFinite.Add(first + index + 1);
            }
        }

        tally.HadData = block.Live().Any();
        foreach ((string name, TracePlaces places, TracePlan plan) in Plans)
        {
            block.Places = places;
            SeismicDataException.In(name, () => block.Run(plan));
        }

        (tally.HasData, tally.UsedOffsets, tally.HadOffsets) = (block.Live().Any(), block.HadOffsets is not null, block.HadOffsets == true);
        return ([.. block.Headers.Select((header, index) => new Trace(header, block.Trace(index).ToArray()))], tally);
    }
}
