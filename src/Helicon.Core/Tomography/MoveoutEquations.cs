using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>A measured moveout, and how it depends on the slowness.</summary>
/// <param name="Pick">What was measured.</param>
/// <param name="Flatness">The semblance of the event as it lies.</param>
/// <param name="Strength">Its envelope.</param>
/// <param name="Row">The moveout that a change of slowness would take away.</param>
internal sealed record MoveoutEquation(MoveoutPick Pick, double Flatness, double Strength, ColumnWeights[] Row);

/// <summary>
/// Ties the moveout of events to the slowness. An event that is imaged δz too deep at some offset has a traveltime 2 s δz cos θ cos φ longer than its
/// reflector's, for a reflection angle θ and a dip φ. The reflector's own depth is not known, so only the change with offset is used: the slope of a line
/// fitted against offset², applied alike to the measured depths and to the rows of the rays.
/// </summary>
/// <param name="velocity">In depth, on the image's grid.</param>
/// <param name="rays">Through the same velocities.</param>
/// <param name="moveout">The gathers.</param>
/// <param name="slopes">Those of the image.</param>
/// <param name="classes">The offsets.</param>
/// <param name="maxAngle">The widest reflection angle to use, in degrees.</param>
/// <param name="lastTime">The end of the record.</param>
internal sealed class MoveoutEquations(Grid velocity, TauRays rays, ResidualMoveout moveout, Grid[] slopes, OffsetClasses classes, double maxAngle, double lastTime)
{
    // The rays of an event divide its angles into about this many steps.
    private const int Steps = 5;

    // Noise reaches a semblance of about 2 / offsets. Events narrower than this, in degrees, or steeper than this slope tell too little.
    private const double LeastSemblance = 0.55, LeastAngle = 8, Steepest = 1.5;

    private readonly Grid _times = VerticalTime.Counterpart(velocity);
    private readonly Axis _depth = velocity.Axes[^1];

    public MoveoutEquation[] At(int[] columns, Func<int, IEnumerable<double>> events, Workers workers)
    {
        var found = new MoveoutEquation[columns.Length][];
        workers.For(columns.Length, () => new TauRays.Row(rays), (index, row) => found[index] =
            [.. events(columns[index]).Select((level, order) => Of(columns[index], level, classes.Azimuths[(index + (7 * order)) % classes.Azimuths.Length], row)).OfType<MoveoutEquation>()]);
        return [.. found.SelectMany(each => each)];
    }

    private MoveoutEquation? Of(int column, double level, double azimuth, TauRays.Row row)
    {
        (int[] at, double depth, bool isCube) = (velocity.Shape.Spatial.Position(column), _depth.At(level), slopes.Length == 2);
        double Slope(int axis) => VerticalTime.At(slopes[axis].Trace(column), level) * _depth.Interval / velocity.Axes[axis].Interval;
        var point = new ReflectionPoint(velocity.Axes[^2].At(at[^1]), isCube ? velocity.Axes[0].At(at[0]) : 0, VerticalTime.At(_times.Trace(column), level), 0)
        {
            SlopeX = Slope(slopes.Length - 1),
            SlopeY = isCube ? Slope(0) : 0,
            Azimuth = azimuth,
        };
        double steepness = double.Hypot(point.SlopeX, point.SlopeY);
        List<FanRay> fan = steepness < Steepest ? Fan(point, depth) : [];
        double[] squares = [.. fan.Select(ray => ray.Offset * ray.Offset)];
        (int Index, double Share) Among(OffsetClass each) => Curves.Bracket(squares, each.Offset * each.Offset);
        double Read(OffsetClass each, Func<FanRay, double> value) => Curves.At([.. fan.Select(ray => ray.Offset)], [.. fan.Select(value)], each.Offset);
        double margin = 0.7 * Math.Sqrt(moveout.Period * _depth.Interval * depth), slowness = 1 / VerticalTime.At(velocity.Trace(column), level);
        OffsetClass[] live = fan.Count < 2 ? [] : Array.FindAll(classes.Live, each => each.Offset <= fan[^1].Offset
            && Read(each, ray => ray.Time) < lastTime - (2 * slowness * moveout.Period * _depth.Interval)
            && each.Covers(new(Read(each, ray => ray.Midpoint.X), Read(each, ray => ray.Midpoint.Y)), margin));
        if (live.Length < ResidualMoveout.LeastOffsets || Read(live[^1], ray => ray.Angle) - Read(live[0], ray => ray.Angle) < LeastAngle
            || moveout.Measure(column, level, live) is not { } curve || curve.Semblance < Math.Max(LeastSemblance, 2.4 / live.Length))
        {
            return null;
        }

        (double[] given, double[] weights, double seconds) = (Array.ConvertAll(live, each => each.Offset * each.Offset), new double[fan.Count + 1], 0);
        double mean = given.Average(), scale = (given[^1] - given[0]) / given.Sum(square => Math.Pow(square - mean, 2));
        for (int index = 0; index < live.Length; index++)
        {
            ((int ray, double share), double weight) = (Among(live[index]), scale * (given[index] - mean));
            (weights[ray], weights[ray + 1], seconds) = (weights[ray] + (weight * (1 - share)), weights[ray + 1] + (weight * share), seconds + (weight * 2 * slowness * curve.Depths[index]));
        }

        foreach ((FanRay ray, double weight) in fan.Zip(weights).Where(entry => entry.Second != 0))
        {
            row.Add(ray.Pair, weight * double.Hypot(1, steepness) / double.CosPi(ray.Angle / 180));
        }

        return new(new(new(point.X, point.Y, depth), seconds, curve.Semblance), curve.Flatness, VerticalTime.At(moveout.Envelope.Trace(column), level), row.Take());
    }

    /// <summary>Rays at widening angles, until they pass the last offset, leave the model or fold back.</summary>
    private List<FanRay> Fan(ReflectionPoint point, double depth)
    {
        (List<FanRay> fan, double far) = ([], classes.Live[^1].Offset);
        double step = Math.Min(maxAngle, 1.2 * double.RadiansToDegrees(Math.Atan(far / (2 * depth)))) / Steps;
        for (double angle = 0; angle < maxAngle + step - 1e-6 && (fan.Count == 0 || fan[^1].Offset < far); angle += step)
        {
            FanRay? ray = rays.Trace(point with { Angle = Math.Min(angle, maxAngle) }) is { } pair ? new(pair, Math.Min(angle, maxAngle)) : null;
            if (ray is null || (fan.Count > 0 && ray.Offset <= fan[^1].Offset))
            {
                break;
            }

            fan.Add(ray);
        }

        return fan;
    }

    private sealed record FanRay(RayPair Pair, double Angle)
    {
        private readonly ReflectedRay _ends = Pair.Ends;

        public double Offset => double.Hypot(_ends.Receiver.X - _ends.Source.X, _ends.Receiver.Y - _ends.Source.Y);

        public Point Midpoint => new((_ends.Source.X + _ends.Receiver.X) / 2, (_ends.Source.Y + _ends.Receiver.Y) / 2);

        public double Time => _ends.Time;
    }
}
