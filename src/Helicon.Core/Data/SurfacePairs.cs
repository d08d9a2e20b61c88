using Helicon.Numerics;

namespace Helicon.Data;

/// <summary>Finds the trace that best stands for any source and offset on the surface. Places and offsets are counted in receiver intervals.</summary>
internal sealed class SurfacePairs
{
    private readonly Point[] _sources;
    private readonly (int X, int Y)[] _offsets;
    private readonly Dictionary<(int, int), int[]> _byOffset;
    private readonly bool _flat;

    /// <param name="headers">The traces' positions.</param>
    /// <param name="isLive">Whether a trace may be used.</param>
    /// <param name="flat">Whether every source is the same as any other, as over a flat earth.</param>
    public SurfacePairs(IReadOnlyList<TraceHeader> headers, Func<int, bool> isLive, bool flat)
    {
        (Point[] sources, Point[] offsets) = ([.. headers.Select(header => header.Source())], [.. headers.Select(header => header.Receiver() - header.Source())]);
        if (offsets.Distinct().Count() < 2
            || (flat && offsets.Zip(headers).Any(pair => Math.Abs(pair.First.Length - Math.Abs(pair.Second[HeaderKeys.Offset])) > 1 && pair.Second[HeaderKeys.Offset] != 0)))
        {
            offsets = flat ? [.. headers.Select(header => new Point(header[HeaderKeys.Offset], 0))]
                : throw new SeismicDataException("The headers have no source and receiver coordinates. Set them with the geometry command, or take the earth as flat.");
        }

        // A line may run in any direction. It is told from a 3-D survey by having only one row of offsets.
        Point along = Point.MainDirection(offsets);
        double[] steps = [.. offsets.Zip(offsets.Skip(1), (a, b) => (b - a).Length).Where(step => step > 0)];
        double usual = steps.Length > 0 ? Curves.Median(steps) : throw new SeismicDataException("The offsets in the headers do not vary.");
        (double least, double most) = (offsets.Min(offset => offset.Dot(along.Normal)), offsets.Max(offset => offset.Dot(along.Normal)));
        IsAreal = most - least > usual / 2 && offsets.Zip(sources).GroupBy(pair => pair.Second, pair =>
            Math.Round(pair.First.Dot(along) / usual)).All(shot => shot.Distinct().Count() < 0.6 * shot.Count());
        along = IsAreal ? new(1, 0) : along;
        Point Turned(Point point) => new(point.Dot(along), IsAreal ? point.Y : 0);
        Spacing = IsAreal ? new(Step(offsets.Select(offset => offset.X)), Step(offsets.Select(offset => offset.Y)))
            : new(Refined(usual, [.. offsets.Select(offset => offset.Dot(along))]), 1);
        Point Counted(Point point) => new(Turned(point).X / Spacing.X, Turned(point).Y / Spacing.Y);
        (_flat, _sources) = (flat, Array.ConvertAll(sources, source => flat ? default : Counted(source)));
        _offsets = Array.ConvertAll(offsets, offset => ((int)Math.Floor(Counted(offset).X + 0.5 + 1e-6), (int)Math.Floor(Counted(offset).Y + 0.5 + 1e-6)));
        _byOffset = Enumerable.Range(0, headers.Count).Where(isLive).OrderBy(trace => _sources[trace].X)
            .GroupBy(trace => _offsets[trace]).ToDictionary(group => group.Key, group => group.ToArray());
        NearestOffset = _byOffset.Keys.Select(offset => double.Hypot(offset.Item1, offset.Item2)).DefaultIfEmpty().Min();
    }

    /// <summary>Whether offsets spread over an area, and not along a line.</summary>
    public bool IsAreal { get; }

    /// <summary>The receiver interval along the line, or along x and y.</summary>
    public Point Spacing { get; }

    public double NearestOffset { get; }

    public Point Source(int trace) => _sources[trace];

    public (int X, int Y) Offset(int trace) => _offsets[trace];

    /// <summary>The nearer of the closest shot with this offset and the closest reciprocal one, or else the closest at any distance; -1 if no shot has the offset.</summary>
    public int Find(Point source, (int X, int Y) offset)
    {
        (int direct, double apart) = Closest(source, offset);
        (int mirrored, double away) = apart < 1e-3 ? (-1, double.MaxValue) : Closest(source + new Point(offset.X, offset.Y), (-offset.X, -offset.Y));
        return apart <= away ? direct : mirrored;
    }

    private static double Step(IEnumerable<double> values) =>
        values.Select(value => Math.Round(value, 1)).Distinct().Order().ToArray() is [_, _, ..] sorted ? Curves.Median(sorted.Zip(sorted.Skip(1), (a, b) => b - a)) : 1;

    /// <summary>Rounded headers make single steps uneven, so the interval is measured again over the whole spread.</summary>
    private static double Refined(double step, double[] offsets) =>
        offsets.Zip(offsets.Skip(1), (a, b) => Math.Abs(b - a)).Where(gap => Math.Abs(gap - step) < step / 3).DefaultIfEmpty(step).Average();

    private (int Trace, double Distance) Closest(Point source, (int, int) offset)
    {
        if (!_byOffset.TryGetValue(offset, out int[]? traces))
        {
            return (-1, double.MaxValue);
        }

        (int low, int high, int best, double least) = (0, traces.Length, traces[0], _flat ? 0 : double.MaxValue);
        while (low < high)
        {
            (low, high) = _sources[traces[(low + high) / 2]].X < source.X ? (((low + high) / 2) + 1, high) : (low, (low + high) / 2);
        }

        for (int direction = -1; direction <= 1; direction += 2)
        {
            for (int i = direction < 0 ? low - 1 : low; (uint)i < (uint)traces.Length && Math.Abs(_sources[traces[i]].X - source.X) < least; i += direction)
            {
                (best, least) = (_sources[traces[i]] - source).Length is var distance && distance < least ? (traces[i], distance) : (best, least);
            }
        }

        return (best, least);
    }
}
