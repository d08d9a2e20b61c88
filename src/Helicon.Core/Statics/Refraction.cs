using Helicon.Numerics;

namespace Helicon.Statics;

/// <summary>A source or a receiver on the surface.</summary>
/// <param name="X">Its x coordinate.</param>
/// <param name="Y">Its y coordinate.</param>
/// <param name="Elevation">The height of the surface.</param>
public sealed record Station(double X, double Y, double Elevation = 0)
{
    internal Point Place => new(X, Y);
}

/// <summary>The time of a first arrival.</summary>
/// <param name="Source">Where it started.</param>
/// <param name="Receiver">Where it was recorded.</param>
/// <param name="Time">In seconds.</param>
public sealed record FirstArrival(Station Source, Station Receiver, double Time)
{
    /// <summary>How far below the surface the shot lies.</summary>
    public double Depth { get; init; }

    /// <summary>For a buried shot of unknown depth, the time from it to the surface, in seconds.</summary>
    public double Uphole { get; init; }

    internal double Distance => (Receiver.Place - Source.Place).Length;
}

/// <summary>The settings of <see cref="Refraction"/>. Those left null are found from the picks.</summary>
public sealed record RefractionOptions
{
    /// <summary>The speed of the weathered layer. The default is that of the direct arrivals, if the spread has any.</summary>
    public double? WeatheringVelocity { get; init; }

    /// <summary>The least offset of the arrivals from the refractor. The default is where two straight lines fit the picks best.</summary>
    public double? MinOffset { get; init; }

    /// <summary>Their greatest offset.</summary>
    public double? MaxOffset { get; init; }

    /// <summary>The elevation of the datum. The default is the mean elevation of the receivers.</summary>
    public double? Datum { get; init; }

    /// <summary>The replacement velocity. The default is the refractor's.</summary>
    public double? Velocity { get; init; }
}

/// <summary>The weathered layer under one station.</summary>
/// <param name="Term">Whether it is a source or a receiver.</param>
/// <param name="Station">Where it is.</param>
/// <param name="Delay">Its delay time, in seconds.</param>
/// <param name="Depth">The thickness of the layer.</param>
/// <param name="Static">The seconds by which to move its traces later, to replace the layer and reach the datum.</param>
public sealed record WeatheringPoint(SurfaceTerm Term, Station Station, double Delay, double Depth, double Static);

/// <summary>One layer over a refractor.</summary>
/// <param name="Points">The layer under each station.</param>
/// <param name="RefractorVelocity">The speed below it.</param>
/// <param name="Used">The settings, with what was found filled in.</param>
/// <param name="Misfit">The typical error of a modelled pick, in seconds.</param>
public sealed record WeatheringModel(IReadOnlyList<WeatheringPoint> Points, double RefractorVelocity, RefractionOptions Used, double Misfit)
{
    /// <summary>The statics of the points.</summary>
    public StaticShifts Shifts => new(Points.Select(point => new SurfaceValue(point.Term, point.Station.X, point.Station.Y, point.Static)));
}

