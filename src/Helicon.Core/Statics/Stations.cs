using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Statics;

/// <summary>Sorts the traces of a survey into classes: by source, receiver, midpoint and offset.</summary>
internal sealed class Stations
{
    private const int MostOffsetClasses = 100;

    public Stations(IReadOnlyList<TraceHeader> headers)
    {
        TraceHeader[] live = [.. headers.Where(header => TraceConditions.Of(header) == TraceCondition.Live)];
        (Point[] sources, Point[] receivers) = ([.. headers.Select(HeaderPositions.Source)], [.. headers.Select(HeaderPositions.Receiver)]);
        (Sources, Receivers) = (Classes.Of(sources, sources), Classes.Of(receivers, receivers));
        if (Sources.Size < 2 || Receivers.Size < 2)
        {
            throw new SeismicDataException("Stations are told apart by sx, sy, gx and gy, and there must be two or more of each kind. Set them with the geometry command.");
        }

        if (Math.Max(Sources.Size, Receivers.Size) > 0.75 * headers.Count)
        {
            throw new SeismicDataException("Hardly any source or receiver position occurs twice. If the coordinates drift, round them to stations with headers --set.");
        }

        Keys = MidpointKeys.Of(live[..Math.Min(live.Length, 10_000)]);
        Midpoints = [.. headers.Select(HeaderPositions.Midpoint)];
        Offsets = [.. sources.Zip(receivers, (source, receiver) => (receiver - source).Length)];
        IsBinned = live.Any(header => header.Place(Keys) != live[0].Place(Keys));
        Gathers = IsBinned ? Classes.Of([.. headers.Select(header => header.Place(Keys))], Midpoints) : Classes.Of(Midpoints, Midpoints);
        double width = Offsets.Distinct().Count() <= 4 * MostOffsetClasses ? 1e-6 : Offsets.Max() / MostOffsetClasses;
        OffsetClasses = Classes.Of([.. Offsets.Select(offset => Math.Round(offset / width))], [.. Offsets.Select(offset => new Point(offset, 0))]);
    }

    public Classes Sources { get; }

    public Classes Receivers { get; }

    public Classes Gathers { get; }

    public Classes OffsetClasses { get; }

    /// <summary>The keys that name a midpoint gather.</summary>
    public HeaderKey[] Keys { get; }

    /// <summary>Whether the headers number the midpoints.</summary>
    public bool IsBinned { get; }

    public Point[] Midpoints { get; }

    /// <summary>The distance from source to receiver.</summary>
    public double[] Offsets { get; }

    /// <summary>In the order of <see cref="SurfaceTerm"/>.</summary>
    public Classes[] All => [Sources, Receivers, Gathers, OffsetClasses];
}

/// <param name="Members">The class of each trace.</param>
/// <param name="Places">The mean place of each class.</param>
internal sealed record Classes(int[] Members, Point[] Places)
{
    public int Size => Places.Length;

    /// <summary>Numbers the distinct keys as they come.</summary>
    public static Classes Of<T>(T[] keys, Point[] places)
        where T : notnull
    {
        var numbers = new Dictionary<T, int>();
        int[] members = Array.ConvertAll(keys, key => numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key]);
        static Point Mean(IEnumerable<Point> points) => points.First() is var first
            ? first + new Point(points.Average(point => point.X - first.X), points.Average(point => point.Y - first.Y))
            : default;
        return new(members, [.. members.Zip(places).GroupBy(entry => entry.First, entry => entry.Second).Select(Mean)]);
    }

    /// <summary>The values of the classes that have a trace with some weight, in the order of their places.</summary>
    public IEnumerable<SurfaceValue> Values(SurfaceTerm term, float[] weights, Func<int, double> value) =>
        Members.Where((_, trace) => weights[trace] > 0).Distinct().Select(index => new SurfaceValue(term, Places[index].X, Places[index].Y, value(index)))
            .OrderBy(entry => (entry.Y, entry.X));
}
