using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Interpolates a whole file, with headers for the new traces. Gathers stream through; a section or a cube is held in memory.</summary>
public static class SurveyInterpolation
{
    /// <summary>Restores the traces of <paramref name="input"/> and writes them to <paramref name="output"/>, which appears only when whole.</summary>
    /// <param name="input">A file, or a pipe opened with <see cref="ReadOptions.RandomAccess"/>.</param>
    /// <param name="output">The path to write.</param>
    /// <param name="options">The factors, method and threads. For a cube, factors follow the order of its keys.</param>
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
        var panels = new SurveyPanels(input, keys);
        var survey = new RefinedSurvey(panels, options);
        var report = new InterpolationReport(panels.Geometry, panels.Describe(survey.Count), survey.IsRefined, survey.Notes);
        using TraceWriter writer = TraceWriter.Create(output, survey.OutputLayout, writing);
        var workers = new Workers(options.Threads, cancellation);
        bool many = survey.Count > 1;
        options = options with { Factors = survey.Factors, Threads = workers.SharedBy(survey.Count).Threads };
        RestoredPanel RestoreOne(TracePanel panel) => SeismicDataException.In(input.Name, () => Restore(panel, survey, options, many ? null : progress, cancellation));
        int done = 0;
        foreach (RestoredPanel restored in (many ? workers : Workers.Serial).InOrder(panels.Panels(), RestoreOne))
        {
            report.Add(restored);
            foreach (Trace trace in restored.Traces)
            {
                cancellation.ThrowIfCancellationRequested();
                survey.Number(trace.Header, writer.Count + 1);
                writer.Write(trace);
            }

            progress?.Report(Math.Min(1, ++done / (double)survey.Count));
        }

        report.Finish(input.Name);
        cancellation.ThrowIfCancellationRequested();
        writer.Complete();
        report.AddWarnings([.. survey.Warnings, .. writer.Warnings]);
        return report;
    }

    private static RestoredPanel Restore(TracePanel panel, RefinedSurvey survey, InterpolationOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        if (panel.Cells.Length == 0)
        {
            return new(panel, [.. panel.Auxiliary.Select(entry => entry.Trace)], [], [], null);
        }

        int samples = survey.OutputLayout.Time.Length;
        var refinement = new Refinement(panel.Shape, survey.Factors, samples);
        var data = new Grid(new Shape([.. panel.Shape.Lengths, samples]));
        TraceCondition[] conditions = panel.CopyTo(data);
        var sources = new Trace?[refinement.Fine.Count];
        var headers = new TraceHeader?[sources.Length];
        for (int cell = 0; cell < conditions.Length; cell++)
        {
            Trace? trace = panel.Cells[cell];
            int fine = refinement.FineIndex(cell);
            sources[fine] = trace;
            if (trace is not null && (conditions[cell] == TraceCondition.Live || !survey.IsWiped(trace.Header)))
            {
                headers[fine] = trace.Header.Copy();
                survey.Renumbering.Apply(headers[fine]!);
            }
        }

        headers[0] ??= Array.TrueForAll(headers, header => header is null) ? sources[0]?.Header.Copy() ?? new() : null;
        NewHeaders.Fill(headers, refinement.Fine, survey.Renumbering.Keys);
        foreach ((Trace? source, TraceHeader? header) in sources.Zip(headers).Where(pair => pair.First is not null && survey.IsWiped(pair.First.Header)))
        {
            KeepSurvivingWords(source!.Header, header!, survey.Renumbering.Keys);
        }

        bool[] live = Array.ConvertAll(conditions, condition => condition == TraceCondition.Live);
        InterpolationResult? result = live.Count(isLive => isLive) < 2 ? null : Interpolator.Interpolate(data, live, options, progress, cancellation);
        TraceOrigin[] origins =
            [.. result?.Origins
                ?? sources.Select(trace => trace is not null && TraceConditions.Of(trace) == TraceCondition.Live ? TraceOrigin.Recorded : TraceOrigin.Empty)];
        Trace Output(int cell)
        {
            TraceHeader header = headers[cell]!;
            if (origins[cell] != TraceOrigin.Restored && sources[cell] is { } source)
            {
                return source.WithHeader(result is null && survey.IsWiped(source.Header) ? source.Header : header);
            }

            bool restored = origins[cell] == TraceOrigin.Restored;
            header[HeaderKeys.Trid] = !restored ? 2 : header[HeaderKeys.Trid] is >= 11 and <= 17 and double component ? component : 1;
            header[HeaderKeys.Duse] = restored ? NewHeaders.RestoredMark : 0;
            return new(header, restored ? [.. result!.Data.Trace(cell)] : new float[samples]);
        }

        return new(panel, panel.InFileOrder(refinement, Output), origins, conditions, result?.Forecast) { Wild = result?.Wild ?? [] };
    }

    /// <summary>A partly wiped header keeps the words that it still has, apart from scalars and numbers that have been made anew.</summary>
    private static void KeepSurvivingWords(TraceHeader wiped, TraceHeader made, IReadOnlyList<HeaderKey> renumbered)
    {
        foreach (HeaderKey key in HeaderKeys.All.Except(renumbered).Where(key =>
            wiped[key] != 0 && !wiped.HoldsSuFloat(key) && !key.Name.StartsWith("scal", StringComparison.Ordinal)))
        {
            made[key] = wiped[key];
        }
    }
}
