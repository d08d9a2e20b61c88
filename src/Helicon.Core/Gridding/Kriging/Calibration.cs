namespace Helicon.Gridding.Kriging;

/// <summary>
/// Turns a model's variances into those that withheld points showed. Up to the variance of a single withheld point they are only scaled. Beyond it they
/// follow a power law that also matches the gaps, since a variogram that is chosen for its predictions may grow too fast. Farther out than
/// the gaps, nothing was tested, and they grow as the model says.
/// </summary>
internal sealed record Calibration(double Gain, double Pivot = double.PositiveInfinity, double Power = 1, double Widest = double.PositiveInfinity)
{
    public static Calibration None { get; } = new(1);

    /// <param name="errors">The error of each trial, in the unit of the result.</param>
    /// <param name="variances">What the model expected of each.</param>
    /// <param name="singles">How many trials, at the start, are single points; the rest are gaps.</param>
    public static Calibration Of(double[] errors, double[] variances, int singles)
    {
        (double Seen, double Expected) Means(Range trials) => errors[trials].Zip(variances[trials]).Where(trial => double.IsFinite(trial.First)).ToArray() is [_, ..] all
            ? (all.Average(trial => trial.First * trial.First), all.Average(trial => trial.Second))
            : (0, 0);
        ((double seen, double expected), (double seenInGaps, double expectedInGaps)) = (Means(..singles), Means(singles..));
        return seen == 0 || expected == 0 ? new(0)
            : seenInGaps == 0 || expectedInGaps < 2 * expected ? new(seen / expected)
            : new(seen / expected, expected, Math.Clamp(Math.Log(seenInGaps / seen) / Math.Log(expectedInGaps / expected), 0.2, 2), expectedInGaps);
    }

    public double Of(double variance) => Gain * variance * (variance > Pivot ? Math.Pow(Math.Min(variance, Widest) / Pivot, Power - 1) : 1);
}
