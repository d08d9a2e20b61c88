using System.Collections.Immutable;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Helicon.Numerics;

/// <summary>
/// Interpolation at positions that differ on every trace, where a spline's solve and weights would cost too much. Eight weights are
/// looked up at the nearest 1/1024 of a sample. They are the least-squares fit to a sinc up to 0.6 of the Nyquist frequency, and are
/// right to 0.3% below half of it. Traces are zero beyond their ends.
/// </summary>
internal static class SincTable
{
    private const int Width = 8, Lead = 3, Bits = 10, Fractions = 1 << Bits, Margin = Width;
    private static readonly ImmutableArray<float> Weights = Tabulate();

    /// <summary>Finds the values at positions that count samples from 0. The values may replace the trace or the positions.</summary>
    public static unsafe void Read(ReadOnlySpan<float> trace, ReadOnlySpan<float> positions, Span<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, positions.Length);
        using var padded = Borrowed<float>.Padded(Margin, trace, Margin + Width);
        int i = 0;
        int* cells = stackalloc int[2 * Width];
        fixed (float* samples = padded.Span, weights = Weights.AsSpan())
        {
            (Vector256<float> least, Vector256<float> most) = (Vector256.Create(Lead - (float)Margin), Vector256.Create((float)trace.Length + Lead));
            for (; Avx2.IsSupported && i + Width <= values.Length; i += Width)
            {
                // This maximum turns NaN into the limit, so no position can reach outside the padding.
                Vector256<float> position = Avx.Min(Avx.Max(Vector256.Create(positions[i..]), least), most), whole = Avx.Floor(position);
                (Avx.ConvertToVector256Int32(whole) + Vector256.Create(Margin - Lead)).Store(cells);
                (Avx.ConvertToVector256Int32((position - whole) * Fractions) << 3).Store(cells + Width);
                Vector256<float> low = SumFour(samples, weights, cells), high = SumFour(samples, weights, cells + 4);
                (Avx.Permute2x128(low, high, 0x20) + Avx.Permute2x128(low, high, 0x31)).CopyTo(values[i..]);
            }
        }

        for (; i < values.Length; i++)
        {
            (int first, int row) = Locate(positions[i], trace.Length);
            values[i] = Vector256.Dot(Vector256.Create<float>(padded.Span[first..]), Vector256.Create(Weights.AsSpan(row, Width)));
        }
    }

    /// <summary>The adjoint of <see cref="Read"/>, which adds to the trace.</summary>
    public static void Spread(ReadOnlySpan<float> values, ReadOnlySpan<float> positions, Span<float> trace)
    {
        using var padded = Borrowed<float>.Padded(Margin, trace, Margin + Width);
        for (int i = 0; i < values.Length; i++)
        {
            (int first, int row) = Locate(positions[i], trace.Length);
            (Vector256.Create<float>(padded.Span[first..]) + (Vector256.Create(Weights.AsSpan(row, Width)) * values[i])).CopyTo(padded.Span[first..]);
        }

        padded.Span.Slice(Margin, trace.Length).CopyTo(trace);
    }

    /// <summary>Moves a trace later by a number of samples. A whole number moves the samples unchanged.</summary>
    public static void Delay(ReadOnlySpan<float> trace, double samples, Span<float> output)
    {
        double position = Math.Round(Math.Clamp(-samples, -output.Length - Width, trace.Length + Width) * Fractions) / Fractions, whole = Math.Floor(position);
        SlidingProducts.Correlate(trace, Weights.AsSpan((int)((position - whole) * Fractions) * Width, Width), (int)whole - Lead, output);
    }

    /// <summary>The samples around a position that have a weight.</summary>
    public static IEnumerable<(int Index, float Weight)> Around(double position)
    {
        (int whole, int row) = Math.DivRem((int)Math.Round(position * Fractions), Fractions);
        return Enumerable.Range(0, Width).Select(k => (whole - Lead + k, Weights[(row * Width) + k])).Where(tap => tap.Item2 != 0);
    }

    private static (int First, int Row) Locate(float position, int length)
    {
        position = position > Lead - Margin ? Math.Min(position, length + Lead) : Lead - Margin;
        float whole = MathF.Floor(position);
        return ((int)whole + Margin - Lead, (int)MathF.Round((position - whole) * Fractions) * Width);
    }

    /// <summary>Four values, each as one partial sum in the lower half and one in the upper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<float> SumFour(float* samples, float* weights, int* cells) => Avx.HorizontalAdd(
        Avx.HorizontalAdd(Terms(samples, weights, cells), Terms(samples, weights, cells + 1)),
        Avx.HorizontalAdd(Terms(samples, weights, cells + 2), Terms(samples, weights, cells + 3)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<float> Terms(float* samples, float* weights, int* cell) => Vector256.Load(samples + cell[0]) * Vector256.Load(weights + cell[Width]);

    private static ImmutableArray<float> Tabulate()
    {
        float[] table = new float[(Fractions + 1) * Width];
        double[] weights = new double[Width];
        static double Sinc(double distance) => distance == 0 ? 1 : double.SinPi(0.6 * distance) / (0.6 * Math.PI * distance);
        var fit = new BandedCholesky(Width, Width - 1, (row, column) => Sinc(row - column));
        for (int row = 1; row < Fractions; row++)
        {
            for (int k = 0; k < Width; k++)
            {
                weights[k] = Sinc(k - Lead - ((double)row / Fractions));
            }

            fit.Solve(weights);
            TensorPrimitives.Divide(weights, weights.Sum(), weights);
            TensorPrimitives.ConvertChecked<double, float>(weights, table.AsSpan(row * Width, Width));
        }

        // A fraction of 0 is the sample itself, and one that rounds up to 1 is the next.
        table[Lead] = table[(Fractions * Width) + Lead + 1] = 1;
        return [.. table];
    }
}
