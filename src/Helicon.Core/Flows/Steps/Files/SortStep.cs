using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Work;

namespace Helicon.Flows.Steps.Files;

internal static class SortStep
{
    private static readonly Setting<SortKey[]> Keys =
        new("keys", "KEY[,KEY...]", "The keys, most significant first. A minus sign before one sorts it downwards, as in cdp,-offset.", text =>
        [.. text.Split(',', StringSplitOptions.TrimEntries).Select(word => new SortKey(HeaderKey.Parse(word.TrimStart('-', '+')), word.StartsWith('-')))]);

    private static readonly Setting<long?> Memory =
        Setting.Size("memory", "The most memory to take, as in 500M or 2G, of which traces fill about half. Default: room for 256M of traces, or less on a small machine.");

    private static readonly Setting<string> Scratch =
        new("scratch", "FOLDER", "Where a larger file is spilled; it needs room for one copy. Default: the output's folder.", text => text);

    public static Step Step { get; } = Step.Streaming(
        "sort",
        "Sort traces by header keys, in a file of any size.",
        "Traces with equal keys keep their order. No trace header is changed.",
        "shots.sgy midpoints.sgy --keys cdp,offset",
        [Keys, Memory, Scratch],
        Plan) with
    { Shares = false, Required = [Keys] };

    private static Stage Plan(Invocation run)
    {
        var options = new SortOptions(run.Get(Keys) ?? throw new ArgumentException("Give the keys to sort by, as in --keys cdp,offset."));

        // A size too small for any process can only mean the traces.
        long? held = run.Get(Memory) is { } bytes ? bytes < MemoryBudget.Least ? bytes : new MemoryBudget(bytes).ForData / 2 : null;
        return input => TraceSorting.Sort(input, options with { Memory = held ?? TraceSorting.Share(input), ScratchFolder = run.Get(Scratch) });
    }
}
