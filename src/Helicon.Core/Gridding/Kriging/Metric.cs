namespace Helicon.Gridding.Kriging;

/// <summary>A linear change of coordinates, by its rows, after which the data are alike in all directions.</summary>
internal readonly record struct Metric(Location X, Location Y, Location Z)
{
    public static Metric Identity => Scaling(1, 1);

    public static Metric Scaling(double horizontal, double vertical) => new(new(horizontal, 0, 0), new(0, horizontal, 0), new(0, 0, vertical));

    /// <summary>Measures distances in ranges. The major axis points along the azimuth, in degrees clockwise from +y.</summary>
    public static Metric OfRanges(double major, double minor, double vertical, double azimuth)
    {
        (double sin, double cos) = double.SinCosPi(azimuth / 180);
        return new(new(sin / major, cos / major, 0), new(cos / minor, -sin / minor, 0), new(0, 0, 1 / vertical));
    }

    public Location Of(Location place) => new(X.Dot(place), Y.Dot(place), Z.Dot(place));
}
