using System.Numerics;

namespace Helicon.Numerics;

/// <summary>Conjugate gradients on a different Hermitian positive-definite system in each lane. An instance holds scratch space for one thread.</summary>
internal sealed class LaneConjugateGradients(int size)
{
    private readonly Aligned<Pair> _direction = new(size), _image = new(size);

    /// <summary>Writes the product of the matrix and its first argument to its second.</summary>
    public delegate void Multiply(ReadOnlySpan<Pair> values, Span<Pair> product);

    /// <summary>Adds to <paramref name="solution"/> the x for which A x is <paramref name="residual"/>, and leaves in that what remains.</summary>
    public void Improve(Multiply matrix, Span<Pair> residual, Span<Pair> solution, int iterations)
    {
        Span<Pair> direction = _direction.Span[..residual.Length], image = _image.Span[..residual.Length];
        residual.CopyTo(direction);
        Lanes energy = LaneHermitian.Dot(residual, residual).Real, tiny = new(1e-30f), negligible = energy * 1e-10f;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            // A lane that has converged stands still. Otherwise its numbers would sink to denormal ones, which are slow.
            matrix(direction, image);
            Lanes step = Vector.ConditionalSelect(Vector.GreaterThan(energy, negligible),
                energy / Vector.MaxNative(LaneHermitian.Dot(direction, image).Real, tiny), default), next = default;
            for (int i = 0; i < residual.Length; i++)
            {
                solution[i] += direction[i] * step;
                next += (residual[i] -= image[i] * step).Power();
            }

            Lanes kept = next / Vector.MaxNative(energy, tiny);
            for (int i = 0; i < residual.Length; i++)
            {
                direction[i] = residual[i] + (direction[i] * kept);
            }

            energy = next;
        }
    }
}
