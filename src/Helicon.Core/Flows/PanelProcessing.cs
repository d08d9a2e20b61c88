using Helicon.Data;
using Helicon.Flows.Jobs;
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

/// <summary>Puts each panel of a file through a function, as a piece of a job, and writes what that returns with the input's headers.</summary>
internal static class PanelProcessing
{
    // A generous guess at the peak memory of a step, in multiples of a panel.
    private const int PanelCopies = 24;

    /// <summary>Returns the number of panels and, on the first rank, any warnings.</summary>
    public static (int Panels, List<string> Warnings) Run(
        SurveyPanels survey, IReadOnlyList<PanelOutput> outputs, Func<PanelJob, Grid[]> process, WriteOptions? writing, Job work, IProgress<double>? progress)
    {
        TraceReader input = survey.Input;
        if (outputs.DistinctBy(output => Path.GetFullPath(output.Path)).Count() < outputs.Count)
        {
            throw new ArgumentException("Two outputs have the same name.");
        }

        bool many = survey.Geometry.Kind == SurveyKind.Gathers;
        using var writer = new PieceWriter(work, [.. outputs.Select(output => (output.Path, LayoutOf(output, input.Layout, many)))], writing);
        PanelRun[] runs = survey.Runs(work.Crew);
        long[][] starts = [.. outputs.Select(output => Runs.Starts(runs.Select(run => output.Rows is not { } rows ? run.Count : run.Cells > 0 ? rows.Length : 0)))];
        byte[] Process(int index, Workers workers, Action<int, Trace> write)
        {
            TracePanel panel = survey.Load(runs[index]);
            (Grid data, TraceCondition[] conditions) = Load(panel, survey);
            (var job, var bad) = (new PanelJob(panel, data, index, workers.Threads), new TraceList());
            Grid[]? results = conditions.Count(condition => condition == TraceCondition.Live) < outputs[0].LeastLive ? null
                : SeismicDataException.In(many ? $"{input.Name}, gather {index + 1}" : input.Name, () => process(job));
            foreach ((int number, PanelOutput output) in outputs.Index())
            {
                foreach (Trace trace in Traces(output, job, conditions, results?[number], input, starts[number][index]))
                {
                    write(number, trace);
                }
            }

            panel.Places.Numbers.Where((_, cell) => conditions[cell] == TraceCondition.NotFinite).ToList().ForEach(bad.Add);
            return Notes.Write(note =>
            {
                note.Put(results is null, Starts(panel, conditions, input.Layout).Distinct().Skip(1).Any(), results?[0].Samples.AsSpan().ContainsAnyExcept(0) == true);
                bad.Write(note);
            });
        }

        long largest = Math.Max(runs.Max(run => run.Cells), outputs.Max(output => output.Rows?.Length ?? 0));
        byte[][] notes = writer.Run(new("traces", runs.Length, PanelCopies * sizeof(float) * largest * input.Layout.Values), (output, run) => starts[output][run], Process, progress);
        return (runs.Length, work.Crew.Leads ? Finish(survey, outputs[0], notes, writer) : []);
    }

    private static List<string> Finish(SurveyPanels survey, PanelOutput first, byte[][] notes, PieceWriter writer)
    {
        (var notFinite, int skipped, bool staggered, bool empty) = (new TraceList(), 0, false, true);
        foreach (BinaryReader note in notes.Select(Notes.Open))
        {
            bool[] facts = note.Take<bool>();
            (skipped, staggered, empty) = (skipped + (facts[0] ? 1 : 0), staggered || facts[1], empty && !facts[2]);
            notFinite.Add(TraceList.Read(note));
        }

        (string name, string needed) = (survey.Input.Name, Spelling.Count(first.LeastLive, "live trace"));
        List<string> warnings = skipped < notes.Length ? [.. writer.Complete()]
            : throw new SeismicDataException($"{name}: this step needs {needed} together, which is not so in {survey.Describe(notes.Length)}.");
        warnings.AddRange(notFinite.Count > 0 ? [$"{name}: NaN or infinity in {notFinite}; treated as dead, and written as zeros."] : []);
        warnings.AddRange(skipped > 0 ? [$"{name}: {skipped} of {notes.Length} gathers have fewer than {needed}, and are not processed."] : []);
        warnings.AddRange(staggered ? [$"{name}: traces that are processed together start at different times. Line them up with select --time."] : []);
        warnings.AddRange(empty ? [$"{first.Path}: the result is zero everywhere. Check the options and their units."] : []);
        return warnings;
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
        (TraceLayout layout, IEnumerable<Axis> space) = (survey.Input.Layout, survey.AxesOf(panel.Places));
        var data = new Grid([.. space, layout.Time], new float[new Shape(panel.Places.Shape.Count, layout.Values).Count]);
        TraceCondition[] conditions = panel.CopyTo(data);
        foreach (int cell in Enumerable.Range(0, conditions.Length).Where(cell => conditions[cell] != TraceCondition.Live))
        {
            data.Trace(cell).Clear();
        }

        return (new([.. space, layout.Time with { Origin = Starts(panel, conditions, layout).FirstOrDefault(layout.Time.Origin) }], data.Samples), conditions);
    }

    private static IEnumerable<Trace> Traces(PanelOutput output, PanelJob job, TraceCondition[] conditions, Grid? result, TraceReader input, long before)
    {
        (TracePanel panel, int samples) = (job.Traces, input.Layout.Values);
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
                (header[HeaderKeys.Tracl], header[HeaderKeys.Tracf]) = (before + row + 1, row + 1);
                header[HeaderKeys.Offset] = rows.At(row) * output.OffsetScale;
                yield return new(Edited(header, row), result is null ? new float[samples] : [.. result.Trace(row)]);
            }

            yield break;
        }

        IEnumerable<(long Number, int Cell)> cells = panel.Places.Numbers.Select((number, cell) => (number, cell)).Where(entry => entry.number > 0);
        foreach ((long number, int cell) in cells.Concat(panel.Places.Auxiliary.Select(other => other.Number).Concat(panel.Places.Spare).Select(other => (other, -1))).Order())
        {
            (Trace trace, bool untouched) = (cell < 0 ? input.Read(number - 1) : panel.Cells[cell]!, cell < 0 || result is null || conditions[cell] == TraceCondition.Flagged);
            yield return untouched && output.KeepsOthers && TraceConditions.Of(trace.Samples) != TraceCondition.NotFinite ? trace
                : new(Edited(trace.Header, cell), cell < 0 || result is null ? new float[samples] : [.. result.Trace(cell)]);
        }
    }
}