/// <summary>
/// Delay times by least squares: t = delay at the source + delay at the receiver + offset / v₂, which is the ABC method for all stations
/// at once. The delay under a layer of thickness z is z cos θ / v₁, where sin θ = v₁ / v₂.
/// </summary>
public static class Refraction
{
    /// <summary>Fits the model. The picks of a buried shot gain the part of the delay that lies above it.</summary>
    public static WeatheringModel Solve(IReadOnlyList<FirstArrival> arrivals, RefractionOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        FirstArrival[] all = [.. arrivals.Where(pick => pick.Distance > 0 && !(pick.Distance > options.MaxOffset)).OrderBy(pick => pick.Distance)];
        (double crossover, double? direct) = TwoLines(all);
        double least = options.MinOffset ?? crossover;
        FirstArrival[] picks = Array.FindAll(all, pick => pick.Distance >= least);
        Station[] sources = [.. picks.Select(pick => pick.Source).DistinctBy(station => station.Place)];
        Station[] receivers = [.. picks.Select(pick => pick.Receiver).DistinctBy(station => station.Place)];
        if (sources.Length < 2 || picks.Length <= receivers.Length + 1 || picks[0].Distance == picks[^1].Distance)
        {
            throw new SeismicDataException($"Delay times need two or more shots into the same receivers, at offsets beyond {least:G5}. There are {Spelling.Count(picks.Length, "such pick")}.");
        }

        double slow = options.WeatheringVelocity ?? (picks.Any(pick => pick.Depth > 0) ? null : direct)
            ?? throw new SeismicDataException("The picks show no direct arrivals from the surface, so the speed of the weathering is not known. Give it with --weathering-velocity.");
        Dictionary<Point, FirstArrival> shots = picks.DistinctBy(pick => pick.Source.Place).ToDictionary(pick => pick.Source.Place);
        Dictionary<Point, double> skipped = shots.ToDictionary(shot => shot.Key, shot => shot.Value.Depth > 0 ? 0 : shot.Value.Uphole);
        (double[] sourceDelays, double[] receiverDelays, double fast, double misfit, double slant) = ([], [], 0, 0, 0);

        // How much of the layer lies above a shot depends on the answer. Each round halves the error.
        for (int round = picks.Any(pick => pick.Depth > 0) ? 10 : 1; round > 0; round--)
        {
            (sourceDelays, double[] besideSources, receiverDelays, fast, misfit) = Delays(picks, skipped, sources, receivers, cancellation);
            slant = slow > 0 && fast > slow && (options.Velocity ?? fast) > 0 ? Math.Sqrt((1 / (slow * slow)) - (1 / (fast * fast)))
                : throw new SeismicDataException($"The refractor's velocity comes to {fast:G5}, which is not above the weathering's {slow:G5}. Check the picks and their offsets.");
            foreach ((int index, Station source) in sources.Index().Where(entry => shots[entry.Item.Place].Depth > 0))
            {
                // A shot below the layer does not sense it, so only the receivers beside it can say how thick it is there.
                double above = shots[source.Place].Depth * slant;
                sourceDelays[index] = besideSources[index] < above ? besideSources[index] : sourceDelays[index];
                skipped[source.Place] = Math.Min(sourceDelays[index], above);
            }
        }

        (double datum, double replacement) = (options.Datum ?? Math.Round(receivers.Average(station => station.Elevation)), options.Velocity ?? fast);
        WeatheringPoint Under(SurfaceTerm term, Station station, double delay)
        {
            (double buried, double uphole) = term == SurfaceTerm.Source && shots[station.Place] is var shot ? (shot.Depth, shot.Depth > 0 ? 0 : shot.Uphole) : (0, 0);
            double depth = delay / slant, floor = buried > 0 ? Math.Max(depth, buried) : depth;
            return new(term, station, delay, depth, uphole - ((floor - buried) / slow) - ((station.Elevation - floor - datum) / replacement));
        }

        IEnumerable<WeatheringPoint> points = sources.Zip(sourceDelays, (station, delay) => Under(SurfaceTerm.Source, station, delay))
            .Concat(receivers.Zip(receiverDelays, (station, delay) => Under(SurfaceTerm.Receiver, station, delay)));
        return new([.. points.OrderBy(point => (point.Term, point.Station.Y, point.Station.X))], fast,
            options with { WeatheringVelocity = slow, MinOffset = least, Datum = datum, Velocity = replacement }, misfit);
    }

