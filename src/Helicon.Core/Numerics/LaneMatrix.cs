using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>A real matrix that multiplies a different vector in each lane.</summary>
internal sealed class LaneMatrix
{
    // Eight sums in flight hide the latency of a fused multiply-add.
    private const int Block = 8;
    private readonly float[] _blocks;

    /// <summary>Takes the elements row after row.</summary>
    public LaneMatrix(int rows, int columns, ReadOnlySpan<float> elements)
        : this(rows, columns, elements, columns, 1)
    {
    }

    private LaneMatrix(int rows, int columns, ReadOnlySpan<float> elements, int rowStride, int columnStride)
    {
        (Rows, Columns) = (rows, columns);
        _blocks = new float[(rows + Block - 1) / Block * Block * columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                _blocks[(((row / Block * columns) + column) * Block) + (row % Block)] = elements[(row * rowStride) + (column * columnStride)];
            }
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The transpose of the matrix that the constructor would make.</summary>
    public static LaneMatrix Transposed(int rows, int columns, ReadOnlySpan<float> elements) => new(columns, rows, elements, 1, columns);

    /// <summary>
    /// Multiplies each of <paramref name="count"/> vectors that lie one after another, and writes the results side by side:
    /// output[r · count + v] = Σ M[r, c] input[v · columns + c]. Doing this twice transforms both axes of a plane.
    /// </summary>
    public unsafe void MultiplyRows(ReadOnlySpan<Lanes> input, int count, int columns, Span<Lanes> output, int rows)
    {
        if (rows > Rows || columns > Columns || count * columns > input.Length || count * rows > output.Length)
        {
            throw new ArgumentException("The vectors do not fit the matrix.");
        }

        // Three vectors by four rows fill the sixteen registers, with seven loads to twelve multiplications. At the ends, the last is done again.
        fixed (Lanes* source = input, target = output)
        fixed (float* blocks = _blocks)
        {
            for (int v = 0; v < count; v += 3)
            {
                nint second = Math.Min(1, count - 1 - v), third = Math.Min(2, count - 1 - v), toSecond = second * columns, toThird = third * columns;
                for (int row = 0; row < rows; row += 4)
                {
                    float* m = blocks + ((row & -Block) * Columns) + (row & (Block - 1));
                    Lanes a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default, c0 = default, c1 = default, c2 = default, c3 = default;
                    for (Lanes* x = source + (v * columns), end = x + columns; x < end; x++, m += Block)
                    {
                        Lanes a = *x, b = x[toSecond], c = x[toThird], factor = new(m[0]);
                        a0 = Vector.MultiplyAddEstimate(factor, a, a0);
                        b0 = Vector.MultiplyAddEstimate(factor, b, b0);
                        c0 = Vector.MultiplyAddEstimate(factor, c, c0);
                        factor = new(m[1]);
                        a1 = Vector.MultiplyAddEstimate(factor, a, a1);
                        b1 = Vector.MultiplyAddEstimate(factor, b, b1);
                        c1 = Vector.MultiplyAddEstimate(factor, c, c1);
                        factor = new(m[2]);
                        a2 = Vector.MultiplyAddEstimate(factor, a, a2);
                        b2 = Vector.MultiplyAddEstimate(factor, b, b2);
                        c2 = Vector.MultiplyAddEstimate(factor, c, c2);
                        factor = new(m[3]);
                        a3 = Vector.MultiplyAddEstimate(factor, a, a3);
                        b3 = Vector.MultiplyAddEstimate(factor, b, b3);
                        c3 = Vector.MultiplyAddEstimate(factor, c, c3);
                    }

                    Lanes* y = target + (row * count) + v;
                    Store(y, second, third, a0, b0, c0);
                    if (row + 1 < rows)
                    {
                        Store(y + count, second, third, a1, b1, c1);
                    }

                    if (row + 2 < rows)
                    {
                        Store(y + (2 * count), second, third, a2, b2, c2);
                    }

                    if (row + 3 < rows)
                    {
                        Store(y + (3 * count), second, third, a3, b3, c3);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(Lanes* y, nint second, nint third, Lanes a, Lanes b, Lanes c)
        {
            *y = a;
            y[second] = b;
            y[third] = c;
        }
    }

    /// <summary>Sets output[r · outputStride] = Σ M[r, c] input[c · inputStride] over the first rows and columns.</summary>
    public void Multiply(ReadOnlySpan<Lanes> input, int inputStride, int columns, Span<Lanes> output, int outputStride, int rows)
    {
        if (rows > Rows || columns > Columns || (long)(columns - 1) * inputStride >= input.Length || (long)(rows - 1) * outputStride >= output.Length)
        {
            throw new ArgumentException("The vectors do not fit the matrix.");
        }

        ref Lanes first = ref MemoryMarshal.GetReference(input);
        nint end = (nint)columns * inputStride, step = outputStride;
        for (int row = 0; row < rows; row += Block)
        {
            ref float m = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_blocks), row * Columns);
            Lanes s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
            for (nint at = 0; at < end; at += inputStride)
            {
                Lanes x = Unsafe.Add(ref first, at);
                s0 = Vector.MultiplyAddEstimate(new Lanes(m), x, s0);
                s1 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 1)), x, s1);
                s2 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 2)), x, s2);
                s3 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 3)), x, s3);
                s4 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 4)), x, s4);
                s5 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 5)), x, s5);
                s6 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 6)), x, s6);
                s7 = Vector.MultiplyAddEstimate(new Lanes(Unsafe.Add(ref m, 7)), x, s7);
                m = ref Unsafe.Add(ref m, Block);
            }

            // In the last block, rows that do not exist land on the last one that does, which is then stored over them.
            ref Lanes y = ref Unsafe.Add(ref MemoryMarshal.GetReference(output), row * step);
            nint last = (rows - row - 1) * step;
            Unsafe.Add(ref y, Math.Min(7 * step, last)) = s7;
            Unsafe.Add(ref y, Math.Min(6 * step, last)) = s6;
            Unsafe.Add(ref y, Math.Min(5 * step, last)) = s5;
            Unsafe.Add(ref y, Math.Min(4 * step, last)) = s4;
            Unsafe.Add(ref y, Math.Min(3 * step, last)) = s3;
            Unsafe.Add(ref y, Math.Min(2 * step, last)) = s2;
            Unsafe.Add(ref y, Math.Min(step, last)) = s1;
            y = s0;
        }
    }
}
