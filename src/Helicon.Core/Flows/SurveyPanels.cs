using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Segy;
using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>Divides a file into the panels that are interpolated, and settles how the output is laid out and numbered.</summary>
internal sealed class SurveyPanels
{
    private static readonly HeaderKey[] Identity = [HeaderKeys.Fldr, HeaderKeys.Tracf, HeaderKeys.Cdp, HeaderKeys.Offset, HeaderKeys.Sx, HeaderKeys.Gx, HeaderKeys.Iline, HeaderKeys.Xline];
    private readonly TraceReader _input;
    private readonly Binning? _binning;
    private readonly Shape? _grid;
    private readonly List<HeaderKey> _sequences = [];
    private readonly bool _hasIdentities;

    public SurveyPanels(TraceReader input, IReadOnlyList<HeaderKey>? keys, InterpolationOptions options)
    {
        _input = input;
        long traces = input.Count ?? throw new ArgumentException("Interpolation reads its input twice; open a pipe with ReadOptions.RandomAccess.", nameof(input));
        if (traces == 0)
        {
            throw new SeismicDataException($"{input.Name}: there are no traces to interpolate.");
        }

        IReadOnlyList<Axis> axes = [];
        if (keys is null && input.Layout.Space.Count > 0)
        {
            axes = input.Layout.Space;
            _grid = new([.. axes.Select(axis => axis.Length)]);
            if (_grid.Rank > 2)
            {
                throw new SeismicDataException($"{input.Name}: the data are {_grid} x {input.Layout.Time.Length}; interpolation takes one or two spatial axes.");
            }

            Geometry = new(_grid.Rank == 2 ? SurveyKind.Cube : SurveyKind.Section, [], "the file has its own axes");
        }
        else
        {
            Geometry = SurveyGeometry.Detect(input.ReadHeaders(), keys);
            if (Geometry.Kind != SurveyKind.Gathers && Geometry.Keys.Count > 0)
            {
                _binning = SeismicDataException.In(input.Name, () => Binning.Of(input.ReadHeaders(), Geometry.Keys));
                (axes, _grid) = (_binning.Axes, _binning.Shape);
            }
        }

        Factors = options.FactorsFor(_grid?.Rank ?? 1);
        Renumbering = new(_binning);
        _hasIdentities = input.ReadHeaders().Take(100).Any(header => !SurveyGeometry.IsBlank(header, Identity));
        TraceLayout layout = input.Layout with { Spacing = input.Layout.Spacing / Factors[^1] };
        long ensemble;
        if (_grid is null)
        {
            (Count, long longest) = ScanRuns();
            ensemble = ((longest - 1) * Factors[0]) + 1;
            Description = Count > 1 ? $"{Count} gathers by {string.Join(',', Geometry.Keys)}" : $"a section of {Spelling.Count(traces, "trace")}";
        }
        else
        {
            ScanGrid(_grid);
            Axis[] fine = [.. new Refinement(_grid, Factors, layout.Time.Length).Axes(axes)];
            layout = layout with { Space = _binning?.LastKeyIsFastest == false ? [.. fine.Reverse()] : fine };
            (Count, ensemble) = (1, layout.Space.Count > 0 ? layout.Space[^1].Length : 0);
            Description = $"a {(_grid.Rank == 2 ? "cube" : "section")} of {_grid} traces{(_binning is null ? "" : $" by {string.Join(',', Geometry.Keys)}")}";
        }

        // Stacked data count one trace to an ensemble, however many there are.
        bool refined = Factors.Any(factor => factor > 1);
        OutputLayout = refined && layout.Segy is { } segy && segy[SegyFileHeader.EnsembleTraces] > 1 ? layout with { Segy = segy.WithEnsembleTraces(ensemble) } : layout;
        if (refined || _grid?.Count > traces)
        {
            TraceHeader first = input.ReadHeader(0), last = input.ReadHeader(traces - 1);
            _sequences.AddRange(new[] { HeaderKeys.Tracl, HeaderKeys.Tracr }.Where(key => first[key] != last[key]));
        }
        else
        {
            _sequences.Clear();
        }

        Notes = input.Format.StoresHeaders() ? [.. Renumbering.Changes(except: _sequences), .. _sequences.Except([HeaderKeys.Tracl, HeaderKeys.Tracr]).Select(key => $"{key} is renumbered to count the output traces")] : [];
    }

