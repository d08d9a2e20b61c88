using Helicon.Gridding.Kriging;

namespace Helicon.Gridding;

/// <summary>How a variogram rises to its sill, at a distance h measured in ranges.</summary>
public enum VariogramModel
{
    /// <summary>1.5 h - 0.5 h³ up to h = 1, and 1 beyond.</summary>
    Spherical,

    /// <summary>1 - exp(-3 h).</summary>
    Exponential,

    /// <summary>1 - exp(-3 h²).</summary>
    Gaussian,
}

/// <summary>Half the mean square difference between values, as a function of their separation: nugget + partial sill × model.</summary>
/// <param name="Model">The form of the rise.</param>
/// <param name="PartialSill">The height of the rise, without the nugget.</param>
/// <param name="Range">The distance along the major axis at which the rise is complete, or 95% complete.</param>
/// <param name="Nugget">The jump at the smallest separations.</param>
public sealed record Variogram(VariogramModel Model, double PartialSill, double Range, double Nugget = 0)
{
    /// <summary>The direction of the major axis, in degrees clockwise from +y.</summary>
    public double Azimuth { get; init; }

    /// <summary>The horizontal range across the major axis. The default is <see cref="Range"/>.</summary>
    public double? MinorRange { get; init; }

    /// <summary>The range along z. The default is <see cref="Range"/>.</summary>
    public double? VerticalRange { get; init; }

    internal Metric Metric => Metric.OfRanges(Range, MinorRange ?? Range, VerticalRange ?? Range, Azimuth);

    internal SillModel InRanges => new(Model, PartialSill, Nugget);

    internal string Description => $"{Model.ToString().ToLowerInvariant()} variogram: nugget {Figures.Rounded(Nugget, 4)}, "
        + $"partial sill {Figures.Rounded(PartialSill, 4)}, range {Figures.Rounded(Range, 4)}"
        + (MinorRange is { } minor ? $" at azimuth {Azimuth:F0} and {Figures.Rounded(minor, 4)} across" : "")
        + (VerticalRange is { } vertical ? $", vertical range {Figures.Rounded(vertical, 4)}" : "");

    /// <summary>The semivariance of two points this far apart along each axis.</summary>
    public double At(double x, double y, double z = 0) => x == 0 && y == 0 && z == 0 ? 0 : Nugget + InRanges.At(Metric.Of(new(x, y, z)).Length);

    internal void Validate()
    {
        if (!(PartialSill >= 0 && Nugget >= 0 && PartialSill + Nugget > 0 && Range > 0 && (MinorRange ?? 1) > 0 && (VerticalRange ?? 1) > 0 && Enum.IsDefined(Model))
            || !double.IsFinite(PartialSill + Nugget + Range + Azimuth + (MinorRange ?? 0) + (VerticalRange ?? 0)))
        {
            throw new ArgumentException("A variogram needs ranges above zero, and a sill and a nugget that are not negative and not both zero.");
        }
    }
}

/// <summary>The pairs of points in one class of direction and distance.</summary>
/// <param name="Azimuth">The middle of the class, in degrees clockwise from +y; null for vertical pairs.</param>
/// <param name="Horizontal">Their mean horizontal distance.</param>
/// <param name="Vertical">Their mean distance along z.</param>
/// <param name="Semivariance">Half their mean square difference.</param>
/// <param name="Pairs">How many there are.</param>
public sealed record VariogramLag(double? Azimuth, double Horizontal, double Vertical, double Semivariance, long Pairs)
{
    internal Location Offset => new(Horizontal * double.SinPi((Azimuth ?? 90) / 180), Horizontal * double.CosPi((Azimuth ?? 90) / 180), Vertical);
}

/// <summary>A measured variogram and its model.</summary>
/// <param name="Lags">What was measured, direction by direction.</param>
/// <param name="Variogram">What was fitted to it.</param>
/// <param name="Validation">How well ordinary kriging with that predicts each point from its neighbours.</param>
public sealed record VariogramFit(IReadOnlyList<VariogramLag> Lags, Variogram Variogram, CrossValidation? Validation);

/// <summary>The settings of <see cref="Variograms"/>.</summary>
public sealed record VariogramOptions
{
    /// <summary>The model. The default is the one that cross-validates best.</summary>
    public VariogramModel? Model { get; init; }

    /// <summary>Whether the range may change with azimuth. By default it may, if that cross-validates clearly better.</summary>
    public bool? Anisotropic { get; init; }

    /// <summary>The number of classes of distance. They widen with distance, since the short ones matter most to kriging.</summary>
    public int Lags { get; init; } = 15;

    /// <summary>The longest horizontal distance. The default is a third of the diagonal of the points' bounds, and more for a few wells.</summary>
    public double? MaxDistance { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}
