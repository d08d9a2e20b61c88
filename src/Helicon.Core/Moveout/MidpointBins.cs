using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Moveout;

/// <summary>What is known of a grid of midpoints. The rest is found from the coordinates.</summary>
public sealed record BinningOptions
{
    /// <summary>A bin's length along the line and, for a 3-D survey, its width across. The default is half the receiver spacing, and half that of the lines.</summary>
    public IReadOnlyList<double>? Size { get; init; }

    /// <summary>The direction of the line, in degrees clockwise from +y. The default follows the receivers.</summary>
    public double? Azimuth { get; init; }

    /// <summary>The centre of the first bin. The default puts most midpoints near the centres of their bins.</summary>
    public (double X, double Y)? Origin { get; init; }
}

/// <summary>Bins along a straight line, or a rectangular grid of them. Lines are numbered from 1, to the left of the azimuth; bins from 1 along it.</summary>
public sealed class MidpointBins
{
    private readonly Point _origin, _along;

    private MidpointBins(Point origin, Point along, double[] size, int lines, int bins) => (_origin, _along, Size, Lines, Bins) = (origin, along, size, lines, bins);

    /// <summary>A bin's length and, in 3-D, its width.</summary>
    public IReadOnlyList<double> Size { get; }

    /// <summary>In degrees clockwise from +y.</summary>
    public double Azimuth => double.RadiansToDegrees(Math.Atan2(_along.X, _along.Y));

    /// <summary>The centre of the first bin.</summary>
    public (double X, double Y) Origin => (_origin.X, _origin.Y);

    /// <summary>The number of lines; 1 in 2-D.</summary>
    public int Lines { get; }

    /// <summary>The number of bins in a line.</summary>
    public int Bins { get; }

    /// <summary>Fits bins to the source and receiver coordinates of all of a survey's headers, which are enumerated twice.</summary>
    public static MidpointBins Fit(IEnumerable<TraceHeader> headers, BinningOptions? options = null)
    {
        const int Examined = 50_000;
        options ??= new();
        headers = headers.Where(header => TraceConditions.Of(header) == TraceCondition.Live);
        (Point Source, Point Receiver)[] some = [.. headers.Take(Examined).Select(header => (header.Source(), header.Receiver()))];
        if (options.Size is { } given && (given.Count is not (1 or 2) || !given.All(length => length > 0)))
        {
            throw new ArgumentException("A bin has one size, or two in 3-D, above zero.");
        }

        if (!some.Any(pair => pair.Source != default || pair.Receiver != default))
        {
            throw new SeismicDataException("The headers have no source or receiver coordinates. Set them with the geometry command.");
        }

        // Steps from each receiver of a shot to the next run along the lines, except from one line to another.
        Point[] receivers = [.. some.Select(pair => pair.Receiver).Distinct()], midpoints = [.. some.Select(pair => (pair.Source + pair.Receiver) * 0.5)];
        Point[][] spreads = [.. some.GroupBy(pair => pair.Source, pair => pair.Receiver).Select(spread =>
            spread.Distinct().ToArray()).OrderByDescending(spread => spread.Length).Take(20)];
        Point[] steps = [.. spreads.SelectMany(spread =>
            spread.Take(500).Where(_ => spread.Length > 1).Select(point => spread.Where(other => other != point).MinBy(other => (other - point).Length) - point))];
        double spacing = Curves.Median(steps.Select(step => step.Length));
        Point heading = steps.Length > 0 ? Point.MainDirection([.. steps.SelectMany(step => (Point[])[step * (1 / step.Length), step * (-1 / step.Length)])]) : new(1, 0);
        double lineGap = Curves.Median(spreads.Select(spread => LineGap(spread, heading, spacing)));
        bool isAreal = options.Size?.Count == 2 || (options.Size is null && lineGap > 0);
        Point along = options.Azimuth is { } degrees && double.SinCosPi(degrees / 180) is var (sin, cos) ? new(sin, cos)
            : receivers.Length < 2 ? heading : isAreal ? Refined(heading, spreads, spacing) : Point.MainDirection(receivers);
        double sourceGap = Curves.Median(Gaps(some.Select(pair => pair.Source.Dot(along.Normal)), spacing / 4).DefaultIfEmpty(lineGap));
        double[] size = options.Size is not null ? [.. options.Size]
            : spacing == 0 ? throw new SeismicDataException("No shot has two receivers, so their spacing is not known. Give the size of a bin with --size.")
            : isAreal ? [Tidy(spacing / 2), Tidy(Math.Min(lineGap, sourceGap) / 2)] : [Tidy(spacing / 2)];
        return Extent(headers, options.Origin is var (x, y) ? new(x, y) : Centred(midpoints, along, size), options.Origin is not null, along, size);
    }

    /// <summary>Sets cdp, the bin's centre in cdpx and cdpy, and in 3-D iline and xline.</summary>
    public void Assign(TraceHeader header) => Assign(header, withCentre: true);

