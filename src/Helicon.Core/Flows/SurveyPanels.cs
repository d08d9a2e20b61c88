using Helicon.Data;
using Helicon.Formats;
using Helicon.Work;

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

    /// <summary>The steps of a binned grid are those of its keys, and not distances.</summary>
    public IEnumerable<Axis> AxesOf(PanelPlaces panel) => Binning is null && Axes.Count > 0 ? Axes : panel.Shape.Lengths.Select(length => new Axis(length, Input.Layout.Spacing));

    public IEnumerable<TracePanel> Panels() => Scan().Select(Load);

    /// <summary>Has one rank find the panels for all.</summary>
    public PanelRun[] Runs(Crew crew) => [.. Notes.Values<PanelRun>(crew.Once("panels", () => Notes.Of<PanelRun>([.. Scan()])))];

    public TracePanel Load(PanelRun run)
    {
        PanelPlaces places = Places(run);
        return new(places, Array.ConvertAll(places.Numbers, number => number > 0 ? Input.Read(number - 1) : null));
    }

    /// <summary>Looks at the headers of a panel.</summary>
    public PanelPlaces Places(PanelRun run)
    {
        (List<AuxiliaryTrace> auxiliary, List<long> spare, List<double> components) = ([], [], []);
        (long[] numbers, bool[] flagged, int cell) = (new long[run.Cells], new bool[run.Cells], 0);
        IEnumerable<long> indices = Binning?.Traces ?? Enumerable.Range(0, (int)run.Count).Select(place => run.First + place);
        foreach (long index in indices)
        {
            TraceHeader? header = index >= 0 && Input.Format.StoresHeaders() ? Input.ReadHeader(index) : null;
            TraceCondition condition = header is null ? TraceCondition.Live : TraceConditions.Of(header);
            if (condition == TraceCondition.Auxiliary)
            {
                auxiliary.Add(new(cell, index + 1));
                continue;
            }

            (numbers[cell], flagged[cell++]) = (index + 1, condition == TraceCondition.Flagged);
            components.AddRange(header?[HeaderKeys.Trid] is >= 11 and <= 17 and double code && !components.Contains(code) ? [code] : []);
        }

        foreach (long index in Binning?.Unplaced ?? [])
        {
            Trace trace = Input.Read(index);
            if (TraceConditions.Of(trace) == TraceCondition.Live)
            {
                string place = string.Join(", ", Binning!.Keys.Select(key => $"{key} {trace.Header[key]}"));
                throw new SeismicDataException($"{Input.Name}: trace {index + 1}, at {place}, has no cell of its own in the grid. Choose --keys that tell all traces apart.");
            }

            auxiliary.AddRange(TraceConditions.Of(trace) == TraceCondition.Auxiliary ? [new(0, index + 1)] : []);
            spare.AddRange(TraceConditions.Of(trace) == TraceCondition.Auxiliary ? [] : [index + 1]);
        }

        return components is [double first, _, ..]
            ? throw new SeismicDataException($"{Input.Name}: the components trid = {string.Join(", ", components)} are mixed. Take them one at a time, as with select --key trid={first}.")
            : new(Grid ?? new(Math.Max(1, run.Cells)), numbers, flagged, auxiliary, Binning?.LastKeyIsFastest == false) { Spare = spare };
    }

    private IEnumerable<PanelRun> Scan()
    {
        static bool IsData(TraceHeader header) => TraceConditions.Of(header) != TraceCondition.Auxiliary;
        if (Grid is not null || Geometry.Keys.Count == 0)
        {
            return [new(0, Input.Count!.Value, Grid?.Count ?? Input.ReadHeaders().Count(IsData))];
        }

        long next = 0;
        return Gathers.Split(Input.ReadHeaders().Select(header => (Index: next++, Header: header)), Geometry.Keys, trace => trace.Header, trace => TraceConditions.Of(Input.Read(trace.Index)) == TraceCondition.Live)
            .Select(gather => new PanelRun(gather[0].Index, gather.Count, gather.Count(trace => IsData(trace.Header))));
    }
}
