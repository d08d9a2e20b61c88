using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Numerics;

namespace Helicon.Flows;

/// <summary>The shots of one streamer, arranged by rising offset whichever way the file and the ship go.</summary>
internal sealed class MarineLine
{
    private readonly List<Trace>[] _shots;
    private readonly Trace?[] _cells;
    private readonly Point _outwards;
    private readonly bool _isFarFirst, _hasCoordinates;

    public MarineLine(TraceReader input, IReadOnlyList<HeaderKey>? keys)
    {
        input.Layout.RequireReal(input.Name);
        _shots = [.. Gathers.Split(input.ReadAll(), SurveyGeometry.Detect(input.ReadHeaders(), keys).Keys)];
        static TraceHeader[] Placed(List<Trace> shot) => [.. shot.Select(trace => trace.Header).Where(header => TraceConditions.Of(header) == TraceCondition.Live)];
        TraceHeader[] all = [.. _shots.SelectMany(Placed)];
        double[] steps = [.. _shots.Select(Placed).SelectMany(shot => shot.Zip(shot.Skip(1), (a, b) => Math.Abs(b.Offset()) - Math.Abs(a.Offset())))];
        if (steps.Length < 3 || Curves.Median(steps) == 0 || (all.Any(header => header.Offset() < 0) && all.Any(header => header.Offset() > 0)))
        {
            throw new SeismicDataException("This step takes shots of four or more traces, with offsets in their headers that all lie on one side of the source.");
        }

        (double usual, double nearest, double farthest) = (Curves.Median(steps), all.Min(header => Math.Abs(header.Offset())), all.Max(header => Math.Abs(header.Offset())));
        int channels = (int)Math.Round((farthest - nearest) / Math.Abs(steps.Where(step => Math.Abs((step / usual) - 1) < 0.3).Average())) + 1;
        var offsets = new Axis(channels, (farthest - nearest) / (channels - 1), nearest, "Offset");
        Point apart = all.MaxBy(header => Math.Abs(header.Offset())) is { } longest ? longest.Receiver() - longest.Source() : default;
        (_isFarFirst, _hasCoordinates, _cells) = (usual < 0, Math.Abs(apart.Length - farthest) <= 1, new Trace?[new Shape(_shots.Length, channels).Count]);
        _outwards = apart * (1 / Math.Max(1e-9, apart.Length));

        // Without coordinates, each shot is taken by itself.
        double[] places = [.. _shots.Select(Placed).Where(shot => shot.Length > 0).Select(shot => shot[0].Source().Dot(_outwards))];
        double advance = _hasCoordinates && places.Length > 1 ? Curves.Median(places.Zip(places.Skip(1), (a, b) => b - a)) : 0;
        Data = new([new(_shots.Length, advance), offsets, input.Layout.Time], new float[new Shape(_cells.Length, input.Layout.Values).Count]);
        foreach ((int shot, Trace trace) in _shots.SelectMany((traces, shot) => traces.Where(trace => TraceConditions.Of(trace) == TraceCondition.Live).Select(trace => (shot, trace))))
        {
            _ = trace.Header.Start == 0 ? 0
                : throw new SeismicDataException($"In shot {shot + 1}, a trace starts at {trace.Header.Start} s, and this step needs them all to start at zero.");
            double channel = offsets.IndexOf(Math.Abs(trace.Header.Offset()));
            int cell = (shot * channels) + (int)Math.Round(channel);
            if (Math.Abs(channel - Math.Round(channel)) > 0.3 || channel < -0.5 || _cells[cell] is not null)
            {
                throw new SeismicDataException($"In shot {shot + 1}, the trace at offset {trace.Header.Offset():G6} has no place of its own among offsets "
                    + $"{offsets.Interval:G4} apart. Take one cable at a time, and regularize uneven offsets.");
            }

            (_cells[cell] = trace).CopyTo(Data.Trace(cell));
        }
    }

    /// <summary>Shots by offsets by time. The step of the shots is along the offsets.</summary>
    public Grid Data { get; }

