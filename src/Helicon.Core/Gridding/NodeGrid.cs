using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>The nodes to be filled: the axes of a grid, and which of x, y and z runs along each.</summary>
internal sealed class NodeGrid
{
    private const double MostNodes = 500_000_000;
    private static readonly string[] Names = ["x", "y", "z"];

    /// <param name="axes">Slowest first. One whose step is not known counts nodes from 0.</param>
    /// <param name="coordinates">For each axis 0, 1 or 2, which stand for x, y and z.</param>
    public NodeGrid(IEnumerable<Axis> axes, int[] coordinates)
    {
        (Axes, Coordinates) = ([.. axes.Select(axis => axis.Step is null ? axis with { Step = 1 } : axis)], coordinates);
        if (Axes.Any(axis => axis.Length < 1 || axis.Step == 0 || !double.IsFinite(axis.Last)))
        {
            throw new ArgumentException("Each axis of the grid needs one or more nodes, and a step that is not zero.");
        }

        Shape = Axes.Aggregate(1.0, (count, axis) => count * axis.Length) <= MostNodes
            ? new([.. Axes.Select(axis => axis.Length)])
            : throw new ArgumentException($"A grid of {string.Join(" x ", Axes.Select(axis => axis.Length))} nodes is too large; the most is 500 million. Give a wider spacing.");
    }

    public Axis[] Axes { get; }

    public int[] Coordinates { get; }

    public Shape Shape { get; }

    public int Count => Shape.Count;

    /// <summary>The coordinates along the axes of a map, [y, x]; a section, [x, z]; or a volume, [z, y, x] or [y, x, z].</summary>
    public static int[] Layout(bool hasY, bool hasZ, bool depthLast) => !hasZ ? [1, 0] : !hasY ? [0, 2] : depthLast ? [1, 0, 2] : [2, 1, 0];

    /// <summary>The grid that the options ask for. What they leave open is taken from the image, or else chosen to suit the points.</summary>
    public static NodeGrid For(ScatteredPoints points, GriddingOptions options)
    {
        int[] layout = Layout(points.HasY, points.HasZ, options.FollowsStructure);
        Axis?[] given = [options.X, options.Y, options.Z];
        if ((options.Y is not null && !points.HasY) || (options.Z is not null && !points.HasZ))
        {
            throw new ArgumentException("The points have two coordinates, so the grid can have only x and one of y and z. A volume needs the columns x, y, z and a value.");
        }

        if (options.Image is { } image && image.Shape.Rank != layout.Length)
        {
            throw new SeismicDataException($"The points have {layout.Length} coordinates, but the image is {image.Shape}.");
        }

        double spacing = options.Spacing ?? (options.X ?? options.Y)?.Step ?? Spacing(points);
        return new(layout.Select((coordinate, axis) =>
        {
            Axis chosen = given[coordinate] ?? options.Image?.Axes[axis] ?? Spanning(points, coordinate, coordinate == 2 ? VerticalSpacing(points) : Math.Abs(spacing));
            return chosen.Label.Length > 0 ? chosen : chosen with { Label = Names[coordinate] };
        }), layout);
    }

    /// <summary>The nodes of an existing grid.</summary>
    public static NodeGrid Of(Grid data, bool followsStructure)
    {
        bool depthLast = followsStructure || data.Axes[^1].Unit == "s" || data.Axes[^1].Label.ToUpperInvariant() is "Z" or "DEPTH" or "TIME";
        return data.Shape.Rank is 2 or 3
            ? new(data.Axes, Layout(hasY: data.Shape.Rank == 3 || !depthLast, hasZ: data.Shape.Rank == 3 || depthLast, depthLast))
            : throw new SeismicDataException($"A grid with holes has two axes or three, but this one is {data.Shape}.");
    }

