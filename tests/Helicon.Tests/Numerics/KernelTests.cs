using System.Runtime.InteropServices;
using Helicon.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace Helicon.Tests.Numerics;

/// <summary>Each vector kernel against a plain loop or MathNet, at sizes on both sides of its blocking.</summary>
public class KernelTests
{
    public static TheoryData<int> Sizes => [1, 2, 3, 4, 5, 7, 8, 9, 16, 21];

    [Fact]
    public void Sums_and_peaks_match_plain_loops_at_every_length()
    {
        for (int length = 0; length < 70; length++)
        {
            float[] a = WhiteNoise(length, 1), b = WhiteNoise(length, 2);
            Assert.Equal(a.Zip(b, (x, y) => (double)x * y).Sum(), Sums.Dot(a, b), 1e-12);
            foreach (float scale in new[] { 1, 1e-25f, 1e25f })
            {
                float[] scaled = [.. WhiteNoise(37 * length).Select(value => value * scale)];
                double energy = scaled.Sum(value => (double)value * value);
                Assert.Equal(energy, Sums.Energy(scaled), 1e-6 * energy);
            }

            Assert.Equal(a.Select(Math.Abs).Append(0).Max(), TraceConditions.Peak(a));
            Assert.All(Enumerable.Range(0, length), bad =>
                Assert.Equal(TraceCondition.NotFinite, TraceConditions.Of([.. a[..bad], bad % 2 == 0 ? float.NaN : float.NegativeInfinity, .. a[(bad + 1)..]])));
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Matrix_products_honour_strides_and_write_nothing_else(int rows)
    {
        const int Columns = 6, Used = 5;
        float[] elements = WhiteNoise(21 * Columns);
        Lanes[] input = Vectors(2 * Used, 2), output = new Lanes[(3 * rows) + 30];
        new LaneMatrix(21, Columns, elements).Multiply(input, 2, Used, output, 3, rows);
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            double Expected(int i) => i % 3 == 0 && i / 3 < rows ? Enumerable.Range(0, Used).Sum(c => (double)elements[(i / 3 * Columns) + c] * input[2 * c][lane]) : 0;
            AssertClose(Enumerable.Range(0, output.Length).Select(Expected), output.Select(value => value[lane]), 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Regression_matches_least_squares_by_QR(int n)
    {
        const int Equations = 60;
        Lanes[] rows = Vectors((n + 1) * Equations, n), products = new Lanes[LaneSymmetric.RowStart(n + 1)], weights = new Lanes[n];
        LaneSymmetric.AddProducts(rows, n + 1, products);
        LaneSymmetric.Regress(products, weights, new(1e-9f));
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            Matrix<double> all = Matrix<double>.Build.Dense(Equations, n + 1, (i, j) => rows[(j * Equations) + i][lane]);
            AssertClose(all.RemoveColumn(n).QR().Solve(all.Column(n)), weights.Select(weight => weight[lane]), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Hermitian_inverse_matches_MathNet(int n)
    {
        Matrix<Complex>[] matrices =
            [.. Enumerable.Range(0, Lanes.Count).Select(seed => Matrix<Complex>.Build.Random(n, 2 * n + 3, seed)).Select(a => a * a.ConjugateTranspose())];
        Lanes Each(int i, Func<Complex, double> part) => new([.. matrices.Select(matrix => (float)part(matrix[i / n, i % n]))]);
        Pair[] packed = [.. Enumerable.Range(0, n * n).Select(i => new Pair(Each(i, z => z.Real), Each(i, z => z.Imaginary)))];
        LaneHermitian.Factor(packed, n, new(1e-9f));
        LaneHermitian.InvertFactored(packed, n, new Pair[n * n]);
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            AssertClose(matrices[lane].Inverse().ToRowMajorArray().SelectMany(z => new[] { z.Real, z.Imaginary }),
                packed.SelectMany(z => new[] { z.Real[lane], z.Imaginary[lane] }), 1e-5);
        }
    }

    [Fact]
    public void Triangle_smoothing_matches_its_definition()
    {
        var shape = new Shape(4, 9, 300);
        double[] radii = [6, 2.5, 4];
        float[] values = WhiteNoise(shape.Count), smooth = [.. values];
        Smoothing.Triangle(smooth, shape.Lengths.AsSpan(), radii);
        int[][] positions = [.. Enumerable.Range(0, shape.Count).Select(shape.Position)];
        double Weight(int i, int j, int axis) => Math.Max(0, 1 - (Math.Abs(positions[i][axis] - positions[j][axis]) / radii[axis]));
        int[] probes = [.. Enumerable.Range(0, shape.Count).Where(i => i % 97 == 0 || i == shape.Count - 1)];
        AssertClose(probes.Select(i => values.Select((value, j) => value * Weight(i, j, 0) * Weight(i, j, 1) * Weight(i, j, 2)).Sum()), probes.Select(i => smooth[i]), 1e-4);
    }

    [Fact]
    public void The_generator_gives_the_published_SplitMix64_sequence() =>
        Assert.Equal((0xE220A8397B1DCDAF >> 11) / (double)(1UL << 53), new SeededRandom(0).Uniform());

    private static Lanes[] Vectors(int count, int seed) => MemoryMarshal.Cast<float, Lanes>(WhiteNoise(count * Lanes.Count, seed).AsSpan()).ToArray();
}
