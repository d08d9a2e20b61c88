using Helicon.Data;

namespace Helicon.Flows.Reports;

/// <summary>An interpolation's output, taken as lines: its gathers, or the runs of a grid along the axis that is fastest in the file.</summary>
internal sealed class OutputLines
{
    private readonly RefinedSurvey _survey;

    public OutputLines(RefinedSurvey survey)
    {
        _survey = survey;
        (Shape first, IReadOnlyList<HeaderKey> keys) = (survey.Fine(survey.Runs[0]), survey.Panels.Geometry.Keys);
        bool isTransposed = survey.Panels.Binning?.LastKeyIsFastest == false;
        Longest = AreGathers ? survey.Runs.Max(run => survey.Fine(run).Count) : first[isTransposed ? 0 : first.Rank - 1];
        Count = AreGathers ? survey.Runs.Length : first.Count / Longest;
        Keys = survey.Panels.Geometry.Kind == SurveyKind.Gathers ? keys : isTransposed ? [.. keys.Skip(1)] : [.. keys.SkipLast(1)];
    }

    public bool AreGathers => _survey.Runs.Length > 1;

    public int Count { get; }

    public int Longest { get; }

    /// <summary>The keys that the traces of a line share.</summary>
    public IReadOnlyList<HeaderKey> Keys { get; }

    public int LengthOf(int line) => !AreGathers ? Longest : _survey.Runs[line].Cells == 0 ? 0 : _survey.Fine(_survey.Runs[line]).Count;

    /// <summary>The line, and the position along it, of a place in a panel.</summary>
    public (int Line, int Position) Locate(int panel, int place) => AreGathers ? (panel, place) : Math.DivRem(place, Longest);

    /// <summary>Returns a way from a line and a position to the index of the output trace, and of the input trace there or -1.</summary>
    public Func<int, int, (long Output, long Input)> Tracer()
    {
        (long[] starts, Dictionary<int, OutputOrder> orders) = (_survey.OutputStarts(), []);
        return (line, position) =>
        {
            (int panel, int place) = AreGathers ? (line, position) : (0, (line * Longest) + position);
            OutputOrder order = orders[panel] = orders.GetValueOrDefault(panel) ?? new(_survey.Panels.Places(_survey.Runs[panel]), _survey.Factors);
            return (starts[panel] + order.Before(place) + order.Extras[place].Count(), order.SourceOf(order.CellAt(place)));
        };
    }
}
