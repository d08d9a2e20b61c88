namespace Helicon.Data;

internal static class Gathers
{
    /// <summary>Splits traces wherever a key changes. With no keys there is one gather.</summary>
    public static IEnumerable<List<Trace>> Split(IEnumerable<Trace> traces, IReadOnlyList<HeaderKey> keys) =>
        Split(traces, keys, trace => trace.Header, trace => TraceConditions.Of(trace) == TraceCondition.Live);

    /// <summary>The same for anything that stands for a trace. Few are asked whether they are live.</summary>
    public static IEnumerable<List<T>> Split<T>(IEnumerable<T> traces, IReadOnlyList<HeaderKey> keys, Func<T, TraceHeader> header, Func<T, bool> isLive)
    {
        // Dead traces with blank keys wait here until the next named trace shows where they belong.
        List<T> gather = [], wiped = [];
        TraceHeader? named = null;
        foreach (T trace in traces)
        {
            if (keys.Count > 0 && SurveyGeometry.IsBlank(header(trace), keys) && !isLive(trace))
            {
                wiped.Add(trace);
                continue;
            }

            if (named is not null && keys.Any(key => header(trace)[key] != named[key]))
            {
                int leading = Math.Min(wiped.Count, ChannelsMissingBefore(header(trace), gather.ConvertAll(member => header(member))));
                foreach (List<T> finished in Closed(gather, wiped[..^leading]))
                {
                    yield return finished;
                }

                (gather, wiped) = ([], wiped[^leading..]);
            }

            gather.AddRange(wiped);
            gather.Add(trace);
            (named, wiped) = (header(trace), wiped.Count > 0 ? [] : wiped);
        }

        foreach (List<T> finished in Closed(gather, wiped))
        {
            yield return finished;
        }
    }

    /// <summary>A few wiped traces are the end of a gather; as many as half its length are a gather that was lost.</summary>
    private static IEnumerable<List<T>> Closed<T>(List<T> gather, List<T> wiped) =>
        (2 * wiped.Count < gather.Count ? new[] { gather.Concat(wiped).ToList() } : [gather, wiped]).Where(traces => traces.Count > 0);

    /// <summary>How many channels into its gather a trace is, if that gather is numbered as the one before.</summary>
    private static int ChannelsMissingBefore(TraceHeader header, List<TraceHeader> previous)
    {
        (int Index, double Channel)[] numbered = [.. previous.Select((trace, index) => (index, trace[HeaderKeys.Tracf])).Where(entry => entry.Item2 != 0).Take(2)];
        return numbered is [var a, var b] && a.Channel != b.Channel
            ? (int)Math.Clamp(a.Index + ((header[HeaderKeys.Tracf] - a.Channel) * (b.Index - a.Index) / (b.Channel - a.Channel)), 0, previous.Count)
            : 0;
    }
}
