using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>
/// Interpolates a whole file, with headers for the new traces. Gathers stream through. A section or a cube is held in memory; of a volume
/// with more axes, the input is held and the output streams.
/// </summary>
public static class SurveyInterpolation
{
    /// <summary>Restores the traces of <paramref name="input"/> and writes them to <paramref name="output"/>, which appears only when whole.</summary>
    /// <param name="input">A file, or a pipe opened with <see cref="ReadOptions.RandomAccess"/>.</param>
    /// <param name="output">The path to write.</param>
    /// <param name="options">The factors, method and threads. For a grid, factors follow the order of its keys. Training data are in the output's order.</param>
    /// <param name="keys">Overrides the arrangement; see <see cref="SurveyGeometry.Detect"/>.</param>
    /// <param name="writing">How to store the output.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static InterpolationReport Run(
        TraceReader input,
        string output,
        InterpolationOptions? options = null,
        IReadOnlyList<HeaderKey>? keys = null,
        WriteOptions? writing = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        options ??= new();
        var panels = new SurveyPanels(input, keys, mostAxes: 4);
        var survey = new RefinedSurvey(panels, options);
        var report = new InterpolationReport(panels.Geometry, panels.Describe(survey.Count), survey.IsRefined, survey.Notes, options.Repair);
        using TraceWriter writer = TraceWriter.Create(output, survey.OutputLayout, writing);
        var workers = new Workers(options.Threads, cancellation);
        (bool many, int done) = (survey.Count > 1, 0);
        options = options with { Factors = survey.Factors, Threads = workers.SharedBy(survey.Count).Threads };
        (RestoredPanel, IEnumerable<(Trace, float)>) RestoreOne((TracePanel Panel, InterpolationOptions Options) job) => SeismicDataException.In(input.Name, () =>
        {
            var panel = new RestoredPanel(job.Panel, survey, job.Options, cancellation);
            return (panel, many ? [.. panel.Traces(null)] : panel.Traces(progress));
        });
        foreach ((RestoredPanel restored, IEnumerable<(Trace, float)> traces) in (many ? workers : Workers.Serial).InOrder(Jobs(survey, options), RestoreOne))
        {
            foreach ((Trace trace, float confidence) in Named(traces, input.Name))
            {
                cancellation.ThrowIfCancellationRequested();
                survey.Number(trace.Header, writer.Count + 1);
                writer.Write(trace);
                report.Add(confidence);
            }

            report.Add(restored);
            progress?.Report(Math.Min(1, ++done / (double)survey.Count));
        }

        report.Finish(input.Name);
        cancellation.ThrowIfCancellationRequested();
        writer.Complete();
        report.AddWarnings([.. survey.Warnings, .. writer.Warnings]);
        return report;
    }

    /// <summary>Gives each panel its own share of the training data, and its own random numbers.</summary>
    private static IEnumerable<(TracePanel, InterpolationOptions)> Jobs(RefinedSurvey survey, InterpolationOptions options)
    {
        (int taken, int number) = (0, 0);
        foreach (TracePanel panel in survey.Panels.Panels())
        {
            Shape fine = new Refinement(panel.Shape, survey.Factors).Fine;
            int[] Members() => taken + fine.Count <= options.Training!.Shape.Traces
                ? [.. Enumerable.Range(0, fine.Count).Select(cell => taken + (panel.Transposed ? (cell % fine[1] * fine[0]) + (cell / fine[1]) : cell))]
                : throw new SeismicDataException($"The training data have {options.Training.Shape.Traces} traces, and need one for each of the output's.");
            yield return (panel, options with { Training = options.Training?.Picked(Members(), fine), Realization = options.Realization is { } seed && number > 0 ? SeededRandom.Mixed(seed, number) : options.Realization });
            (taken, number) = (taken + (options.Training is null ? 0 : fine.Count), number + 1);
        }

        _ = taken >= (options.Training?.Shape.Traces ?? 0) ? 0
            : throw new SeismicDataException($"The training data have {options.Training!.Shape.Traces} traces, but the output has {taken}.");
    }

    /// <summary>Puts the file's name on what goes wrong while the traces are made.</summary>
    private static IEnumerable<T> Named<T>(IEnumerable<T> items, string name)
    {
        using IEnumerator<T> each = items.GetEnumerator();
        for (Func<bool> next = each.MoveNext; SeismicDataException.In(name, next);)
        {
            yield return each.Current;
        }
    }
}
