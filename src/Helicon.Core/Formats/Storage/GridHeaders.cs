using Helicon.Data;

namespace Helicon.Formats.Storage;

/// <summary>Makes trace headers for formats that have axes instead.</summary>
internal static class GridHeaders
{
    public static TraceHeader For(long trace, TraceLayout layout)
    {
        var header = new TraceHeader();
        void Set(HeaderKey key, double value, double limit = int.MaxValue) => header[key] = Math.Abs(value) <= limit ? value : 0;
        Set(HeaderKeys.Tracl, trace + 1);
        Set(HeaderKeys.Tracr, trace + 1);
        Set(HeaderKeys.Trid, 1);
        Set(HeaderKeys.Scalco, 1);
        Set(HeaderKeys.Ns, layout.Time.Length, ushort.MaxValue);
        Set(HeaderKeys.Dt, layout.Time.Step * 1e6 ?? 0, ushort.MaxValue);
        Set(HeaderKeys.Delrt, layout.Time.Origin * 1000, short.MaxValue * 1e4);
        IReadOnlyList<Axis> space = layout.Space;
        (long line, long position) = Math.DivRem(trace, space.Count > 0 ? space[^1].Length : long.MaxValue);
        Set(HeaderKeys.Cdp, trace + 1);
        if ((space.Count > 0 ? space[^1].Step : layout.Spacing) is { } step)
        {
            Set(HeaderKeys.Cdpx, (space.Count > 0 ? space[^1].Origin : 0) + (position * step));
        }

        if (space.Count > 1)
        {
            Set(HeaderKeys.Iline, (line % space[^2].Length) + 1);
            Set(HeaderKeys.Xline, position + 1);
            Set(HeaderKeys.Cdpy, space[^2].Origin + (line % space[^2].Length * space[^2].Step) ?? 0);
            Set(HeaderKeys.Fldr, space.Count > 2 ? (line / space[^2].Length) + 1 : 0);
        }

        return header;
    }
}
