using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Segy;
using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>Settles, from a pass through the headers, how the output of an interpolation is laid out and numbered.</summary>
internal sealed class RefinedSurvey
{
    private static readonly HeaderKey[] Numbers = [HeaderKeys.Fldr, HeaderKeys.Tracf, HeaderKeys.Cdp, HeaderKeys.Iline, HeaderKeys.Xline];
    private static readonly HeaderKey[] Positions = [HeaderKeys.Offset, HeaderKeys.Sx, HeaderKeys.Sy, HeaderKeys.Gx, HeaderKeys.Gy, HeaderKeys.Cdpx, HeaderKeys.Cdpy];
    private static readonly HeaderKey SuSpacing = new("d2", 189, NumberFormat.Float32), SuCount = new("ntr", 205, NumberFormat.Int32);
    private readonly SurveyPanels _panels;
    private readonly List<HeaderKey> _sequences = [];
    private readonly bool _hasNumbers, _hasPositions, _grows;

    public RefinedSurvey(SurveyPanels panels, InterpolationOptions options)
    {
        TraceReader input = panels.Input;
        TraceHeader[] early = [.. input.ReadHeaders().Take(100)];
        (_panels, Factors, Renumbering) = (panels, options.FactorsFor(panels.Grid?.Rank ?? 1), new(panels.Binning));
        (_hasNumbers, _hasPositions) = (early.Any(header => !SurveyGeometry.IsBlank(header, Numbers)), early.Any(header => !HasNoPosition(header)));
        TraceLayout layout = input.Layout with { Spacing = input.Layout.Spacing / Factors[^1] };
        long ensemble;
        if (panels.Grid is null)
        {
            (Count, long longest) = ScanRuns();
            ensemble = ((longest - 1) * Factors[0]) + 1;
        }
        else
        {
            ScanGrid(panels.Grid);
            Axis[] fine = [.. new Refinement(panels.Grid, Factors, layout.Time.Length).Axes(panels.Axes)];
            layout = layout with { Space = panels.Binning?.LastKeyIsFastest == false ? [.. fine.Reverse()] : fine };
            (Count, ensemble) = (1, layout.Space[^1].Length);
        }

        // Stacked data count one trace to an ensemble, however many there are.
        OutputLayout = IsRefined && layout.Segy is { } segy && segy[SegyFileHeader.EnsembleTraces] > 1 ? layout with { Segy = segy.WithEnsembleTraces(ensemble) } : layout;
        _grows = IsRefined || panels.Grid?.Count > input.Count;
        TraceHeader last = input.ReadHeader(input.Count!.Value - 1);
        string[] counted = [.. _sequences.Select(key => $"{key} is renumbered to count the output traces")];
        _sequences.AddRange(new[] { HeaderKeys.Tracl, HeaderKeys.Tracr }.Where(key => early[0][key] != last[key]));
        Notes = _grows && input.Format.StoresHeaders() ? [.. Renumbering.Changes(except: _sequences), .. counted] : [];
        Warnings = _grows && early[0][HeaderKeys.Find("counit")!] == 4
            ? [$"{input.Name}: coordinates are in degrees, minutes and seconds (counit 4), but are interpolated as plain numbers. Convert them first."]
            : [];
    }

    /// <summary>The number of panels.</summary>
    public int Count { get; }

    public int[] Factors { get; }

    public bool IsRefined => Factors.Any(factor => factor > 1);

    public Renumbering Renumbering { get; }

    public TraceLayout OutputLayout { get; }

    /// <summary>What happens to the numbers of recorded traces.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Whether a dead trace's header has lost the positions or numbers that others have, so that it needs a new one.</summary>
    public bool IsWiped(TraceHeader header) =>
        HasNoPosition(header) && (_hasPositions || (_hasNumbers && SurveyGeometry.IsBlank(header, [.. Numbers, .. _panels.Geometry.Keys])));

    /// <summary>Sets the running numbers, and SU's own spacing and count, where traces have been added.</summary>
    public void Number(TraceHeader header, long place)
    {
        if (!_grows)
        {
            return;
        }

        _sequences.ForEach(key => header[key] = place);
        if (header.HoldsSuFloat(HeaderKeys.Iline))
        {
            header[SuSpacing] /= Factors[^1];
        }

        if (header.Dialect == HeaderDialect.Su && header[SuCount] == _panels.Input.Count)
        {
            header[SuCount] = 0;
        }
    }

    private static bool HasNoPosition(TraceHeader header) => Positions.All(key => header[key] == 0 || header.HoldsSuFloat(key));

    /// <summary>A live trace may well lie at the origin.</summary>
    private bool IsSound(TraceHeader header, long index) => !IsWiped(header) || TraceConditions.Of(_panels.Input.Read(index).Samples) == TraceCondition.Live;

    /// <summary>Counts the runs of traces, finds the longest, and shows neighbouring headers to the renumbering.</summary>
    private (int Runs, long Longest) ScanRuns()
    {
        (int runs, long longest, long length, int apart) = (0, 0, 0, 0);
        TraceHeader? previous = null;
        foreach ((int index, TraceHeader header) in _panels.Input.ReadHeaders().Index().Where(pair => TraceConditions.Of(pair.Item) != TraceCondition.Auxiliary))
        {
            apart++;
            if (IsSound(header, index))
            {
                if (previous is null || _panels.Geometry.Keys.Any(key => header[key] != previous[key]))
                {
                    (runs, length) = (runs + 1, previous is null ? length : 0);
                }
                else
                {
                    Renumbering.Observe(previous, header, 0, apart, Factors[0]);
                }

                (previous, apart) = (header, 0);
            }

            longest = Math.Max(longest, ++length);
        }

        return (Math.Max(1, runs), longest);
    }

    private void ScanGrid(Shape grid)
    {
        TraceHeader?[] headers =
        [
            .. (_panels.Binning?.Traces ?? [.. Enumerable.Range(0, grid.Count)])
                .Select(index => index >= 0 && _panels.Input.ReadHeader(index) is var header && IsSound(header, index) ? header : null),
        ];
        for (int axis = 0; axis < grid.Rank; axis++)
        {
            int[] step = [.. Enumerable.Range(0, grid.Rank).Select(other => other == axis ? 1 : 0)];
            for (int cell = 0; cell < headers.Length; cell++)
            {
                for (int apart = 1; headers[cell] is { } before && grid.Moved(cell, step, apart) is >= 0 and int next; apart++)
                {
                    if (headers[next] is { } after)
                    {
                        Renumbering.Observe(before, after, axis, apart, Factors[axis]);
                        break;
                    }
                }
            }
        }

        // In a stacked cube, cdp and tracf may simply count the traces. Spreading them would give new lines the old lines' numbers.
        TraceHeader[] given = [.. headers.OfType<TraceHeader>()];
        _sequences.AddRange(new[] { HeaderKeys.Cdp, HeaderKeys.Tracf }.Except(_panels.Geometry.Keys)
            .Where(key => grid.Rank == 2 && given.Length > 1 && given.DistinctBy(header => header[key]).Count() == given.Length));
    }
}