    /// <summary>What a user should know of the traces that were not used.</summary>
    public IEnumerable<string> Warnings(IReadOnlyDictionary<int, TraceFault> faults)
    {
        (var faulty, var notFinite, HashSet<Trace?> bad) = (new TraceList(), new TraceList(), [.. faults.Keys.Select(cell => _cells[cell])]);
        foreach ((int index, Trace trace) in _shots.SelectMany(shot => shot).Index())
        {
            (bad.Contains(trace) ? faulty : TraceConditions.Of(trace) == TraceCondition.NotFinite ? notFinite : null)?.Add(index + 1);
        }

        int dead = _cells.Chunk(Data.Shape[1]).Count(shot => shot.Count(trace => trace is not null) < 2);
        (bool, string)[] possible =
        [
            (faulty.Count > 0, $"reversed, spiky or noisy: {faulty}; copied, but kept from spoiling the new traces."),
            (notFinite.Count > 0, $"NaN or infinity in {notFinite}; not used."),
            (dead > 0, $"no traces are made for {Spelling.Count(dead, "shot")} with fewer than two live ones. Fill those with interpolate first."),
        ];
        return possible.Where(warning => warning.Item1).Select(warning => warning.Item2);
    }

    /// <summary>The file's traces, with new ones at the near end of each shot. Channel and running numbers make room for them.</summary>
    public IEnumerable<Trace> With(ExtendedLine extended) => Numbered(_shots.Select((traces, shot) =>
    {
        Trace[] added = [.. Made(extended.Data, shot, extended.Added)];
        return _isFarFirst ? traces.Concat(added.Reverse()) : added.Concat(traces);
    }));

    /// <summary>Only new shots, from zero offset outwards.</summary>
    public IEnumerable<Trace> Instead(Grid made) => Numbered(_shots.Select((_, shot) => Made(made, shot, made.Shape[1])));

    private static IEnumerable<Trace> Numbered(IEnumerable<IEnumerable<Trace>> shots) => shots.SelectMany(shot => shot.Index()).Select((entry, index) =>
    {
        TraceHeader header = entry.Item.Header.Copy();
        (header[HeaderKeys.Tracf], header[HeaderKeys.Tracl], header[HeaderKeys.Tracr]) = (entry.Index + 1, index + 1, index + 1);
        return entry.Item.WithHeader(header);
    });

    /// <summary>The first few offsets of a shot, with headers that go on in a straight line from its nearest and farthest live traces.</summary>
    private IEnumerable<Trace> Made(Grid made, int shot, int count)
    {
        TraceHeader[] live = [.. _cells.AsSpan(shot * Data.Shape[1], Data.Shape[1]).ToArray().OfType<Trace>().Select(trace => trace.Header)];
        for (int channel = 0; channel < count && live is [var near, .., var far]; channel++)
        {
            (TraceHeader header, double offset) = (near.Copy(), made.Axes[1].At(channel));
            double share = (offset - Math.Abs(near.Offset())) / (Math.Abs(far.Offset()) - Math.Abs(near.Offset()));
            foreach (HeaderKey key in new[] { HeaderKeys.Cdp, HeaderKeys.Xline, HeaderKeys.Cdpx, HeaderKeys.Cdpy }.Where(key => !near.HoldsSuFloat(key)))
            {
                header[key] = Math.Round(double.Lerp(near[key], far[key], share) / header.Resolution(key)) * header.Resolution(key);
            }

            if (_hasCoordinates)
            {
                Point receiver = near.Source() + ((near.Offset() == 0 ? far : near) is var guide ? (guide.Receiver() - guide.Source()) * (offset / Math.Abs(guide.Offset())) : default);
                (header[HeaderKeys.Gx], header[HeaderKeys.Gy]) = (Math.Round(receiver.X, 2), Math.Round(receiver.Y, 2));
            }

            (header[HeaderKeys.Offset], header[HeaderKeys.Duse]) = (offset * Math.Sign(far.Offset()), NewHeaders.RestoredMark);
            yield return new(header, [.. made.Trace((shot * made.Shape[1]) + channel)]);
        }
    }
}
