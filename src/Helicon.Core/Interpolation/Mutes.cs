using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>The zeros at the top and at the bottom of a trace. The top is -1 if all are.</summary>
internal readonly record struct TraceEnds(int Top, int Bottom)
{
    public static TraceEnds Of(ReadOnlySpan<float> trace) => new(trace.IndexOfAnyExcept(0), trace.Length - 1 - trace.LastIndexOfAnyExcept(0));
}

/// <summary>Carries the runs of zeros in recorded traces into the restored ones, so that muted zones stay exactly zero.</summary>
internal sealed class Mutes
{
    // Shorter runs inside a trace are the quiet between events, not mutes.
    private const int ShortestInnerMute = 16;

    // Samples per trace by which the edge of an inner mute may move between the recorded traces.
    private const int EdgeSlack = 4;

    private readonly LazyGrid _data;
    private readonly Refinement _refinement;
    private readonly TraceEnds[] _ends;
    private readonly TraceEnds _least;
    private readonly KnownTraces _known;

    /// <param name="data">The recorded traces of a section or a cube.</param>
    /// <param name="refinement">Their grid and the result's.</param>
    /// <param name="ends">Those of each.</param>
    public Mutes(LazyGrid data, Refinement refinement, TraceEnds[] ends)
    {
        (_data, _refinement, _ends, _known) = (data, refinement, ends, new(refinement.Spread(Array.ConvertAll(ends, end => end.Top >= 0)), refinement.Fine[refinement.LongAxes[^1]]));
        _least = new(ends.Where(end => end.Top >= 0).Min(end => end.Top), ends.Where(end => end.Top >= 0).Min(end => end.Bottom));
    }

    /// <summary>Mutes some traces, given their indices in the result.</summary>
    public void Apply(int[] traces, float[] samples)
    {
        Func<int, float[]> recorded = _data.Remembering();
        foreach ((int row, int trace) in traces.Index().Where(entry => !_known.Known[entry.Item]))
        {
            Span<float> values = samples.AsSpan(row * _data.Samples, _data.Samples);
            values[..(Length(trace, other => _ends[_refinement.CoarseIndex(other)].Top) ?? _least.Top)].Clear();
            values[^(Length(trace, other => _ends[_refinement.CoarseIndex(other)].Bottom) ?? _least.Bottom)..].Clear();
            ClearInner(trace, values, recorded);
        }
    }

    /// <summary>The shortest mute that the recorded traces along either axis suggest.</summary>
    private int? Length(int trace, Func<int, int> lengths)
    {
        double? between = null, beside = null;
        foreach ((int line, int step) in (ReadOnlySpan<(int, int)>)[(0, 1), (1, 0)])
        {
            (int Trace, int Steps)? before = _known.Next(trace, -line, -step), after = _known.Next(trace, line, step);
            if (before is { } a && after is { } b)
            {
                // A straight line would cut off the apex of a curved mute, so the curve through two more traces is tried too.
                List<(double X, double Y)> points = [(-a.Steps, lengths(a.Trace)), (b.Steps, lengths(b.Trace))];
                double length = Lagrange(points);
                if (_known.Next(a.Trace, -line, -step) is { } outerA && _known.Next(b.Trace, line, step) is { } outerB)
                {
                    length = Math.Min(length, Lagrange([.. points, (-a.Steps - outerA.Steps, lengths(outerA.Trace)), (b.Steps + outerB.Steps, lengths(outerB.Trace))]));
                }

                between = Math.Min(between ?? length, length);
            }
            else if ((before ?? after) is { } only)
            {
                int direction = before is null ? 1 : -1;
                double length = lengths(only.Trace);
                if (_known.Next(only.Trace, direction * line, direction * step) is { } outer)
                {
                    length = Math.Min(length, Lagrange([(only.Steps, length), (only.Steps + outer.Steps, lengths(outer.Trace))]));
                }

                beside = Math.Min(beside ?? length, length);
            }
        }

        return (between ?? beside) is { } found ? (int)Math.Clamp(found + 1e-6, 0, _data.Samples) : null;
    }

    /// <summary>The value at x = 0 of the polynomial through the points.</summary>
    private static double Lagrange(List<(double X, double Y)> points) =>
        points.Sum(point => points.Where(other => other.X != point.X).Aggregate(point.Y, (term, other) => term * other.X / (other.X - point.X)));

    private void ClearInner(int trace, Span<float> values, Func<int, float[]> recorded)
    {
        (int Trace, int Steps)[] around = _known.Around(trace);
        if (around.Length < 2)
        {
            return;
        }

        float[][] others = Array.ConvertAll(around, next => recorded(_refinement.CoarseIndex(next.Trace)));
        int slack = EdgeSlack * (around.Min(next => next.Steps) - 1);
        for (int t = 0, start = 0; t <= values.Length; t++)
        {
            bool quiet = t < values.Length;
            for (int i = 0; quiet && i < around.Length; i++)
            {
                quiet = others[i][t] == 0;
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
