using System.Numerics;
using Helicon.Numerics;

namespace Helicon.Modeling.Waves;

/// <summary>
/// The memory of one derivative in a convolutional perfectly matched layer (Komatitsch and Martin, 2007): ψ ← b ψ + a ∂f, after which
/// ∂f + ψ stands for ∂f. Only the border along one axis has any.
/// </summary>
internal sealed class Absorber
{
    private readonly Mesh _mesh;
    private readonly Field _decay, _gain;

    /// <param name="mesh">The grid.</param>
    /// <param name="axis">The axis of the derivative.</param>
    /// <param name="shift">Half a cell where the derivative lies between the points.</param>
    /// <param name="damping">The layer's strength.</param>
    public Absorber(Mesh mesh, int axis, double shift, Damping damping)
    {
        (_mesh, Axis, _decay, _gain) = (mesh, axis, new(mesh.Lengths[axis]), new(mesh.Lengths[axis]));
        for (int index = 0; index < mesh.Lengths[axis]; index++)
        {
            double rate = damping.Rate(mesh, axis, index + shift), shifted = rate + (Math.PI * damping.Frequency * (1.05 - Damping.Inside(mesh, axis, index + shift)));
            _decay.Span[index] = (float)Math.Exp(-shifted * damping.Step);
            _gain.Span[index] = (float)(rate / shifted * (_decay.Span[index] - 1));
        }

        // Pages that are never touched cost nothing, so the memory may as well have the layout of the fields.
        Memory = new(mesh.Cells);
    }

    public int Axis { get; }

    public Field Memory { get; }

    /// <summary>The stretches of a column that lie in the layer, or within <paramref name="reach"/> of it; either may be empty.</summary>
    public (Column Upper, Column Lower) Parts(Column column, int reach)
    {
        (int first, int last) = (_mesh.First[Axis] + reach, _mesh.Last[Axis] - reach);
        if (Axis < _mesh.Rank - 1)
        {
            return (Index(column) < first || Index(column) >= last ? column : default, default);
        }

        int upper = _mesh.FreeSurface ? 0 : Mesh.Halo + (LaneLayout.Groups(first - Mesh.Halo) * Lanes.Count), lower = Mesh.Halo + ((last - Mesh.Halo) / Lanes.Count * Lanes.Count);
        return (column with { Bottom = Math.Min(column.Bottom, upper) }, column with { Top = Math.Max(column.Top, Math.Max(upper, lower)) });
    }

    /// <summary>Advances the memory over a stretch, given the derivative at each depth, and adds the memory to that.</summary>
    public unsafe void Apply(Column part, float* derivative)
    {
        float* memory = Memory.Pointer + part.Start, decays = _decay.Pointer, gains = _gain.Pointer;
        bool down = Axis == _mesh.Rank - 1;
        (Lanes decay, Lanes gain) = down ? default : (new Lanes(decays[Index(part)]), new Lanes(gains[Index(part)]));
        for (int z = part.Top; z < part.Bottom; z += Lanes.Count)
        {
            Lanes value = Vector.Load(derivative + z);
            Lanes next = Vector.MultiplyAddEstimate(down ? Vector.Load(decays + z) : decay, Vector.Load(memory + z), (down ? Vector.Load(gains + z) : gain) * value);
            next.Store(memory + z);
            (value + next).Store(derivative + z);
        }
    }

    private int Index(Column column) => Axis == _mesh.Rank - 2 ? column.X : column.Y;
}

/// <param name="Speed">The fastest wave.</param>
/// <param name="Frequency">A typical frequency. Far below it the layer stops absorbing, which keeps it stable and helps with grazing waves.</param>
/// <param name="Step">The time step.</param>
internal sealed record Damping(double Speed, double Frequency, double Step)
{
    /// <summary>1.5 ln(1 / R), for a continuous layer that would return R = 1e-7 at normal incidence, and so still little near grazing.</summary>
    private const double Strength = 24;

    /// <summary>How far into the layer a place lies, from 0 to 1.</summary>
    public static double Inside(Mesh mesh, int axis, double index) => Math.Clamp(Math.Max(mesh.First[axis] - index, index - mesh.Last[axis]) / mesh.Border, 0, 1);

    /// <summary>The damping there, in 1/s.</summary>
    public double Rate(Mesh mesh, int axis, double index) => Strength * Speed / (mesh.Border * mesh.Spacing[axis]) * Math.Pow(Inside(mesh, axis, index), 2);
}
