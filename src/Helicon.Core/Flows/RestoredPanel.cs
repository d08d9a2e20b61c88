using Helicon.Data;
using Helicon.Flows.Reports;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>One gather, section or volume on its way through an interpolation. Its traces stay in the file until they are wanted.</summary>
internal sealed class RestoredPanel : IDisposable
{
    private readonly RefinedSurvey _survey;
    private readonly PanelPlaces _places;
    private readonly Refinement _refinement;
    private readonly TraceCondition[] _conditions = [];
    private readonly NewHeaders? _headers;
    private readonly Restoration? _restoration;

    public RestoredPanel(PanelPlaces places, RefinedSurvey survey, InterpolationOptions options, Crew crew, IProgress<double>? progress)
    {
        Order = new(places, survey.Factors);
        (_places, _survey, _refinement) = (places, survey, Order.Refinement);
        if (places.Numbers.Length == 0)
        {
            return;
        }

        var data = new LazyGrid([.. survey.Panels.AxesOf(places), Input.Layout.Time], Fetch);
        TraceLevel[] levels = TraceLevel.Of(data, crew);
        _conditions = [.. levels.Select((level, cell) => places.Flagged[cell] ? TraceCondition.Flagged : level.Condition)];
        _headers = survey.NeedsHeaders ? new(Given, _refinement, survey.Renumbering.Keys, () => places.Numbers[0] > 0 ? HeaderOf(0) : new()) : null;
        if (Live.Take(2).ToArray() is [int first, _])
        {
            data = new([.. data.Axes.SkipLast(1), Input.Layout.HasTraceStarts ? Input.Layout.Time with { Origin = HeaderOf(first).Start } : Input.Layout.Time], Fetch);
            _restoration = new(data, levels, options, Input.Format.StoresHeaders() ? _headers!.At : null, crew, progress);
        }
    }

    public OutputOrder Order { get; }

    /// <inheritdoc cref="Restoration.IsRandomAccess"/>
    public bool IsRandomAccess => _restoration?.IsRandomAccess != false;

    private TraceReader Input => _survey.Panels.Input;

    private IEnumerable<int> Live => Enumerable.Range(0, _conditions.Length).Where(cell => _conditions[cell] == TraceCondition.Live);

    /// <summary>Hands out the output for some places of the result, in the order of the file, and marks each on any map.</summary>
    public OutputTally Write(int first, int count, Action<Trace> write, RestorationMap.Part? map)
    {
        var tally = new OutputTally();
        void WriteExtras(int place)
        {
            foreach (long number in Order.Extras[place])
            {
                write(Input.Read(number - 1));
                tally.Confidence.Add(1);
            }
        }

        IEnumerable<int> cells = Enumerable.Range(first, count).Select(Order.CellAt);
        IEnumerable<RestoredTrace> traces = _restoration?.Traces(cells) ?? cells.Select(cell =>
            _refinement.CoarseIndex(cell) is >= 0 and int source && _conditions[source] == TraceCondition.Live ? new RestoredTrace(TraceOrigin.Recorded, default, 1) : new(TraceOrigin.Empty, default, 0));
        foreach ((int cell, RestoredTrace trace) in cells.Zip(traces))
        {
            map?.Mark(first, trace);
            WriteExtras(first++);
            write(Output(cell, trace));
            tally.Counts[(int)trace.Origin]++;
            tally.Confidence.Add(trace.Confidence);
        }

        WriteExtras(first == Order.Cells ? first : -1);
        return tally;
    }

