using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Segy;
using Helicon.Interpolation;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Settles, from a pass through the headers, how the output of an interpolation is laid out and numbered.</summary>
internal sealed class RefinedSurvey
{
    private static readonly HeaderKey[] Numbers = [HeaderKeys.Fldr, HeaderKeys.Tracf, HeaderKeys.Cdp, HeaderKeys.Iline, HeaderKeys.Xline];
    private static readonly HeaderKey[] Positions = [HeaderKeys.Offset, HeaderKeys.Sx, HeaderKeys.Sy, HeaderKeys.Gx, HeaderKeys.Gy, HeaderKeys.Cdpx, HeaderKeys.Cdpy];
    private static readonly HeaderKey SuSpacing = new("d2", 189, NumberFormat.Float32), SuCount = new("ntr", 205, NumberFormat.Int32);
    private readonly List<(HeaderKey Key, int[] Axes)> _counters = [];
    private readonly List<HeaderKey> _sequences = [];
    private readonly bool _hasNumbers, _hasPositions, _grows;
    private readonly Shape? _fine;

    public RefinedSurvey(SurveyPanels panels, InterpolationOptions options, bool writesHeaders, Crew crew)
    {
        TraceReader input = panels.Input;
        TraceHeader[] early = [.. input.ReadHeaders().Take(100)];
        (Panels, Factors, Renumbering) = (panels, options.FactorsFor(panels.Grid?.Rank ?? 1), new(panels.Binning));
        (_hasNumbers, _hasPositions) = (early.Any(header => !SurveyGeometry.IsBlank(header, Numbers)), early.Any(header => !HasNoPosition(header)));
        TraceLayout layout = input.Layout with { Spacing = input.Layout.Spacing / Factors[^1] };
        (NeedsHeaders, Runs) = (writesHeaders || input.Format.StoresHeaders(), panels.Runs(crew));
        long ensemble;
        if (panels.Grid is null)
        {
            using BinaryReader scan = Work.Notes.Open(crew.Once("numbers", () => Work.Notes.Write(ScanRuns)));
            (Count, long longest) = (scan.ReadInt32(), scan.ReadInt64());
            Renumbering.Read(scan);
            ensemble = ((longest - 1) * Factors[0]) + 1;
        }
        else
        {
            ScanGrid(input.Format.StoresHeaders() || (writesHeaders && panels.Grid.Rank <= 2) ? panels.Grid : new(1));
            var refinement = new Refinement(panels.Grid, Factors);
            (Axis[] fine, _fine) = ([.. refinement.Axes(panels.Axes)], refinement.Fine);
            layout = layout with { Space = panels.Binning?.LastKeyIsFastest == false ? [.. fine.Reverse()] : fine };
            (Count, ensemble) = (1, layout.Space[^1].Length);
        }

        // Stacked data count one trace to an ensemble, however many there are.
        OutputLayout = IsRefined && layout.Segy is { } segy && segy[SegyFileHeader.EnsembleTraces] > 1 ? layout with { Segy = segy.WithEnsembleTraces(ensemble) } : layout;
        _grows = IsRefined || panels.Grid?.Count > input.Count;
        TraceHeader last = input.ReadHeader(input.Count!.Value - 1);
        string[] counted =
        [
            .. _sequences.Select(key => $"{key} is renumbered to count the output traces"),
            .. _counters.Select(counter => $"{counter.Key} is renumbered to count along {string.Join(" and ", counter.Axes.Select(axis => panels.Axes[axis].Label))}"),
        ];
        _sequences.AddRange(new[] { HeaderKeys.Tracl, HeaderKeys.Tracr }.Where(key => early[0][key] != last[key]));
        Notes = _grows && input.Format.StoresHeaders() ? [.. Renumbering.Changes(except: _sequences.Concat(_counters.Select(counter => counter.Key))), .. counted] : [];
        Warnings = _grows && early[0][HeaderKeys.Find("counit")!] == 4
            ? [$"{input.Name}: coordinates are in degrees, minutes and seconds (counit 4), but are interpolated as plain numbers. Convert them first."]
            : [];
    }

    public SurveyPanels Panels { get; }

    public PanelRun[] Runs { get; }

    /// <summary>False from one array to another, where nothing would keep them.</summary>
    public bool NeedsHeaders { get; }

    /// <summary>The number of panels that have a sound header.</summary>
    public int Count { get; }

    public int[] Factors { get; }

    public bool IsRefined => Factors.Any(factor => factor > 1);

