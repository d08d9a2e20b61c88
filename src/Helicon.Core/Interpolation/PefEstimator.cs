using Helicon.Data;
using Helicon.Helix;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Fills a panel with prediction-error filters, choosing whatever the user has not.</summary>
internal sealed class PefEstimator(PefMethod method, Bandwidth band)
{
    /// <param name="panel">The data.</param>
    /// <param name="first">A filled panel to train on and start from, or null to use the recorded traces alone.</param>
    /// <param name="workers">The threads to use.</param>
    public Grid Fill(Panel panel, Grid? first, Workers workers)
    {
        // Binning blurs the slopes, so filters from several grids are only a start. They are learned again from what they fill.
        Grid filled = FillOnce(panel, first, workers);
        for (int round = 0; round < 3 && method is { Training: TrainingData.MultiGrid, Grids: not [_] } && panel.Training is null; round++)
        {
            filled = FillOnce(panel with { Training = filled }, filled, workers);
        }

        return filled;
    }

    private Grid FillOnce(Panel panel, Grid? first, Workers workers)
    {
        Grid? training = panel.Training ?? first;
        Stencil stencil = method.Filter is { } size ? Stencil.Box([.. size]) : DefaultStencil(panel, training is null);
        bool isBinned = method.Training == TrainingData.MultiGrid && training is null;
        int stretch = training is null && !isBinned ? panel.Factors.Aggregate((a, b) => a * b / (int)Binning.GreatestCommonDivisor(a, b)) : 1;
        var options = new PefOptions { Stretch = stretch, Prewhitening = 3e-4f, Grids = isBinned ? method.Grids ?? [] : [1], Threads = workers.Threads };
        var fill = new FillOptions { Iterations = method.Iterations ?? (first is null || panel.Training is not null || method.Variation != PefVariation.Smooth ? 60 : 5), Threads = workers.Threads };
        bool[] known = panel.KnownSamples();
        switch (method.Variation)
        {
            case PefVariation.None:
                HelixFilter filter = PefEstimation.Stationary(training ?? panel.Data, stencil, training is null ? known : [], options, workers.Cancellation);
                return PefFilling.Stationary(panel.Data, known, filter, fill, workers.Cancellation);
            case PefVariation.Patches:
                var patch = new Shape([.. method.Patch ?? PerAxis(panel, (panel.IsCube ? 12 : 20) * stretch, (int)(12 * band.Period))]);
                return PefFilling.InPatches(panel.Data, known, patch, stencil, training, options, fill, workers.Cancellation);
            default:
                options = options with
                {
                    MicroPatch = method.Patch ?? PerAxis(panel, 4, Math.Max(4, (int)(2 * band.Period))),
                    Radius = method.Radius ?? PerAxis(panel, 8 * (training is null ? 2.0 : 1), 4 * (double)band.Period),
                    Smoothing = method.Smoothing,
                    Apex = panel.IsCube ? [panel.Lines / 2.0, method.ApexTrace, 0] : [method.ApexTrace, 0],
                };
                return FillSmoothly(panel, first, training, known, stencil, options, fill.Iterations, workers);
        }
    }

    private static T[] PerAxis<T>(Panel panel, T space, T time) => panel.IsCube ? [space, space, time] : [space, time];

    private static Grid FillSmoothly(Panel panel, Grid? first, Grid? training, bool[] known, Stencil stencil, PefOptions options, int iterations, Workers workers)
    {
        Grid filled = (first ?? panel.Data).Copy();
        NonstationaryFilter Train(Stencil lags) => PefEstimation.Nonstationary(training ?? filled, lags, training is null ? known : [], options, workers.Cancellation);
        PefFilling.Improve(filled, known, [Train(stencil), Train(stencil.Reversed())], iterations, workers);
        return filled;
    }

    /// <summary>
    /// One period long, and without coefficients on the predicted trace itself: those would whiten the
    /// spectrum in time, which leaves the signal's own band the last to converge.
    /// </summary>
    private Stencil DefaultStencil(Panel panel, bool recordedOnly)
    {
        int length = (2 * Math.Clamp((int)MathF.Round((panel.IsCube ? 0.3f : 0.5f) * band.Period), 1, 12)) + 1;
        int width = Math.Min(recordedOnly && panel.IsCube ? 2 : 3, panel.Width);
        Stencil box = Stencil.Box(panel.IsCube ? [2, width, length] : [width, length]);
        return new(box.Lags.Where(lag => lag[..^1].Any(step => step != 0)).Select(lag => lag.AsEnumerable()));
    }
}
