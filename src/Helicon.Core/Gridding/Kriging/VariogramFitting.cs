namespace Helicon.Gridding.Kriging;

/// <summary>
/// Weighted least squares for a variogram. A lag counts by its pairs over its squared distance, which favours the short lags that kriging
/// depends on. Given the ranges, the nugget and the sill follow in closed form, so only the ranges and the azimuth are searched.
/// </summary>
internal static class VariogramFitting
{
    // In octaves, from the longest lag: a range far beyond the data only imitates a straight line, and its sill means nothing.
    private const double Shortest = -8, Longest = 3, MostElongation = 3;

    public static Variogram Fit(IReadOnlyList<VariogramLag> lags, VariogramModel model, bool anisotropic, bool hasDepth)
    {
        double wide = lags.Max(lag => lag.Horizontal), deep = lags.Max(lag => lag.Vertical) is > 0 and double depth ? depth : wide;
        Location[] offsets = [.. lags.Select(lag => lag.Offset)];
        double[] weights = [.. lags.Select(lag => lag.Pairs / (lag.Azimuth is null ? Math.Pow(lag.Vertical / deep, 2) : Math.Pow(lag.Horizontal / wide, 2)))];
        double[] measured = [.. lags.Select(lag => lag.Semivariance)];

        // The parameters: the major range, the elongation and the vertical range in octaves, and the azimuth in steps of 45 degrees.
        (Variogram Variogram, double Misfit) Evaluate(double[] at)
        {
            double major = wide * Math.Pow(2, Math.Clamp(at[0], Shortest, Longest));
            var unit = new Variogram(model, 1, major)
            {
                MinorRange = anisotropic ? major / Math.Pow(2, Math.Clamp(at[1], 0, MostElongation)) : null,
                VerticalRange = hasDepth ? deep * Math.Pow(2, Math.Clamp(at[2], Shortest, Longest)) : null,
                Azimuth = anisotropic ? ((45 * at[3] % 180) + 180) % 180 : 0,
            };
            (Metric metric, SillModel form) = (unit.Metric, unit.InRanges);
            (double nugget, double sill, double misfit) = Heights(Array.ConvertAll(offsets, offset => form.At(metric.Of(offset).Length)), measured, weights);

            // Without a trace of a nugget, the Gaussian model's equations are all but singular and its maps swing wildly.
            return (unit with { PartialSill = sill, Nugget = Math.Max(nugget, model == VariogramModel.Gaussian ? 1e-6 * sill : 0) }, misfit);
        }

        double[] best = (from major in Enumerable.Range(-6, 9)
                         from vertical in hasDepth ? Enumerable.Range(-6, 9) : [0]
                         from azimuth in Enumerable.Range(0, anisotropic ? 4 : 1)
                         select (double[])[major, 1, vertical, azimuth]).MinBy(at => Evaluate(at).Misfit)!;
        double least = Evaluate(best).Misfit;
        for ((double step, int moves) = (0.5, 0); step > 1e-3 && moves < 1000; moves++)
        {
            // The major range and the elongation also move together, which holds the minor range still.
            (double[] next, double misfit) = (from direction in (double[][])[[1, 0, 0, 0], [0, 1, 0, 0], [1, 1, 0, 0], [0, 0, 1, 0], [1, 0, 1, 0], [0, 0, 0, 1]]
                                              from length in (double[])[step, -step]
                                              let at = best.Zip(direction, (value, part) => value + (length * part)).ToArray()
                                              select (at, Evaluate(at).Misfit)).MinBy(move => move.Misfit);
            (best, least, step) = misfit < least * (1 - 1e-9) ? (next, misfit, step) : (best, least, step / 2);
        }

        return Evaluate(best).Variogram;
    }

    /// <summary>The best nugget and sill that are not negative.</summary>
    private static (double Nugget, double Sill, double Misfit) Heights(double[] rise, double[] measured, double[] weights)
    {
        (double w, double r, double rr, double m, double rm) = (0, 0, 0, 0, 0);
        for (int i = 0; i < rise.Length; i++)
        {
            double weighted = weights[i] * rise[i];
            (w, r, rr, m, rm) = (w + weights[i], r + weighted, rr + (weighted * rise[i]), m + (weights[i] * measured[i]), rm + (weighted * measured[i]));
        }

        double determinant = (w * rr) - (r * r), sill = determinant > 1e-12 * w * rr ? Math.Max(0, ((w * rm) - (r * m)) / determinant) : 0, nugget = (m - (sill * r)) / w;
        (nugget, sill) = nugget < 0 ? (0, rm / rr) : (nugget, sill);
        double misfit = 0;
        for (int i = 0; i < rise.Length; i++)
        {
            misfit += weights[i] * (nugget + (sill * rise[i]) - measured[i]) * (nugget + (sill * rise[i]) - measured[i]);
        }

        return (nugget, sill, misfit);
    }
}
