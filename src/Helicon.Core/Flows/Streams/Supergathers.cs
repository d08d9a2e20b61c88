using Helicon.Data;
using Helicon.Formats;
using Helicon.Moveout;

namespace Helicon.Flows.Streams;

/// <summary>Neighbouring midpoints that are analysed together.</summary>
internal sealed record Supergather(List<MidpointGather> Gathers)
{
    /// <summary>The gather nearest the centre of the traces.</summary>
    public MidpointGather Middle => Gathers.MinBy(gather => Math.Abs(gather.Place.Position - Centre))!;

    private double Centre => Gathers.Sum(gather => gather.Place.Position * gather.Traces.Count) / Gathers.Sum(gather => gather.Traces.Count);
}

/// <summary>Velocity analysis of a stream.</summary>
/// <param name="Keys">The keys of a gather; null to find them.</param>
/// <param name="Width">How many consecutive midpoint numbers a supergather spans.</param>
/// <param name="Every">The step in midpoint number, and in 3-D in line number, from one supergather to the next.</param>
/// <param name="Options">The window and the mute.</param>
internal sealed record Supergathers(HeaderKey[]? Keys, int Width, int Every, SemblanceOptions Options)
{
    /// <summary>A trace for each velocity, for each supergather.</summary>
    public TraceStream Panels(TraceStream input, Axis velocities)
    {
        input.Layout.RequireReal(input.Name);
        IEnumerable<Trace> Traces()
        {
            long count = 0;
            foreach ((Supergather group, Grid? panel) in Each(input, (data, offsets) => Semblance.Scan(data, offsets, velocities, Options with { Threads = 1 })))
            {
                TraceHeader model = StackStage.HeaderOf(group.Middle, group.Middle.Traces, 0);
                for (int row = 0; row < velocities.Length; row++)
                {
                    TraceHeader header = model.Copy();
                    header[HeaderKeys.Tracl] = header[HeaderKeys.Tracr] = ++count;
                    (header[HeaderKeys.Tracf], header[HeaderKeys.Offset], header[HeaderKeys.Trid]) = (row + 1, velocities.At(row), 1);
                    yield return new(header, panel?.Trace(row).ToArray() ?? new float[input.Layout.Values]);
                }
            }
        }

        _ = Signal.Gains.HalfWindow(Options.Window ?? 2 * input.Time.Interval, input.Time);
        TraceLayout layout = input.Layout.ForNewSamples();
        return input.With(Traces()) with { Layout = layout with { Space = [velocities], Spacing = null, Segy = layout.Segy?.WithEnsembleTraces(velocities.Length) }, Count = null };
    }

    public VelocityField Pick(TraceStream input, ValueRange? velocities)
    {
        input.Layout.RequireReal(input.Name);
        (List<LocatedVelocity> picks, HeaderKey[] keys, int blank) = ([], [], 0);
        foreach ((Supergather group, VelocityFunction? function) in Each(input, (data, offsets) => VelocityPicking.Pick(data, offsets, velocities, Options with { Threads = 1 })))
        {
            ((double line, double position), keys, blank) = (group.Middle.Place, group.Middle.Keys is [] ? [HeaderKeys.Cdp] : group.Middle.Keys, blank + (function is null ? 1 : 0));
            picks.AddRange(function is null ? [] : [new(keys.Length > 1 ? [line, position] : [position], function)]);
        }

        input.Context.Warnings.AddRange(blank > 0 && picks.Count > 0 ? [$"{input.Name}: {Spelling.Count(blank, "supergather")} gave no pick."] : []);
        return picks.Count > 0
            ? VelocityPicking.Reconcile(new(keys, picks))
            : throw input.Error("no reflection with measurable moveout is found. Check the offsets and --velocities, and look at the output of semblance.");
    }

    private IEnumerable<(Supergather Group, T? Result)> Each<T>(TraceStream input, Func<Grid, double[], T?> analyse)
        where T : class
    {
        bool hasOffsets = false;
        foreach ((Supergather, T?) done in input.Context.Workers.InOrder(Groups(input), group => SeismicDataException.In(input.Name, () =>
        {
            (Grid Data, double[] Offsets)? live = MidpointGathers.Load(group.Gathers, input);
            _ = live?.Offsets.Any(offset => offset != 0) == true && (hasOffsets = true);
            return (group, live is var (data, offsets) ? analyse(data, offsets) : null);
        })))
        {
            yield return done;
        }

        _ = hasOffsets ? 0 : throw input.Error("the offsets are zero on all live traces. Set them with the geometry command.");
    }

    private IEnumerable<Supergather> Groups(TraceStream input)
    {
        (List<MidpointGather> group, (double, double) current, (double Line, double Position)? origin) = ([], default, null);
        foreach (MidpointGather gather in MidpointGathers.Of(input, Keys))
        {
            // Each line counts from its own first midpoint, and the lines from the first that is analysed.
            (double line, double position) = gather.Place;
            if (origin is null || Math.Abs(line - origin.Value.Line) >= Every)
            {
                origin = gather.Place;
            }

            double steps = Math.Abs(position - origin.Value.Position);
            if (line != origin.Value.Line || steps % Every >= Width)
            {
                continue;
            }

            if (group.Count > 0 && current != (line, Math.Floor(steps / Every)))
            {
                yield return new(group);
                group = [];
            }

            current = (line, Math.Floor(steps / Every));
            group.Add(gather);
        }

        yield return new(group);
    }
}
