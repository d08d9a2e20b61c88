namespace Helicon.Data;

/// <summary>How the traces of a file are arranged.</summary>
public enum SurveyKind
{
    /// <summary>One run of neighbouring traces: a stacked line, or a single gather.</summary>
    Section,

    /// <summary>Runs of traces that share the values of some keys.</summary>
    Gathers,

    /// <summary>A grid with two spatial axes.</summary>
    Cube,

    /// <summary>A grid with three or four spatial axes.</summary>
    Volume,
}

/// <summary>The arrangement of a file's traces, as its headers show it.</summary>
/// <param name="Kind">The arrangement.</param>
/// <param name="Keys">The keys that a gather's traces share, or that number the axes of a grid. Empty for traces in file order.</param>
/// <param name="Reason">Why, in words for the user.</param>
public sealed record SurveyGeometry(SurveyKind Kind, IReadOnlyList<HeaderKey> Keys, string Reason)
{
    /// <summary>The headers that <see cref="Detect"/> looks at.</summary>
    internal const int Examined = 50_000;

    private const double ShortestMeanGather = 3, LeastCubeFill = 0.05;

    /// <summary>Works out the arrangement from the first 50,000 headers.</summary>
    /// <param name="headers">The headers in file order.</param>
    /// <param name="keys">
    /// Null to choose. None makes one section in file order, two make a cube, and three or four a volume. One makes gathers, or, if it
    /// changes with nearly every trace, a section binned along it.
    /// </param>
    public static SurveyGeometry Detect(IEnumerable<TraceHeader> headers, IReadOnlyList<HeaderKey>? keys = null)
    {
        TraceHeader[] live = [.. headers.Take(Examined).Where(header => TraceConditions.Of(header) != TraceCondition.Auxiliary)];
        HeaderKey[] lines = [HeaderKeys.Iline, HeaderKeys.Xline];
        switch (keys)
        {
            case []:
                return new(SurveyKind.Section, [], "as --keys says");
            case [_]:
                return new(MeanRun(live, keys) >= 1.5 ? SurveyKind.Gathers : SurveyKind.Section, keys, "as --keys says");
            case [_, _]:
                return new(SurveyKind.Cube, keys, "as --keys says");
            case { Count: 3 or 4 }:
                return new(SurveyKind.Volume, keys, "as --keys says");
            case not null:
                throw new ArgumentException($"Give up to four keys, not {keys.Count}.");
        }

        if (IsCube(live, lines))
        {
            return new(SurveyKind.Cube, lines, "iline and xline both vary, and each pair occurs once");
        }

        HeaderKey[][] candidates =
            [[HeaderKeys.Fldr], [HeaderKeys.Cdp], [HeaderKeys.Ep], lines, [HeaderKeys.Sx, HeaderKeys.Sy], [HeaderKeys.Gx, HeaderKeys.Gy], [HeaderKeys.Offset]];
        foreach (HeaderKey[] shared in candidates)
        {
            if (MeanRun(live, shared) is >= ShortestMeanGather and double run && Values(live, shared).Distinct().Skip(1).Any())
            {
                return new(SurveyKind.Gathers, shared, $"{string.Join(',', shared.AsEnumerable())} stays the same for runs of about {run:F0} traces");
            }
        }

        return new(SurveyKind.Section, [], "no key divides the traces into gathers or lines");
    }

    /// <summary>Whether a trace's keys say nothing: they are zero, as those of dead traces often are.</summary>
    internal static bool IsBlank(TraceHeader header, IReadOnlyList<HeaderKey> keys) => keys.All(key => header[key] == 0);

    private static (double, double)[] Values(TraceHeader[] headers, IReadOnlyList<HeaderKey> keys) =>
    [
        .. headers.Where(header => !keys.Any(header.HoldsSuFloat)
            && !(IsBlank(header, keys) && (header[HeaderKeys.Trid] is 2 or 3 || header[HeaderKeys.Tracl] + header[HeaderKeys.Ns] + header[HeaderKeys.Trid] == 0)))
            .Select(header => (header[keys[0]], header[keys[^1]])),
    ];

    private static double MeanRun(TraceHeader[] headers, IReadOnlyList<HeaderKey> keys)
    {
        (double, double)[] values = Values(headers, keys);
        return values.Length / (1.0 + values.Skip(1).Where((value, i) => value != values[i]).Count());
    }

    private static bool IsCube(TraceHeader[] headers, HeaderKey[] keys)
    {
        (double Line, double Trace)[] pairs = Values(headers, keys);
        int lines = pairs.DistinctBy(pair => pair.Line).Count(), traces = pairs.DistinctBy(pair => pair.Trace).Count(), cells = pairs.Distinct().Count();

        // A line that crosses the grid at a slant changes both keys too, but has hardly more traces than either has values.
        return lines > 1 && traces > 1 && cells > 0.9 * pairs.Length && cells >= 1.5 * Math.Max(lines, traces) && cells >= LeastCubeFill * lines * traces;
    }
}
