namespace Helicon.Data;

internal static class MidpointKeys
{
    /// <summary>The keys that name a midpoint: iline and xline where some headers show them to do so, and otherwise cdp.</summary>
    public static HeaderKey[] Of(IReadOnlyCollection<TraceHeader> headers)
    {
        HeaderKey[] lines = [HeaderKeys.Iline, HeaderKeys.Xline];
        int cells = headers.DistinctBy(header => (header[lines[0]], header[lines[1]])).Count(), midpoints = headers.DistinctBy(header => header[HeaderKeys.Cdp]).Count();
        bool numbered = lines.All(key => headers.Any(header => header[key] != 0) && !headers.Any(header => header.HoldsSuFloat(key)));
        return numbered && (cells == midpoints || headers.All(header => header[HeaderKeys.Cdp] == 0)) ? lines : [HeaderKeys.Cdp];
    }

    /// <summary>The values of one or two keys; with one, the line is 0.</summary>
    public static (double Line, double Position) Place(this TraceHeader header, IReadOnlyList<HeaderKey> keys) =>
        (keys.Count > 1 ? header[keys[0]] : 0, keys.Count > 0 ? header[keys[^1]] : 0);
}
