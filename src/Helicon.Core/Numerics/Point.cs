namespace Helicon.Numerics;

/// <summary>A place on a map.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>Turned a quarter of a turn anticlockwise.</summary>
    public Point Normal => new(-Y, X);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    public static Point operator *(Point a, double scale) => new(a.X * scale, a.Y * scale);

    /// <summary>The unit vector along which points spread most, pointing to greater x, or to greater y if it runs more that way.</summary>
    public static Point MainDirection(IReadOnlyCollection<Point> points)
    {
        var centre = new Point(points.Average(point => point.X), points.Average(point => point.Y));
        double angle = Math.Atan2(
            points.Sum(point => 2 * (point.X - centre.X) * (point.Y - centre.Y)),
            points.Sum(point => Math.Pow(point.X - centre.X, 2) - Math.Pow(point.Y - centre.Y, 2))) / 2;
        (double sin, double cos) = double.SinCosPi((angle < -Math.PI / 4 ? angle + Math.PI : angle) / Math.PI);
        return new(cos, sin);
    }

    public double Dot(Point other) => (X * other.X) + (Y * other.Y);
}