    public SurveyGeometry Geometry { get; }

    public string Description { get; }

    /// <summary>The number of panels.</summary>
    public int Count { get; }

    public int[] Factors { get; }

    public Renumbering Renumbering { get; }

    public TraceLayout OutputLayout { get; }

    /// <summary>What happens to the numbers of recorded traces.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Whether a dead trace's header was wiped, so that it needs a new one.</summary>
    public bool IsBlank(TraceHeader header) => _hasIdentities && SurveyGeometry.IsBlank(header, Identity) && SurveyGeometry.IsBlank(header, Geometry.Keys);

    /// <summary>Sets the running numbers, where traces have been added.</summary>
    public void Number(TraceHeader header, long place) => _sequences.ForEach(key => header[key] = place);

    public IEnumerable<TracePanel> Panels()
    {
        if (_binning is not null)
        {
            yield return BinnedPanel(_binning);
            yield break;
        }

        long place = 0;
        foreach (List<Trace> gather in Gathers.Split(_input.ReadAll(), Geometry.Keys))
        {
            List<Trace> cells = [];
            List<long> numbers = [];
            List<(int, Trace)> auxiliary = [];
            foreach (Trace trace in gather)
            {
                place++;
                if (TraceConditions.Of(trace.Header) == TraceCondition.Auxiliary)
                {
                    auxiliary.Add((cells.Count, trace));
                }
                else
                {
                    cells.Add(trace);
                    numbers.Add(place);
                }
            }

            yield return new(_grid ?? new(Math.Max(1, cells.Count)), [.. cells], [.. numbers], auxiliary);
        }
    }

    private TracePanel BinnedPanel(Binning binning)
    {
        List<(int, Trace)> auxiliary = [];
        foreach (long index in binning.Unplaced)
        {
            Trace trace = _input.Read(index);
            switch (TraceConditions.Of(trace))
            {
                case TraceCondition.Auxiliary:
                    auxiliary.Add((0, trace));
                    break;
                case TraceCondition.Live:
                    throw new SeismicDataException(
                        $"{_input.Name}: trace {index + 1}, at {string.Join(", ", binning.Keys.Select(key => $"{key} {trace.Header[key]}"))}, has no cell of its own in the grid. Choose --keys that tell all traces apart.");
            }
        }

        return new(binning.Shape, [.. binning.Traces.Select(index => index < 0 ? null : _input.Read(index))], [.. binning.Traces.Select(index => index + 1)], auxiliary, !binning.LastKeyIsFastest);
    }

    /// <summary>Counts the runs of traces, finds the longest, and shows neighbouring headers to the renumbering.</summary>
    private (int Runs, long Longest) ScanRuns()
    {
        (int runs, long longest, long length, int apart) = (0, 0, 0, 0);
        TraceHeader? previous = null;
        foreach (TraceHeader header in _input.ReadHeaders().Where(header => TraceConditions.Of(header) != TraceCondition.Auxiliary))
        {
            apart++;
            if (!IsBlank(header))
            {
                if (previous is null || Geometry.Keys.Any(key => header[key] != previous[key]))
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
        TraceHeader?[] headers = [.. (_binning?.Traces ?? [.. Enumerable.Range(0, grid.Count)]).Select(index => index < 0 ? null : _input.ReadHeader(index))];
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
        _sequences.AddRange(new[] { HeaderKeys.Cdp, HeaderKeys.Tracf }.Except(Geometry.Keys).Where(key => grid.Rank == 2 && given.DistinctBy(header => header[key]).Count() == given.Length));
    }
}
