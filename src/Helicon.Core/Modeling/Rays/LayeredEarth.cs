using System.Collections.Immutable;

namespace Helicon.Modeling.Rays;

/// <summary>The two kinds of body wave.</summary>
public enum WaveType
{
    /// <summary>Compressional.</summary>
    P,

    /// <summary>Shear.</summary>
    S,
}

/// <summary>A flat layer, which reaches down to the next.</summary>
/// <param name="Top">The depth of its top.</param>
/// <param name="Velocity">The speed of P waves there.</param>
/// <param name="Gradient">The growth of that speed with depth, in 1/s.</param>
/// <param name="Shear">The speed of S waves at the top, which stays in proportion to that of P waves; zero for a fluid.</param>
public sealed record Layer(double Top, double Velocity, double Gradient = 0, double Shear = 0);

/// <summary>Part of a ray's path, as one kind of wave. A reflection is a leg down and a leg up; a multiple has more.</summary>
/// <param name="Wave">The kind.</param>
/// <param name="Depth">Where it ends; null to go down until the ray turns.</param>
public sealed record Leg(WaveType Wave, double? Depth);

/// <summary>A point on a ray, and the time at which the ray is there.</summary>
/// <param name="Position">The point.</param>
/// <param name="Time">In seconds.</param>
public readonly record struct RayPoint(Position Position, double Time);

/// <summary>A ray through flat layers.</summary>
/// <param name="Parameter">sin θ / v, which Snell's law keeps the same all along it.</param>
/// <param name="Offset">The distance that it covers.</param>
/// <param name="Time">In seconds.</param>
public sealed record LayeredRay(double Parameter, double Offset, double Time);

/// <summary>An earth that varies only with depth, where rays are straight lines and circles, and are found exactly (Margrave, chapter 6).</summary>
public sealed class LayeredEarth
{
    /// <summary>Takes layers from the top down. The last has no bottom.</summary>
    /// <exception cref="SeismicDataException">They are out of order, or a speed is not above zero.</exception>
    public LayeredEarth(IEnumerable<Layer> layers)
    {
        Layers = [.. layers];
        _ = Layers.IsEmpty ? throw new SeismicDataException("There is no layer.") : 0;
        foreach ((int index, Layer layer) in Layers.Index())
        {
            bool staysPositive = layer.Gradient >= 0 || layer.Velocity + (layer.Gradient * (Bottom(index) - layer.Top)) > 0;
            if (!(Bottom(index) > layer.Top && layer.Velocity > 0 && layer.Shear >= 0 && layer.Shear < layer.Velocity && staysPositive && double.IsFinite(layer.Gradient)))
            {
                throw new SeismicDataException($"The layer at depth {layer.Top} must lie above the next, with a P velocity above zero throughout and above its S velocity.");
            }
        }
    }

    /// <summary>The layers, from the top down.</summary>
    public ImmutableArray<Layer> Layers { get; }

    /// <summary>The speed just below a depth, or just above it.</summary>
    public double VelocityAt(double depth, WaveType wave = WaveType.P, bool above = false) => Speed(Layers[IndexAt(depth, above)], wave, depth);

    /// <summary>Follows the ray of one parameter; null if it turns, or is reflected totally, where the path says that it goes on.</summary>
    public LayeredRay? Shoot(double parameter, IReadOnlyList<Leg> path, double sourceDepth = 0) => Follow(parameter, path, sourceDepth, null);

    /// <summary>The points of that ray, from x = 0, close enough together to draw its curves.</summary>
    public IReadOnlyList<RayPoint> Points(double parameter, IReadOnlyList<Leg> path, double sourceDepth = 0)
    {
        List<RayPoint> points = [new(new(0, 0, sourceDepth), 0)];
        return Follow(parameter, path, sourceDepth, points) is null ? [] : points;
    }

