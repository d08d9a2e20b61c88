namespace Helicon.Modeling.Waves;

/// <summary>Pressure and particle velocity on a staggered grid: ρ v_t = -∇p and p_t = -K ∇·v. Velocity is held divided by the time step.</summary>
internal sealed class AcousticWavefield : Wavefield
{
    private readonly Field _pressure;
    private readonly (Field Velocity, Derivative Gradient, Derivative Divergence)[] _axes;

    public AcousticWavefield(Medium medium)
        : base(medium)
    {
        _pressure = new(Mesh.Cells);
        _axes = [.. Enumerable.Range(0, Mesh.Rank).Select(axis => (new Field(Mesh.Cells), new Derivative(medium, axis, forward: true), new Derivative(medium, axis, forward: false)))];
    }

    public override Field[] Witnesses => [_pressure];

    public override (Field[] Fields, float Factor) Holding(Component component) =>
        component == Component.Pressure ? ([_pressure], 1) : ([_axes[component == Component.Vertical ? ^1 : ^2].Velocity], (float)Medium.Damping.Step);

    public override void Sweep(int sweep, Column column, Field scratch)
    {
        for (int axis = 0; axis < _axes.Length; axis++)
        {
            (Field velocity, Derivative gradient, Derivative divergence) = _axes[axis];
            (Field from, Field to, Field property) = sweep == 0 ? (_pressure, velocity, Medium.Buoyancy[axis]) : (velocity, _pressure, Medium.Modulus);
            (sweep == 0 ? gradient : divergence).Of(from, column, scratch, 0);
            for (int z = column.Top; z < column.Bottom; z += Lanes.Count)
            {
                to[column.Start + z] -= property[column.Start + z] * scratch[z];
            }
        }

        Mesh.Mirror((sweep == 0 ? _axes[^1].Velocity : _pressure).Span[column.Start..], staggered: sweep == 0, sweep == 0 ? 1 : -1);
    }

    public override void Inject(int sweep, SourceKind kind, ReadOnlySpan<(int Cell, float Weight)> cells, float value, float total) =>
        Add(_pressure, sweep == 1 ? cells : [], Medium.Courant, total, -1);
}
