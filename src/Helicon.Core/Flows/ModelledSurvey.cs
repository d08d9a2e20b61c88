using Helicon.Data;
using Helicon.Modeling;
using Helicon.Moveout;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Gives modelled records the headers of a real survey.</summary>
/// <param name="Shots">The positions.</param>
/// <param name="Axes">The grid that the traces form, or none.</param>
/// <param name="IsZeroOffset">Whether each receiver is its own source.</param>
internal sealed record ModelledSurvey(Shot[] Shots, IReadOnlyList<Axis> Axes, bool IsZeroOffset)
{
    /// <summary>The traces before each shot, and then their total.</summary>
    public long[] Starts { get; } = Runs.Starts(Shots.Select(shot => (long)shot.Receivers.Count));

    public IEnumerable<Trace> Traces(IEnumerable<Grid> records, Component component)
    {
        Func<int, Grid, IEnumerable<Trace>> traces = Traces(component);
        return records.SelectMany((record, shot) => traces(shot, record));
    }

    /// <summary>Returns what makes the traces of a shot from its index and its record. Any thread may call that.</summary>
    public Func<int, Grid, IEnumerable<Trace>> Traces(Component component)
    {
        IEnumerable<TraceHeader> all = Shots.SelectMany((shot, index) => shot.Receivers.Select((_, channel) => Header(index, channel)));
        bool spreads = Shots.Any(shot => shot.Receivers.Any(receiver => (receiver.X, receiver.Y) != (shot.Receivers[0].X, shot.Receivers[0].Y)));
        MidpointBins? bins = spreads ? MidpointBins.Fit(all, Binning()) : null;
        return (index, record) => Enumerable.Range(0, record.Shape.Traces).Select(channel =>
        {
            TraceHeader header = Header(index, channel);
            header[HeaderKeys.Tracl] = header[HeaderKeys.Tracr] = Starts[index] + channel + 1;
            (header[HeaderKeys.Cdp], header[HeaderKeys.Trid]) = (index + 1, component switch { Component.Vertical => 12, Component.Horizontal => 14, _ => 1 });
            bins?.Assign(header);
            return new Trace(header, [.. record.Trace(channel)]);
        });
    }

    /// <summary>Midpoints lie half as far apart as the closer of sources and receivers.</summary>
    private BinningOptions Binning()
    {
        double Step(Func<Position, double> coordinate) => new[] { Shots.Select(shot => shot.Source), Shots.MaxBy(shot => shot.Receivers.Count)!.Receivers }
            .Select(row => row.Select(coordinate).Distinct().Order().Take(2).ToArray()).Where(pair =>
                pair.Length == 2).Select(pair => pair[1] - pair[0]).DefaultIfEmpty().Min() / (IsZeroOffset ? 1 : 2);
        (double x, double y) = (Step(position => position.X), Step(position => position.Y));
        return new() { Azimuth = 90, Size = y > 0 ? [x > 0 ? x : y, y] : [x] };
    }

    private TraceHeader Header(int shot, int channel)
    {
        Position receiver = Shots[shot].Receivers[channel], source = IsZeroOffset ? receiver : Shots[shot].Source;
        var header = new TraceHeader
        {
            [HeaderKeys.Fldr] = IsZeroOffset ? 0 : shot + 1,
            [HeaderKeys.Ep] = IsZeroOffset ? 0 : shot + 1,
            [HeaderKeys.Tracf] = IsZeroOffset ? 0 : channel + 1,
            [HeaderKeys.Scalco] = 1,
            [HeaderKeys.Sx] = Math.Round(source.X, 4),
            [HeaderKeys.Sy] = Math.Round(source.Y, 4),
            [HeaderKeys.Gx] = Math.Round(receiver.X, 4),
            [HeaderKeys.Gy] = Math.Round(receiver.Y, 4),
            [HeaderKeys.Cdpx] = Math.Round((source.X + receiver.X) / 2, 4),
            [HeaderKeys.Cdpy] = Math.Round((source.Y + receiver.Y) / 2, 4),
            [HeaderKeys.Sdepth] = Math.Round(source.Z, 4),
            [HeaderKeys.Gelev] = -Math.Round(receiver.Z, 4),
        };
        new SurveyLayout().Assign(header, shot, channel);
        return header;
    }
}
