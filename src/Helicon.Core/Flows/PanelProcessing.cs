using Helicon.Data;
using Helicon.Formats;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>A file that a step writes.</summary>
/// <param name="Path">Its path.</param>
/// <param name="KeepsOthers">Whether flagged and auxiliary traces pass through to it; otherwise they hold what the step gives, or zeros.</param>
/// <param name="Rows">The axis of a transform, whose traces replace each panel's; null where traces keep their places.</param>
internal sealed record PanelOutput(string Path, bool KeepsOthers = false, Axis? Rows = null)
{
    /// <summary>What the value of each row is multiplied by to make the offset word of its header.</summary>
    public double OffsetScale { get; init; } = 1;

    /// <summary>Changes a copy of the header of each trace that the step has made, given its row or cell.</summary>
    public Action<PanelJob, int, TraceHeader>? Edit { get; init; }

    /// <summary>The live traces that a panel needs. That of the first output counts.</summary>
    public int LeastLive { get; init; } = 2;
}

/// <summary>Streams the panels of a file through a function, side by side and in order, and writes what it returns with the input's headers.</summary>
internal static class PanelProcessing
{
    /// <summary>Returns the number of panels, and any warnings.</summary>
    public static (int Panels, List<string> Warnings) Run(
        SurveyPanels survey, IReadOnlyList<PanelOutput> outputs, Func<PanelJob, Grid[]> process, WriteOptions? writing, Workers workers, IProgress<double>? progress)
    {
        TraceReader input = survey.Input;
        if (outputs.DistinctBy(output => Path.GetFullPath(output.Path)).Count() < outputs.Count)
        {
            throw new ArgumentException("Two outputs have the same name.");
        }

        bool many = survey.Geometry.Kind == SurveyKind.Gathers;
        (var notFinite, int skipped, int panels, long done, bool staggered, bool empty) = (new TraceList(), 0, 0, 0, false, true);
        string needed = Spelling.Count(outputs[0].LeastLive, "live trace");
        (PanelJob, TraceCondition[], Grid[]?) Process((int Index, TracePanel Panel) item)
        {
            (Grid data, TraceCondition[] conditions) = Load(item.Panel, survey);
            bool workable = conditions.Count(condition => condition == TraceCondition.Live) >= outputs[0].LeastLive;
            string place = many ? $"{input.Name}, gather {item.Index + 1}" : input.Name;
            var job = new PanelJob(item.Panel, data, item.Index, many ? 1 : workers.Threads);
            return (job, conditions, workable ? SeismicDataException.In(place, () => process(job)) : null);
        }

        List<TraceWriter> writers = [];
        try
        {
            writers.AddRange(outputs.Select(output => TraceWriter.Create(output.Path, LayoutOf(output, input.Layout, many), writing)));
            foreach ((PanelJob job, TraceCondition[] conditions, Grid[]? results) in (many ? workers : Workers.Serial).InOrder(survey.Panels().Index(), Process))
            {
                TracePanel panel = job.Traces;
                staggered |= Starts(panel, conditions, input.Layout).Distinct().Skip(1).Any();
                empty &= results?[0].Samples.AsSpan().ContainsAnyExcept(0) != true;
                (panels, skipped, done) = (panels + 1, skipped + (results is null ? 1 : 0), done + panel.Cells.Length);
                panel.Numbers.Where((_, cell) => conditions[cell] == TraceCondition.NotFinite).ToList().ForEach(notFinite.Add);
                for (int i = 0; i < outputs.Count; i++)
                {
                    workers.Cancellation.ThrowIfCancellationRequested();
                    Write(writers[i], outputs[i], job, conditions, results?[i], input.Layout.Values);
                }

                progress?.Report(Math.Min(1, (double)done / input.Count!.Value));
            }

            if (skipped == panels)
            {
                throw new SeismicDataException($"{input.Name}: this step needs {needed} together, which is not so in {survey.Describe(panels)}.");
            }

            writers.ForEach(writer => writer.Complete());
            List<string> warnings = [.. writers.SelectMany(writer => writer.Warnings)];
            warnings.AddRange(notFinite.Count > 0 ? [$"{input.Name}: NaN or infinity in {notFinite}; treated as dead, and written as zeros."] : []);
            warnings.AddRange(skipped > 0 ? [$"{input.Name}: {skipped} of {panels} gathers have fewer than {needed}, and are not processed."] : []);
            warnings.AddRange(staggered ? [$"{input.Name}: traces that are processed together start at different times. Line them up with select --time."] : []);
            warnings.AddRange(empty ? [$"{outputs[0].Path}: the result is zero everywhere. Check the options and their units."] : []);
            return (panels, warnings);
        }
        finally
        {
            writers.ForEach(writer => writer.Dispose());
        }
    }

