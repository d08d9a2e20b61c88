using System.Collections.Concurrent;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Statics;

/// <summary>Where the time from a station to the datum comes from.</summary>
public enum DatumMethod
{
    /// <summary>The source lies at selev less sdepth, the receiver at gelev, and all ground has the replacement velocity.</summary>
    Elevation,

    /// <summary>Shots lie below the weathering. A receiver takes the depth and uphole time (sut) of the shots around it, or its own gut.</summary>
    Uphole,

    /// <summary>The traces are on the datum in sdel and gdel already, as after a floating one.</summary>
    Datum,
}

/// <summary>The settings of <see cref="DatumStatics"/>.</summary>
/// <param name="Velocity">The replacement velocity.</param>
public sealed record DatumOptions(double Velocity)
{
    /// <summary>Where the times come from.</summary>
    public DatumMethod Method { get; init; }

    /// <summary>The elevation of a flat datum. The default is the mean elevation of the stations.</summary>
    public double? Elevation { get; init; }

    /// <summary>Instead, a floating datum: the surface at each midpoint, smoothed over this distance.</summary>
    public double? Floating { get; init; }
}

/// <summary>Moves sources and receivers to a datum along vertical paths (Margrave, chapter 5).</summary>
public sealed class DatumStatics
{
    private readonly DatumOptions _options;
    private readonly (Point Place, double Elevation)[] _surface;
    private readonly (Point Place, double Depth, double Uphole)[] _holes;
    private readonly ConcurrentDictionary<Point, double> _datums = new(), _weathering = new();

    /// <summary>Gathers the elevations and upholes from all of a survey's headers.</summary>
    public DatumStatics(IEnumerable<TraceHeader> headers, DatumOptions options)
    {
        _options = Check(options);
        (HashSet<(Point, double)> surface, HashSet<(Point, double, double)> holes) = ([], []);
        foreach (TraceHeader header in headers.Where(header => TraceConditions.Of(header) == TraceCondition.Live))
        {
            bool moved = options.Method == DatumMethod.Datum;
            surface.Add((header.Source(), header[moved ? HeaderKeys.Sdel : HeaderKeys.Selev]));
            surface.Add((header.Receiver(), header[moved ? HeaderKeys.Gdel : HeaderKeys.Gelev]));
            holes.UnionWith(header[HeaderKeys.Sut] > 0 ? [(header.Source(), header[HeaderKeys.Sdepth], header[HeaderKeys.Sut] / 1000)] : []);
        }

        (_surface, _holes) = ([.. surface], [.. holes]);
        string? lack = options.Method == DatumMethod.Uphole && holes.Count == 0 ? "uphole times in sut"
            : _surface.Length == 0 || (options.Method == DatumMethod.Elevation && _surface.All(station => station.Elevation == 0)) ? "elevations in selev or gelev"
            : (options.Floating is not null || options.Method == DatumMethod.Uphole) && _surface.All(station => station.Place == default) ? "coordinates"
            : null;
        Elevation = lack is not null ? throw new SeismicDataException($"The headers have no {lack}. Set them with the geometry command.")
            : options.Floating is null ? options.Elevation ?? Math.Round(_surface.Average(station => station.Elevation)) : null;
    }

    /// <summary>The elevation of the datum; null if it floats.</summary>
    public double? Elevation { get; }

    /// <summary>Moves each trace by its <see cref="For"/>, adds that to tstat, and puts the datum in sdel and gdel.</summary>
    public TraceProcess Correction => Editing.Shift((header, _) => For(header)).Then(new(_ => block =>
    {
        foreach (TraceHeader header in block.Headers.Where((_, index) => block.IsData(index)))
        {
            header[HeaderKeys.Sdel] = header[HeaderKeys.Gdel] = DatumAt(header);
        }
    }));

    /// <summary>The seconds by which a trace is to be moved later: negative where the stations lie above the datum.</summary>
    public double For(TraceHeader header)
    {
        (double source, double receiver) = _options.Method == DatumMethod.Datum
            ? (header[HeaderKeys.Sdel], header[HeaderKeys.Gdel])
            : (header[HeaderKeys.Selev] - header[HeaderKeys.Sdepth], header[HeaderKeys.Gelev]);
        double weathering = _options.Method != DatumMethod.Uphole ? 0 : _weathering.GetOrAdd(header.Receiver(), place =>
            Around(place, hole => header[HeaderKeys.Gut] > 0 ? header[HeaderKeys.Gut] / 1000 : hole.Uphole) - (Around(place, hole => hole.Depth) / _options.Velocity));
        return (((2 * DatumAt(header)) - source - receiver) / _options.Velocity) - weathering;
    }

    internal static DatumOptions Check(DatumOptions options) => options.Velocity > 0 && (options.Floating is null || (options.Floating > 0 && options.Elevation is null))
        ? options
        : throw new ArgumentException("The replacement velocity must be above zero, and a datum is either flat, or floats over a distance above zero.");

    private double DatumAt(TraceHeader header)
    {
        if (Elevation is { } flat)
        {
            return flat;
        }

        // Nearby midpoints share a value, since each costs a pass over the stations.
        (double length, Point exact) = (_options.Floating!.Value, header.Midpoint());
        return _datums.GetOrAdd(new Point(Math.Round(exact.X * 64 / length), Math.Round(exact.Y * 64 / length)) * (length / 64), place =>
        {
            double nearest = _surface.Min(station => (station.Place - place).Length);
            double Weight(Point other) => Math.Exp(-6 * (Math.Pow((other - place).Length, 2) - (nearest * nearest)) / (length * length));
            return Math.Round(_surface.Sum(station => Weight(station.Place) * station.Elevation) / _surface.Sum(station => Weight(station.Place)), 1);
        });
    }

    /// <summary>Between the nearest shot and the nearest on the other side, linearly; with none there, the nearest alone.</summary>
    private double Around(Point place, Func<(Point Place, double Depth, double Uphole), double> value)
    {
        (Point Place, double, double) near = _holes.MinBy(hole => (hole.Place - place).Length);
        (Point Place, double, double) far = _holes.Where(hole => (hole.Place - place).Dot(near.Place - place) < 0).DefaultIfEmpty(near).MinBy(hole => (hole.Place - place).Length);
        return far == near ? value(near) : double.Lerp(value(near), value(far), (near.Place - place).Length / ((near.Place - place).Length + (far.Place - place).Length));
    }
}
