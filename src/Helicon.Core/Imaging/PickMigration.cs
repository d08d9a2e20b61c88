using Helicon.Data;
using Helicon.Modeling;
using Helicon.Modeling.Rays;
using Helicon.Moveout;

namespace Helicon.Imaging;

/// <summary>A point of an event on a stack.</summary>
/// <param name="X">Its place.</param>
/// <param name="Y">Its place across a cube; 0 on a line.</param>
/// <param name="Time">Its two-way time, in seconds.</param>
/// <param name="SlopeX">The change of that time along x, in seconds for each unit of length.</param>
/// <param name="SlopeY">Its change along y.</param>
public readonly record struct TimePick(double X, double Y, double Time, double SlopeX, double SlopeY = 0);

/// <summary>The piece of a reflector that a pick came from.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Dip">Its degrees from the horizontal.</param>
/// <param name="Azimuth">The direction in which it deepens, in degrees from +x towards +y.</param>
public readonly record struct MigratedPick(Position Position, double Dip, double Azimuth);

/// <summary>
/// Migrates picks along normal rays (Margrave, chapter 8). The ray leaves the surface against the slope, with half of it for its horizontal slowness,
/// and ends after half the time. The reflector lies across it there.
/// </summary>
public static class PickMigration
{
    /// <summary>Follows the ray through flat layers. Returns null if no ray has this slope, or it turns on the way.</summary>
    public static MigratedPick? Migrate(TimePick pick, VelocityFunction velocities)
    {
        (double slowness, VelocityFunction layers) = (Slowness(pick), velocities.To(VelocityKind.Interval));
        (double left, double top, double across, double depth, double sine) = (pick.Time / 2, 0, 0, 0, 0);
        for (int layer = 0; layer < layers.Times.Length && (left > 0 || layer == 0); top = layers.Times[layer++])
        {
            double speed = layers.Velocities[layer];
            if ((sine = slowness * speed) >= 1)
            {
                return null;
            }

            double cosine = Math.Sqrt(1 - (sine * sine)), spent = layer == layers.Times.Length - 1 ? left : Math.Min(left, (layers.Times[layer] - top) / 2 / cosine);
            (left, across, depth) = (left - spent, across + (speed * spent * sine), depth + (speed * spent * cosine));
        }

        double azimuth = Math.Atan2(pick.SlopeY, pick.SlopeX);
        return new(new(pick.X - (across * Math.Cos(azimuth)), pick.Y - (across * Math.Sin(azimuth)), depth), double.RadiansToDegrees(Math.Asin(sine)), double.RadiansToDegrees(azimuth));
    }

    /// <summary>Follows the rays through interval velocities in depth, from the top of their grid. A result is null if no ray has the slope, or it leaves the grid.</summary>
    public static IReadOnlyList<MigratedPick?> Migrate(IEnumerable<TimePick> picks, Grid velocity, int threads = 0, CancellationToken cancellation = default)
    {
        var rays = new GridRays(velocity);
        return [.. new Work.Workers(threads, cancellation).InOrder(picks, pick => Follow(pick, rays, velocity))];
    }

    private static MigratedPick? Follow(TimePick pick, GridRays rays, Grid velocity)
    {
        bool isCube = velocity.Shape.Rank == 3;
        (var start, double slowness) = (new Position(pick.X, isCube ? pick.Y : 0, velocity.Axes[^1].Origin), Slowness(isCube ? pick : pick with { SlopeY = 0 }));
        double sine = start.IsIn(velocity) ? slowness * rays.SpeedAt(start) : 1;
        if (sine >= 1)
        {
            return null;
        }

        (double angle, double azimuth) = (double.RadiansToDegrees(Math.Asin(sine)), double.RadiansToDegrees(Math.Atan2(-pick.SlopeY, -pick.SlopeX)));
        (IReadOnlyList<RayPoint> points, Position heading) = rays.Follow(start, isCube || pick.SlopeX < 0 ? angle : -angle, azimuth, pick.Time / 2);
        return points[^1].Time < (pick.Time / 2) - 1e-4 ? null : new(
            points[^1].Position, double.RadiansToDegrees(Math.Atan2(double.Hypot(heading.X, heading.Y), heading.Z)), double.RadiansToDegrees(Math.Atan2(0 - heading.Y, 0 - heading.X)));
    }

    private static double Slowness(TimePick pick) => pick.Time >= 0 && double.IsFinite(pick.X + pick.Y + pick.Time + pick.SlopeX + pick.SlopeY)
        ? double.Hypot(pick.SlopeX, pick.SlopeY) / 2
        : throw new SeismicDataException($"The pick at x = {pick.X} needs a time of zero or more, and a finite place and slope.");
}
