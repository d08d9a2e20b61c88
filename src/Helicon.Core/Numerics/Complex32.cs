using System.Runtime.CompilerServices;

namespace Helicon.Numerics;

/// <summary>A single-precision complex number, laid out as its real part and then its imaginary part.</summary>
/// <param name="Real">The real part.</param>
/// <param name="Imaginary">The imaginary part.</param>
public readonly record struct Complex32(float Real, float Imaginary)
{
    /// <summary>The distance from zero.</summary>
    public float Magnitude => float.Hypot(Real, Imaginary);

    /// <summary>Adds two numbers.</summary>
    public static Complex32 operator +(Complex32 left, Complex32 right) =>
        new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    /// <summary>Subtracts one number from another.</summary>
    public static Complex32 operator -(Complex32 left, Complex32 right) =>
        new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    /// <summary>Multiplies two numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex32 operator *(Complex32 left, Complex32 right) => new(
        (left.Real * right.Real) - (left.Imaginary * right.Imaginary),
        (left.Real * right.Imaginary) + (left.Imaginary * right.Real));

    /// <summary>Returns the number with the sign of its imaginary part reversed.</summary>
    public Complex32 Conjugate() => new(Real, -Imaginary);
}