    /// <summary>The known nodes, as points.</summary>
    public ScatteredPoints Points(float[] values, bool[] known)
    {
        int[] nodes = [.. Enumerable.Range(0, Count).Where(node => known[node])];
        double[]? Along(int coordinate) => Coordinates.Contains(coordinate) ? Array.ConvertAll(nodes, node => At(node)[coordinate]) : null;
        return ScatteredPoints.Of(Along(0)!, Along(1), Along(2), Array.ConvertAll(nodes, node => (double)values[node]));
    }

    public Location At(int node)
    {
        Location place = default;
        for (int axis = Axes.Length - 1; axis >= 0; axis--)
        {
            (node, int index) = Math.DivRem(node, Axes[axis].Length);
            place += Location.Along(Coordinates[axis], Axes[axis].At(index));
        }

        return place;
    }

    /// <summary>From one node to the next along an axis.</summary>
    public Location Step(int axis) => Location.Along(Coordinates[axis], Axes[axis].Interval);

    /// <summary>The operator from this grid, widened by a margin of nodes, to its values at some points. Beyond the outer nodes the values hold.</summary>
    public PointSampling Sampling(ScatteredPoints points, ResamplingKernel kernel, int margin = 0) => new(
        new([.. Axes.Select(axis => axis.Length + (2 * margin)), 1]),
        points.Count,
        point => [.. Axes.Select((axis, index) => Math.Clamp(axis.IndexOf(points.Places[point][Coordinates[index]]) + margin, 0, axis.Length + (2 * margin) - 1))],
        kernel);

    /// <summary>The node whose cell holds a place; -1 if there is none.</summary>
    public int Nearest(Location place)
    {
        int node = 0;
        for (int axis = 0; axis < Axes.Length; axis++)
        {
            double index = Math.Floor(Axes[axis].IndexOf(place[Coordinates[axis]]) + 0.5);
            if (index < 0 || index >= Axes[axis].Length)
            {
                return -1;
            }

            node = (node * Axes[axis].Length) + (int)index;
        }

        return node;
    }

    public Grid With(float[] values) => new(Axes, values);

    /// <summary>On a map, about three nodes from one point to the next, and 100 to 2000 along the longer side.</summary>
    private static double Spacing(ScatteredPoints points)
    {
        Location size = points.High - points.Low;
        double longer = Math.Max(size.X, size.Y);
        return Rounded(points.HasZ ? longer / (points.HasY ? 50 : 200) : Math.Clamp(Math.Sqrt(size.X * size.Y / points.Count) / 3, longer / 2000, longer / 100), longer / 2001);
    }

    private static double VerticalSpacing(ScatteredPoints points) => Rounded((points.High.Z - points.Low.Z) / (points.HasY ? 50 : 200), 0);

    /// <summary>The nearest of 1, 2, 2.5 and 5 times a power of ten that is not below <paramref name="least"/>.</summary>
    private static double Rounded(double step, double least) => step == 0 ? 0
        : ((double[])[1, 2, 2.5, 5, 10]).Select(lead => Tidy(lead * Math.Pow(10, Math.Floor(Math.Log10(step))))).Where(round => round >= least)
            .MinBy(round => Math.Abs(Math.Log(round / step)));

    /// <summary>Nodes at multiples of the step, from the last at or before the points to the first at or beyond them.</summary>
    private static Axis Spanning(ScatteredPoints points, int coordinate, double step)
    {
        string name = Names[coordinate];
        if (points.High[coordinate] == points.Low[coordinate])
        {
            throw new SeismicDataException($"All the points have {name} = {points.Low[coordinate]}, so the grid's extent cannot be chosen. Give --{name}.");
        }

        double first = Math.Floor((points.Low[coordinate] / step) + 1e-9), last = Math.Ceiling((points.High[coordinate] / step) - 1e-9);
        return new((int)Math.Min(last - first + 1, int.MaxValue), step, Tidy(first * step));
    }

    /// <summary>Takes off the rounding error of a product, so that 3 × 0.1 is written as 0.3.</summary>
    private static double Tidy(double value) => Figures.Nearest(value, 14);
}
