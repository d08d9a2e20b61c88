using System.Runtime.InteropServices;

namespace Helicon.Gridding.Kriging;

/// <summary>The points that a search must not see: those within a radius of its centre, or of the vertical line through it.</summary>
internal readonly record struct Gap(double Radius, bool IsColumn = false)
{
    public static Gap None => new(-1);

    /// <summary>Only the points at the centre itself.</summary>
    public static Gap Centre => new(0);

    public double Distance(Location offset) => (IsColumn ? offset with { Z = 0 } : offset).Length;
}

/// <summary>How far a graded search reaches.</summary>
internal enum Breadth
{
    /// <summary>Mostly single points.</summary>
    Near,

    /// <summary>The cells grow faster, and so average more points, as noisy data need.</summary>
    Wide,

    /// <summary>Likewise, and no cell is dropped. Far from the data, all of them have a say.</summary>
    Whole,
}

/// <summary>Finds the cells of a tree that an estimate is to use, nearest first. An instance serves one thread, and each result lasts until the next search.</summary>
internal sealed class NeighbourSearch(PointTree tree)
{
    private readonly PriorityQueue<int, double> _queue = new();
    private readonly List<int> _found = [];
    private readonly List<double> _distances = [];

    /// <summary>The nearest places within a radius.</summary>
    public ReadOnlySpan<int> Nearest(Location centre, int count, double radius, Gap gap)
    {
        _found.Clear();
        _queue.Clear();
        _queue.Enqueue(0, LeastDistance(0));
        while (_found.Count < count && _queue.TryDequeue(out int cell, out double distance) && distance <= radius)
        {
            if (tree.Cells[cell].Second is > 0 and int second)
            {
                _queue.Enqueue(cell + 1, LeastDistance(cell + 1));
                _queue.Enqueue(second, LeastDistance(second));
            }
            else if (gap.Distance(tree.Cells[cell].Centre - centre) > gap.Radius)
            {
                _found.Add(cell);
            }
        }

        return CollectionsMarshal.AsSpan(_found);

        double LeastDistance(int cell) => (tree.Cells[cell].Centre - centre).Length - tree.Cells[cell].Radius;
    }

    /// <summary>
    /// Single points in and near a ball, and ever larger cells beyond. Unlike the nearest points, which may all lie on one track or in one
    /// well, these surround the ball wherever the data do. No cell with a radius below <paramref name="finest"/> is split.
    /// </summary>
    public ReadOnlySpan<int> Graded(Location centre, double reach, int count, Gap gap, Breadth breadth = Breadth.Near, double finest = 0)
    {
        // A cell that may hold a withheld point is always split, and one in the ball or on its rim well before those outside.
        const double Forced = double.NegativeInfinity, InBall = 1000, Rim = 1.2;
        Cell[] cells = tree.Cells;
        double nearest = Math.Max(Math.Max(reach, gap.Radius), 1e-9 * cells[0].Radius);
        void Add(int index)
        {
            ref readonly Cell cell = ref cells[index];
            double clearance = gap.Radius < 0 ? double.PositiveInfinity : gap.Distance(cell.Centre - centre);
            bool touchesGap = clearance - cell.Radius <= gap.Radius;
            if (touchesGap && (clearance + cell.Radius <= gap.Radius || cell.Radius < gap.Radius / 8))
            {
                return;
            }

            if (cell.Second == 0 || cell.Radius < finest)
            {
                _found.Add(index);
                return;
            }

            double distance = (cell.Centre - centre).Length, edge = Math.Max(distance - cell.Radius, nearest);
            double urgency = cell.Radius / (breadth == Breadth.Near ? edge * edge * edge : edge * edge) * (distance < (Rim * reach) + cell.Radius ? InBall : 1);
            _queue.Enqueue(index, touchesGap ? Forced : -urgency);
        }

        _found.Clear();
        _queue.Clear();
        Add(0);

        // Each level of the tree leaves a few cells too far away to matter. Those are found, and then dropped.
        int wanted = count + (int)((breadth switch { Breadth.Near => 5, Breadth.Wide => 1.5, _ => 0 }) * Math.Log2(Math.Max(1, (double)cells[0].Count / count)));
        while (_queue.TryPeek(out int index, out double priority) && (priority == Forced || _found.Count + _queue.Count < wanted))
        {
            _queue.Dequeue();
            Add(index + 1);
            Add(cells[index].Second);
        }

        foreach ((int index, _) in _queue.UnorderedItems)
        {
            _found.Add(index);
        }

        _distances.Clear();
        foreach (int index in _found)
        {
            _distances.Add((cells[index].Centre - centre).Square);
        }

        Span<int> found = CollectionsMarshal.AsSpan(_found);
        CollectionsMarshal.AsSpan(_distances).Sort(found);
        return found[..Math.Min(count, found.Length)];
    }
}