    public Renumbering Renumbering { get; }

    public TraceLayout OutputLayout { get; }

    /// <summary>What happens to the numbers of recorded traces.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The spatial axes of a panel's result.</summary>
    public Shape Fine(PanelRun run) => new Refinement(Panels.Grid ?? new(Math.Max(1, run.Cells)), Factors).Fine;

    /// <summary>For each panel, the output traces that come before it; and then the total.</summary>
    public long[] OutputStarts() => Work.Runs.Starts(Runs.Select(run => (run.Cells == 0 ? 0 : Fine(run).Count) + run.Count - run.Cells));

    /// <summary>Whether a dead trace's header has lost the positions or numbers that others have, so that it needs a new one.</summary>
    public bool IsWiped(TraceHeader header) =>
        HasNoPosition(header) && (_hasPositions || (_hasNumbers && SurveyGeometry.IsBlank(header, [.. Numbers, .. Panels.Geometry.Keys])));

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

        if (header.Dialect == HeaderDialect.Su && header[SuCount] == Panels.Input.Count)
        {
            header[SuCount] = 0;
        }
    }

    /// <summary>Sets the keys that count over several axes of a volume, as a channel number does over cables.</summary>
    public void Recount(TraceHeader header, int cell)
    {
        foreach ((HeaderKey key, int[] axes) in _grows ? _counters : [])
        {
            header[key] = 1 + IndexOver(_fine!, axes, cell);
        }
    }

    private static int IndexOver(Shape grid, int[] axes, int cell) => grid.Position(cell) is var position
        ? axes.Aggregate(0, (index, axis) => (index * grid[axis]) + position[axis]) : 0;

    private static bool HasNoPosition(TraceHeader header) => Positions.All(key => header[key] == 0 || header.HoldsSuFloat(key));

    /// <summary>A live trace may well lie at the origin.</summary>
    private bool IsSound(TraceHeader header, long index) => !IsWiped(header) || TraceConditions.Of(Panels.Input.Read(index).Samples) == TraceCondition.Live;

    /// <summary>Counts the runs of traces, finds the longest, and shows neighbouring headers to the renumbering.</summary>
    private void ScanRuns(BinaryWriter note)
    {
        (int runs, long longest, long length, int apart) = (0, 0, 0, 0);
        TraceHeader? previous = null;
        foreach ((int index, TraceHeader header) in Panels.Input.ReadHeaders().Index().Where(pair => TraceConditions.Of(pair.Item) != TraceCondition.Auxiliary))
        {
            apart++;
            if (IsSound(header, index))
            {
                if (previous is null || Panels.Geometry.Keys.Any(key => header[key] != previous[key]))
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

        note.Write(Math.Max(1, runs));
        note.Write(longest);
        Renumbering.Write(note);
    }

    private void ScanGrid(Shape grid)
    {
        var headers = new Recent<TraceHeader?>(grid.Count, cell =>
            (Panels.Binning?.Traces[cell] ?? cell) is >= 0 and long index && Panels.Input.ReadHeader(index) is var header && IsSound(header, index) ? header : null);
        for (int axis = 0; axis < grid.Rank; axis++)
        {
            int[] step = [.. Enumerable.Range(0, grid.Rank).Select(other => other == axis ? 1 : 0)];
            for (int cell = 0; cell < grid.Count; cell++)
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
        int[] cells = [.. Enumerable.Range(0, grid.Rank > 1 ? grid.Count : 0).Where(cell => headers[cell] is not null)];
        int Values(Func<int, double> value)
        {
            double[] values = Array.ConvertAll(cells, cell => value(cell));
            Array.Sort(values);
            return values.Where((one, i) => i == 0 || one != values[i - 1]).Count();
        }

        _sequences.AddRange(new[] { HeaderKeys.Cdp, HeaderKeys.Tracf }.Except(Panels.Geometry.Keys)
            .Where(key => grid.Rank == 2 && cells.Length > 1 && Values(cell => headers[cell]![key]) == cells.Length));
        foreach (HeaderKey key in new[] { HeaderKeys.Fldr, HeaderKeys.Ep, HeaderKeys.Tracf, HeaderKeys.Cdp }.Except(Panels.Geometry.Keys).Where(_ => grid.Rank > 2))
        {
            int[] axes = Renumbering.AxesOf(key);
            _counters.AddRange(axes.Length > 1 && Values(cell => headers[cell]![key]) == Values(cell => IndexOver(grid, axes, cell)) ? [(key, axes)] : []);
        }
    }
}
