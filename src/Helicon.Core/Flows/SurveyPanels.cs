using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows;

/// <summary>Divides a file into the gathers, or the one section or cube, that are processed together.</summary>
internal sealed class SurveyPanels
{
    public SurveyPanels(TraceReader input, IReadOnlyList<HeaderKey>? keys, int mostAxes = 2)
    {
        Input = input;
        input.Layout.RequireReal(input.Name);
        if ((input.Count ?? throw new ArgumentException("This step reads its input twice; open a pipe with ReadOptions.RandomAccess.", nameof(input))) == 0)
        {
            throw new SeismicDataException($"{input.Name}: there are no traces.");
        }

        if (keys is null && input.Layout.Space.Count > 0)
        {
            Axes = input.Layout.Space.Count <= mostAxes
                ? input.Layout.Space
                : throw new SeismicDataException($"{input.Name}: the data have {input.Layout.Space.Count} spatial axes, and this step takes up to {mostAxes}.");
            Geometry = new(Axes.Count > 2 ? SurveyKind.Volume : Axes.Count == 2 ? SurveyKind.Cube : SurveyKind.Section, [], "the file has its own axes");
        }
        else
        {
            Geometry = keys?.Count > mostAxes ? throw new ArgumentException($"Give up to {mostAxes} keys, not {keys.Count}.") : SurveyGeometry.Detect(input.ReadHeaders(), keys);
            Binning = Geometry.Kind != SurveyKind.Gathers && Geometry.Keys.Count > 0
                ? SeismicDataException.In(input.Name, () => Binning.Of(input.ReadHeaders(), Geometry.Keys))
                : null;
            Axes = Binning?.Axes ?? [];
        }

        Grid = Axes.Count > 0 ? new([.. Axes.Select(axis => axis.Length)]) : null;
    }

    public TraceReader Input { get; }

    public SurveyGeometry Geometry { get; }

    public Binning? Binning { get; }

    /// <summary>The spatial axes of a section or cube that has them; empty for traces taken in file order.</summary>
    public IReadOnlyList<Axis> Axes { get; }

    public Shape? Grid { get; }

    /// <summary>Words the arrangement, given the number of gathers.</summary>
    public string Describe(int panels) =>
        Grid is not null ? $"a {(Grid.Rank > 2 ? "volume" : Grid.Rank == 2 ? "cube" : "section")} of {Grid} traces{(Binning is null ? "" : $" by {string.Join(',', Geometry.Keys)}")}"
        : panels > 1 ? $"{panels} gathers by {string.Join(',', Geometry.Keys)}"
        : $"a section of {Spelling.Count(Input.Count!.Value, "trace")}";

    public IEnumerable<TracePanel> Panels() => (Binning is null ? Runs() : [Binned(Binning)]).Select(OfOneComponent);

    private TracePanel OfOneComponent(TracePanel panel) =>
        panel.Cells.Select(trace => trace?.Header[HeaderKeys.Trid]).Where(code => code is >= 11 and <= 17).Distinct().ToArray() is [var first, _, ..] codes
            ? throw new SeismicDataException($"{Input.Name}: the components trid = {string.Join(", ", codes)} are mixed. Take them one at a time, as with select --key trid={first}.")
            : panel;

    private IEnumerable<TracePanel> Runs()
    {
        long place = 0;
        foreach (List<Trace> gather in Gathers.Split(Input.ReadAll(), Geometry.Keys))
        {
            List<Trace> cells = [];
            List<long> numbers = [];
            List<AuxiliaryTrace> auxiliary = [];
            foreach (Trace trace in gather)
            {
                place++;
                if (TraceConditions.Of(trace.Header) == TraceCondition.Auxiliary)
                {
                    auxiliary.Add(new(cells.Count, place, trace));
                }
                else
                {
                    cells.Add(trace);
                    numbers.Add(place);
                }
            }

            yield return new(Grid ?? new(Math.Max(1, cells.Count)), [.. cells], [.. numbers], auxiliary);
        }
    }

    private TracePanel Binned(Binning binning)
    {
        List<AuxiliaryTrace> auxiliary = [], spare = [];
        foreach (long index in binning.Unplaced)
        {
            Trace trace = Input.Read(index);
            if (TraceConditions.Of(trace) == TraceCondition.Live)
            {
                string place = string.Join(", ", binning.Keys.Select(key => $"{key} {trace.Header[key]}"));
                throw new SeismicDataException($"{Input.Name}: trace {index + 1}, at {place}, has no cell of its own in the grid. Choose --keys that tell all traces apart.");
            }

            (TraceConditions.Of(trace) == TraceCondition.Auxiliary ? auxiliary : spare).Add(new(0, index + 1, trace));
        }

        return new(binning.Shape, [.. binning.Traces.Select(index => index < 0 ? null : Input.Read(index))],
            [.. binning.Traces.Select(index => index + 1)], auxiliary, !binning.LastKeyIsFastest)
        {
            Spare = spare,
        };
    }
}
