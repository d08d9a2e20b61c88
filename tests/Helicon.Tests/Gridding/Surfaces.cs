using Helicon.Gridding;
using Helicon.Numerics;

namespace Helicon.Tests.Gridding;

/// <summary>Surfaces with known values, and points drawn from them.</summary>
internal static class Surfaces
{
    public static double Hills(Location at) => 100 + (20 * Math.Sin(at.X / 9) * Math.Cos(at.Y / 7)) + (10 * Math.Sin((at.X + (2 * at.Y)) / 13)) + (8 * Math.Sin(at.Z / 4));

    /// <summary>Nodes at 0, 1, 2 and so on.</summary>
    public static GriddingOptions Nodes(int x, int y, int z = 0) => new() { X = new(x, 1), Y = y > 0 ? new(y, 1) : null, Z = z > 0 ? new(z, 1) : null };

    public static ScatteredPoints Scatter(int count, Location size, Func<Location, double> surface, double noise = 0, int seed = 1)
    {
        var random = new SeededRandom(seed);
        Location[] places = [.. Enumerable.Range(0, count).Select(_ => new Location(size.X * random.Uniform(), size.Y * random.Uniform(), size.Z * random.Uniform()))];
        return new(places, Array.ConvertAll(places, place => surface(place) + (noise * random.Normal())), size.Y > 0, size.Z > 0);
    }

    public static double Distance(Grid one, Grid other) => Rms(one.Samples.Zip(other.Samples, (a, b) => (double)a - b));

    /// <summary>The place of each node, by the labels of the axes.</summary>
    public static IEnumerable<Location> Places(Grid grid) => Enumerable.Range(0, grid.Shape.Count).Select(grid.Shape.Position).Select(at =>
        grid.Axes.Index().Aggregate(default(Location), (place, axis) => place + Location.Along(axis.Item.Label[0] - 'x', axis.Item.At(at[axis.Index]))));

    public static double Error(Grid grid, Func<Location, double> surface) => Rms(Places(grid).Zip(grid.Samples, (place, value) => value - surface(place)));
}
