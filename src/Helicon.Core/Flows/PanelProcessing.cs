using Helicon.Data;
using Helicon.Formats;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>One gather, section or cube on its way through a step. Dead traces hold zeros.</summary>
internal sealed record PanelJob(TracePanel Traces, Grid Data, int Index, int Threads)
{
    /// <summary>The offsets in the headers, if they vary; otherwise positions from the spacing, with 0 at <paramref name="zeroAt"/> traces after the first.</summary>
    public double[] Offsets(double? zeroAt)
    {
        if (Data.Shape.Rank != 2)
        {
            throw new SeismicDataException("This step takes gathers, not a cube. Name the key that they share with --keys.");
        }

        double[] offsets = [.. Traces.Cells.Select(trace => trace?.Header[HeaderKeys.Offset] ?? 0)];
        Axis axis = Data.Axes[0];
        return zeroAt is null && offsets.Distinct().Count() > 1 ? offsets
            : axis.Step is { } step ? [.. offsets.Select((_, index) => zeroAt is { } zero ? (index - zero) * step : axis.Origin + (index * step))]
            : throw new SeismicDataException("The offsets in the headers do not vary. Give the trace spacing with --dx, and the source's place with --source.");
    }

    /// <summary>The distance between traces: as given, or the usual step of the offsets or the midpoints.</summary>
    public double Spacing()
    {
        double Usual(Func<TraceHeader, TraceHeader, double> distance) => Traces.Cells.Zip(Traces.Cells.Skip(1)).Where(pair => pair is (not null, not null))
            .Select(pair => distance(pair.First!.Header, pair.Second!.Header)).Order().ToArray() is [_, ..] steps ? steps[steps.Length / 2] : 0;
        return Data.Axes[^2].Step
            ?? (Usual((a, b) => Math.Abs(b[HeaderKeys.Offset] - a[HeaderKeys.Offset])) is > 0 and double offset ? offset
            : Usual((a, b) => a.HoldsSuFloat(HeaderKeys.Cdpx)
                ? 0
                : double.Hypot(b[HeaderKeys.Cdpx] - a[HeaderKeys.Cdpx], b[HeaderKeys.Cdpy] - a[HeaderKeys.Cdpy])) is > 0 and double midpoint ? midpoint
            : throw new SeismicDataException("The headers do not show the trace spacing. Give it with --dx."));
    }

    /// <summary>The same traces of another file.</summary>
    public Grid Companion(TraceReader other)
    {
        Grid grid = Data.Zeros();
        foreach ((int cell, long number) in Traces.Numbers.Index().Where(entry => entry.Item > 0))
        {
            other.ReadSamples(number - 1, grid.Trace(cell));
        }

        return SeismicDataException.In(other.Name, grid.RequireFinite);
    }
}

/// <summary>A file that a step writes.</summary>
/// <param name="Path">Its path.</param>
/// <param name="KeepsOthers">Whether flagged and auxiliary traces pass through to it; otherwise they hold what the step gives, or zeros.</param>
/// <param name="Rows">The axis of a transform, whose traces replace each panel's; null where traces keep their places.</param>
internal sealed record PanelOutput(string Path, bool KeepsOthers = false, Axis? Rows = null)
{
    /// <summary>What the value of each row is multiplied by to make the offset word of its header.</summary>
    public double OffsetScale { get; init; } = 1;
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
        (var notFinite, int skipped, int panels, long done) = (new TraceList(), 0, 0, 0);
        (TracePanel, TraceCondition[], Grid[]?) Process((int Index, TracePanel Panel) item)
        {
            (Grid data, TraceCondition[] conditions) = Load(item.Panel, survey);
            bool workable = conditions.Count(condition => condition == TraceCondition.Live) >= 2;
            string place = many ? $"{input.Name}, gather {item.Index + 1}" : input.Name;
            return (item.Panel, conditions, workable ? SeismicDataException.In(place, () => process(new(item.Panel, data, item.Index, many ? 1 : workers.Threads))) : null);
        }

        List<TraceWriter> writers = [];
        try
        {
            writers.AddRange(outputs.Select(output => TraceWriter.Create(output.Path, LayoutOf(output, input.Layout, many), writing)));
            foreach ((TracePanel panel, TraceCondition[] conditions, Grid[]? results) in (many ? workers : Workers.Serial).InOrder(survey.Panels().Index(), Process))
            {
                (panels, skipped, done) = (panels + 1, skipped + (results is null ? 1 : 0), done + panel.Cells.Length);
                panel.Numbers.Where((_, cell) => conditions[cell] == TraceCondition.NotFinite).ToList().ForEach(notFinite.Add);
                for (int i = 0; i < outputs.Count; i++)
                {
                    workers.Cancellation.ThrowIfCancellationRequested();
                    Write(writers[i], outputs[i], panel, conditions, results?[i], input.Layout.Values);
                }

                progress?.Report(Math.Min(1, (double)done / input.Count!.Value));
            }

            if (skipped == panels)
            {
                throw new SeismicDataException($"{input.Name}: this step needs two or more live traces together, and there are none in {survey.Describe(panels)}.");
            }

            writers.ForEach(writer => writer.Complete());
            List<string> warnings = [.. writers.SelectMany(writer => writer.Warnings)];
            warnings.AddRange(notFinite.Count > 0 ? [$"{input.Name}: NaN or infinity in {notFinite}; treated as dead, and written as zeros."] : []);
            warnings.AddRange(skipped > 0 ? [$"{input.Name}: {skipped} of {panels} gathers have fewer than two live traces, and are not processed."] : []);
            return (panels, warnings);
        }
        finally
        {
            writers.ForEach(writer => writer.Dispose());
        }
    }

    private static TraceLayout LayoutOf(PanelOutput output, TraceLayout input, bool many) =>
        input.ForNewSamples() with { Space = output.Rows is null ? input.Space : many ? [] : [output.Rows], IsVector = false };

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

        return (data, conditions);
    }

    private static void Write(TraceWriter writer, PanelOutput output, TracePanel panel, TraceCondition[] conditions, Grid? result, int samples)
    {
        if (output.Rows is { } rows)
        {
            for (int row = 0; row < rows.Length && panel.Cells.Length > 0; row++)
            {
                TraceHeader header = (panel.Cells[Math.Max(0, Array.IndexOf(conditions, TraceCondition.Live))]?.Header ?? new()).Copy();
                (header[HeaderKeys.Tracl], header[HeaderKeys.Tracf]) = (writer.Count + 1, row + 1);
                header[HeaderKeys.Offset] = (rows.Origin + (row * rows.Step!.Value)) * output.OffsetScale;
                writer.Write(new(header, result is null ? new float[samples] : [.. result.Trace(row)]));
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
                : new(trace.Header, cell < 0 || result is null ? new float[samples] : [.. result.Trace(cell)]));
        }
    }
}
