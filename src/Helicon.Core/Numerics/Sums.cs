using System.Numerics;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Sums of single-precision samples, kept in double precision so that no scale of data overflows them.</summary>
internal static class Sums
{
    public static double Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Length, left.Length);
        ReadOnlySpan<Lanes> a = MemoryMarshal.Cast<float, Lanes>(left), b = MemoryMarshal.Cast<float, Lanes>(right);

        // Four sums in flight hide the latency of a fused multiply-add.
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        int pairs = a.Length & ~1;
        for (int i = 0; i < pairs; i += 2)
        {
            s0 = Vector.MultiplyAddEstimate(Vector.WidenLower(a[i]), Vector.WidenLower(b[i]), s0);
            s1 = Vector.MultiplyAddEstimate(Vector.WidenUpper(a[i]), Vector.WidenUpper(b[i]), s1);
            s2 = Vector.MultiplyAddEstimate(Vector.WidenLower(a[i + 1]), Vector.WidenLower(b[i + 1]), s2);
            s3 = Vector.MultiplyAddEstimate(Vector.WidenUpper(a[i + 1]), Vector.WidenUpper(b[i + 1]), s3);
        }

        double sum = Vector.Sum(s0 + s1 + (s2 + s3));
        for (int i = pairs * Lanes.Count; i < left.Length; i++)
        {
            sum += (double)left[i] * right[i];
        }

        return sum;
    }

    public static double Energy(ReadOnlySpan<float> values)
    {
        // Squares cannot cancel, so short runs can be summed in single precision, which is several times faster.
        const int Run = 64;
        ReadOnlySpan<Lanes> vectors = MemoryMarshal.Cast<float, Lanes>(values);
        int whole = vectors.Length & ~3;
        Vector<double> total = default;
        for (int start = 0; start < whole; start += Run)
        {
            Lanes s0 = default, s1 = default, s2 = default, s3 = default;
            for (ReadOnlySpan<Lanes> v = vectors[start..Math.Min(start + Run, whole)]; v.Length >= 4; v = v[4..])
            {
                s0 = Vector.MultiplyAddEstimate(v[0], v[0], s0);
                s1 = Vector.MultiplyAddEstimate(v[1], v[1], s1);
                s2 = Vector.MultiplyAddEstimate(v[2], v[2], s2);
                s3 = Vector.MultiplyAddEstimate(v[3], v[3], s3);
            }

            Lanes run = s0 + s1 + (s2 + s3);
            total += Vector.WidenLower(run) + Vector.WidenUpper(run);
        }

        // Outside this range, squares have overflowed or may have lost digits to underflow.
        double sum = Vector.Sum(total);
        ReadOnlySpan<float> rest = values[(whole * Lanes.Count)..];
        return sum is > 1e-22 and < double.PositiveInfinity ? sum + Dot(rest, rest) : Dot(values, values);
    }
}
