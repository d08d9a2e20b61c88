using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows;

/// <summary>One gather, section or cube on its way through a step. Dead traces hold zeros.</summary>
internal sealed record PanelJob(TracePanel Traces, Grid Data, int Index, int Threads)
{
    /// <summary>The offsets in the headers, if they vary; otherwise positions from the spacing, with 0 at <paramref name="zeroAt"/> traces after the first.</summary>
    public double[] Offsets(double? zeroAt)
    {
        if (Data.Shape.Rank != 2)
        {
            throw new SeismicDataException("This step takes gathers, not a cube. Name the key that they share with --keys.");
        }

        double[] offsets = [.. Traces.Cells.Select(trace => trace?.Header[HeaderKeys.Offset] ?? 0)];
        Axis axis = Data.Axes[0];
        return zeroAt is null && offsets.Distinct().Count() > 1 ? offsets
            : axis.Step is { } step ? [.. offsets.Select((_, index) => zeroAt is { } zero ? (index - zero) * step : axis.Origin + (index * step))]
            : zeroAt is not null ? throw new ArgumentException("--zero-offset needs the trace spacing. Give it with --dx.")
            : throw new SeismicDataException("The offsets in the headers do not vary. Give the trace spacing with --dx, and the source's place with --zero-offset.");
    }

    /// <summary>The distance between traces: as given, or the usual step of the offsets or the midpoints.</summary>
    public double Spacing()
    {
        double Usual(Func<TraceHeader, TraceHeader, double> distance) => Traces.Cells.Zip(Traces.Cells.Skip(1)).Where(pair => pair is (not null, not null))
            .Select(pair => distance(pair.First!.Header, pair.Second!.Header)).Order().ToArray() is [_, ..] steps ? steps[steps.Length / 2] : 0;

        // Stacks may have offsets left over in their headers, but those do not run along the line.
        double[] offsets = [.. Traces.Cells.OfType<Trace>().Select(trace => trace.Header[HeaderKeys.Offset])];
        bool RunsAlong(double step) => Data.Shape.Rank == 2 && offsets.Max() - offsets.Min() >= step * offsets.Length / 4;
        return Data.Axes[^2].Step
            ?? (Usual((a, b) => Math.Abs(b[HeaderKeys.Offset] - a[HeaderKeys.Offset])) is > 0 and double offset && RunsAlong(offset) ? offset
            : Usual((a, b) => a.HoldsSuFloat(HeaderKeys.Cdpx)
                ? 0
                : double.Hypot(b[HeaderKeys.Cdpx] - a[HeaderKeys.Cdpx], b[HeaderKeys.Cdpy] - a[HeaderKeys.Cdpy])) is > 0 and double midpoint ? midpoint
            : throw new SeismicDataException("The headers do not show the trace spacing. Give it with --dx."));
    }

    /// <summary>The same traces of another file.</summary>
    public Grid Companion(TraceReader other)
    {
        Grid grid = Data.Zeros();
        foreach ((int cell, long number) in Traces.Places.Numbers.Index().Where(entry => entry.Item > 0))
        {
            other.ReadSamples(number - 1, grid.Trace(cell));
        }

        return SeismicDataException.In(other.Name, grid.RequireFinite);
    }
}