    /// <summary>Finds the earliest ray of a path that covers a given offset; null if none does.</summary>
    public LayeredRay? Trace(double offset, IReadOnlyList<Leg> path, double sourceDepth = 0)
    {
        // Without turning, offset grows with the parameter, and one bracket is enough. Turning rays may fold back, so they are scanned.
        double distance = Math.Abs(offset), widest = (1 + 1e-12) / VelocityAt(sourceDepth, path[0].Wave, path[0].Depth < sourceDepth);
        int steps = path.Any(leg => leg.Depth is null) ? 1000 : 1;
        LayeredRay? Between(double low, double high)
        {
            bool Short(double parameter) => Shoot(parameter, path, sourceDepth) is { } ray ? ray.Offset < distance : steps > 1 && parameter >= widest / (1 + 1e-12);
            bool lowIsShort = Short(low);
            for (int halving = 0; halving < 60 && lowIsShort != Short(high); halving++)
            {
                (low, high) = Short((low + high) / 2) == lowIsShort ? ((low + high) / 2, high) : (low, (low + high) / 2);
            }

            return Shoot(low, path, sourceDepth) is { } found && Math.Abs(found.Offset - distance) <= 1e-5 * (distance + 1)
                ? new(Math.CopySign(low, offset), offset, found.Time + (low * (distance - found.Offset)))
                : null;
        }

        return Enumerable.Range(0, steps).Select(step => Between(widest * step / steps, widest * (step + 1) / steps)).OfType<LayeredRay>().MinBy(ray => ray.Time);
    }

    /// <summary>The offset and time across a thickness in which speed changes steadily from one value to another.</summary>
    internal static (double Offset, double Time) Cross(double parameter, double thickness, double first, double last)
    {
        double cosFirst = Math.Sqrt(Math.Max(0, 1 - Math.Pow(parameter * first, 2))), cosLast = Math.Sqrt(Math.Max(0, 1 - Math.Pow(parameter * last, 2)));
        double time = Math.Abs(last - first) < 1e-7 * first
            ? 4 * thickness / ((first + last) * (cosFirst + cosLast))
            : thickness / (last - first) * Math.Log(last * (1 + cosFirst) / (first * (1 + cosLast)));
        return (parameter * thickness * (first + last) / (cosFirst + cosLast), time);
    }

    private static double Speed(Layer layer, WaveType wave, double depth) =>
        (layer.Velocity + (layer.Gradient * (depth - layer.Top))) * (wave == WaveType.P ? 1 : layer.Shear / layer.Velocity);

    private double Bottom(int index) => index + 1 < Layers.Length ? Layers[index + 1].Top : double.PositiveInfinity;

    private int IndexAt(double depth, bool above)
    {
        (int low, int high) = depth >= Layers[0].Top ? (0, Layers.Length) : throw new ArgumentException($"The depth {depth} lies above the first layer, at {Layers[0].Top}.");
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = Layers[middle].Top < depth || (!above && Layers[middle].Top == depth) ? (middle, high) : (low, middle);
        }

        return low;
    }

    private LayeredRay? Follow(double parameter, IReadOnlyList<Leg> path, double depth, List<RayPoint>? points)
    {
        (double offset, double time, double size) = (0, 0, Math.Abs(parameter));
        foreach ((WaveType wave, double? end) in path)
        {
            double target = end ?? double.PositiveInfinity;
            while (depth != target)
            {
                int index = IndexAt(Math.Min(depth, target) < Layers[0].Top ? Math.Min(depth, target) : depth, above: target < depth);
                (Layer layer, double next) = (Layers[index], target < depth ? Math.Max(target, Layers[index].Top) : Math.Min(target, Bottom(index)));
                double first = Speed(layer, wave, depth) is > 0 and double speed ? speed : throw new SeismicDataException($"The layer at depth {layer.Top} has no shear velocity.");
                double turn = layer.Gradient > 0 && size > 0 ? depth + (((1 / size) - first) / (layer.Gradient * first / Speed(layer, WaveType.P, depth))) : double.PositiveInfinity;
                turn = Math.Max(turn, depth);
                (next, target) = end is null && turn <= next ? (turn, turn) : (next, target);
                if (size * first > 1 + 1e-13 || !double.IsFinite(next) || size * Speed(layer, wave, next) > 1 + 1e-13)
                {
                    return null;
                }

                for (int piece = 1, pieces = points is null || layer.Gradient == 0 ? 1 : 24; piece <= pieces; piece++)
                {
                    // Pieces shorten towards the fast end, where the ray bends most.
                    double share = (double)piece / pieces, z = piece == pieces ? next : double.Lerp(depth, next, next > depth ? 1 - Math.Pow(1 - share, 2) : share * share);
                    (double across, double taken) = z == depth ? (0, 0) : Cross(parameter, Math.Abs(z - depth), first, Speed(layer, wave, z));
                    points?.Add(new(new(offset + across, 0, z), time + taken));
                    (offset, time) = piece == pieces ? (offset + across, time + taken) : (offset, time);
                }

                depth = next;
            }
        }

        return double.IsFinite(offset + time) ? new(parameter, offset, time) : null;
    }
}
