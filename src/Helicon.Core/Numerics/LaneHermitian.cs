using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Dense algebra on a different Hermitian positive-definite matrix in each lane. Matrices are n × n, by rows.</summary>
internal static class LaneHermitian
{
    /// <summary>
    /// Replaces the lower triangle of C by its Cholesky factor L (C = L Lᴴ), with reciprocals on the diagonal.
    /// Pivots are kept above <paramref name="smallestPivot"/>, so rounding cannot make a NaN.
    /// </summary>
    public static void Factor(Span<Pair> matrix, int n, Lanes smallestPivot)
    {
        // By columns, so that consecutive dot products do not wait for each other.
        for (int j = 0; j < n; j++)
        {
            Span<Pair> pivotRow = matrix.Slice(j * n, j + 1);
            Lanes pivot = pivotRow[j].Real - Dot(pivotRow[..j], pivotRow).Real;
            Lanes reciprocal = Lanes.One / Vector.SquareRoot(Vector.MaxNative(pivot, smallestPivot));
            pivotRow[j] = new(reciprocal, default);
            for (int i = j + 1; i < n; i++)
            {
                Span<Pair> row = matrix.Slice(i * n, j + 1);
                row[j] = (row[j] - Dot(row[..j], pivotRow)) * reciprocal;
            }
        }
    }

    /// <summary>Replaces the output of <see cref="Factor"/> by all of C⁻¹, using n × n values of <paramref name="scratch"/>.</summary>
    public static void InvertFactored(Span<Pair> matrix, int n, Span<Pair> scratch)
    {
        // scratch = L⁻ᴴ, which is upper triangular; then C⁻¹ = L⁻ᴴ L⁻¹.
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<Pair> row = matrix.Slice(i * n, i + 1);
            Lanes negativeReciprocal = -row[i].Real;
            for (int j = 0; j < i; j++)
            {
                scratch[(j * n) + i] = Dot(scratch.Slice((j * n) + j, i - j), row[j..]) * negativeReciprocal;
            }

            scratch[(i * n) + i] = row[i];
        }

        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<Pair> row = scratch.Slice((i * n) + i, n - i);
            for (int j = 0; j <= i; j++)
            {
                Pair value = Dot(row, scratch[((j * n) + i)..]);
                matrix[(j * n) + i] = value.Conjugate();
                matrix[(i * n) + j] = value;
            }
        }
    }

    /// <summary>Σ a[k] conj(b[k]) over the length of a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair Dot(ReadOnlySpan<Pair> a, ReadOnlySpan<Pair> b)
    {
        ref Pair x = ref MemoryMarshal.GetReference(a);
        ref Pair y = ref MemoryMarshal.GetReference(b[..a.Length]);
        Lanes rr = default, ii = default, ir = default, ri = default;
        for (int k = a.Length; k > 0; k--)
        {
            Lanes xr = x.Real, xi = x.Imaginary, yr = y.Real, yi = y.Imaginary;
            rr = Vector.MultiplyAddEstimate(xr, yr, rr);
            ii = Vector.MultiplyAddEstimate(xi, yi, ii);
            ir = Vector.MultiplyAddEstimate(xi, yr, ir);
            ri = Vector.MultiplyAddEstimate(xr, yi, ri);
            x = ref Unsafe.Add(ref x, 1);
            y = ref Unsafe.Add(ref y, 1);
        }

        return new(rr + ii, ir - ri);
    }
}
