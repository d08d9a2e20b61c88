using Helicon.Data;
using Helicon.Flows.Reports;
using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>What <see cref="SurveyInterpolation"/> decided and did, and how far to trust it.</summary>
public sealed class InterpolationReport
{
    // Below these scores, in dB, half or more of a restored trace's energy is error. The coarser trial scores several dB lower.
    private const double Weak = 3, WeakAtCoarserSpacing = 1.5;
    private readonly List<string> _warnings = [];
    private readonly TraceList _notFinite = new();
    private readonly TraceList[] _faulty = [new(), new(), new()];
    private readonly List<float> _confidence = [];
    private readonly Dictionary<long, TraceFault> _faults = [];
    private readonly bool _repaired;
    private int _panels, _weakPanels, _thinPanels, _unevenPanels, _misalignedPanels;

    internal InterpolationReport(SurveyGeometry geometry, string description, bool refined, IReadOnlyList<string> notes, bool repaired) =>
        (Geometry, Description, MeasuredAtCoarserSpacing, Notes, _repaired) = (geometry, description, refined, notes, repaired);

    /// <summary>How the traces were taken to be arranged.</summary>
    public SurveyGeometry Geometry { get; }

    /// <summary>The live traces, which were copied.</summary>
    public long Recorded { get; private set; }

    /// <summary>The traces that were estimated.</summary>
    public long Restored { get; private set; }

    /// <summary>The traces that could not be estimated, and are dead in the output.</summary>
    public long Empty { get; private set; }

    /// <inheritdoc cref="InterpolationResult.ExpectedSnr"/>
    public double? ExpectedSnr => Forecast?.Decibels;

    /// <inheritdoc cref="InterpolationResult.MeasuredAtCoarserSpacing"/>
    public bool MeasuredAtCoarserSpacing { get; }

    /// <summary>For each trace of the output, as <see cref="InterpolationResult.Confidence"/>.</summary>
    public IReadOnlyList<float> Confidence => _confidence;

    /// <summary>The recorded traces that disagree with their neighbours, by their index in the input.</summary>
    public IReadOnlyDictionary<long, TraceFault> Faults => _faults;

    /// <summary>Reasons for care.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    internal string Description { get; }

    internal IReadOnlyList<string> Notes { get; }

    internal RestorationMap? Map { get; init; }

    internal Forecast? Forecast { get; private set; }

    internal void AddWarnings(IEnumerable<string> warnings) => _warnings.AddRange(warnings);

    internal void Add(OutputTally traces)
    {
        (Recorded, Restored, Empty) = (Recorded + traces.Counts[(int)TraceOrigin.Recorded], Restored + traces.Counts[(int)TraceOrigin.Restored], Empty + traces.Counts[(int)TraceOrigin.Empty]);
        _confidence.AddRange(traces.Confidence);
    }

    internal void Add(PanelFindings panel)
    {
        Forecast = Forecast.Join(Forecast, panel.Forecast);
        _panels++;
        _thinPanels += panel.IsThin ? 1 : 0;
        _weakPanels += IsWeak(panel.Forecast) ? 1 : 0;
        _misalignedPanels += panel.IsMisaligned ? 1 : 0;
        _unevenPanels += panel.IsUneven ? 1 : 0;
        _notFinite.Add(panel.NotFinite);
        foreach ((long number, TraceFault fault) in panel.Faults)
        {
            _faults[number - 1] = fault;
            _faulty[(int)fault].Add(number);
        }
    }

    /// <summary>Refuses a file with nothing to work from, and words the warnings.</summary>
    internal void Finish(string name)
    {
        if (Recorded < 2 || _thinPanels == _panels)
        {
            throw new SeismicDataException(Recorded switch
            {
                0 => $"{name}: every trace is dead (flagged, all zero or not finite), so there is nothing to interpolate from.",
                1 => $"{name}: there is only one live trace, and interpolation needs at least two.",
                _ => $"{name}: none of the {Description} has two live traces. Choose other --keys, or --keys none.",
            });
        }

        string Where(int count) => _panels > 1 ? $" in {count} of {_panels} gathers" : "";
        string dropped = _repaired ? "replaced" : "copied, but not used for the estimates. --repair replaces it";
        (bool, string)[] possible =
        [
            (_notFinite.Count > 0, $"NaN or infinity in {_notFinite}; treated as dead."),
            (_thinPanels > 0, $"there are fewer than two live traces{Where(_thinPanels)}, which are left as they are."),
            (Empty > 0, $"{Spelling.Count(Empty, "trace")} could not be restored, for lack of live traces nearby, and stay dead."),
            (_misalignedPanels > 0, $"traces start at different times (delrt){Where(_misalignedPanels)}. They are taken sample by sample, so events may not line up."),
            (_unevenPanels > 0,
                $"offset or cdp steps unevenly{Where(_unevenPanels)}, but the traces are taken as evenly spaced. If some are absent from a stack, give --keys cdp."),
            (_faulty[0].Count > 0, $"the polarity is reversed in {_faulty[0]}; {(_repaired ? "turned over" : "copied, but turned over for the estimates. --repair corrects it")}."),
            (_faulty[1].Count > 0, $"there are spikes in {_faulty[1]}; {dropped}."),
            (_faulty[2].Count > 0, $"there is strong noise in {_faulty[2]}; {dropped}."),
            (_weakPanels > 0, $"the data are too noisy or too aliased to restore well{Where(_weakPanels)}. Treat the new traces as guesses."),
            (Restored > 0 && Forecast is null, "too few traces are live to withhold any, so the quality of the result is not known."),
        ];
        _warnings.AddRange(possible.Where(warning => warning.Item1).Select(warning => $"{name}: {warning.Item2}"));
    }

    private bool IsWeak(Forecast? forecast) => forecast?.Decibels < (MeasuredAtCoarserSpacing ? WeakAtCoarserSpacing : Weak);
}
