using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows.Reports;

/// <summary>
/// Bounds what a chapter holds, whatever the size of the survey. What is too large is cut to a window and never thinned, since
/// thinning would hide restored traces and add aliasing that the data do not have.
/// </summary>
/// <param name="Chapters">The chapters that share the page.</param>
internal readonly record struct SampleRoom(int Chapters)
{
    private const int PageValues = 3 << 19, MostSamples = 8, FewSamples = 3, LeastSamples = 2, MostTimes = 4096, MostTraces = 600, LeastTraces = 16;

    private int Values => PageValues / Chapters;

    /// <summary>The most traces in one sample. Unless the whole file fits, that leaves room for a few.</summary>
    public int Traces(TraceReader file) => file.Count <= Values / Times(file) ? MostTraces : Math.Clamp(Values / FewSamples / Times(file), LeastTraces, MostTraces);

    /// <summary>The most samples, if any may be as wide as the widest of these.</summary>
    public int Most(TraceReader file, IEnumerable<int> widths) => Math.Clamp(Values / Times(file) / widths.Append(1).Max(), LeastSamples, MostSamples);

    /// <summary>The middles of equal parts of a range: one for each sample that a chapter may have, unless told.</summary>
    public static IEnumerable<long> Spread(long length, int parts = MostSamples) =>
        Enumerable.Range(0, length > 0 ? parts : 0).Select(part => (long)((part + 0.5) * length / parts));

    /// <summary>Cuts a line into equal windows, and returns the one that holds a position.</summary>
    public (long First, int Count) Window(TraceReader file, long length, long position)
    {
        long windows = ((length - 1) / Traces(file)) + 1, width = ((length - 1) / windows) + 1, first = position / width * width;
        return (first, (int)Math.Min(width, length - first));
    }

    /// <summary>Reads traces side by side, with zeros for an index of -1.</summary>
    /// <param name="file">The file.</param>
    /// <param name="indices">Its traces.</param>
    /// <param name="across">What to number them by.</param>
    /// <param name="time">Their times, since not every format keeps those.</param>
    public static Grid Read(TraceReader file, IReadOnlyList<long> indices, Axis across, Axis time)
    {
        var data = new Grid([across, time with { Length = Times(file) }], new float[indices.Count * Times(file)]);
        float[] whole = new float[file.Layout.Values];
        foreach ((int column, long index) in indices.Index().Where(entry => entry.Item >= 0))
        {
            file.ReadSamples(index, whole);
            whole.AsSpan(0, Times(file)).CopyTo(data.Trace(column));
        }

        return data;
    }

    /// <summary>Words what a sample leaves out, for its title.</summary>
    public static string Cut(TraceReader file) => file.Layout.Values > MostTimes ? $", the first {MostTimes} of {file.Layout.Values} samples" : "";

    private static int Times(TraceReader file) => Math.Min(file.Layout.Values, MostTimes);
}
