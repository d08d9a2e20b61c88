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
        Candidate[] candidates = Candidates(panel);
        WienerEstimator? wiener = CreateWiener(panel), coarseWiener = null;
        (Grid[] estimates, float[]? errors) = Estimate(panel, wiener, candidates);
        var blend = new Blend([.. candidates.Select(candidate => candidate.UsualWeight)]);
        double modelledInTrials = 0;
        foreach (Trial trial in Trial.For(panel))
        {
            Panel given = trial.Given;
            try
            {
                (Grid[] rehearsed, float[]? modelled) = Estimate(given, panel.IsRefined ? coarseWiener ??= CreateWiener(given) : wiener, candidates);
                Array.ForEach(trial.Withheld, trace => blend.Observe(rehearsed, trial.Truth.Data, trace));
                modelledInTrials += trial.Withheld.Sum(trace => (double)(modelled?[trace] ?? 0));
            }
            catch (SeismicDataException)
            {
                // Withholding can leave a filter too few equations. That costs the forecast, not the result.
            }
        }

        (double[] weights, double gain) = method is AutomaticMethod ? blend.Choose(panel.IsRefined) : ([1], 1);
        Grid filled = Blend.Apply(estimates, weights, gain);
        var forecast = new Forecast(blend.Signal, blend.Error(weights, gain), candidates.Zip(weights).ToDictionary(pair => pair.First.Name, pair => pair.Second), gain);
        if (!panel.IsRefined && errors is not null && modelledInTrials > 0)
        {
            // The withheld traces lie elsewhere, in holes of other sizes. The Wiener model knows how much harder or easier
            // the real holes are, and the trials show how far its errors are from the true ones.
            int[] missing = panel.Where(known: false);
            double error = forecast.Error / modelledInTrials * missing.Sum(trace => (double)errors[trace]);
            forecast = forecast with { Signal = missing.Sum(trace => Sums.Energy(filled.Trace(trace))) + error, Error = error };
        }

        return (filled, forecast.Error > 0 ? forecast : null);
    }

    private Candidate[] Candidates(Panel panel)
    {
        Candidate Wiener(double weight) => new("wiener", weight, (_, first) => first!);
        Candidate Pef(string name, double weight, PefMethod pef) => new(name, weight, (given, first) => new PefEstimator(pef, band).Fill(given, pef.Training == PefTraining.Filled ? first : null, workers));
        return method switch
        {
            WienerMethod => [Wiener(1)],
            PefMethod pef => [Pef("pef", 1, pef)],

            // A stretched filter loses on most field data, but it alone follows clean events that are steep and far aliased.
            _ => [Wiener(0.65), Pef("pef", 0.35, new()), .. panel.IsRefined ? [Pef("stretched pef", 0, new() { Training = PefTraining.Recorded })] : Array.Empty<Candidate>()],
        };
    }

    private WienerEstimator? CreateWiener(Panel panel) =>
        method is PefMethod { Training: PefTraining.Recorded } ? null : new(new(panel, band, method as WienerMethod ?? new()));

    private (Grid[] Estimates, float[]? Errors) Estimate(Panel panel, WienerEstimator? wiener, Candidate[] candidates)
    {
        (Grid Filled, float[] Errors)? first = wiener?.Fill(panel, workers);
        Grid Fill(Candidate candidate)
        {
            try
            {
                // A filter trained on too little can blow up where no trial happens to look.
                Grid filled = candidate.Fill(panel, first?.Filled);
                return method is not AutomaticMethod || TraceConditions.Peak(filled.Samples) <= 2 * TraceConditions.Peak(first!.Value.Filled.Samples) ? filled : first.Value.Filled;
            }
            catch (SeismicDataException) when (method is AutomaticMethod)
            {
                // The panel is too small to train this filter on.
                return first!.Value.Filled;
            }
        }

        return ([.. candidates.Select(Fill)], first?.Errors);
    }

    /// <summary>An estimator, which may start from the Wiener estimate.</summary>
    private sealed record Candidate(string Name, double UsualWeight, Func<Panel, Grid?, Grid> Fill);
}