    /// <summary>Complete once all the traces have been written.</summary>
    public PanelFindings Findings(bool hasRestored)
    {
        bool IsUneven(HeaderKey key)
        {
            double?[] values = [.. _conditions.Select((condition, cell) => condition == TraceCondition.Live ? HeaderOf(cell)[key] : (double?)null)];
            double[] steps = [.. values.Zip(values.Skip(1), (before, after) => after - before).OfType<double>().Select(Math.Abs).Order()];
            return steps.Length > 2 && steps[steps.Length / 2] is > 0 and double usual && steps[^1] > (1.5 * usual) + (key == HeaderKeys.Offset ? 1 : 0);
        }

        var notFinite = new TraceList();
        _places.Numbers.Where((_, cell) => _conditions[cell] == TraceCondition.NotFinite).ToList().ForEach(notFinite.Add);
        return new(
            _restoration?.Forecast,
            IsThin: _restoration is null && Order.Cells > 0,
            IsMisaligned: hasRestored && Input.Format.StoresHeaders() && Live.DistinctBy(cell => HeaderOf(cell).Start).Skip(1).Any(),
            IsUneven: _places.Shape.Rank == 1 && ((hasRestored && IsUneven(HeaderKeys.Offset)) || (_survey.Panels.Geometry.Kind == SurveyKind.Section && IsUneven(HeaderKeys.Cdp))),
            [.. (_restoration?.Faults ?? []).Select(entry => (_places.Numbers[entry.Key], entry.Value)).Order()],
            notFinite);
    }

    public void Dispose() => _restoration?.Dispose();

    /// <summary>A partly wiped header keeps the words that it still has, apart from scalars and numbers that have been made anew.</summary>
    private static void KeepSurvivingWords(TraceHeader wiped, TraceHeader made, IReadOnlyList<HeaderKey> renumbered)
    {
        foreach (HeaderKey key in HeaderKeys.All.Except(renumbered).Where(key => wiped[key] != 0 && !wiped.HoldsSuFloat(key) && !key.Name.StartsWith("scal", StringComparison.Ordinal)))
        {
            made[key] = wiped[key];
        }
    }

    private TraceHeader HeaderOf(int cell) => Input.ReadHeader(_places.Numbers[cell] - 1);

    /// <summary>Reads cells, with zeros for those that are absent or flagged. Neighbours in the file are read together.</summary>
    private float[] Fetch(int[] cells)
    {
        (int length, long[] numbers) = (Input.Layout.Values, Array.ConvertAll(cells, cell => _places.Flagged[cell] ? 0 : _places.Numbers[cell]));
        float[] samples = new float[new Shape(cells.Length, length).Count];
        for (int first = 0, end = 1; first < cells.Length; first = end++)
        {
            while (numbers[first] > 0 && end < cells.Length && numbers[end] == numbers[end - 1] + 1)
            {
                end++;
            }

            Input.ReadSamples(Math.Max(0, numbers[first] - 1), samples.AsSpan(first * length, numbers[first] > 0 ? (end - first) * length : 0));
        }

        return samples;
    }

    private TraceHeader? Given(int cell)
    {
        if (_places.Numbers[cell] == 0 || (HeaderOf(cell) is var header && _conditions[cell] != TraceCondition.Live && _survey.IsWiped(header)))
        {
            return null;
        }

        _survey.Renumbering.Apply(header);
        return header;
    }

    private Trace Output(int cell, RestoredTrace made)
    {
        Trace? source = Order.SourceOf(cell) is >= 0 and long index ? Input.Read(index) : null;
        bool restored = made.Origin == TraceOrigin.Restored;
        float[] Samples() => restored ? made.Samples.ToArray() : new float[_survey.OutputLayout.Time.Length];
        if (_headers is null)
        {
            return !restored && source is not null ? source : new(new(), Samples());
        }

        (TraceHeader header, bool isWiped) = (_headers.At(cell), source is not null && _survey.IsWiped(source.Header));
        if (isWiped)
        {
            KeepSurvivingWords(source!.Header, header, _survey.Renumbering.Keys);
        }

        _survey.Recount(header, cell);
        if (!restored && source is not null)
        {
            return source.WithHeader(_restoration is null && isWiped ? source.Header : header);
        }

        header[HeaderKeys.Trid] = !restored ? 2 : header[HeaderKeys.Trid] is >= 11 and <= 17 and double component ? component : 1;
        header[HeaderKeys.Duse] = restored ? NewHeaders.RestoredMark : 0;
        return new(header, Samples());
    }
}
