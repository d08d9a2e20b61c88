namespace Helicon.Modeling.Rocks;

/// <summary>Kinds of rock, for Castagna's relations.</summary>
public enum Lithology
{
    /// <summary>The mudrock line, for water-saturated sands and shales together.</summary>
    Mudrock,

    /// <summary>Sandstone.</summary>
    Sandstone,

    /// <summary>Shale.</summary>
    Shale,

    /// <summary>Limestone.</summary>
    Limestone,

    /// <summary>Dolomite.</summary>
    Dolomite,
}

/// <summary>What fills pores.</summary>
/// <param name="BulkModulus">In Pa.</param>
/// <param name="Density">In kg/m³.</param>
public sealed record Fluid(double BulkModulus, double Density)
{
    /// <summary>2.25 GPa and 1000 kg/m³.</summary>
    public static Fluid Brine { get; } = new(2.25e9, 1000);

    /// <summary>0.5 GPa and 600 kg/m³, as in Gratwick and Rosales (2000).</summary>
    public static Fluid Oil { get; } = new(0.5e9, 600);

    /// <summary>0.03 GPa and 116 kg/m³, from the same.</summary>
    public static Fluid Gas { get; } = new(0.03e9, 116);

    /// <summary>A fine mixture, by Wood's formula, in which this fluid has a share and another the rest.</summary>
    public Fluid Mixed(double share, Fluid rest) => share is >= 0 and <= 1
        ? new(1 / ((share / BulkModulus) + ((1 - share) / rest.BulkModulus)), double.Lerp(rest.Density, Density, share))
        : throw new ArgumentException("A saturation is from 0 to 1.", nameof(share));
}

/// <summary>An isotropic elastic solid, or a fluid. Moduli are in Pa.</summary>
/// <param name="Velocity">The speed of P waves, in m/s.</param>
/// <param name="Shear">The speed of S waves, in m/s.</param>
/// <param name="Density">In kg/m³.</param>
public readonly record struct Rock(double Velocity, double Shear, double Density)
{
    /// <summary>The bulk modulus of quartz.</summary>
    public const double Quartz = 36.6e9;

    /// <summary>Density times P velocity.</summary>
    public double Impedance => Density * Velocity;

    /// <summary>μ.</summary>
    public double ShearModulus => Density * Shear * Shear;

    /// <summary>λ.</summary>
    public double Lame => (Density * Velocity * Velocity) - (2 * ShearModulus);

    /// <summary>K = λ + 2μ/3.</summary>
    public double BulkModulus => Lame + (2 * ShearModulus / 3);

    /// <summary>E = 2μ (1 + ν).</summary>
    public double YoungsModulus => 2 * ShearModulus * (1 + PoissonsRatio);

    /// <summary>ν = λ / 2(λ + μ).</summary>
    public double PoissonsRatio => Lame / (2 * (Lame + ShearModulus));

    /// <summary>Whether the bulk modulus and the density are above zero.</summary>
    internal bool IsPhysical => Density > 0 && Velocity > 0 && Shear >= 0 && BulkModulus > 0 && double.IsFinite(BulkModulus);

    /// <summary>The rock that has these moduli.</summary>
    public static Rock FromModuli(double bulk, double shear, double density) => new(Math.Sqrt((bulk + (4 * shear / 3)) / density), Math.Sqrt(shear / density), density);

    /// <summary>Castagna's shear velocity of a brine-filled rock, in m/s. It is zero where the relation would be negative.</summary>
    public static double CastagnaShear(double velocity, Lithology lithology = Lithology.Mudrock)
    {
        // The published coefficients are for km/s.
        (double square, double slope, double constant) = lithology switch
        {
            Lithology.Sandstone => (0, 0.80416, -0.85588),
            Lithology.Shale => (0, 0.76969, -0.86735),
            Lithology.Limestone => (-0.05508, 1.01677, -1.03049),
            Lithology.Dolomite => (0, 0.58321, -0.07775),
            _ => (0, 1 / 1.16, -1.36 / 1.16),
        };
        return Math.Max(0, (square * velocity * velocity / 1000) + (slope * velocity) + (1000 * constant));
    }

    /// <summary>Gassmann's relation: the same rock with another fluid in its pores. Null if the rock is too soft or too stiff to have that porosity and fluid.</summary>
    public Rock? Substitute(double porosity, Fluid from, Fluid to, double mineral = Quartz)
    {
        if (!(porosity is >= 0 and < 1 && new[] { from, to }.All(fluid => fluid.BulkModulus > 0 && fluid.BulkModulus < mineral && fluid.Density >= 0)))
        {
            throw new ArgumentException("Porosity is a fraction from 0 to under 1, and each fluid must be softer than the mineral.");
        }

        // K / (K₀ - K) of the wet rock is that of the dry frame, plus that of the fluid divided by the porosity.
        double Ratio(double modulus) => modulus / (mineral - modulus);
        double dry = Ratio(BulkModulus) - (Ratio(from.BulkModulus) / porosity), wet = dry + (Ratio(to.BulkModulus) / porosity);
        return porosity == 0 ? this
            : dry > 0 && Density > porosity * from.Density ? FromModuli(mineral * wet / (1 + wet), ShearModulus, Density + (porosity * (to.Density - from.Density)))
            : null;
    }
}

/// <summary>Gardner's rule: density in kg/m³ = factor · (velocity in m/s) ^ exponent.</summary>
/// <param name="Factor">The published value is 310.</param>
/// <param name="Exponent">The published value is 0.25.</param>
public sealed record Gardner(double Factor = 310, double Exponent = 0.25)
{
    /// <summary>The density at a velocity.</summary>
    public double Density(double velocity) => Factor * Math.Pow(velocity, Exponent);

    /// <summary>Fits a line to the logarithms. Where the velocities vary too little to show a believable exponent, only the factor is fitted.</summary>
    public static Gardner Fit(IEnumerable<(double Velocity, double Density)> samples)
    {
        (double X, double Y)[] points = [.. samples.Select(sample => (Math.Log(sample.Velocity), Math.Log(sample.Density)))];
        (double x, double y) = (points.Average(point => point.X), points.Average(point => point.Y));
        double spread = points.Average(point => Math.Pow(point.X - x, 2)), slope = points.Average(point => (point.X - x) * (point.Y - y)) / spread;
        double exponent = spread > 0.03 * 0.03 && slope is > 0.05 and < 0.6 ? slope : 0.25;
        return new(Math.Exp(y - (exponent * x)), exponent);
    }
}
