namespace Helicon.Modeling.Waves;

/// <summary>The state of one shot. A step is two sweeps over the columns; within a sweep, columns are independent.</summary>
internal abstract class Wavefield(Medium medium)
{
    protected Medium Medium => medium;

    protected Mesh Mesh => medium.Mesh;

    /// <summary>The fields that show how far the waves have spread.</summary>
    public abstract Field[] Witnesses { get; }

    /// <summary>In any unit; zero for a kind of wave that cannot grow.</summary>
    public virtual double KineticEnergy() => 0;

    /// <summary>The fields whose sum, times a factor, is a component.</summary>
    public abstract (Field[] Fields, float Factor) Holding(Component component);

    /// <summary>Does a column's share of a sweep, with room for four columns of numbers.</summary>
    public abstract void Sweep(int sweep, Column column, Field scratch);

    /// <summary>Adds a source after a sweep, if that is its turn. <paramref name="value"/> is the source at this step, and <paramref name="total"/> the sum so far.</summary>
    public abstract void Inject(int sweep, SourceKind kind, ReadOnlySpan<(int Cell, float Weight)> cells, float value, float total);

    /// <summary>Adds a source, times a property, to a field; and renews the field's image above a free surface.</summary>
    protected void Add(Field field, ReadOnlySpan<(int Cell, float Weight)> cells, Field property, float value, float mirror, bool staggered = false)
    {
        foreach ((int cell, float weight) in cells)
        {
            field.Span[cell] += weight * value * property.Span[cell];
            if (Mesh.FreeSurface && cell % Mesh.Depth <= 2 * Mesh.Halo)
            {
                Mesh.Mirror(field.Span[(cell - (cell % Mesh.Depth))..], staggered, mirror);
            }
        }
    }
}

/// <summary>A first derivative on a staggered grid, with its absorbing layer.</summary>
/// <param name="medium">The stencil and the grid.</param>
/// <param name="axis">Its direction.</param>
/// <param name="forward">Whether the result lies half a cell on from the field, or half a cell back.</param>
internal sealed class Derivative(Medium medium, int axis, bool forward)
{
    private readonly Absorber _absorber = new(medium.Mesh, axis, forward ? 0.5 : 0, medium.Damping);

    /// <summary>Writes a column of the derivative to scratch space, at <paramref name="place"/> plus the depth.</summary>
    public unsafe void Of(Field field, Column column, Field scratch, int place)
    {
        int stride = medium.Mesh.Strides[axis];
        float* ahead = field.Pointer + column.Start + (forward ? stride : 0);
        medium.Differences.First(ahead, ahead - stride, stride, medium.Taps.Pointer + (8 * axis), column, scratch.Pointer + place);
        (Column upper, Column lower) = _absorber.Parts(column, 0);
        _absorber.Apply(upper, scratch.Pointer + place);
        _absorber.Apply(lower, scratch.Pointer + place);
    }
}