    internal void Assign(TraceHeader header, bool withCentre)
    {
        (double bin, double line) = Cell(header.Midpoint() - _origin, _along, Size);
        header[HeaderKeys.Cdp] = (line * Bins) + bin + 1;
        if (Size.Count == 2)
        {
            (header[HeaderKeys.Iline], header[HeaderKeys.Xline]) = (line + 1, bin + 1);
        }

        if (withCentre)
        {
            Point centre = _origin + (_along * (bin * Size[0])) + (_along.Normal * (line * Size[^1]));
            (header[HeaderKeys.Cdpx], header[HeaderKeys.Cdpy]) = (Math.Round(centre.X, 2), Math.Round(centre.Y, 2));
        }
    }

    /// <summary>How far a trace's midpoint lies to one side of a 2-D line.</summary>
    internal double Scatter(TraceHeader header) => Size.Count == 2 ? 0 : Math.Abs((header.Midpoint() - _origin).Dot(_along.Normal));

    private static (double Bin, double Line) Cell(Point place, Point along, IReadOnlyList<double> size) =>
        (Math.Floor((place.Dot(along) / size[0]) + 0.500001), size.Count == 2 ? Math.Floor((place.Dot(along.Normal) / size[1]) + 0.500001) : 0);

    private static IEnumerable<double> Gaps(IEnumerable<double> positions, double least)
    {
        double[] sorted = [.. positions.Order()];
        return sorted.Skip(1).Zip(sorted, (after, before) => after - before).Where(gap => gap > least);
    }

    /// <summary>Rounding bends the short steps, so the direction is taken again from each receiver to all those ahead of it on its line.</summary>
    private static Point Refined(Point heading, Point[][] spreads, double spacing)
    {
        Point sum = spreads.SelectMany(spread => spread.Take(100).SelectMany(point => spread.Select(other => other - point)))
            .Where(reach => reach.Dot(heading) > 0 && Math.Abs(reach.Dot(heading.Normal)) < spacing / 2).Aggregate(heading * 1e-9, (a, b) => a + b);
        return sum * (1 / sum.Length);
    }

    /// <summary>The distance between the parallel lines of one shot's receivers; zero if they form one line, however crooked.</summary>
    private static double LineGap(Point[] spread, Point heading, double spacing)
    {
        int places = Gaps(spread.Select(point => point.Dot(heading)), spacing / 2).Count() + 1;
        double length = spread.Max(point => point.Dot(heading)) - spread.Min(point => point.Dot(heading));
        return spread.Length >= 1.8 * Math.Max(places, (length / spacing) + 1) ? Curves.Median(Gaps(spread.Select(point => point.Dot(heading.Normal)), spacing / 2)) : 0;
    }

    /// <summary>A point at the centre of some bin. The mean phase of the midpoints, with a bin as one turn, says where they cluster.</summary>
    private static Point Centred(Point[] midpoints, Point along, double[] size)
    {
        double Phase(Point axis, double length)
        {
            (double Sin, double Cos)[] turns = Array.ConvertAll(midpoints, point => double.SinCosPi(2 * (point - midpoints[0]).Dot(axis) / length));
            return Math.Round(Math.Atan2(turns.Sum(turn => turn.Sin), turns.Sum(turn => turn.Cos)) / Math.Tau * length, 6);
        }

        double side = size.Length == 2 ? Phase(along.Normal, size[1]) : midpoints.Average(point => (point - midpoints[0]).Dot(along.Normal));
        return midpoints[0] + (along * Phase(along, size[0])) + (along.Normal * side);
    }

    private static MidpointBins Extent(IEnumerable<TraceHeader> headers, Point origin, bool isGiven, Point along, double[] size)
    {
        (double firstBin, double firstLine, double lastBin, double lastLine) = (double.MaxValue, double.MaxValue, double.MinValue, double.MinValue);
        foreach ((double bin, double line) in headers.Select(header => Cell(header.Midpoint() - origin, along, size)))
        {
            (firstBin, firstLine, lastBin, lastLine) = (Math.Min(firstBin, bin), Math.Min(firstLine, line), Math.Max(lastBin, bin), Math.Max(lastLine, line));
        }

        if (isGiven && Math.Min(firstBin, firstLine) < 0)
        {
            throw new SeismicDataException("Some midpoints lie before the origin, or to its right. Move it to the corner of the survey, or turn the azimuth.");
        }

        (firstBin, firstLine) = isGiven ? (0, 0) : (firstBin, firstLine);
        return (lastBin - firstBin + 1) * (lastLine - firstLine + 1) < int.MaxValue
            ? new(origin + (along * (firstBin * size[0])) + (along.Normal * (firstLine * size[^1])), along, size, (int)(lastLine - firstLine) + 1, (int)(lastBin - firstBin) + 1)
            : throw new SeismicDataException("The midpoints span more than two billion bins. Check the size, and look for wild coordinates with the info command.");
    }

    /// <summary>Coordinates are rounded, so a measured spacing is taken for the roundest number within 1.5% of it, which the survey was laid out with.</summary>
    private static double Tidy(double length) => ((double[])[0.5, 0.25, 0.125, 0.1, 0.0625, 0.05]).Select(unit => unit * Math.Pow(10, Math.Floor(Math.Log10(length))))
        .Select(unit => Math.Round(Math.Round(length / unit) * unit, 9)).FirstOrDefault(round => Math.Abs(round - length) < 0.015 * length, length);
}
