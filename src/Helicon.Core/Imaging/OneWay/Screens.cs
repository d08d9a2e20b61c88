using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>
/// What oblique waves lose in phase beyond a split step, as terms that are each a contrast p(x) times a function g of the angle at the reference
/// velocity, which is the slowest (Sava, 2000, equations 4 and 10 to 12). Born's 1 + iH would amplify. Here H = Σ √p g √p is symmetric, and is
/// kept below √3, where the first four terms of exp(iH) never do. An instance holds scratch space for one thread.
/// </summary>
internal sealed class Screens(WaveGrid grid, MigrationMethod method)
{
    private const float MostPhase = 1.7f, Eta = 0.05f;

    private readonly (float[] Roots, Aligned<Pair> Phases)[] _terms =
        [.. Enumerable.Range(0, method == MigrationMethod.Screen ? 2 : 1).Select(_ => (new float[grid.Shape.Count], new Aligned<Pair>(grid.Shape.Count)))];

    private readonly Wave _start = new(grid.Shape.Count), _part = new(grid.Shape.Count), _sum = new(grid.Shape.Count);

    public void Prepare(Lanes frequency, ReadOnlySpan<float> slowness, float reference, float step)
    {
        foreach ((int order, (float[] roots, Aligned<Pair> phases)) in _terms.Index())
        {
            float most = 1e-12f;
            for (int cell = 0; cell < roots.Length; cell++)
            {
                float ratio = Math.Min(1, slowness[cell] / reference), contrast = 1 - (ratio * ratio);
                float weight = method != MigrationMethod.Screen ? 1 - ratio : order == 0 ? contrast / 2 : contrast * contrast / 8;
                (roots[cell], most) = (MathF.Sqrt(weight), Math.Max(most, weight));
            }

            (Lanes vertical, Lanes limit) = (frequency * reference, new(MostPhase / _terms.Length / most));
            for (int cell = 0; cell < roots.Length; cell++)
            {
                // The exponent is -i times the loss of phase, less any damping.
                Pair loss = Obliquity(Vector.MinNative(new Lanes(grid.Squares[cell]) / (vertical * vertical), new(0.9999f)), order) * (vertical * (float.Tau * step));
                phases.Span[cell] = new Pair(-loss.Imaginary, -loss.Real) * (Vector.MinNative(Lanes.One, limit / Vector.SquareRoot(loss.Power() + new Lanes(1e-30f))) / roots.Length);
            }
        }
    }

    public void Apply(Wave wave, bool adjoint, Span<Lanes> scratch)
    {
        wave.All.CopyTo(_start.All);
        for (int power = 3; power > 0; power--)
        {
            _sum.All.Clear();
            foreach ((float[] roots, Aligned<Pair> phases) in _terms)
            {
                _part.Set(wave, roots);
                grid.Transform(_part, inverse: false, scratch);
                _part.Multiply(phases.Span, adjoint);
                grid.Transform(_part, inverse: true, scratch);
                _sum.Add(_part, roots);
            }

            TensorPrimitives.MultiplyAddEstimate(LaneLayout.Floats(_sum.All), 1f / power, LaneLayout.Floats(_start.All), LaneLayout.Floats(wave.All));
        }
    }

    /// <summary>The factor g, less its value for a vertical wave, given the squared sine of the angle.</summary>
    private Pair Obliquity(Lanes square, int order)
    {
        if (method == MigrationMethod.ComplexBorn)
        {
            // 1 / √z = √(conjugate z) / |z|, for z = 1 - (1 - iη)² sin².
            var z = new Pair(Lanes.One - (square * (1 - (Eta * Eta))), square * (2 * Eta));
            Lanes size = Vector.SquareRoot(z.Power()), real = Vector.SquareRoot((size + z.Real) / 2);
            return new((real / size) - Lanes.One, z.Imaginary / (2 * real * size));
        }

        Lanes secant = Lanes.One / Vector.SquareRoot(Lanes.One - square);
        return new(method == MigrationMethod.ExtendedBorn ? square * (new Lanes(0.5f) + (square * (new Lanes(3f / 8) + (square * (new Lanes(5f / 16) + (square * (35f / 128)))))))
            : (order == 0 ? secant : secant * secant * secant) - Lanes.One, default);
    }
}
