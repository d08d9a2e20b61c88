using Helicon.Data;

namespace Helicon.Flows.Streams;

/// <summary>The traces of one midpoint.</summary>
/// <param name="Keys">The keys that they share; none for a row of a grid.</param>
/// <param name="Place">The values of the keys, or for a grid the row's number as its position.</param>
/// <param name="Traces">Those that are not auxiliary.</param>
/// <param name="First">The number of such traces that came before.</param>
internal sealed record MidpointGather(HeaderKey[] Keys, (double Line, double Position) Place, List<Trace> Traces, long First);

/// <summary>Divides a stream into midpoint gathers, sorting it first if its start shows that it needs that.</summary>
internal static class MidpointGathers
{
    private const int Examined = 600;

    public static IEnumerable<MidpointGather> Of(TraceStream stream, HeaderKey[]? given)
    {
        using IEnumerator<Trace> source = stream.Traces().Where(trace => TraceConditions.Of(trace.Header) != TraceCondition.Auxiliary).GetEnumerator();
        IEnumerable<Trace> Rest()
        {
            while (source.MoveNext())
            {
                yield return source.Current;
            }
        }

        Trace[] start = [.. Rest().Take(Examined)];
        TraceHeader[] headers = start.Length > 0 ? Array.ConvertAll(start, trace => trace.Header) : throw stream.Error("there are no traces.");
        HeaderKey[] keys = given ?? (stream.HasHeaders ? MidpointKeys.Of(headers) : []);
        (double, double)[] places = [.. start.Where(trace => !IsWiped(trace, keys)).Select(trace => trace.Header.Place(keys))];
        int runs = places.Where((place, index) => index == 0 || place != places[index - 1]).Count();
        if (given is null && runs == 1 && keys.Length > 0 && places[0] == default && headers.DistinctBy(header => header[HeaderKeys.Fldr]).Count() > 1)
        {
            stream.Warn("cdp is zero, so the traces of different shots are taken as one gather. Number the midpoints with the bin command, or give --keys.");
        }

        IEnumerable<Trace> traces = start.Concat(Rest());
        if (runs > places.Distinct().Count() || (runs > Examined * 2 / 3 && keys.Length > 0))
        {
            traces = TraceSorting.Sort(stream.With(traces), new([.. keys.Select(key => new SortKey(key))]) { Memory = TraceSorting.Share(stream) }).Traces();
        }

        int row = !stream.HasHeaders && given is null && stream.Layout.Space is [.., var last] ? last.Length : int.MaxValue;
        foreach (MidpointGather gather in Runs(stream, traces, keys, row))
        {
            yield return gather;
        }
    }

    /// <summary>The live traces of some gathers as one grid, and their offsets.</summary>
    public static (Grid Data, double[] Offsets)? Load(IEnumerable<MidpointGather> gathers, TraceStream stream)
    {
        TracePlaces places = stream.Places;
        (Trace Trace, double Offset)[] live = [.. gathers.SelectMany(gather => gather.Traces.Select((trace, index) => (trace, places.Offset(trace.Header, gather.First + index))))
            .Where(entry => TraceConditions.Of(entry.trace) == TraceCondition.Live)];
        if (live.Length == 0)
        {
            return null;
        }

        Axis time = CommonTime(live.Select(entry => entry.Trace), stream);
        var data = new Grid([new(live.Length), time], GC.AllocateUninitializedArray<float>(new Shape(live.Length, time.Length).Count));
        foreach ((int index, (Trace trace, _)) in live.Index())
        {
            trace.Samples.CopyTo(data.Trace(index));
        }

        return (data, Array.ConvertAll(live, entry => entry.Offset));
    }

    public static Axis CommonTime(IEnumerable<Trace> traces, TraceStream stream) =>
        stream.Places is var places && traces.Select(trace => places.Time(trace.Header, places.Axis)).Distinct().Take(2).ToArray() is [var time]
            ? time
            : throw stream.Error("the traces of a gather start at different times. Line them up with select --time.");

    /// <summary>A dead trace whose keys are blank belongs to no gather.</summary>
    private static bool IsWiped(Trace trace, HeaderKey[] keys) => keys.Length > 0 && trace.Header.Place(keys) == default && TraceConditions.Of(trace) != TraceCondition.Live;

    private static IEnumerable<MidpointGather> Runs(TraceStream stream, IEnumerable<Trace> traces, HeaderKey[] keys, int row)
    {
        HashSet<(double, double)> seen = [];
        (MidpointGather? gather, long count) = (null, 0);
        foreach (Trace trace in traces.Where(trace => !IsWiped(trace, keys)))
        {
            (double, double) place = keys.Length > 0 ? trace.Header.Place(keys) : (0, (count / row) + 1);
            if (place != gather?.Place)
            {
                if (gather is not null)
                {
                    yield return gather;
                }

                gather = seen.Add(place) ? new(keys, place, [], count) : throw stream.Error(
                    $"{string.Join(", ", keys.Select(key => $"{key} {trace.Header[key]}"))} comes again at trace {count + 1}. Put the traces in order first, with sort --keys {string.Join(',', keys.AsEnumerable())}.");
            }

            gather!.Traces.Add(trace);
            count++;
        }

        yield return gather ?? throw stream.Error("no trace is live.");
    }
}
