using System.Numerics;

namespace Helicon.Numerics;

/// <summary>Levinson's recursion, for a different Hermitian positive-definite Toeplitz system in each lane.</summary>
internal static class LaneToeplitz
{
    /// <summary>Solves Σⱼ r[i - j] x[j] = b[i], where r[-k] is the conjugate of r[k].</summary>
    /// <param name="column">r[0], r[1] and so on.</param>
    /// <param name="values">b on entry, and x on return.</param>
    /// <param name="scratch">Twice as long.</param>
    public static void Solve(ReadOnlySpan<Pair> column, Span<Pair> values, Span<Pair> scratch)
    {
        int n = values.Length;
        Span<Pair> filter = scratch[..n], mirrored = scratch.Slice(n, n);
        for (int k = 0; k < n; k++)
        {
            mirrored[n - 1 - k] = column[k].Conjugate();
        }

        Lanes error = column[0].Real, smallest = error * 1e-7f;
        filter[0] = new(Lanes.One, default);
        values[0] *= Lanes.One / error;
        for (int order = 1; order < n; order++)
        {
            // The new row of the matrix, conjugated for the dot product.
            ReadOnlySpan<Pair> row = mirrored[(n - 1 - order)..];
            Pair reflection = LaneHermitian.Dot(filter[..order], row) * (-Lanes.One / error);
            filter[order] = default;
            for (int low = 0, high = order; low <= high; low++, high--)
            {
                Pair a = filter[low], b = filter[high];
                filter[low] = a + reflection.TimesConjugate(b);
                filter[high] = b + reflection.TimesConjugate(a);
            }

            error = Vector.MaxNative(error * (Lanes.One - reflection.Power()), smallest);
            Pair step = (values[order] - LaneHermitian.Dot(values[..order], row)) * (Lanes.One / error);
            values[order] = default;
            for (int j = 0; j <= order; j++)
            {
                values[j] += step.TimesConjugate(filter[order - j]);
            }
        }
    }
}
