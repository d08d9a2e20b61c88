using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>Carries the runs of zeros in recorded traces into the restored ones, so that muted zones stay exactly zero.</summary>
internal static class Mutes
{
    // Shorter runs inside a trace are the quiet between events, not mutes.
    private const int ShortestInnerMute = 16;

    // Samples per trace by which the edge of an inner mute may move between the recorded traces.
    private const int EdgeSlack = 4;

    public static void Apply(Panel panel)
    {
        int samples = panel.Samples;
        int[] top = new int[panel.Known.Length], bottom = new int[panel.Known.Length];
        foreach (int trace in panel.Where(known: true))
        {
            top[trace] = panel.Data.Trace(trace).IndexOfAnyExcept(0);
            bottom[trace] = samples - 1 - panel.Data.Trace(trace).LastIndexOfAnyExcept(0);
        }

        int leastTop = panel.Where(known: true).Min(trace => top[trace]), leastBottom = panel.Where(known: true).Min(trace => bottom[trace]);
        foreach (int trace in panel.Where(known: false))
        {
            Span<float> values = panel.Data.Trace(trace);
            values[..(Length(panel, trace, top) ?? leastTop)].Clear();
            values[^(Length(panel, trace, bottom) ?? leastBottom)..].Clear();
            ClearInner(panel, trace, values);
        }
    }

    /// <summary>The shortest mute that the recorded traces along either axis suggest.</summary>
    private static int? Length(Panel panel, int trace, int[] lengths)
    {
        double? between = null, beside = null;
        foreach ((int line, int step) in (ReadOnlySpan<(int, int)>)[(0, 1), (1, 0)])
        {
            (int Trace, int Steps)? before = panel.NextKnown(trace, -line, -step), after = panel.NextKnown(trace, line, step);
            if (before is { } a && after is { } b)
            {
                // A straight line would cut off the apex of a curved mute, so the curve through two more traces is tried too.
                List<(double X, double Y)> points = [(-a.Steps, lengths[a.Trace]), (b.Steps, lengths[b.Trace])];
                double length = Lagrange(points);
                if (panel.NextKnown(a.Trace, -line, -step) is { } outerA && panel.NextKnown(b.Trace, line, step) is { } outerB)
                {
                    length = Math.Min(length, Lagrange([.. points, (-a.Steps - outerA.Steps, lengths[outerA.Trace]), (b.Steps + outerB.Steps, lengths[outerB.Trace])]));
                }

                between = Math.Min(between ?? length, length);
            }
            else if ((before ?? after) is { } only)
            {
                int direction = before is null ? 1 : -1;
                double length = lengths[only.Trace];
                if (panel.NextKnown(only.Trace, direction * line, direction * step) is { } outer)
                {
                    length = Math.Min(length, Lagrange([(only.Steps, length), (only.Steps + outer.Steps, lengths[outer.Trace])]));
                }

                beside = Math.Min(beside ?? length, length);
            }
        }

        return (between ?? beside) is { } found ? (int)Math.Clamp(found + 1e-6, 0, panel.Samples) : null;
    }

    /// <summary>The value at x = 0 of the polynomial through the points.</summary>
    private static double Lagrange(List<(double X, double Y)> points) =>
        points.Sum(point => points.Where(other => other.X != point.X).Aggregate(point.Y, (term, other) => term * other.X / (other.X - point.X)));

    private static void ClearInner(Panel panel, int trace, Span<float> values)
    {
        (int Trace, int Steps)[] around = panel.Around(trace);
        if (around.Length < 2)
        {
            return;
        }

        int slack = EdgeSlack * (around.Min(next => next.Steps) - 1);
        for (int t = 0, start = 0; t <= values.Length; t++)
        {
            bool quiet = t < values.Length;
            for (int i = 0; quiet && i < around.Length; i++)
            {
                quiet = panel.Data.Samples[(around[i].Trace * values.Length) + t] == 0;
            }

            if (!quiet)
            {
                if (t - start >= ShortestInnerMute + (2 * slack))
                {
                    values[(start + slack)..(t - slack)].Clear();
                }

                start = t + 1;
            }
        }
    }
}
