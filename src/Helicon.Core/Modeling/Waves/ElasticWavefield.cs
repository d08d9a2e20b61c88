namespace Helicon.Modeling.Waves;

/// <summary>
/// Velocity and stress on a staggered grid (Virieux, 1986). Normal stresses lie on the points, each velocity half a cell along its own
/// axis, and shear stress half a cell along both. At a free surface, stresses have odd images and velocities even ones, which conserves
/// energy. Velocity is held divided by the time step.
/// </summary>
internal sealed class ElasticWavefield : Wavefield
{
    private readonly Field _vx, _vz, _xx, _zz, _xz;
    private readonly (Field Of, Derivative By)[][] _derivatives;
    private readonly float[] _kept;

    /// <param name="medium">The model.</param>
    /// <param name="friction">Plain damping in the side borders, as a share of the matched layer's.</param>
    public ElasticWavefield(Medium medium, double friction)
        : base(medium)
    {
        (_vx, _vz, _xx, _zz, _xz) = (new(Mesh.Cells), new(Mesh.Cells), new(Mesh.Cells), new(Mesh.Cells), new(Mesh.Cells));
        _derivatives =
        [
            [(_xx, new(medium, 0, forward: true)), (_xz, new(medium, 1, forward: false)), (_xz, new(medium, 0, forward: false)), (_zz, new(medium, 1, forward: true))],
            [(_vx, new(medium, 0, forward: false)), (_vz, new(medium, 1, forward: false)), (_vz, new(medium, 0, forward: true)), (_vx, new(medium, 1, forward: true))],
        ];

        _kept = [.. Enumerable.Range(0, Mesh.Lengths[0]).Select(x => (float)Math.Exp(-friction * medium.Damping.Rate(Mesh, 0, x) * medium.Damping.Step))];
    }

    public override Field[] Witnesses => [_vx, _vz];

    public override double KineticEnergy()
    {
        double sum = 0;
        for (int cell = 0; cell < Mesh.Cells; cell += Lanes.Count)
        {
            sum += System.Numerics.Vector.Sum(((_vx[cell] * _vx[cell]) + (_vz[cell] * _vz[cell])) / Medium.Buoyancy[1][cell]) is var part && float.IsNaN(part) ? 0 : part;
        }

        return sum;
    }

    public override (Field[] Fields, float Factor) Holding(Component component) =>
        component == Component.Pressure ? ([_xx, _zz], -0.5f) : ([component == Component.Vertical ? _vz : _vx], (float)Medium.Damping.Step);

    public override void Sweep(int sweep, Column column, Field scratch)
    {
        (int depth, float kept) = (Mesh.Depth, _kept[column.X]);
        for (int k = 0; k < 4; k++)
        {
            _derivatives[sweep][k].By.Of(_derivatives[sweep][k].Of, column, scratch, k * depth);
        }

        if (sweep == 0)
        {
            for (int z = column.Top, cell = column.Start + z; z < column.Bottom; z += Lanes.Count, cell += Lanes.Count)
            {
                _vx[cell] = (_vx[cell] * kept) + (Medium.Buoyancy[0][cell] * (scratch[z] + scratch[depth + z]));
                _vz[cell] = (_vz[cell] * kept) + (Medium.Buoyancy[1][cell] * (scratch[(2 * depth) + z] + scratch[(3 * depth) + z]));
            }

            Mesh.Mirror(_vx.Span[column.Start..], staggered: false, 1);
            Mesh.Mirror(_vz.Span[column.Start..], staggered: true, 1);
            return;
        }

        (Field modulus, Field lame, Field rigidity) = (Medium.Modulus, Medium.Lame!, Medium.Rigidity!);
        if (Mesh.FreeSurface && column.Top == Mesh.Halo)
        {
            // The surface stretches vertically by just what leaves it free of stress.
            scratch.Span[depth + Mesh.Halo] = -scratch.Span[Mesh.Halo] * lame.Span[column.Start + Mesh.Halo] / modulus.Span[column.Start + Mesh.Halo];
        }

        for (int z = column.Top, cell = column.Start + z; z < column.Bottom; z += Lanes.Count, cell += Lanes.Count)
        {
            _xx[cell] = (_xx[cell] * kept) + (modulus[cell] * scratch[z]) + (lame[cell] * scratch[depth + z]);
            _zz[cell] = (_zz[cell] * kept) + (lame[cell] * scratch[z]) + (modulus[cell] * scratch[depth + z]);
            _xz[cell] = (_xz[cell] * kept) + (rigidity[cell] * (scratch[(2 * depth) + z] + scratch[(3 * depth) + z]));
        }

        Mesh.Mirror(_zz.Span[column.Start..], staggered: false, -1);
        Mesh.Mirror(_xz.Span[column.Start..], staggered: true, -1);
    }

    public override void Inject(int sweep, SourceKind kind, ReadOnlySpan<(int Cell, float Weight)> cells, float value, float total)
    {
        if (kind == SourceKind.VerticalForce)
        {
            Add(_vz, sweep == 0 ? cells : [], Medium.Buoyancy[1], value, 1, staggered: true);
        }
        else if (sweep == 1)
        {
            Add(_xx, cells, Medium.Courant, -total, 1);
            Add(_zz, cells, Medium.Courant, -total, -1);
        }
    }
}