    /// <summary>A source shares the delay of the receivers beside it, apart from a term of its own. That ties down what could otherwise move between the two kinds.</summary>
    private static (double[] Sources, double[] Beside, double[] Receivers, double Velocity, double Misfit) Delays(
        FirstArrival[] picks, Dictionary<Point, double> skipped, Station[] sources, Station[] receivers, CancellationToken cancellation)
    {
        Dictionary<Point, int> sourceOf = sources.Index().ToDictionary(entry => entry.Item.Place, entry => entry.Index);
        Dictionary<Point, int> receiverOf = receivers.Index().ToDictionary(entry => entry.Item.Place, entry => entry.Index);
        (int[] Cells, float[] Shares)[] beside = Array.ConvertAll(sources, source =>
        {
            (int Index, double Distance)[] near = [.. receivers.Select((station, index) => (index, (station.Place - source.Place).Length)).OrderBy(entry => entry.Length).Take(2)];
            float share = near.Length == 1 ? 0 : (float)(near[0].Distance / (near[0].Distance + near[1].Distance));
            return ((int[])[near[0].Index, near[^1].Index], (float[])[1 - share, share]);
        });

        // A straight line goes first, so that the damped terms hold only what varies.
        double[] times = Array.ConvertAll(picks, pick => pick.Time + skipped[pick.Source.Place]), distances = Array.ConvertAll(picks, pick => pick.Distance);
        (double intercept, double slowness, double centre, double span) =
            (Line(distances, times).Intercept, Line(distances, times).Slope, distances.Average(), distances[^1] - distances[0]);
        FitTerm[] terms =
        [
            new(receivers.Length, 3, [.. picks.SelectMany(pick => beside[sourceOf[pick.Source.Place]].Cells.Append(receiverOf[pick.Receiver.Place]))],
                [.. picks.SelectMany(pick => beside[sourceOf[pick.Source.Place]].Shares.Append(1))]) { IsCertain = true },
            new(sources.Length, 1, [.. picks.Select(pick => sourceOf[pick.Source.Place])], [.. picks.Select(_ => 1f)]),
            new(1, 1, new int[picks.Length], [.. distances.Select(distance => (float)((distance - centre) / span))]) { IsCertain = true },
        ];
        (float[][] parts, double misfit) = SurfaceFit.Solve(
            terms, [.. times.Zip(distances, (time, distance) => (float)(time - intercept - (slowness * distance)))], [.. picks.Select(_ => 1f)], 10, 400, cancellation);
        double[] delays = Array.ConvertAll(parts[0], delay => delay + ((intercept - (parts[2][0] * centre / span)) / 2));
        double[] shared = Array.ConvertAll(beside, near => near.Cells.Zip(near.Shares, (cell, share) => share * delays[cell]).Sum());
        return ([.. shared.Zip(parts[1], (delay, own) => delay + own)], shared, delays, 1 / (slowness + (parts[2][0] / span)), misfit);
    }

    private static (double Intercept, double Slope) Line(double[] x, double[] y)
    {
        (double meanX, double meanY) = (x.Average(), y.Average());
        double slope = x.Zip(y, (a, b) => (a - meanX) * (b - meanY)).Sum() / x.Sum(a => (a - meanX) * (a - meanX));
        return (meanY - (slope * meanX), slope);
    }

    /// <summary>The offset at which a line through the origin best gives way to a faster one, and the speed of the first; zero and null if one line serves.</summary>
    private static (double Crossover, double? Direct) TwoLines(FirstArrival[] picks)
    {
        double[] x = Array.ConvertAll(picks, pick => pick.Distance), t = Array.ConvertAll(picks, pick => pick.Time);
        (double Error, double Crossover, double? Direct) Split(int count)
        {
            (double intercept, double slope) = Line(x[count..], t[count..]);
            double first = Curves.Median(x.Zip(t, (distance, time) => time / distance).Take(count));
            double error = x.Zip(t, (distance, time) => Math.Abs(time - (distance < x[count] ? first * distance : intercept + (slope * distance)))).Sum();
            return count == 0 ? (0.97 * error, 0, null) : first > 1.3 * slope ? (error, x[count], 1 / first) : (double.MaxValue, 0, null);
        }

        int[] starts = [.. Enumerable.Range(0, picks.Length * 3 / 4).Where(index => (index == 0 || x[index] > x[index - 1]) && x[index] < x[^1])];
        (_, double crossover, double? direct) = starts.Where((_, i) => i < 20 || i % ((starts.Length / 100) + 1) == 0).Select(Split).DefaultIfEmpty().MinBy(fit => fit.Error);
        return (crossover, direct);
    }
}
