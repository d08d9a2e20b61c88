using System.Numerics;

namespace Helicon.Modeling.Waves;

/// <summary>
/// Pressure at constant density: p_tt = v² ∇²p, with only two fields. In the border, each second derivative gains ∂ψ + ζ, where ψ is
/// the memory of ∂p and ζ that of ∂²p + ∂ψ (Pasalic and McGarry, 2010). The first sweep advances ψ.
/// </summary>
internal sealed unsafe class ScalarWavefield : Wavefield
{
    private readonly (Absorber Slope, Absorber Bend)[] _absorbers;
    private readonly Field _centred;
    private Field _now, _past;

    public ScalarWavefield(Medium medium)
        : base(medium)
    {
        (_now, _past, _centred) = (new(Mesh.Cells), new(Mesh.Cells), medium.Scaled(StencilDesign.Centred(medium.Half), 1));
        _absorbers = [.. Enumerable.Range(0, Mesh.Rank).Select(axis => (new Absorber(Mesh, axis, 0, medium.Damping), new Absorber(Mesh, axis, 0, medium.Damping)))];
    }

    public override Field[] Witnesses => [_now];

    public override (Field[] Fields, float Factor) Holding(Component component) => ([_now], 1);

    public override void Sweep(int sweep, Column column, Field scratch)
    {
        if (sweep == 1)
        {
            Medium.Differences.Advance(_now.Pointer + column.Start, _past.Pointer + column.Start, Medium.Modulus.Pointer + column.Start, Mesh.Strides, Medium.Taps.Pointer, column);
        }

        foreach ((Absorber slope, Absorber bend) in _absorbers)
        {
            (Column upper, Column lower) = slope.Parts(column, sweep * Medium.Half);
            Absorb(sweep, slope, bend, upper, scratch.Pointer);
            Absorb(sweep, slope, bend, lower, scratch.Pointer);
        }

        if (sweep == 1 && Mesh.FreeSurface)
        {
            Mesh.Mirror(_past.Span[column.Start..], staggered: false, -1);
        }
    }

    public override void Inject(int sweep, SourceKind kind, ReadOnlySpan<(int Cell, float Weight)> cells, float value, float total)
    {
        if (sweep == 1)
        {
            (_now, _past) = (_past, _now);
            Add(_now, cells, Medium.Modulus, value, -1);
        }
    }

    private void Absorb(int sweep, Absorber slope, Absorber bend, Column part, float* first)
    {
        if (part.Top >= part.Bottom)
        {
            return;
        }

        int stride = Mesh.Strides[slope.Axis];
        float* pressure = _now.Pointer + part.Start, sloped = sweep == 0 ? pressure : slope.Memory.Pointer + part.Start, second = first + Mesh.Depth;
        Medium.Differences.First(sloped + stride, sloped - stride, stride, _centred.Pointer + (8 * slope.Axis), part, first);
        if (sweep == 0)
        {
            slope.Apply(part, first);
            return;
        }

        Medium.Differences.Second(pressure, stride, Medium.Taps.Pointer + (8 * slope.Axis), part, second);
        for (int z = part.Top; z < part.Bottom; z += Lanes.Count)
        {
            (Vector.Load(first + z) + Vector.Load(second + z)).Store(second + z);
        }

        bend.Apply(part, second);
        float* next = _past.Pointer + part.Start, memory = bend.Memory.Pointer + part.Start, courant = Medium.Modulus.Pointer + part.Start;
        for (int z = part.Top; z < part.Bottom; z += Lanes.Count)
        {
            Vector.MultiplyAddEstimate(Vector.Load(first + z) + Vector.Load(memory + z), Vector.Load(courant + z), Vector.Load(next + z)).Store(next + z);
        }
    }
}
