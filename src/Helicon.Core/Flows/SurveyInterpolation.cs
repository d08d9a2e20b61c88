using Helicon.Data;
using Helicon.Flows.Jobs;
using Helicon.Flows.Reports;
using Helicon.Formats;
using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>
/// Interpolates a whole file, with headers for the new traces. Memory holds a few gathers or tiles at a time; the tiles of a large cube or volume
/// wait in a scratch file beside the output.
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
        return RunIn(Job.Alone(output, options.Threads, cancellation), input, output, options, keys, writing, withConfidence: true, withMap: false, progress)!;
    }

    /// <summary>Every rank calls this, and the first gets the report.</summary>
    internal static InterpolationReport? RunIn(
        Job job, TraceReader input, string output, InterpolationOptions options, IReadOnlyList<HeaderKey>? keys, WriteOptions? writing,
        bool withConfidence, bool withMap, IProgress<double>? progress)
    {
        var panels = new SurveyPanels(input, keys, mostAxes: 4);
        var survey = new RefinedSurvey(panels, options, TraceWriter.FormatOf(output, writing).StoresHeaders(), job.Crew);
        var report = new InterpolationReport(panels.Geometry, panels.Describe(survey.Count), survey.IsRefined, survey.Notes, options.Repair)
        {
            Map = withMap ? new RestorationMap(new(survey)) : null,
        };
        using var writer = new PieceWriter(job, [(output, survey.OutputLayout)], writing);
        var work = new SurveyPieces(survey, options with { Factors = survey.Factors }, writer, withConfidence, report.Map);
        SeismicDataException.In(input.Name, () => work.Run(job.Crew, report, progress));
        if (!job.Crew.Leads)
        {
            return null;
        }

        report.Finish(input.Name);
        report.AddWarnings([.. survey.Warnings, .. writer.Complete()]);
        return report;
    }
}
