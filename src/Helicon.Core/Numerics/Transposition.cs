using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Helicon.Numerics;

/// <summary>Turns tiles of eight by eight numbers in registers.</summary>
internal static class Transposition
{
    public const int Size = 8;

    public static bool IsFast => Avx.IsSupported && Lanes.Count == Size;

    /// <summary>Adds the transpose of a matrix that has so many rows.</summary>
    public static void Add(ReadOnlySpan<float> matrix, int rows, Span<float> sum)
    {
        // Strips of a cache line's width keep both sides in the cache.
        const int Strip = 16;
        for (int first = 0, columns = matrix.Length / rows; first < columns; first += Strip)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int column = first; column < Math.Min(columns, first + Strip); column++)
                {
                    sum[(column * rows) + row] += matrix[(row * columns) + column];
                }
            }
        }
    }

    /// <summary>Writes the columns of the tile at the start of <paramref name="from"/> as the rows of the one at the start of <paramref name="to"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Tile(ReadOnlySpan<float> from, int fromStride, Span<float> to, int toStride)
    {
        fixed (float* source = from[..((7 * fromStride) + Size)], target = to[..((7 * toStride) + Size)])
        {
            for (int half = 0; half < Size; half += 4)
            {
                float* cells = source + half, rows = target + (half * toStride);
                Vector256<float> a = Halves(cells, fromStride), b = Halves(cells + fromStride, fromStride);
                Vector256<float> c = Halves(cells + (2 * fromStride), fromStride), d = Halves(cells + (3 * fromStride), fromStride);
                (Vector256<float> lowAb, Vector256<float> highAb) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
                (Vector256<float> lowCd, Vector256<float> highCd) = (Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
                Avx.Shuffle(lowAb, lowCd, 0x44).Store(rows);
                Avx.Shuffle(lowAb, lowCd, 0xEE).Store(rows + toStride);
                Avx.Shuffle(highAb, highCd, 0x44).Store(rows + (2 * toStride));
                Avx.Shuffle(highAb, highCd, 0xEE).Store(rows + (3 * toStride));
            }
        }
    }

    /// <summary>Four cells of a row, and the four that lie four rows below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<float> Halves(float* cells, int stride) => Vector256.Create(Vector128.Load(cells), Vector128.Load(cells + (4 * stride)));
}
