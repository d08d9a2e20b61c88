using System.Runtime.InteropServices;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>The data of several kriging systems, one in each vector lane. Places are relative to a centre that each lane has for itself.</summary>
internal sealed class LaneSites(int capacity)
{
    /// <summary>The share of a site that only pads its lane.</summary>
    public const double Absent = -1;

    public Doubles[] X { get; } = new Doubles[capacity];

    public Doubles[] Y { get; } = new Doubles[capacity];

    public Doubles[] Z { get; } = new Doubles[capacity];

    public Doubles[] Values { get; } = new Doubles[capacity];

    /// <summary>The part of the nugget that each site has: one over the number of points that it averages.</summary>
    public Doubles[] Shares { get; } = new Doubles[capacity];

    public Doubles[] Radii { get; } = new Doubles[capacity];

    /// <summary>The number of sites in each lane.</summary>
    public int[] Counts { get; } = new int[Doubles.Count];

    /// <summary>How many vectors it takes to give each of <paramref name="systems"/> a lane.</summary>
    public static int Groups(int systems) => (systems + Doubles.Count - 1) / Doubles.Count;

    public static ref double Lane(Span<Doubles> vectors, int index, int lane) => ref MemoryMarshal.Cast<Doubles, double>(vectors)[(index * Doubles.Count) + lane];

    public void Clear()
    {
        Array.Clear(Counts);
        Array.Fill(Shares, new(Absent));
    }

    public void Add(int lane, Location offset, double value, double share, double radius)
    {
        int site = Counts[lane]++;
        (Lane(X, site, lane), Lane(Y, site, lane), Lane(Z, site, lane)) = (offset.X, offset.Y, offset.Z);
        (Lane(Values, site, lane), Lane(Shares, site, lane), Lane(Radii, site, lane)) = (value, share, radius);
    }

    public void Add(int lane, PointTree tree, ReadOnlySpan<int> cells, Location centre)
    {
        foreach (int index in cells)
        {
            ref readonly Cell cell = ref tree.Cells[index];
            Add(lane, cell.Centre - centre, cell.Value, 1.0 / cell.Count, cell.Radius);
        }
    }
}
