using System.Numerics.Tensors;

namespace Helicon.Modeling.Waves;

/// <summary>A model on its mesh, ready for stepping, and shared by all shots. Moduli have been multiplied by the square of the time step.</summary>
internal sealed class Medium
{
    /// <param name="earth">The model.</param>
    /// <param name="mesh">The grid.</param>
    /// <param name="stencil">The differences.</param>
    /// <param name="timing">Gives the absorbing layer and the time step, from the longest step that is stable.</param>
    public Medium(EarthModel earth, Mesh mesh, StencilDesign stencil, Func<double, Damping> timing)
    {
        (Mesh, Half, Differences, IsStaggered) = (mesh, stencil.Taps.Length, Differences.For(stencil.Taps.Length), stencil.IsStaggered);
        Taps = Scaled(stencil.Taps, IsStaggered ? 1 : 2);
        Taps.Span[8 * mesh.Rank] = -2 * TensorPrimitives.Sum<float>(Taps.Span);

        // Across a boundary, it is compliances and densities that average.
        (float[] velocity, float[]? given, float[]? shear) = (earth.Velocity.Samples, earth.Density?.Samples, earth.Shear?.Samples);
        float[] modulus = mesh.Sample(index => 1 / ((given?[index] ?? 1) * velocity[index] * velocity[index])), density = IsStaggered ? mesh.Sample(index => given?[index] ?? 1) : [];
        TensorPrimitives.Divide(1, modulus, modulus);
        Buoyancy = IsStaggered ? [.. mesh.Strides.Select(stride => new Field(Between(density, [0, stride])))] : [];
        double stiffest = IsStaggered ? StaggeredStiffness(modulus) : TensorPrimitives.Max<float>(modulus) * stencil.Stiffness * mesh.Spacing.Sum(step => 1 / (step * step));
        Damping = timing(2 / Math.Sqrt(stiffest));
        Field Timed(float[] values)
        {
            var field = new Field(values);
            TensorPrimitives.Multiply(field.Span, (float)(Damping.Step * Damping.Step), field.Span);
            return field;
        }

        Modulus = Timed(modulus);
        Courant = IsStaggered ? Timed([.. modulus.Zip(density, (stiffness, mass) => stiffness / mass)]) : Modulus;
        if (shear is not null)
        {
            float[] compliance = mesh.Sample(index => 1 / ((given?[index] ?? 1) * shear[index] * shear[index]));
            (Lame, Rigidity) = (Timed([.. modulus.Zip(compliance, (stiffness, give) => stiffness - (2 / give))]), Timed(Between(compliance, [0, 1, mesh.Depth, mesh.Depth + 1])));
        }
    }

    public Mesh Mesh { get; }

    public int Half { get; }

    public bool IsStaggered { get; }

    public Differences Differences { get; }

    /// <summary>Eight for each axis, and then the centre of the Laplacian.</summary>
    public Field Taps { get; }

    public Damping Damping { get; }

    /// <summary>λ + 2μ.</summary>
    public Field Modulus { get; }

    /// <summary>The square of the P velocity.</summary>
    public Field Courant { get; }

    /// <summary>The reciprocal of density, half a cell along each axis.</summary>
    public Field[] Buoyancy { get; }

    public Field? Lame { get; }

    /// <summary>μ, half a cell along both axes; zero beside a fluid.</summary>
    public Field? Rigidity { get; }

    public Wavefield AtRest(double friction) => Lame is not null ? new ElasticWavefield(this, friction) : IsStaggered ? new AcousticWavefield(this) : new ScalarWavefield(this);

    /// <summary>Lays out taps for each axis, divided by a power of its spacing.</summary>
    public Field Scaled(double[] taps, int power) =>
        new([.. Mesh.Spacing.SelectMany(step => Enumerable.Range(0, 8).Select(m => (float)(taps.ElementAtOrDefault(m) / Math.Pow(step, power)))), 0]);

    /// <summary>The reciprocal of the mean of some neighbours.</summary>
    private static float[] Between(float[] values, int[] steps)
    {
        float[] means = new float[values.Length];
        foreach (int step in steps)
        {
            TensorPrimitives.Add<float>(means.AsSpan(..^step), values.AsSpan(step), means.AsSpan(..^step));
        }

        TensorPrimitives.Divide(steps.Length, means, means);
        return means;
    }

    /// <summary>
    /// Gershgorin's bound on the square of the highest frequency. It is exact in a uniform medium, and unlike a rule based on velocity it
    /// also holds where a stiff cell lies beside a light one.
    /// </summary>
    private double StaggeredStiffness(float[] modulus)
    {
        (float[] root, float[] between, float[] total) = (Array.ConvertAll(modulus, MathF.Sqrt), new float[modulus.Length], new float[modulus.Length]);
        void Spread(float[] from, float[] to, int axis, int lead)
        {
            for (int m = 0, stride = Mesh.Strides[axis], edge = Mesh.Halo * stride; m < 2 * Half; m++)
            {
                Span<float> sum = to.AsSpan(edge..^edge);
                TensorPrimitives.MultiplyAdd(from.AsSpan(edge + ((m - Half + lead) * stride), sum.Length),
                    Math.Abs(Taps.Span[(8 * axis) + (m < Half ? Half - 1 - m : m - Half)]), sum, sum);
            }
        }

        for (int axis = 0; axis < Mesh.Rank; axis++)
        {
            Array.Clear(between);
            Spread(root, between, axis, 1);
            TensorPrimitives.Multiply<float>(between, Buoyancy[axis].Span, between);
            Spread(between, total, axis, 0);
        }

        // The halo's sums run on into the next column, and mean nothing.
        Region whole = Mesh.Whole;
        TensorPrimitives.Multiply<float>(total, root, total);
        return Enumerable.Range(0, whole.Columns).Max(number => TensorPrimitives.Max<float>(total.AsSpan(whole[number, Mesh].Start + Mesh.Halo, Mesh.Depth - (2 * Mesh.Halo))));
    }
}
