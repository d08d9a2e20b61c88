using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Dense algebra on a different real symmetric matrix in each lane, stored as its lower triangle by rows.</summary>
internal static class LaneSymmetric
{
    /// <summary>Where row <paramref name="row"/> starts; also the size of a matrix with that many rows.</summary>
    public static int RowStart(int row) => row * (row + 1) / 2;

    /// <summary>Adds X Xᵀ to <paramref name="matrix"/>, where X has <paramref name="count"/> rows of equal length.</summary>
    public static void AddProducts(ReadOnlySpan<Lanes> rows, int count, Span<Lanes> matrix)
    {
        int length = rows.Length / count;
        ref Lanes start = ref MemoryMarshal.GetReference(rows);
        for (int i = 0; i < count; i++)
        {
            Span<Lanes> sums = matrix.Slice(RowStart(i), i + 1);
            ref Lanes x = ref Unsafe.Add(ref start, i * length);
            int j = 0;
            for (; j + 3 <= i; j += 4)
            {
                ref Lanes y0 = ref Unsafe.Add(ref start, j * length), y1 = ref Unsafe.Add(ref y0, length);
                ref Lanes y2 = ref Unsafe.Add(ref y1, length), y3 = ref Unsafe.Add(ref y2, length);
                Lanes s0 = sums[j], s1 = sums[j + 1], s2 = sums[j + 2], s3 = sums[j + 3];
                for (nint k = 0; k < length; k++)
                {
                    Lanes value = Unsafe.Add(ref x, k);
                    s0 = Vector.MultiplyAddEstimate(value, Unsafe.Add(ref y0, k), s0);
                    s1 = Vector.MultiplyAddEstimate(value, Unsafe.Add(ref y1, k), s1);
                    s2 = Vector.MultiplyAddEstimate(value, Unsafe.Add(ref y2, k), s2);
                    s3 = Vector.MultiplyAddEstimate(value, Unsafe.Add(ref y3, k), s3);
                }

                (sums[j], sums[j + 1], sums[j + 2], sums[j + 3]) = (s0, s1, s2, s3);
            }

            for (; j <= i; j++)
            {
                sums[j] += Dot(rows.Slice(i * length, length), rows[(j * length)..]);
            }
        }
    }

    /// <summary>
    /// Least squares from the (n + 1)-square matrix of products of n regressors and, last, their target.
    /// Writes the n weights. The matrix is overwritten by its Cholesky factor.
    /// </summary>
    public static void Regress(Span<Lanes> products, Span<Lanes> weights, Lanes smallestPivot)
    {
        int n = weights.Length;
        for (int j = 0; j < n; j++)
        {
            Span<Lanes> pivotRow = products.Slice(RowStart(j), j + 1);
            Lanes reciprocal = Lanes.One / Vector.SquareRoot(Vector.MaxNative(pivotRow[j] - Dot(pivotRow[..j], pivotRow), smallestPivot));
            pivotRow[j] = reciprocal;
            for (int i = j + 1; i <= n; i++)
            {
                Span<Lanes> row = products.Slice(RowStart(i), j + 1);
                row[j] = (row[j] - Dot(row[..j], pivotRow)) * reciprocal;
            }
        }

        // The last row of the factor is L⁻¹ b already, so only the back substitution remains.
        products.Slice(RowStart(n), n).CopyTo(weights);
        for (int i = n - 1; i >= 0; i--)
        {
            Span<Lanes> row = products.Slice(RowStart(i), i + 1);
            Lanes weight = weights[i] *= row[i];
            for (int j = 0; j < i; j++)
            {
                weights[j] -= row[j] * weight;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Dot(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b)
    {
        b = b[..a.Length];
        Lanes sum = default;
        for (int k = 0; k < a.Length; k++)
        {
            sum = Vector.MultiplyAddEstimate(a[k], b[k], sum);
        }

        return sum;
    }
}
