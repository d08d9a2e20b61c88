namespace Helicon.Gridding;

/// <summary>A place in three dimensions. On a map Z is zero, and in a section Y.</summary>
internal readonly record struct Location(double X, double Y, double Z)
{
    public double Square => Dot(this);

    public double Length => Math.Sqrt(Square);

    /// <summary>X, Y or Z, for 0, 1 or 2.</summary>
    public double this[int coordinate] => coordinate == 0 ? X : coordinate == 1 ? Y : Z;

    public static Location operator +(Location a, Location b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Location operator -(Location a, Location b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Location operator *(Location a, double scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

    public static Location Along(int coordinate, double length) => new(coordinate == 0 ? length : 0, coordinate == 1 ? length : 0, coordinate == 2 ? length : 0);

    /// <summary>The corners of the smallest box that holds some places.</summary>
    public static (Location Low, Location High) Bounds(ReadOnlySpan<Location> places)
    {
        (Location low, Location high) = (places[0], places[0]);
        foreach (Location place in places)
        {
            (low, high) = (low.Min(place), high.Max(place));
        }

        return (low, high);
    }

    public double Dot(Location other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Location Min(Location other) => new(double.MinNative(X, other.X), double.MinNative(Y, other.Y), double.MinNative(Z, other.Z));

    public Location Max(Location other) => new(double.MaxNative(X, other.X), double.MaxNative(Y, other.Y), double.MaxNative(Z, other.Z));
}
