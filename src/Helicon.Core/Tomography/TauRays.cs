using Helicon.Data;
using Helicon.Modeling;
using Helicon.Modeling.Rays;

namespace Helicon.Tomography;

/// <summary>The two legs of a reflection, each from the reflector up to the surface.</summary>
internal sealed record RayPair(IReadOnlyList<RayPoint> ToSource, IReadOnlyList<RayPoint> ToReceiver)
{
    public ReflectedRay Ends => new(ToSource[^1].Position with { Z = 0 }, ToReceiver[^1].Position with { Z = 0 }, ToSource[^1].Time + ToReceiver[^1].Time);
}

/// <summary>The weights that one traveltime gives to the top of one column of the model.</summary>
internal readonly record struct ColumnWeights(int Column, float[] Weights);

/// <summary>Traces reflections through velocities that are given in vertical time, and finds how their times depend on them. Any thread may trace.</summary>
internal sealed class TauRays
{
    private readonly Grid _velocity, _depths;
    private readonly GridRays _tracer;
    private readonly Axis _x, _y, _z;

    public TauRays(Grid velocity)
    {
        _ = EarthModel.CheckVelocity(velocity).Axes[^1] is { Unit: "s", Origin: 0 } ? 0
            : throw new SeismicDataException("The last axis of the velocities must be two-way vertical time from zero, with the unit \"s\".");
        (_velocity, _depths, int levels) = (velocity, VerticalTime.Counterpart(velocity), 3 * velocity.Shape.Samples / 2);
        (_x, _y, _z) = (velocity.Axes[^2], velocity.Shape.Rank == 3 ? velocity.Axes[0] : new(1, 1), new(levels, _depths.Samples.Max() / (levels - 1.0)));
        _tracer = new(VerticalTime.Stretch(velocity, _depths, _z)) { CellsPerStep = 1.5 };
    }

    public Shape Shape => _velocity.Shape;

    /// <summary>Null if either leg misses the surface.</summary>
    public RayPair? Trace(ReflectionPoint point)
    {
        Span<(int Column, float Weight)> corners = stackalloc (int, float)[4];
        double depth = 0, index = _velocity.Axes[^1].IndexOf(point.Time);
        foreach ((int column, float weight) in Around(new(point.X, point.Y, 0), corners))
        {
            depth += weight * VerticalTime.At(_depths.Trace(column), index);
        }

        // The legs lie to either side of the upward normal, in the plane that holds it and the azimuth.
        (bool isCube, (double sin, double cos)) = (Shape.Rank == 3, double.SinCosPi(point.Angle / 180));
        (double north, double east) = double.SinCosPi(isCube ? point.Azimuth / 180 : 0);
        Position normal = Unit(point.SlopeX, isCube ? point.SlopeY : 0, -1), start = new(point.X, point.Y, Math.Min(depth, _z.Last));
        double along = (east * normal.X) + (north * normal.Y);
        Position aside = Unit(east - (along * normal.X), north - (along * normal.Y), -along * normal.Z);
        IReadOnlyList<RayPoint>? Leg(double side)
        {
            (double x, double y, double z) = ((cos * normal.X) + (side * aside.X), (cos * normal.Y) + (side * aside.Y), (cos * normal.Z) + (side * aside.Z));
            IReadOnlyList<RayPoint> points = _tracer.Shoot(start, double.RadiansToDegrees(Math.Atan2(isCube ? double.Hypot(x, y) : x, z)), double.RadiansToDegrees(Math.Atan2(y, x)));
            return points[^1].Position.Z < 0.1 * _z.Interval ? points : null;
        }

        return Leg(-sin) is { } first && Leg(sin) is { } second ? new(first, second) : null;
    }

    private static Position Unit(double x, double y, double z) => Math.Sqrt((x * x) + (y * y) + (z * z)) is var length ? new(x / length, y / length, z / length) : default;

    private Span<(int Column, float Weight)> Around(Position place, Span<(int Column, float Weight)> corners)
    {
        ((int j, float across), (int i, float along)) = (Regridding.Bracket(_y, place.Y), Regridding.Bracket(_x, place.X));
        for (int corner = 0; corner < 4; corner++)
        {
            corners[corner] = (((j + (corner / 2)) * _x.Length) + i + (corner % 2), (corner / 2 == 0 ? 1 - across : across) * (corner % 2 == 0 ? 1 - along : along));
        }

        return corners[..(_y.Length > 1 ? 4 : 2)];
    }

