namespace Helicon.Data;

/// <summary>Traces on a regular grid that are fetched when they are wanted, so that the whole need not fit in memory. Any thread may fetch.</summary>
/// <param name="Axes">The spatial axes, and then time.</param>
/// <param name="Fetch">Returns copies of some traces, as the rows of a grid.</param>
internal sealed record LazyGrid(IReadOnlyList<Axis> Axes, Func<int[], float[]> Fetch)
{
    public Shape Space { get; } = Axes.Count == 1 ? new(1) : new([.. Axes.SkipLast(1).Select(axis => axis.Length)]);

    public int Samples => Axes[^1].Length;

    public static LazyGrid Of(Grid data) => new(data.Axes, traces => data.Picked(traces, new(traces.Length)).Samples);

    /// <inheritdoc cref="Grid.Picked"/>
    public Grid Picked(int[] traces, Shape space) => new(new Shape([.. space.Lengths, Samples]), Fetch(traces));

    /// <summary>Returns a way to single traces that fetches each only once, for one thread and a short while.</summary>
    public Func<int, float[]> Remembering()
    {
        Dictionary<int, float[]> seen = [];
        return trace => seen.TryGetValue(trace, out float[]? samples) ? samples : seen[trace] = Fetch([trace]);
    }
}
