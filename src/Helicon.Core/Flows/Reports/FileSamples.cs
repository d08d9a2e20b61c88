using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows.Reports;

/// <summary>Takes evenly spaced gathers or lines from files, reading only the headers around each.</summary>
internal static class FileSamples
{
    private static readonly HeaderKey[] Numbers = [HeaderKeys.Tracl, HeaderKeys.Tracr, HeaderKeys.Fldr, HeaderKeys.Tracf];

    /// <summary>For files that have the same traces in the same order.</summary>
    public static IEnumerable<Sample> Paired(TraceReader input, TraceReader output, IReadOnlyList<HeaderKey>? keys, SampleRoom room) =>
        Windows(input, keys, room).Select(window => new Sample(window.Title, window.Read(input, input.Layout.Time), window.Read(output, input.Layout.Time)));

    /// <summary>For files that do not, as shots and their stack. Each is sampled by its own arrangement.</summary>
    public static IEnumerable<Sample> Apart(TraceReader input, TraceReader output, SampleRoom room)
    {
        (Window[] before, Window[] after) = (Windows(input, null, room), Windows(output, null, room));

        // The file with fewer windows repeats them, so there must be room for that many of its own.
        int count = Math.Min(Math.Min(before.Length, after.Length) == 0 ? 0 : Math.Max(before.Length, after.Length), Math.Min(Room(before, input), Room(after, output)));
        int Room(Window[] windows, TraceReader file) => room.Most(file, windows.Select(window => window.Count));
        return SampleRoom.Spread(before.Length, count).Zip(SampleRoom.Spread(after.Length, count), (one, other) =>
            new Sample($"{before[one].Title} before; {after[other].Title} after", before[one].Read(input, input.Layout.Time), after[other].Read(output, output.Layout.Time)));
    }

    /// <summary>Whether two files seem to have the same traces at the same times.</summary>
    public static bool Correspond(TraceReader input, TraceReader output)
    {
        (Axis one, Axis other) = (input.Layout.Time, output.Layout.Time);
        bool haveHeaders = input.Format.StoresHeaders() && output.Format.StoresHeaders();
        return input.Count == output.Count && input.Layout.Values == output.Layout.Values
            && Math.Abs(((one.Step / other.Step) ?? 1) - 1) < 1e-4 && Math.Abs(one.Origin - other.Origin) < 1e-3
            && SampleRoom.Spread(haveHeaders ? input.Count!.Value : 0).All(index => Numbers.All(key => input.ReadHeader(index)[key] == output.ReadHeader(index)[key]));
    }

    /// <summary>Words the values of some keys, as in "fldr 7, ".</summary>
    public static string Naming(TraceHeader header, IEnumerable<HeaderKey> keys) => string.Concat(keys.Select(key => $"{key.Name} {header[key]}, "));

    private static Window[] Windows(TraceReader file, IReadOnlyList<HeaderKey>? keys, SampleRoom room)
    {
        long count = file.Count!.Value;
        IReadOnlyList<HeaderKey> shared = keys is null && file.Layout.Space.Count > 0 ? [] : SharedByLines(file, keys);
        long fixedLength = keys is null && file.Layout.Space is [.., Axis last] ? last.Length : count;
        Window Around(long index)
        {
            TraceHeader header = file.ReadHeader(index);
            (long first, long end) = shared.Count > 0 ? (index, index + 1) : (index - (index % fixedLength), Math.Min(count, index - (index % fixedLength) + fixedLength));
            bool Belongs(long other) => shared.Count > 0 && other >= 0 && other < count && file.ReadHeader(other) is var next && shared.All(key => next[key] == header[key]);
            while (Belongs(first - 1))
            {
                first--;
            }

            while (Belongs(end))
            {
                end++;
            }

            (long skipped, int traces) = room.Window(file, end - first, index - first);
            first += skipped;
            return new($"{Naming(header, shared)}traces {first + 1} to {first + traces}{SampleRoom.Cut(file)}", first, traces);
        }

        Window[] windows = [.. SampleRoom.Spread(count).Select(Around).Distinct()];
        return [.. SampleRoom.Spread(windows.Length, Math.Min(windows.Length, room.Most(file, windows.Select(window => window.Count)))).Select(index => windows[index])];
    }

    /// <summary>The keys that stay the same along a gather, or along a line of a cube.</summary>
    private static IReadOnlyList<HeaderKey> SharedByLines(TraceReader file, IReadOnlyList<HeaderKey>? keys)
    {
        var geometry = SurveyGeometry.Detect(file.ReadHeaders(), keys);
        TraceHeader[] early = [.. file.ReadHeaders().Take(100)];
        return geometry.Kind == SurveyKind.Gathers ? geometry.Keys
            : [.. geometry.Keys.OrderBy(key => early.Zip(early.Skip(1)).Count(pair => pair.First[key] != pair.Second[key])).SkipLast(1)];
    }

    private sealed record Window(string Title, long First, int Count)
    {
        public Grid Read(TraceReader file, Axis time) =>
            SampleRoom.Read(file, [.. Enumerable.Range(0, Count).Select(trace => First + trace)], new(Count, 1, First + 1, "Trace"), time);
    }
}
