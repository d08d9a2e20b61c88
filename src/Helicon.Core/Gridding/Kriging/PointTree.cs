namespace Helicon.Gridding.Kriging;

/// <summary>Some neighbouring points, or one. Points at one place are never parted.</summary>
/// <param name="Centre">Their centroid.</param>
/// <param name="Value">Their mean.</param>
/// <param name="Radius">No point is farther than this from the centre.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Second">The index of the second half; the first follows this cell. 0 if the cell is one place.</param>
internal readonly record struct Cell(Location Centre, double Value, double Radius, int Count, int Second);

/// <summary>A binary tree of cells, each halved across its longest side, in coordinates that a metric has made isotropic.</summary>
internal sealed class PointTree
{
    private readonly Location _origin;
    private int _used;

    public PointTree(ScatteredPoints points, Metric metric)
    {
        (Metric, _origin, Cells) = (metric, points.Low, new Cell[(2 * points.Count) - 1]);
        Build(Array.ConvertAll(points.Places, Place), [.. points.Values]);
        Leaves = [.. Enumerable.Range(0, _used).Where(cell => Cells[cell].Second == 0)];
    }

    public Metric Metric { get; }

    /// <summary>The root is the first.</summary>
    public Cell[] Cells { get; }

    /// <summary>The cell of each distinct place.</summary>
    public int[] Leaves { get; }

    /// <summary>A place in the tree's coordinates.</summary>
    public Location Place(Location place) => Metric.Of(place - _origin);

    /// <summary>The inverse of <see cref="Place"/>, for a metric whose rows are orthogonal.</summary>
    public Location Original(Location place) =>
        _origin + (Metric.X * (place.X / Metric.X.Square)) + (Metric.Y * (place.Y / Metric.Y.Square)) + (Metric.Z * (place.Z / Metric.Z.Square));

    /// <summary>The number of points in a ball. Counting stops once it passes <paramref name="limit"/>.</summary>
    public int CountWithin(Location centre, double radius, int limit, int cell = 0)
    {
        ref readonly Cell at = ref Cells[cell];
        double distance = (at.Centre - centre).Length;
        if (distance + at.Radius <= radius || distance - at.Radius > radius)
        {
            return distance <= radius ? at.Count : 0;
        }

        int first = CountWithin(centre, radius, limit, cell + 1);
        return first > limit ? first : first + CountWithin(centre, radius, limit - first, at.Second);
    }

    private void Build(Span<Location> places, Span<double> values)
    {
        int cell = _used++;
        (Location low, Location high) = Location.Bounds(places);
        Location size = high - low;
        int side = size.X >= size.Y && size.X >= size.Z ? 0 : size.Y >= size.Z ? 1 : 2, below = 0;

        // Places that differ only by rounding are one place. That also bounds the depth of the tree.
        if (places.Length == 1 || (cell > 0 ? size[side] <= 1e-12 * Cells[0].Radius : size[side] == 0))
        {
            Cells[cell] = new(low, System.Numerics.Tensors.TensorPrimitives.Sum<double>(values) / values.Length, 0, places.Length, 0);
            return;
        }

        Cells[cell] = new(low, 0, size.Length, 0, 0);
        double middle = Math.Min(low[side] + (size[side] / 2), Math.BitDecrement(high[side]));
        for (int i = 0; i < places.Length; i++)
        {
            // Always swapping, and counting without a branch, is faster than guessing at random comparisons.
            Location place = places[i];
            (places[i], places[below], values[i], values[below]) = (places[below], place, values[below], values[i]);
            below += place[side] <= middle ? 1 : 0;
        }

        Build(places[..below], values[..below]);
        int second = _used;
        Build(places[below..], values[below..]);
        (Cell a, Cell b) = (Cells[cell + 1], Cells[second]);
        double share = (double)b.Count / places.Length;
        Location centre = a.Centre + ((b.Centre - a.Centre) * share);
        double radius = Math.Min((high - centre).Max(centre - low).Length, Math.Max((a.Centre - centre).Length + a.Radius, (b.Centre - centre).Length + b.Radius));
        Cells[cell] = new(centre, a.Value + ((b.Value - a.Value) * share), radius * (1 + 1e-9), places.Length, second);
    }
}
