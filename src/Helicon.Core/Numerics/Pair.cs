using System.Numerics;
using System.Runtime.CompilerServices;

namespace Helicon.Numerics;

/// <summary>One complex number in each vector lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Pair(Lanes real, Lanes imaginary)
{
    public readonly Lanes Real = real;
    public readonly Lanes Imaginary = imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator +(Pair a, Pair b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator -(Pair a, Pair b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Pair a, float scale) => new(a.Real * scale, a.Imaginary * scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Pair a, Lanes scale) => new(a.Real * scale, a.Imaginary * scale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Pair a, Pair b) => new(
        (a.Real * b.Real) - (a.Imaginary * b.Imaginary), Vector.MultiplyAddEstimate(a.Real, b.Imaginary, a.Imaginary * b.Real));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Pair a, Complex32 b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));

    /// <summary>exp(2πi · turns). Whole turns are dropped first, which keeps the sine on its fast path.</summary>
    public static Pair Turned(Lanes turns)
    {
        (Lanes sin, Lanes cos) = Vector.SinCos((turns - Vector.Round(turns)) * float.Tau);
        return new(cos, sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair TimesMinusI() => new(Imaginary, -Real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair TimesConjugate(Pair b) => new(
        Vector.MultiplyAddEstimate(Real, b.Real, Imaginary * b.Imaginary), (Imaginary * b.Real) - (Real * b.Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair Conjugate() => new(Real, -Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Power() => Vector.MultiplyAddEstimate(Real, Real, Imaginary * Imaginary);
}
