using Helicon.Data;
using Helicon.Interpolation.Tiles;
using Helicon.Interpolation.Wiener;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Restores one panel: rehearses on withheld traces, blends the estimators, and predicts the error.</summary>
internal sealed class PanelRestorer(InterpolationMethod method, Bandwidth band, Workers workers)
{
    /// <summary>Only the missing traces of the result mean anything. With too few traces for a trial, the errors are NaN and there is no forecast.</summary>
    public (Grid Filled, float[] Errors, Forecast? Forecast) Restore(Panel panel)
    {
        Candidate[] candidates = Candidates(panel);
        WienerEstimator? wiener = CreateWiener(panel), coarseWiener = null;
        (Grid[] estimates, float[]? errors) = Estimate(panel, wiener, candidates);
        var blend = new Blend([.. candidates.Select(candidate => candidate.UsualWeight)]);
        List<(double Modelled, Grid[] Estimates, Grid Truth, int Trace)> withheld = [];
        foreach (Trial trial in Trial.For(panel))
        {
            Panel given = trial.Given;
            try
            {
                (Grid[] rehearsed, float[]? modelled) = Estimate(given, panel.IsRefined ? coarseWiener ??= CreateWiener(given) : wiener, candidates);
                Array.ForEach(trial.Withheld, trace => blend.Observe(rehearsed, trial.Truth.Data, trace));
                modelled ??= Shortfalls(given, rehearsed[0]);
                withheld.AddRange(trial.Withheld.Select(trace => ((double)modelled[trace], rehearsed, trial.Truth.Data, trace)));
            }
            catch (SeismicDataException)
            {
                // Withholding can leave a filter too few equations. That costs the forecast, not the result.
            }
        }

        (double[] weights, double gain) = method is AutomaticMethod ? blend.Choose(panel.IsRefined) : ([1], 1);
        Grid filled = Blend.Apply(estimates, weights, gain);
        var forecast = new Forecast(blend.Signal, blend.Error(weights, gain), candidates.Zip(weights).ToDictionary(pair => pair.First.Name, pair => pair.Second), gain);

        // The withheld traces lie elsewhere, in holes of other sizes. The Wiener model knows how much harder or easier
        // the real holes are, and the trials show how far its errors are from the true ones.
        double calibration = !withheld.Exists(entry => entry.Modelled > 0) ? double.NaN
            : Calibration([.. withheld.Select(entry => (entry.Modelled, Blend.Error(entry.Estimates, entry.Truth, entry.Trace, weights, gain)))]);
        float[] expected = Array.ConvertAll(errors ?? Shortfalls(panel, filled), error => (float)(calibration * error));
        if (!panel.IsRefined && errors is not null && double.IsFinite(calibration))
        {
            int[] missing = panel.Where(known: false);
            double error = missing.Sum(trace => (double)expected[trace]);
            forecast = forecast with { Signal = missing.Sum(trace => Sums.Energy(filled.Trace(trace))) + error, Error = error };
        }

        return (filled, expected, forecast.Error > 0 ? forecast : null);
    }

    private static float[] Shortfalls(Panel panel, Grid filled) => TileRestorer.Shortfalls(new(panel.Data, panel.Known, Array.ConvertAll(panel.Factors, _ => 1)), filled);

    /// <summary>The true error over the modelled one. No trace counts for more than a few typical ones, so one burst of noise cannot decide it.</summary>
    private static double Calibration((double Modelled, double Actual)[] traces)
    {
        static double Size((double Modelled, double Actual) trace) => Math.Max(trace.Modelled, trace.Actual);
        double[] sizes = [.. traces.Select(Size).Where(size => size > 0).Order()];
        double cap = 4 * sizes[sizes.Length / 2];
        return traces.Sum(trace => trace.Actual / Math.Max(cap, Size(trace))) / traces.Sum(trace => trace.Modelled / Math.Max(cap, Size(trace)));
    }

    private Candidate[] Candidates(Panel panel)
    {
        Candidate Wiener(double weight) => new("wiener", weight, (_, first) => first!);
        Candidate Pef(string name, double weight, PefMethod pef) =>
            new(name, weight, (given, first) => new PefEstimator(pef, band).Fill(given, pef.Training == TrainingData.Filled ? first : null, workers));
        Candidate Pwd(double weight, PwdMethod pwd) => new("pwd", weight, (given, first) => new PwdEstimator(pwd, band).Fill(given, first, workers));
        return method switch
        {
            WienerMethod => [Wiener(1)],
            PefMethod pef => [Pef("pef", 1, pef)],
            PwdMethod pwd => [Pwd(1, pwd)],

            // A stretched filter loses on most field data, but it alone follows clean events that are steep and far aliased.
            _ => [Wiener(0.65), Pef("pef", 0.35, new()), Pwd(0, new()), .. panel.IsRefined
                ? [Pef("stretched pef", 0, new() { Training = TrainingData.Recorded })]
                : Array.Empty<Candidate>()],
        };
    }

    private WienerEstimator? CreateWiener(Panel panel) =>
        method is PefMethod { Training: not TrainingData.Filled } or PwdMethod { Training: TrainingData.Recorded }
            ? null
            : new(new(panel, band, method as WienerMethod ?? new()));

    private (Grid[] Estimates, float[]? Errors) Estimate(Panel panel, WienerEstimator? wiener, Candidate[] candidates)
    {
        (Grid Filled, float[] Errors)? first = wiener?.Fill(panel, workers);
        Grid Fill(Candidate candidate)
        {
            try
            {
                // A filter trained on too little can blow up where no trial happens to look.
                Grid filled = candidate.Fill(panel, first?.Filled);
                return method is not AutomaticMethod || TraceConditions.Peak(filled.Samples) <= 2 * TraceConditions.Peak(first!.Value.Filled.Samples)
                    ? filled
                    : first.Value.Filled;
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
