namespace Helicon.Work;

/// <summary>A row of items, cut into runs of one size and a shorter last one.</summary>
internal readonly record struct Runs(long Items, int Size)
{
    public int Count => (int)((Items + Size - 1) / Size);

    /// <summary>For runs of any lengths, the items before each, and then their total.</summary>
    public static long[] Starts(IEnumerable<long> lengths)
    {
        long sum = 0;
        return [0, .. lengths.Select(length => sum += length)];
    }

    /// <summary>The items before a run; for the run after the last, all of them.</summary>
    public long Start(int run) => Math.Min(Items, (long)run * Size);

    public int Length(int run) => (int)(Start(run + 1) - Start(run));

    public int[] Members(int run) => [.. Enumerable.Range((int)Start(run), Length(run))];
}
