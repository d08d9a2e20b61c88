using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Modeling.Waves;

/// <summary>
/// The grid that waves are computed on: the model, perhaps refined, inside an absorbing border, inside a halo of zeros that stencils may
/// read. Depth is the last axis, and a column is whole vectors long.
/// </summary>
internal sealed class Mesh
{
    public const int Halo = 8;

    private readonly Grid _model;
    private readonly int _refinement;

    public Mesh(Grid model, int refinement, int border, bool freeSurface)
    {
        (_model, _refinement, Border, FreeSurface) = (model, refinement, border, freeSurface);
        Spacing = [.. model.Axes.Select(axis => axis.Interval / refinement)];
        First = [.. model.Axes.Select((_, axis) => Halo + (freeSurface && axis == Rank - 1 ? 0 : border))];
        Last = [.. model.Axes.Select((axis, index) => First[index] + ((axis.Length - 1) * refinement))];
        Lengths = [.. Last.Select((last, axis) => axis < Rank - 1 ? last + 1 + border + Halo : (LaneLayout.Groups(last + 1 + border - Halo) * Lanes.Count) + (2 * Halo))];
        Strides = [.. Lengths.Select((_, axis) => Lengths[(axis + 1)..].Aggregate(1, (product, length) => checked(product * length)))];
    }

    public int Rank => _model.Shape.Rank;

    public int Border { get; }

    public bool FreeSurface { get; }

    public double[] Spacing { get; }

    /// <summary>The indices of the model's first and last points.</summary>
    public int[] First { get; }

    public int[] Last { get; }

    public int[] Lengths { get; }

    public int[] Strides { get; }

    public int Cells => checked(Strides[0] * Lengths[0]);

    public int Depth => Lengths[^1];

    public double CellVolume => Spacing.Aggregate((product, step) => product * step);

    public Region Whole => new([.. Lengths.Select(_ => Halo)], [.. Lengths.Select(length => length - Halo)]);

    public static double CellsFor(Grid model, int refinement, int border) =>
        model.Axes.Aggregate(1.0, (product, axis) => product * (((axis.Length - 1.0) * refinement) + (2 * (border + Halo)) + 1));

    /// <summary>Spreads a value of each model point over the cells, averaging on the boundary between two, and repeats the edges outwards.</summary>
    public float[] Sample(Func<int, float> value)
    {
        float[] cells = new float[Cells];
        (int, int)[][] nearest = [.. Lengths.Select((length, axis) => Enumerable.Range(-First[axis], length).Select(index =>
        {
            double place = Math.Clamp((double)index / _refinement, 0, _model.Shape[axis] - 1);
            return ((int)Math.Ceiling(place - 0.5), (int)Math.Floor(place + 0.5));
        }).ToArray())];
        for (int column = 0; column < Cells / Depth; column++)
        {
            ((int left, int right), (int front, int back)) = (nearest[^2][column % Lengths[^2]], Rank == 3 ? nearest[0][column / Lengths[1]] : (0, 0));
            int[] traces = [.. new HashSet<int> { left, right }.SelectMany(x =>
                new HashSet<int> { front, back }.Select(y => ((y * _model.Shape[Rank - 2]) + x) * _model.Shape.Samples))];
            for (int z = 0; z < Depth; z++)
            {
                (int upper, int lower) = nearest[^1][z];
                foreach (int trace in traces)
                {
                    cells[(column * Depth) + z] += (upper == lower ? value(trace + upper) : (value(trace + upper) + value(trace + lower)) / 2) / traces.Length;
                }
            }
        }

        return cells;
    }

    /// <summary>The cells and weights of a band-limited point (Hicks, 2002). What falls above a free surface is mirrored below it.</summary>
    /// <param name="position">The point.</param>
    /// <param name="staggered">The axis along which the field lies half a cell on, or -1.</param>
    /// <param name="mirror">The sign of the field's image.</param>
    public (int Cell, float Weight)[] Point(Position position, int staggered, float mirror)
    {
        IEnumerable<(int Cell, float Weight)> cells = [(0, 1)];
        foreach ((int axis, double index) in position.In(_model, "point").Index())
        {
            (int Cell, float Weight)[] line = [.. SincTable.Around(First[axis] + (index * _refinement) - (axis == staggered ? 0.5 : 0)).Select(tap =>
                FreeSurface && axis == Rank - 1 && tap.Index < Halo
                    ? ((2 * Halo) - tap.Index - (axis == staggered ? 1 : 0), mirror * tap.Weight) : (tap.Index * Strides[axis], tap.Weight))];
            cells = cells.SelectMany(cell => line.Select(tap => (cell.Cell + tap.Cell, cell.Weight * tap.Weight)));
        }

        return [.. cells];
    }

    /// <summary>Writes the image of a column's top into the halo above a free surface.</summary>
    public void Mirror(Span<float> column, bool staggered, float sign)
    {
        for (int k = 1; k <= Halo && FreeSurface; k++)
        {
            column[Halo - k] = sign * column[Halo + k - (staggered ? 1 : 0)];
        }

        column[Halo] = FreeSurface && !staggered && sign < 0 ? 0 : column[Halo];
    }
}

/// <summary>A box of cells: the first index along each axis, and the one after the last.</summary>
internal sealed record Region(int[] From, int[] To)
{
    public int Columns => Enumerable.Range(0, From.Length - 1).Aggregate(1, (product, axis) => product * (To[axis] - From[axis]));

    public Column this[int number, Mesh mesh]
    {
        get
        {
            (int y, int x) = Math.DivRem(number, To[^2] - From[^2]);
            (x, y) = (x + From[^2], From.Length == 3 ? y + From[0] : 0);
            return new(((y * mesh.Lengths[^2]) + x) * mesh.Depth, x, y, From[^1], To[^1]);
        }
    }
}

/// <summary>Part of one column, in whole vectors.</summary>
/// <param name="Start">The cell at the very top of the column.</param>
/// <param name="X">Its index along x.</param>
/// <param name="Y">Its index along y, or 0.</param>
/// <param name="Top">The first index in depth.</param>
/// <param name="Bottom">The one after the last.</param>
internal readonly record struct Column(int Start, int X, int Y, int Top, int Bottom);
