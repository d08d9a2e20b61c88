using System.Numerics;
using System.Runtime.CompilerServices;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>A variogram in the form that kriging needs: its continuous part γ, in the coordinates of a <see cref="PointTree"/>, and a nugget.</summary>
internal abstract record SpatialModel(double Nugget)
{
    /// <summary>What anisotropy remains in the tree's coordinates.</summary>
    public Metric Metric { get; init; } = Metric.Identity;

    /// <summary>For simple kriging, the mean and the sill of γ; null where the mean is not known.</summary>
    public (double Mean, double Sill)? Background { get; init; }

    /// <summary>Replaces squared distances by γ.</summary>
    public abstract void Apply(Span<Doubles> squares);

    public double At(double distance)
    {
        Span<Doubles> square = [new(distance * distance)];
        Apply(square);
        return square[0][0];
    }
}

/// <summary>One of the classic variograms, with distances in ranges.</summary>
internal sealed record SillModel(VariogramModel Form, double Sill, double Nugget) : SpatialModel(Nugget)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<Doubles> squares)
    {
        foreach (ref Doubles square in squares)
        {
            Doubles h = Form == VariogramModel.Gaussian ? square : Vector.SquareRoot(square), within = Vector.MinNative(h, Doubles.One);

            // The limit keeps the exponential from underflowing, which is slow.
            square = Sill * (Form == VariogramModel.Spherical
                ? within * (new Doubles(1.5) - (0.5 * within * within))
                : Doubles.One - Vector.Exp(-3 * Vector.MinNative(h, new(20))));
        }
    }
}

/// <summary>
/// γ(r) = gain · r² / (r^β + knee^β), for β up to 2. It is a complete Bernstein function of r², and so a valid variogram in any
/// dimension. Within the knee it acts as the spline r^(2 + β), and beyond as the fractal r^(2 - β). Small β thus approaches the thin-plate
/// spline, a small knee with β = 1 gives the linear variogram, and β = 2 is infinitely smooth. It costs only square roots and a division.
/// </summary>
/// <param name="Exponent">β: one of <see cref="Exponents"/>.</param>
/// <param name="Knee">Where the one behaviour gives way to the other.</param>
/// <param name="Gain">The scale.</param>
/// <param name="Nugget">The variance of the noise.</param>
internal sealed record RationalModel(double Exponent, double Knee, double Gain, double Nugget) : SpatialModel(Nugget)
{
    private readonly double _offset = Math.Pow(Knee, Exponent);

    public static IReadOnlyList<double> Exponents { get; } = [0.5, 1, 1.5, 2];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<Doubles> squares)
    {
        (Doubles offset, Doubles gain, int halves) = (new(_offset), new(Gain), (int)(2 * Exponent));
        foreach (ref Doubles square in squares)
        {
            Doubles power = square;
            if (halves < 4)
            {
                Doubles r = Vector.SquareRoot(square);
                power = halves == 2 ? r : halves == 3 ? r * Vector.SquareRoot(r) : Vector.SquareRoot(r);
            }

            square = gain * square / (power + offset);
        }
    }
}
