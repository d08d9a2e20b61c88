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
        Vector<double> low = default, high = default;
        for (int i = 0; i < a.Length; i++)
        {
            low = Vector.MultiplyAddEstimate(Vector.WidenLower(a[i]), Vector.WidenLower(b[i]), low);
            high = Vector.MultiplyAddEstimate(Vector.WidenUpper(a[i]), Vector.WidenUpper(b[i]), high);
        }

        double sum = Vector.Sum(low + high);
        for (int i = a.Length * Lanes.Count; i < left.Length; i++)
        {
            sum += (double)left[i] * right[i];
        }

        return sum;
    }

    public static double Energy(ReadOnlySpan<float> values) => Dot(values, values);
}
