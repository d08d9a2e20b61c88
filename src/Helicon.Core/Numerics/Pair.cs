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

    /// <summary>exp(2πi · turns), as the square of that of half the angle, for which a few terms of the series give all the digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair Turned(Lanes turns)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Lanes Term(Lanes sum, Lanes square, float coefficient) => Vector.MultiplyAddEstimate(sum, square, new(coefficient));
        Lanes x = (turns - Vector.Round(turns)) * float.Pi, s = x * x;
        Lanes sin = x * Term(Term(Term(Term(Term(new(-1f / 39916800), s, 1f / 362880), s, -1f / 5040), s, 1f / 120), s, -1f / 6), s, 1);
        Lanes cos = Term(Term(Term(Term(Term(Term(new(1f / 479001600), s, -1f / 3628800), s, 1f / 40320), s, -1f / 720), s, 1f / 24), s, -0.5f), s, 1);
        return new((cos - sin) * (cos + sin), (sin + sin) * cos);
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
