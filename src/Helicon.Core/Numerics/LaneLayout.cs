using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Moves rows of numbers into and out of the layout with one row in each vector lane.</summary>
internal static class LaneLayout
{
    /// <summary>The number of vectors that hold <paramref name="count"/> numbers.</summary>
    public static int Groups(int count) => (count + Lanes.Count - 1) / Lanes.Count;

    public static Span<float> Floats(Span<Lanes> vectors) => MemoryMarshal.Cast<Lanes, float>(vectors);

    /// <summary>Puts each row, as long as <paramref name="vectors"/>, in its own lane. Spare lanes keep their values.</summary>
    public static void Interleave(ReadOnlySpan<float> rows, Span<Lanes> vectors)
    {
        Span<float> cells = Floats(vectors);
        int tiled = Tiled(rows.Length, vectors.Length);
        for (int j = 0; j < tiled; j += Transposition.Size)
        {
            Transposition.Tile(rows[j..], vectors.Length, cells[(j * Lanes.Count)..], Lanes.Count);
        }

        for (int lane = 0; lane * vectors.Length < rows.Length; lane++)
        {
            ReadOnlySpan<float> row = rows.Slice(lane * vectors.Length, vectors.Length);
            for (int j = tiled; j < row.Length; j++)
            {
                cells[(j * Lanes.Count) + lane] = row[j];
            }
        }
    }

    /// <summary>Puts the window of a trace that starts at first + lane · hop in each lane, with zeros beyond the trace's ends.</summary>
    public static void Windows(ReadOnlySpan<float> trace, int first, int hop, Span<Lanes> vectors)
    {
        vectors.Clear();
        Span<float> cells = Floats(vectors);
        for (int lane = 0, start = first; lane < Lanes.Count; lane++, start += hop)
        {
            for (int j = Math.Max(0, -start), end = Math.Min(vectors.Length, trace.Length - start); j < end; j++)
            {
                cells[(j * Lanes.Count) + lane] = trace[start + j];
            }
        }
    }

    /// <summary>Puts each complex number in its own lane, and zeros in spare lanes.</summary>
    public static void Pack(ReadOnlySpan<Complex32> values, ref Pair pair)
    {
        pair = default;
        Span<float> cells = MemoryMarshal.Cast<Pair, float>(new Span<Pair>(ref pair));
        for (int lane = 0; lane < values.Length; lane++)
        {
            (cells[lane], cells[Lanes.Count + lane]) = (values[lane].Real, values[lane].Imaginary);
        }
    }

    /// <summary>The inverse of <see cref="Pack"/>.</summary>
    public static void Unpack(ref Pair pair, Span<Complex32> values)
    {
        Span<float> cells = MemoryMarshal.Cast<Pair, float>(new Span<Pair>(ref pair));
        for (int lane = 0; lane < values.Length; lane++)
        {
            values[lane] = new(cells[lane], cells[Lanes.Count + lane]);
        }
    }

    /// <summary>The inverse of <see cref="Interleave"/>.</summary>
    public static void Separate(ReadOnlySpan<Lanes> vectors, Span<float> rows)
    {
        ReadOnlySpan<float> cells = MemoryMarshal.Cast<Lanes, float>(vectors);
        int tiled = Tiled(rows.Length, vectors.Length);
        for (int j = 0; j < tiled; j += Transposition.Size)
        {
            Transposition.Tile(cells[(j * Lanes.Count)..], Lanes.Count, rows[j..], vectors.Length);
        }

        for (int lane = 0; lane * vectors.Length < rows.Length; lane++)
        {
            Span<float> row = rows.Slice(lane * vectors.Length, vectors.Length);
            for (int j = tiled; j < row.Length; j++)
            {
                row[j] = cells[(j * Lanes.Count) + lane];
            }
        }
    }

    /// <summary>How much of each row can be moved in whole tiles.</summary>
    private static int Tiled(int values, int length) => Transposition.IsFast && values == Transposition.Size * length ? length & -Transposition.Size : 0;
}
