using Helicon.Data;
using Helicon.Formats;

namespace Helicon.Flows.Reports;

/// <summary>
/// Takes lines of an interpolation's output, with the input spread onto the same positions. They are spaced evenly over the restored
/// traces, and always include the place of least confidence, so that the choice cannot flatter.
/// </summary>
internal static class RestoredSamples
{
    public static IEnumerable<Sample> Of(RestorationMap map, TraceReader input, TraceReader output, SampleRoom room)
    {
        OutputLines lines = map.Lines;
        (int Line, int First, int Count) WindowOf(MapCell cell) =>
            room.Window(output, lines.LengthOf(cell.Line), cell.Position) is var (first, count) ? (cell.Line, (int)first, count) : default;
        bool hasRestored = map.Cells.Any(cell => cell.Restored > 0);
        (int Line, int First, int Count)[] all = [.. map.Cells.Where(cell => (hasRestored ? cell.Restored : cell.Traces) > 0).Select(WindowOf).Distinct().Order()];
        (int Line, int First, int Count)[] weakest = [.. map.Cells.Where(cell => cell.Scored > 0).OrderBy(cell => cell.MeanConfidence).Take(1).Select(WindowOf)];
        (int Line, int First, int Count)[] others = [.. all.Except(weakest)];
        int spaced = Math.Min(others.Length, room.Most(output, all.Select(window => window.Count)) - weakest.Length);

        Func<int, int, (long Output, long Input)> trace = lines.Tracer();
        foreach ((int line, int first, int count) in SampleRoom.Spread(others.Length, spaced).Select(index => others[index]).Concat(weakest).Order())
        {
            (long Output, long Input)[] traces = [.. Enumerable.Range(first, count).Select(position => trace(line, position))];
            string name = (lines.Count > 1 ? $"{(lines.AreGathers ? "gather" : "line")} {line + 1} of {lines.Count}, " : "")
                + (output.Format.StoresHeaders() ? FileSamples.Naming(output.ReadHeader(traces[0].Output), lines.Keys) : "");
            string remark = others.Length > 0 && weakest.Contains((line, first, count)) ? " (has the lowest confidence)" : "";
            var across = new Axis(count, 1, first + 1, lines.Count == 1 ? "Trace" : lines.AreGathers ? "Trace in the gather" : "Trace in the line");
            yield return new(
                $"{name}output traces {traces[0].Output + 1} to {traces[^1].Output + 1}{SampleRoom.Cut(input)}{remark}",
                SampleRoom.Read(input, Array.ConvertAll(traces, pair => pair.Input), across, input.Layout.Time),
                SampleRoom.Read(output, Array.ConvertAll(traces, pair => pair.Output), across, input.Layout.Time))
            { Place = (line, first) };
        }
    }
}
