namespace Helicon.Data;

internal static class Gathers
{
    /// <summary>Splits traces wherever a key changes. With no keys there is one gather.</summary>
    public static IEnumerable<List<Trace>> Split(IEnumerable<Trace> traces, IReadOnlyList<HeaderKey> keys)
    {
        // Dead traces with blank keys wait here until the next named trace shows where they belong.
        List<Trace> gather = [], wiped = [];
        TraceHeader? named = null;
        foreach (Trace trace in traces)
        {
            if (keys.Count > 0 && SurveyGeometry.IsBlank(trace.Header, keys) && TraceConditions.Of(trace) != TraceCondition.Live)
            {
                wiped.Add(trace);
                continue;
            }

            if (named is not null && keys.Any(key => trace.Header[key] != named[key]))
            {
                int leading = Math.Min(wiped.Count, ChannelsMissingBefore(trace.Header, gather));
                foreach (List<Trace> finished in Closed(gather, wiped[..^leading]))
                {
                    yield return finished;
                }

                (gather, wiped) = ([], wiped[^leading..]);
            }

            gather.AddRange(wiped);
            gather.Add(trace);
            (named, wiped) = (trace.Header, wiped.Count > 0 ? [] : wiped);
        }

        foreach (List<Trace> finished in Closed(gather, wiped))
        {
            yield return finished;
        }
    }

    /// <summary>A few wiped traces are the end of a gather; as many as half its length are a gather that was lost.</summary>
    private static IEnumerable<List<Trace>> Closed(List<Trace> gather, List<Trace> wiped) =>
        (2 * wiped.Count < gather.Count ? new[] { gather.Concat(wiped).ToList() } : [gather, wiped]).Where(traces => traces.Count > 0);

    /// <summary>How many channels into its gather a trace is, if that gather is numbered as the one before.</summary>
    private static int ChannelsMissingBefore(TraceHeader header, List<Trace> previous)
    {
        (int Index, double Channel)[] numbered = [.. previous.Select((trace, index) => (index, trace.Header[HeaderKeys.Tracf])).Where(entry => entry.Item2 != 0).Take(2)];
        return numbered is [var a, var b] && a.Channel != b.Channel
            ? (int)Math.Clamp(a.Index + ((header[HeaderKeys.Tracf] - a.Channel) * (b.Index - a.Index) / (b.Channel - a.Channel)), 0, previous.Count)
            : 0;
    }
}
