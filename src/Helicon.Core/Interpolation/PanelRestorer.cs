using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Restores one panel: rehearses on withheld traces, blends the estimators, and predicts the error.</summary>
internal sealed class PanelRestorer(InterpolationMethod method, Bandwidth band, Workers workers)
{
    /// <summary>Only the missing traces of the result mean anything. The forecast is null where there were too few traces for a trial.</summary>
    public (Grid Filled, Forecast? Forecast) Restore(Panel panel)
    {
        WienerEstimator? wiener = CreateWiener(panel);
        Estimates real = Estimate(panel, wiener);
        var blend = new Blend();
        double modelledInTrials = 0;
        WienerEstimator? coarseWiener = null;
        foreach (Trial trial in Trial.For(panel))
        {
            Panel given = trial.Given;
            Estimates rehearsal;
            try
            {
                rehearsal = Estimate(given, panel.IsRefined ? coarseWiener ??= CreateWiener(given) : wiener);
            }
            catch (SeismicDataException) when (method is PefMethod)
            {
                // Withholding can leave a filter too few equations. That costs the forecast, not the result.
                continue;
            }

            foreach (int trace in trial.Withheld)
            {
                blend.Observe(trial.Truth.Data.Trace(trace), rehearsal.First.Trace(trace), rehearsal.Second.Trace(trace));
                modelledInTrials += rehearsal.Errors?[trace] ?? 0;
            }
        }

        (double mix, double gain) = method is AutomaticMethod ? blend.Choose(panel.IsRefined) : (0, 1);
        Grid filled = Blend.Apply(real.First, real.Second, mix, gain);
        (double signal, double error) = blend.Score(mix, gain);
        if (signal == 0)
        {
            return (filled, null);
        }

        if (panel.IsRefined || real.Errors is null || modelledInTrials == 0)
        {
            return (filled, new(signal, error, mix, gain));
        }

        // The withheld traces lie elsewhere, in holes of other sizes. The Wiener model knows how much harder or easier
        // the real holes are, and the trials show how far its errors are from the true ones.
        int[] missing = panel.Where(known: false);
        double expectedError = error / modelledInTrials * missing.Sum(trace => (double)real.Errors[trace]);
        return (filled, new(missing.Sum(trace => Sums.Energy(filled.Trace(trace))) + expectedError, expectedError, mix, gain));
    }

    private WienerEstimator? CreateWiener(Panel panel) =>
        method is PefMethod { Training: PefTraining.Recorded } ? null : new(new(panel, band, method as WienerMethod ?? new()));

    private Estimates Estimate(Panel panel, WienerEstimator? wiener)
    {
        (Grid Filled, float[] Errors)? first = wiener?.Fill(panel, workers);
        try
        {
            Grid last = method is WienerMethod ? first!.Value.Filled : new PefEstimator(method as PefMethod ?? new(), band).Fill(panel, first?.Filled, workers);
            return new(method is AutomaticMethod ? first!.Value.Filled : last, last, first?.Errors);
        }
        catch (SeismicDataException) when (method is AutomaticMethod)
        {
            // The panel is too small to train a filter on.
            return new(first!.Value.Filled, first.Value.Filled, first.Value.Errors);
        }
    }

    private sealed record Estimates(Grid First, Grid Second, float[]? Errors);
}
