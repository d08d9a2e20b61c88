using Helicon.Data;
using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>What <see cref="SurveyInterpolation"/> decided and did, and how far to trust it.</summary>
public sealed class InterpolationReport
{
    // Below these scores, in dB, half or more of a restored trace's energy is error. The coarser trial scores several dB lower.
    private const double Weak = 3, WeakAtCoarserSpacing = 1.5;
    private readonly List<string> _warnings = [];
    private readonly TraceList _notFinite = new(), _wild = new();
    private int _panels, _weakPanels, _thinPanels, _unevenPanels, _misalignedPanels;

    internal InterpolationReport(SurveyGeometry geometry, string description, bool refined, IReadOnlyList<string> notes) =>
        (Geometry, Description, MeasuredAtCoarserSpacing, Notes) = (geometry, description, refined, notes);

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

    /// <summary>Reasons for care.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    internal string Description { get; }

    internal IReadOnlyList<string> Notes { get; }

    internal Forecast? Forecast { get; private set; }

    internal void AddWarnings(IEnumerable<string> warnings) => _warnings.AddRange(warnings);

    internal void Add(RestoredPanel panel)
    {
        TraceHeader[] live = [.. panel.Input.Cells.Where((_, cell) => panel.Conditions[cell] == TraceCondition.Live).Select(trace => trace!.Header)];
        Recorded += live.Length;
        Restored += panel.Origins.Count(origin => origin == TraceOrigin.Restored);
        Empty += panel.Origins.Count(origin => origin == TraceOrigin.Empty);
        Forecast = Forecast.Join(Forecast, panel.Forecast);
        _panels++;
        _thinPanels += live.Length < 2 && panel.Origins.Length > 0 ? 1 : 0;
        _weakPanels += IsWeak(panel.Forecast) ? 1 : 0;
        if (panel.Origins.Contains(TraceOrigin.Restored))
        {
            _misalignedPanels += live.DistinctBy(header => header.Start).Count() > 1 ? 1 : 0;
        }

        _unevenPanels += panel.Input.Shape.Rank == 1
            && ((panel.Origins.Contains(TraceOrigin.Restored) && IsUneven(panel, HeaderKeys.Offset))
                || (Geometry.Kind == SurveyKind.Section && IsUneven(panel, HeaderKeys.Cdp))) ? 1 : 0;
        panel.Wild.ToList().ForEach(cell => _wild.Add(panel.Input.Numbers[cell]));
        foreach (long number in panel.Input.Numbers.Where((_, cell) => panel.Conditions[cell] == TraceCondition.NotFinite))
        {
            _notFinite.Add(number);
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
        (bool, string)[] possible =
        [
            (_notFinite.Count > 0, $"NaN or infinity in {_notFinite}; treated as dead."),
            (_thinPanels > 0, $"there are fewer than two live traces{Where(_thinPanels)}, which are left as they are."),
            (Empty > 0, $"{Spelling.Count(Empty, "trace")} could not be restored, for lack of live traces nearby, and stay dead."),
            (_misalignedPanels > 0, $"traces start at different times (delrt){Where(_misalignedPanels)}. They are taken sample by sample, so events may not line up."),
            (_unevenPanels > 0,
                $"offset or cdp steps unevenly{Where(_unevenPanels)}, but the traces are taken as evenly spaced. If some are absent from a stack, give --keys cdp."),
            (_wild.Count > 0, $"the amplitude is over a hundred times that of the neighbours in {_wild}; copied, but not used for the estimates."),
            (_weakPanels > 0, $"the data are too noisy or too aliased to restore well{Where(_weakPanels)}. Treat the new traces as guesses."),
            (Restored > 0 && Forecast is null, "too few traces are live to withhold any, so the quality of the result is not known."),
        ];
        _warnings.AddRange(possible.Where(warning => warning.Item1).Select(warning => $"{name}: {warning.Item2}"));
    }

    private static bool IsUneven(RestoredPanel panel, HeaderKey key)
    {
        double? Value(int cell) => panel.Conditions[cell] == TraceCondition.Live ? panel.Input.Cells[cell]!.Header[key] : null;
        double[] steps =
            [.. Enumerable.Range(1, Math.Max(0, panel.Conditions.Length - 1))
                .Select(cell => Value(cell) - Value(cell - 1)).OfType<double>().Select(Math.Abs).Order()];
        return steps.Length > 2 && steps[steps.Length / 2] is > 0 and double usual && steps[^1] > (1.5 * usual) + (key == HeaderKeys.Offset ? 1 : 0);
    }

    private bool IsWeak(Forecast? forecast) => forecast?.Decibels < (MeasuredAtCoarserSpacing ? WeakAtCoarserSpacing : Weak);
}
