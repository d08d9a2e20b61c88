using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Helicon.Numerics;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>
/// The Cholesky factor L of a different matrix in each lane, in double precision, which smooth variograms need. It is stored as in
/// <see cref="LaneSymmetric"/>, with reciprocals on the diagonal. A row that those before it explain to within rounding is left out.
/// </summary>
internal sealed class LaneCholesky(int capacity)
{
    private const double SmallestPivot = 1e-13;
    private readonly Doubles[] _factor = new Doubles[LaneSymmetric.RowStart(capacity)];

    /// <summary>A row of the matrix up to its diagonal, to be filled in before <see cref="Factor"/>.</summary>
    public Span<Doubles> Row(int row) => _factor.AsSpan(LaneSymmetric.RowStart(row), row + 1);

    public void Factor(int size)
    {
        int row = 0;
        for (; row + 4 <= size; row += 4)
        {
            EliminateFour(row);
            for (int k = 0; k < 4; k++)
            {
                Finish(row + k, row);
            }
        }

        for (; row < size; row++)
        {
            Finish(row, 0);
        }
    }

    /// <summary>Multiplies by the inverse of L, given that the entries before <paramref name="first"/> are done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Span<Doubles> values, int first = 0)
    {
        for (int i = first; i < values.Length; i++)
        {
            Span<Doubles> row = Row(i);
            values[i] = (values[i] - Dot(row[..i], values)) * row[i];
        }
    }

    /// <summary>Multiplies by the inverse of Lᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Span<Doubles> values)
    {
        for (int i = values.Length - 1; i >= 0; i--)
        {
            Span<Doubles> row = Row(i);
            Doubles negated = -(values[i] *= row[i]);
            for (int j = 0; j < i; j++)
            {
                values[j] = Vector.MultiplyAddEstimate(row[j], negated, values[j]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Doubles Dot(ReadOnlySpan<Doubles> left, ReadOnlySpan<Doubles> right)
    {
        ref Doubles a = ref MemoryMarshal.GetReference(left), b = ref MemoryMarshal.GetReference(right[..left.Length]);
        (Doubles even, Doubles odd) = (default, default);
        nint k = 0;
        for (; k + 1 < left.Length; k += 2)
        {
            even = Vector.MultiplyAddEstimate(Unsafe.Add(ref a, k), Unsafe.Add(ref b, k), even);
            odd = Vector.MultiplyAddEstimate(Unsafe.Add(ref a, k + 1), Unsafe.Add(ref b, k + 1), odd);
        }

        return (k < left.Length ? Vector.MultiplyAddEstimate(Unsafe.Add(ref a, k), Unsafe.Add(ref b, k), even) : even) + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(int index, int firstColumn)
    {
        Span<Doubles> row = Row(index);
        Forward(row[..index], firstColumn);
        Doubles pivot = row[index] - Dot(row[..index], row);
        row[index] = Vector.ConditionalSelect(Vector.GreaterThan(pivot, SmallestPivot * Vector.Abs(row[index])), Doubles.One / Vector.SquareRoot(pivot), Doubles.Zero);
    }

    /// <summary>Four rows against two earlier ones at a time: eight sums in flight, for six loads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateFour(int first)
    {
        ref Doubles a = ref Row(first)[0], b = ref Row(first + 1)[0], c = ref Row(first + 2)[0], d = ref Row(first + 3)[0];
        for (int j = 0; j < first; j += 2)
        {
            ref Doubles p = ref Row(j)[0], q = ref Row(j + 1)[0];
            Doubles ap = default, bp = default, cp = default, dp = default, aq = default, bq = default, cq = default, dq = default;
            for (nint k = 0; k < j; k++)
            {
                Doubles pk = Unsafe.Add(ref p, k), qk = Unsafe.Add(ref q, k), ak = Unsafe.Add(ref a, k), bk = Unsafe.Add(ref b, k);
                Doubles ck = Unsafe.Add(ref c, k), dk = Unsafe.Add(ref d, k);
                (ap, aq) = (Vector.MultiplyAddEstimate(ak, pk, ap), Vector.MultiplyAddEstimate(ak, qk, aq));
                (bp, bq) = (Vector.MultiplyAddEstimate(bk, pk, bp), Vector.MultiplyAddEstimate(bk, qk, bq));
                (cp, cq) = (Vector.MultiplyAddEstimate(ck, pk, cp), Vector.MultiplyAddEstimate(ck, qk, cq));
                (dp, dq) = (Vector.MultiplyAddEstimate(dk, pk, dp), Vector.MultiplyAddEstimate(dk, qk, dq));
            }

            (Doubles overP, Doubles between, Doubles overQ) = (Unsafe.Add(ref p, j), Unsafe.Add(ref q, j), Unsafe.Add(ref q, j + 1));
            Store(ref Unsafe.Add(ref a, j), ap, aq, overP, between, overQ);
            Store(ref Unsafe.Add(ref b, j), bp, bq, overP, between, overQ);
            Store(ref Unsafe.Add(ref c, j), cp, cq, overP, between, overQ);
            Store(ref Unsafe.Add(ref d, j), dp, dq, overP, between, overQ);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref Doubles pair, Doubles firstSum, Doubles secondSum, Doubles overFirst, Doubles between, Doubles overSecond)
    {
        pair = (pair - firstSum) * overFirst;
        Unsafe.Add(ref pair, 1) = (Unsafe.Add(ref pair, 1) - secondSum - (pair * between)) * overSecond;
    }
}