    private static TraceLayout LayoutOf(PanelOutput output, TraceLayout input, bool many) =>
        input.ForNewSamples() is var layout && output.Rows is { } rows
            ? layout with { Space = many ? [] : [rows], IsVector = false, Segy = layout.Segy?.WithEnsembleTraces(rows.Length) }
            : layout with { IsVector = false };

    /// <summary>The start times of the live traces, where headers give them.</summary>
    private static IEnumerable<double> Starts(TracePanel panel, TraceCondition[] conditions, TraceLayout layout) =>
        layout.HasTraceStarts
            ? panel.Cells.Where((_, cell) => conditions[cell] == TraceCondition.Live).Select(trace => trace!.Header.Start)
            : [];

    public static (Grid Data, TraceCondition[] Conditions) Load(TracePanel panel, SurveyPanels survey)
    {
        // The steps of a binned grid are those of its keys, and not distances.
        TraceLayout layout = survey.Input.Layout;
        IEnumerable<Axis> space = survey.Binning is null && survey.Axes.Count > 0 ? survey.Axes : panel.Shape.Lengths.Select(length => new Axis(length, layout.Spacing));
        var data = new Grid([.. space, layout.Time], new float[new Shape(panel.Shape.Count, layout.Values).Count]);
        TraceCondition[] conditions = panel.CopyTo(data);
        foreach (int cell in Enumerable.Range(0, conditions.Length).Where(cell => conditions[cell] != TraceCondition.Live))
        {
            data.Trace(cell).Clear();
        }

        return (new([.. space, layout.Time with { Origin = Starts(panel, conditions, layout).FirstOrDefault(layout.Time.Origin) }], data.Samples), conditions);
    }

    private static void Write(TraceWriter writer, PanelOutput output, PanelJob job, TraceCondition[] conditions, Grid? result, int samples)
    {
        TracePanel panel = job.Traces;
        TraceHeader Edited(TraceHeader header, int place)
        {
            if (output.Edit is not null && result is not null && place >= 0)
            {
                output.Edit(job, place, header = header.Copy());
            }

            return header;
        }

        if (output.Rows is { } rows)
        {
            for (int row = 0; row < rows.Length && panel.Cells.Length > 0; row++)
            {
                TraceHeader header = (panel.Cells[Math.Max(0, Array.IndexOf(conditions, TraceCondition.Live))]?.Header ?? new()).Copy();
                (header[HeaderKeys.Tracl], header[HeaderKeys.Tracf]) = (writer.Count + 1, row + 1);
                header[HeaderKeys.Offset] = rows.At(row) * output.OffsetScale;
                writer.Write(new(Edited(header, row), result is null ? new float[samples] : [.. result.Trace(row)]));
            }

            return;
        }

        IEnumerable<(long Number, int Cell, Trace Trace)> cells =
            panel.Cells.Select((trace, cell) => (panel.Numbers[cell], cell, trace!)).Where(entry => entry.Item3 is not null);
        foreach ((_, int cell, Trace trace) in cells.Concat(panel.Auxiliary.Concat(panel.Spare).Select(other => (other.Number, -1, other.Trace)))
            .OrderBy(entry => entry.Item1))
        {
            bool untouched = cell < 0 || result is null || conditions[cell] == TraceCondition.Flagged;
            writer.Write(untouched && output.KeepsOthers && TraceConditions.Of(trace.Samples) != TraceCondition.NotFinite
                ? trace
                : new(Edited(trace.Header, cell), cell < 0 || result is null ? new float[samples] : [.. result.Trace(cell)]));
        }
    }
}
