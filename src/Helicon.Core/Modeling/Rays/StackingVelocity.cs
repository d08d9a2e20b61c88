namespace Helicon.Modeling.Rays;

/// <summary>The velocity that flattens the reflection from a dipping plane (Levin, 1971; Margrave, chapter 7).</summary>
public static class StackingVelocity
{
    /// <summary>v / √(1 - sin² dip · cos² azimuth), with the azimuth of the line measured from the direction of dip. Angles are in degrees.</summary>
    public static double Of(double velocity, double dip, double azimuth = 0) => velocity > 0 && Math.Abs(dip) < 90
        ? velocity / Math.Sqrt(1 - Math.Pow(double.SinPi(dip / 180) * double.CosPi(azimuth / 180), 2))
        : throw new ArgumentException("The velocity must be above zero, and the dip under 90 degrees.");

    /// <summary>The rms velocity and the apparent dip, in degrees, from a stacking velocity and the slope of the event on the stack, in seconds per unit of length.</summary>
    public static (double Velocity, double Dip) WithoutDip(double stacking, double slope) => stacking > 0
        ? (stacking / double.Hypot(1, stacking * slope / 2), double.RadiansToDegrees(Math.Atan(stacking * slope / 2)))
        : throw new ArgumentException("The velocity must be above zero.", nameof(stacking));
}
