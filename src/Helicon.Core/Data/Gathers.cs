namespace Helicon.Data;

internal static class Gathers
{
    /// <summary>
    /// Splits traces wherever a key changes. A trace that is not live and has blank keys stays with the gather that
    /// it is found in. With no keys there is one gather.
    /// </summary>
    public static IEnumerable<List<Trace>> Split(IEnumerable<Trace> traces, IReadOnlyList<HeaderKey> keys)
    {
        List<Trace> gather = [];
        TraceHeader? named = null;
        foreach (Trace trace in traces)
        {
            if (keys.Count > 0 && !(SurveyGeometry.IsBlank(trace.Header, keys) && TraceConditions.Of(trace) != TraceCondition.Live))
            {
                if (named is not null && keys.Any(key => trace.Header[key] != named[key]))
                {
                    yield return gather;
                    gather = [];
                }

                named = trace.Header;
            }

            gather.Add(trace);
        }

        if (gather.Count > 0)
        {
            yield return gather;
        }
    }
}