    /// <summary>
    /// Sums the derivatives of traveltimes into a row of the operator. By Fermat's principle the path may be held still, in x, y and τ. A piece of it of
    /// length l then changes by l δs, and by s (dz / l) times the change in its height dz, since depth z = ∫ dτ / 2s moves with the slowness above.
    /// The second part holds the terms in σ of Clapp (2000). For a vertical ray the two cancel. An instance serves one thread.
    /// </summary>
    public sealed class Row(TauRays rays)
    {
        // For each column met, the derivatives by the slowness at each sample, and then by the depth of each.
        private readonly Dictionary<int, float[]> _columns = [];
        private readonly int _levels = rays.Shape.Samples;

        public void Add(RayPair pair, double weight)
        {
            Add(pair.ToSource, weight);
            Add(pair.ToReceiver, weight);
        }

        /// <summary>Returns the row, and starts another.</summary>
        public ColumnWeights[] Take()
        {
            ColumnWeights[] row = [.. _columns.OrderBy(entry => entry.Key).Select(entry =>
            {
                Span<float> bySlowness = entry.Value.AsSpan(0, _levels), byDepth = entry.Value.AsSpan(_levels), speeds = rays._velocity.Trace(entry.Key);
                (float below, float quarter) = (0, (float)rays._velocity.Axes[^1].Interval / 4);
                for (int level = _levels - 1; level >= 0; below += byDepth[level--])
                {
                    // A sample has a share in the layers under and over it, and δv = -v² δs.
                    bySlowness[level] -= speeds[level] * speeds[level] * quarter * (below + (level > 0 ? below + byDepth[level] : 0));
                }

                return new ColumnWeights(entry.Key, [.. bySlowness[..(bySlowness.LastIndexOfAnyExcept(0) + 1)]]);
            })];
            _columns.Clear();
            return row;
        }

        private void Add(IReadOnlyList<RayPoint> leg, double weight)
        {
            Span<(int Column, float Weight)> room = stackalloc (int, float)[4];
            (double lengthBefore, double verticalBefore, int level) = (0, 0, _levels - 2);
            for (int index = 0; index < leg.Count; index++)
            {
                (RayPoint here, RayPoint next) = (leg[index], leg[Math.Min(index + 1, leg.Count - 1)]);
                (double x, double y, double z) = (next.Position.X - here.Position.X, next.Position.Y - here.Position.Y, next.Position.Z - here.Position.Z);
                double length = Math.Sqrt((x * x) + (y * y) + (z * z)), vertical = length > 0 ? (next.Time - here.Time) * z / (length * length) : 0;
                Span<(int Column, float Weight)> corners = rays.Around(here.Position, room);
                float share = Locate(corners, here.Position.Z, ref level);
                foreach ((int column, float part) in corners)
                {
                    float[] sums = _columns.TryGetValue(column, out float[]? found) ? found : _columns[column] = new float[2 * _levels];
                    (float bySlowness, float byDepth) = ((float)(weight * part * (lengthBefore + length) / 2), (float)(weight * part * (verticalBefore - vertical)));
                    (sums[level], sums[level + 1]) = (sums[level] + ((1 - share) * bySlowness), sums[level + 1] + (share * bySlowness));
                    (sums[_levels + level], sums[_levels + level + 1]) = (sums[_levels + level] + ((1 - share) * byDepth), sums[_levels + level + 1] + (share * byDepth));
                }

                (lengthBefore, verticalBefore) = (length, vertical);
            }
        }

        /// <summary>Moves to the sample above a depth, and returns the share of the way to the next.</summary>
        private float Locate(ReadOnlySpan<(int Column, float Weight)> corners, double depth, ref int level)
        {
            for (int moved = 0; ;)
            {
                (float top, float bottom) = (0, 0);
                foreach ((int column, float weight) in corners)
                {
                    (top, bottom) = (top + (weight * rays._depths.Samples[(column * _levels) + level]), bottom + (weight * rays._depths.Samples[(column * _levels) + level + 1]));
                }

                int move = depth < top && level > 0 ? -1 : depth > bottom && level < _levels - 2 ? 1 : 0;
                if (move == 0 || move == -moved)
                {
                    return (float)Math.Clamp((depth - top) / (bottom - top), 0, 1);
                }

                level += moved = move;
            }
        }
    }
}
