using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>One gather, section or volume on its way through an interpolation. The counts are complete once its traces have been taken.</summary>
internal sealed class RestoredPanel
{
    private readonly RefinedSurvey _survey;
    private readonly Refinement _refinement;
    private readonly NewHeaders? _headers;
    private readonly Restoration? _restoration;

    public RestoredPanel(TracePanel input, RefinedSurvey survey, InterpolationOptions options, CancellationToken cancellation)
    {
        (Input, _survey, _refinement) = (input, survey, new(input.Shape, survey.Factors));
        if (input.Cells.Length == 0)
        {
            return;
        }

        (Grid data, Conditions) = PanelProcessing.Load(input, survey.Panels);
        bool hasHeaders = survey.Panels.Input.Format.StoresHeaders();
        TraceHeader?[] given = [.. input.Cells.Select((trace, cell) => trace is not null && (Conditions[cell] == TraceCondition.Live || !survey.IsWiped(trace.Header))
            ? hasHeaders ? trace.Header.Copy() : trace.Header
            : null)];
        foreach (TraceHeader header in given.OfType<TraceHeader>())
        {
            survey.Renumbering.Apply(header);
        }

        given[0] ??= Array.TrueForAll(given, header => header is null) ? input.Cells[0]?.Header.Copy() ?? new() : null;
        (_headers, bool[] live) = (new(given, _refinement, survey.Renumbering.Keys), Array.ConvertAll(Conditions, condition => condition == TraceCondition.Live));
        _restoration = live.Count(isLive => isLive) < 2 ? null : new(data, live, options, hasHeaders ? _headers.At : null, cancellation);

        // A volume's recorded traces are read again as they are written, so as not to be held twice.
        for (int cell = 0; cell < input.Cells.Length && input.Shape.Rank > 2; cell++)
        {
            input.Cells[cell] = input.Cells[cell] is { } trace ? new(trace.Header, []) : null;
        }
    }

    public TracePanel Input { get; }

    /// <summary>The state of each input cell.</summary>
    public TraceCondition[] Conditions { get; } = [];

    /// <summary>The number of output traces of each <see cref="TraceOrigin"/>.</summary>
    public long[] Counts { get; } = new long[3];

    public Forecast? Forecast => _restoration?.Forecast;

    /// <summary>By input cell.</summary>
    public IReadOnlyDictionary<int, TraceFault> Faults => _restoration?.Faults ?? [];

    /// <summary>The output in the order in which it is written, with the confidence in each trace.</summary>
    public IEnumerable<(Trace Trace, float Confidence)> Traces(IProgress<double>? progress)
    {
        IEnumerable<RestoredTrace> restored = _restoration?.Traces(progress) ?? Enumerable.Range(0, _headers is null ? 0 : _refinement.Fine.Count).Select(cell =>
            _refinement.CoarseIndex(cell) is >= 0 and int place && Conditions[place] == TraceCondition.Live
                ? new RestoredTrace(TraceOrigin.Recorded, default, 1) : new(TraceOrigin.Empty, default, 0));
        IEnumerable<(Trace, float)> traces = restored.Select((trace, cell) => (Output(cell, trace), trace.Confidence));
        if (Input.Transposed)
        {
            ((Trace, float)[] all, Shape fine) = ([.. traces], _refinement.Fine);
            traces = all.Select((_, place) => all[(place % fine[0] * fine[1]) + (place / fine[0])]);
        }

        ILookup<int, (Trace, float)> extras =
            Input.Auxiliary.ToLookup(entry => entry.Before < Input.Cells.Length ? _refinement.FineIndex(entry.Before) : -1, entry => (entry.Trace, 1f));
        return extras.Count == 0 ? traces : traces.SelectMany((trace, place) => extras[place].Append(trace)).Concat(extras[-1]);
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

    private Trace Output(int cell, RestoredTrace made)
    {
        Counts[(int)made.Origin]++;
        Trace? source = _refinement.CoarseIndex(cell) is >= 0 and int place && Input.Cells[place] is { } held
            ? held.Length > 0 ? held : _survey.Panels.Input.Read(Input.Numbers[place] - 1)
            : null;
        TraceHeader header = source is null ? _headers!.At(cell) : _headers!.At(cell).Copy();
        bool isWiped = source is not null && _survey.IsWiped(source.Header), restored = made.Origin == TraceOrigin.Restored;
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
        return new(header, restored ? made.Samples.ToArray() : new float[_survey.OutputLayout.Time.Length]);
    }
}
