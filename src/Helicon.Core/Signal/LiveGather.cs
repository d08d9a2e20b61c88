using Helicon.Data;

namespace Helicon.Signal;

/// <summary>The live traces of a gather, at about unit amplitude, with their positions.</summary>
internal sealed class LiveGather
{
    public LiveGather(Grid gather, IReadOnlyList<double> offsets)
    {
        if (gather.Shape.Rank != 2 || offsets.Count != gather.Shape.Traces || !offsets.All(double.IsFinite))
        {
            throw new ArgumentException($"Give a gather of traces by samples and a finite position for each trace; got {gather.Shape} and {offsets.Count}.");
        }

        var panel = Panel.Of(gather, out float scale);
        Traces = panel.Where(known: true);
        (Scale, Offsets) = (scale, [.. Traces.Select(trace => offsets[trace])]);
        Data = Offsets.Distinct().Count() >= 2
            ? new([new(Traces.Length), gather.Axes[^1]], [.. Traces.SelectMany(trace => panel.Data.Trace(trace).ToArray())])
            : throw new SeismicDataException("The gather needs live traces at two or more different offsets.");
    }

    public Grid Data { get; }

    public int[] Traces { get; }

    public double[] Offsets { get; }

    public float Scale { get; }

    /// <summary>The stretch of the line that each position stands for; equal positions share theirs.</summary>
    public static double[] Widths(double[] positions)
    {
        double[] distinct = [.. positions.Distinct().Order()];
        Dictionary<double, int> repeats = positions.CountBy(position => position).ToDictionary();
        double Width(int i) => distinct.Length == 1
            ? 1
            : (distinct[Math.Min(i + 1, distinct.Length - 1)] - distinct[Math.Max(i - 1, 0)]) / (i == 0 || i == distinct.Length - 1 ? 1 : 2);
        return Array.ConvertAll(positions, position => Width(Array.BinarySearch(distinct, position)) / repeats[position]);
    }

    /// <summary>Puts traces like <see cref="Data"/>'s back in their places and at their scale, with zeros between.</summary>
    public Grid Expand(float[] values, Grid gather)
    {
        Grid whole = gather.Zeros();
        for (int row = 0; row < Traces.Length; row++)
        {
            values.AsSpan(row * gather.Shape.Samples, gather.Shape.Samples).CopyTo(whole.Trace(Traces[row]));
        }

        return whole.Scale(Scale);
    }
}
