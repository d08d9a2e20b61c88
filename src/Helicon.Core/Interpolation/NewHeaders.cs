using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>Makes the headers of traces that the input did not have, from those around them.</summary>
internal static class NewHeaders
{
    /// <summary>The value of <c>duse</c> on a restored trace. SEG-Y defines only 1, production, and 2, test.</summary>
    public const int RestoredMark = 3;

    // Positions and numbers go on in a straight line beyond the last header; ground and timing values stay level there.
    private static readonly HeaderKey[] Positions = Keys("offset sx sy gx gy cdpx cdpy sp");
    private static readonly HeaderKey[] Surroundings = Keys("gelev selev sdepth gdel sdel swdep gwdep wevel swevel sut gut sstat gstat tstat muts mute");

    /// <summary>Fills the null cells of a grid of headers, of which at least one must be given.</summary>
    /// <param name="cells">The headers.</param>
    /// <param name="shape">One or two spatial axes.</param>
    /// <param name="numbers">The keys that number the traces.</param>
    public static void Fill(TraceHeader?[] cells, Shape shape, IReadOnlyList<HeaderKey> numbers)
    {
        if (Array.IndexOf(cells, null) < 0)
        {
            return;
        }

        TraceHeader[] given = [.. cells.OfType<TraceHeader>()];
        HeaderKey[] keys =
            [.. numbers.Concat(Positions).Concat(Surroundings).Distinct()
                .Where(key => given.Any(header => header[key] != given[0][key] && !header.HoldsSuFloat(key)))];
        Cell?[] filled = [.. cells.Select(header => header is null ? null : new Cell(header, [.. keys.Select(key => header[key])]))];
        int width = shape.Samples, lines = shape.Traces;

        // Interpolation along both axes comes before any extrapolation, and a lone header is copied last of all.
        foreach (Reach reach in (ReadOnlySpan<Reach>)[Reach.Between, Reach.Between, Reach.Beyond, Reach.Beyond, Reach.Copy])
        {
            for (int line = 0; line < lines; line++)
            {
                FillRow(filled, line * width, 1, width, keys, reach);
            }

            for (int trace = 0; trace < width && lines > 1; trace++)
            {
                FillRow(filled, trace, width, lines, keys, reach);
            }
        }

        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] ??= Make(filled[cell]!, keys);
        }
    }

    private static HeaderKey[] Keys(string names) => [.. names.Split(' ').Select(name => HeaderKeys.Find(name)!)];

    private static void FillRow(Cell?[] cells, int first, int stride, int count, HeaderKey[] keys, Reach reach)
    {
        Cell? At(int position) => cells[first + (position * stride)];
        int[] have = [.. Enumerable.Range(0, count).Where(position => At(position) is not null)];
        for (int position = 0, next = 0; position < count && have.Length > (reach == Reach.Copy ? 0 : 1); position++)
        {
            next += next < have.Length && have[next] == position ? 1 : 0;
            bool inside = next > 0 && next < have.Length;
            if (At(position) is not null || (!inside && reach == Reach.Between))
            {
                continue;
            }

            // Extrapolating from the two ends, and not the two nearest, keeps rounding in the headers from growing.
            (int a, int b) = inside ? (have[next - 1], have[next]) : (have[0], have[^1]);
            Cell from = At(a)!, to = At(b)!;
            double share = a == b ? 0 : (position - a) / (double)(b - a);
            cells[first + (position * stride)] = new(
                share <= 0.5 ? from.Nearest : to.Nearest,
                [.. keys.Select((key, k) => double.Lerp(from.Values[k], to.Values[k], Surroundings.Contains(key) ? Math.Clamp(share, 0, 1) : share))]);
        }
    }

    private static TraceHeader Make(Cell cell, HeaderKey[] keys)
    {
        TraceHeader header = cell.Nearest.Copy();
        for (int k = 0; k < keys.Length; k++)
        {
            // Rounding to what the scalar can hold keeps one scalar through the file, so that stored words can be compared.
            double unit = header.Resolution(keys[k]);
            header[keys[k]] = keys[k].Format.IsInteger() ? Math.Round(cell.Values[k] / unit, MidpointRounding.AwayFromZero) * unit : cell.Values[k];
        }

        return header;
    }

    private enum Reach
    {
        Between,
        Beyond,
        Copy,
    }

    /// <param name="Nearest">The header that supplies the words that are not interpolated.</param>
    /// <param name="Values">The value of each key.</param>
    private sealed record Cell(TraceHeader Nearest, double[] Values);
}
