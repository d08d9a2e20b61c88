using System.Numerics;
using System.Runtime.CompilerServices;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>A change of phase by ∓ (a / ω) k² / (1 - b k² / ω²), with a and b given in each cell.</summary>
/// <param name="Roots">The roots of a.</param>
/// <param name="Poles">The values of b.</param>
/// <param name="Delays">Whether the sign is minus, as it is towards a faster velocity.</param>
internal sealed record Correction(float[] Roots, float[] Poles, bool Delays);

/// <summary>
/// Applies a correction by Crank and Nicolson's rule, along one axis after another. With T the second difference and δ = √a, the phase is the
/// symmetric matrix δ T (1 - c T)⁻¹ δ, so the step keeps the energy whatever the contrast (Biondi, 2002). An instance holds scratch space for one thread.
/// </summary>
internal sealed class ImplicitStep(WaveGrid grid)
{
    // T / (1 - γ T) is much nearer to k² than T is. A little friction at the pole removes the evanescent waves that gather there.
    private const float Gamma = 0.1f, Friction = 0.02f;

    private readonly Aligned<Pair> _room = new(3 * grid.Shape.Lengths.Max());

    public void Apply(Wave wave, Lanes frequency, Correction correction, bool allPass, bool adjoint)
    {
        for (int turn = 0; turn < grid.Shape.Rank; turn++)
        {
            int axis = adjoint ? turn : grid.Shape.Rank - 1 - turn, length = grid.Shape[axis], stride = grid.Shape.Lengths[(axis + 1)..].Aggregate(1, (product, count) => product * count);
            (Lanes omega, float step, float sign) = (frequency * float.Tau, (float)grid.Axes[axis].Interval, correction.Delays == adjoint ? 1 : -1);
            (Lanes strength, Lanes pole) = (new Lanes(sign / (2 * step * step)) / omega, Lanes.One / (omega * omega * (step * step)));
            for (int line = 0; line < grid.Shape.Count / length; line++)
            {
                int first = (line / stride * stride * length) + (line % stride);
                if (allPass)
                {
                    Sweep(wave, first, stride, length, strength, pole, correction, isCausal: true);
                    Sweep(wave, first + ((length - 1) * stride), -stride, length, strength, pole, correction, isCausal: false);
                }
                else
                {
                    Solve(wave, first, stride, length, strength, pole, sign * Friction, correction);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair Reciprocal(Pair value) => value.Conjugate() * (Lanes.One / value.Power());

    /// <summary>
    /// Half of Biondi's all-pass factorization (2000, equation 4): the phase is Δ σ D (1 + σ D)⁻¹ / 2 for a one-sided difference D, so a recursion solves it.
    /// The other half is its transpose. Δ is set so that together they have the right term in k².
    /// </summary>
    private static void Sweep(Wave wave, int first, int stride, int length, Lanes strength, Lanes pole, Correction correction, bool isCausal)
    {
        Span<Lanes> real = wave.Real, imaginary = wave.Imaginary;
        Pair before = default;
        for (int i = 0, cell = first; i < length; i++, cell += stride)
        {
            Lanes square = (pole * correction.Poles[cell]) + new Lanes(Gamma), sigma = Vector.SquareRoot(square);
            Lanes root = new Lanes(correction.Roots[cell]) / Vector.SquareRoot((2 * square) + sigma);
            Pair wavelet = new(real[cell], imaginary[cell]), weight = new(sigma, -(sigma * strength * root * root));
            Pair now = ((wavelet * (root * 2 * (isCausal ? Lanes.One : sigma))) + (weight * before)) * Reciprocal(weight + new Pair(Lanes.One, default));
            Pair change = (now - before) * (strength * root * (isCausal ? sigma : Lanes.One));
            (real[cell], imaginary[cell], before) = (wavelet.Real - change.Imaginary, wavelet.Imaginary + change.Real, now);
        }
    }

    /// <summary>With κ half the phase's factor, the new wave is u + i κ δ T q, where (1 - e T) q = 2 δ u and e = c + i κ δ². That is tridiagonal.</summary>
    private void Solve(Wave wave, int first, int stride, int length, Lanes strength, Lanes pole, float friction, Correction correction)
    {
        Span<Lanes> real = wave.Real, imaginary = wave.Imaginary;
        Span<Pair> inverses = _room.Span[..length], pivots = _room.Span.Slice(length, length), partial = _room.Span.Slice(2 * length, length);
        (float[] roots, float[] poles, Pair pivot, Pair sum) = (correction.Roots, correction.Poles, default, default);
        for (int i = 0, cell = first; i < length; i++, cell += stride)
        {
            Lanes c = (pole * poles[cell]) + new Lanes(Gamma);
            Pair inverse = inverses[i] = Reciprocal(new(c, (c * friction) + (strength * (roots[cell] * roots[cell]))));
            pivots[i] = pivot = Reciprocal(new Pair(inverse.Real - new Lanes(2), inverse.Imaginary) - pivot);
            partial[i] = sum = ((new Pair(real[cell], imaginary[cell]) * inverse * (2 * roots[cell])) - sum) * pivot;
        }

        Pair solution = default;
        for (int i = length - 1, cell = first + (i * stride); i >= 0; i--, cell -= stride)
        {
            solution = partial[i] - (pivots[i] * solution);
            Pair change = (solution - (new Pair(real[cell], imaginary[cell]) * (2 * roots[cell]))) * inverses[i] * (strength * roots[cell]);
            real[cell] -= change.Imaginary;
            imaginary[cell] += change.Real;
        }
    }
}
