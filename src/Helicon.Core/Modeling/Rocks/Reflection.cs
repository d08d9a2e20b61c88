using System.Numerics;

namespace Helicon.Modeling.Rocks;

/// <summary>What becomes of a P wave that comes down on a boundary, as ratios of displacement with the signs of Aki and Richards.</summary>
/// <param name="ReflectedP">Positive at normal incidence where impedance rises.</param>
/// <param name="ReflectedS">Zero at normal incidence.</param>
/// <param name="TransmittedP">Beyond a critical angle, all four are complex, and multiply the positive frequencies of a spectrum.</param>
/// <param name="TransmittedS">Zero in a fluid.</param>
public sealed record Scattering(Complex ReflectedP, Complex ReflectedS, Complex TransmittedP, Complex TransmittedS);

/// <summary>The three terms of R = intercept + gradient · sin²θ + curvature · (tan²θ - sin²θ).</summary>
/// <param name="Intercept">The coefficient at normal incidence.</param>
/// <param name="Gradient">What governs angles up to 30 degrees.</param>
/// <param name="Curvature">What matters beyond.</param>
public sealed record ShueyTerms(double Intercept, double Gradient, double Curvature)
{
    /// <summary>The coefficient at an angle in degrees.</summary>
    public double At(double degrees) => Math.Pow(double.SinPi(degrees / 180), 2) is var square ? Intercept + (Gradient * square) + (Curvature * square * square / (1 - square)) : 0;
}

/// <summary>Plane-wave coefficients of a boundary between two rocks, either of which may be a fluid.</summary>
public static class Reflection
{
    /// <summary>The exact solution of Zoeppritz's equations, at an angle of incidence in degrees.</summary>
    public static Scattering Zoeppritz(Rock upper, Rock lower, double degrees)
    {
        if (!(upper.IsPhysical && lower.IsPhysical && Math.Abs(degrees) < 90))
        {
            throw new ArgumentException(Math.Abs(degrees) < 90
                ? "Both rocks need a density above zero and a shear velocity under 0.866 of the P velocity." : "Angles must be under 90 degrees.");
        }

        // A fluid is the limit of a very soft solid.
        double p = double.SinPi(degrees / 180) / upper.Velocity, beta1 = Math.Max(upper.Shear, 1e-9 * upper.Velocity), beta2 = Math.Max(lower.Shear, 1e-9 * lower.Velocity);
        Complex Vertical(double speed) => (1 / (speed * speed)) - (p * p) is var square && square >= 0 ? Math.Sqrt(square) : new Complex(0, -Math.Sqrt(-square));
        (Complex p1, Complex p2, Complex s1, Complex s2) = (Vertical(upper.Velocity), Vertical(lower.Velocity), Vertical(beta1), Vertical(beta2));
        double d = 2 * ((lower.Density * beta2 * beta2) - (upper.Density * beta1 * beta1)), b = lower.Density - (d * p * p), a = b - upper.Density, c = upper.Density + (d * p * p);
        (Complex e, Complex f, Complex g, Complex h) = ((b * p1) + (c * p2), (b * s1) + (c * s2), a - (d * p1 * s2), a - (d * p2 * s1));
        Complex divisor = (e * f) + (g * h * p * p), common = 2 * p1 * upper.Velocity / divisor;
        return new(
            ((((b * p1) - (c * p2)) * f) - ((a + (d * p1 * s2)) * h * p * p)) / divisor,
            upper.Shear == 0 ? 0 : -common * ((a * b) + (c * d * p2 * s2)) * p / beta1,
            common * upper.Density * f / lower.Velocity,
            lower.Shear == 0 ? 0 : common * upper.Density * h * p / beta2);
    }

    /// <summary>Shuey's approximation for small contrasts.</summary>
    public static ShueyTerms Shuey(Rock upper, Rock lower)
    {
        static double Contrast(double above, double below) => 2 * (below - above) / (below + above);
        (double speed, double mass, double poisson) =
            (Contrast(upper.Velocity, lower.Velocity), Contrast(upper.Density, lower.Density), (upper.PoissonsRatio + lower.PoissonsRatio) / 2);
        double intercept = (speed + mass) / 2, jump = (lower.PoissonsRatio - upper.PoissonsRatio) / Math.Pow(1 - poisson, 2);
        return new(intercept, (speed / 2) - (((2 * intercept) + speed) * (1 - (2 * poisson)) / (1 - poisson)) + jump, speed / 2);
    }
}
