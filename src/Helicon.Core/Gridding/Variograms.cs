using Helicon.Gridding.Kriging;
using Helicon.Work;

namespace Helicon.Gridding;

/// <summary>Measures directional variograms, and fits models to them.</summary>
public static class Variograms
{
    // Anisotropy has two more free numbers, so it must lower the cross-validated error by this factor.
    private const double AnisotropyGain = 0.98;

    /// <summary>
    /// Returns the semivariance by distance along the azimuths 0, 45, 90 and 135 degrees, each ±22.5, and along z. A section has only 90 and z.
    /// Of more than 5000 points, a fixed random 5000 are used.
    /// </summary>
    public static IReadOnlyList<VariogramLag> Measure(ScatteredPoints points, VariogramOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        return options.Lags is >= 3 and <= 1000 && (options.MaxDistance ?? 1) > 0
            ? PairClasses.Measure(points, options, new(options.Threads, cancellation))
            : throw new ArgumentException("A variogram has 3 to 1000 lags, and a longest distance above zero.", nameof(options));
    }

    /// <summary>Fits each model to the measured variogram by weighted least squares, and returns the one with which kriging predicts withheld points best.</summary>
    /// <exception cref="SeismicDataException">There are too few pairs of points, or the values are all the same.</exception>
    public static VariogramFit Fit(ScatteredPoints points, VariogramOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        IReadOnlyList<VariogramLag> lags = Measure(points, options, cancellation);
        if (lags.Count(lag => lag.Azimuth is not null) < (points.HasZ ? 1 : 4) || lags.Sum(lag => lag.Pairs) < 10 || lags.All(lag => lag.Semivariance == 0))
        {
            throw new SeismicDataException($"{(lags.Count > 0 && lags.All(lag => lag.Semivariance == 0) ? "The values do not vary" : "There are too few pairs of points")}, "
                + "so no variogram can be fitted. Give one with --sill and --range, or use another method.");
        }

        var workers = new Workers(options.Threads, cancellation);
        ScatteredPoints sample = points.Subset(ScatteredPoints.Sample(points.Count, 100_000));
        CrossValidation? Validate(Variogram variogram, int? neighbours) =>
            new NodeKriging(sample, variogram, new() { Neighbours = neighbours }, isSimple: false).Validate(workers);
        Variogram best = (from model in options.Model is { } given ? [given] : Enum.GetValues<VariogramModel>()
                          from anisotropic in !points.HasY ? [false] : options.Anisotropic is { } wanted ? [wanted] : (bool[])[false, true]
                          select VariogramFitting.Fit(lags, model, anisotropic, points.HasZ))
            .MinBy(variogram => (Validate(variogram, NodeKriging.UsualNeighbours)?.RmsError ?? 0) / (variogram.MinorRange is null ? 1 : AnisotropyGain))!;
        return new(lags, best, Validate(best, null));
    }
}
