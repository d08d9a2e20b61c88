using CsCheck;
using Helicon.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Helicon.Tests.Numerics;

public class TraceKernelTests
{
    [Fact]
    public void Sliding_products_match_a_plain_loop() => Gen.Select(Gen.Int[1, 200], Gen.Int[1, 90], Gen.Int[-120, 120]).Holds(300, sizes =>
    {
        (float[] signal, float[] filter, float[] output) = (WhiteNoise(sizes.Item1), WhiteNoise(sizes.Item2, 2), new float[sizes.Item1]);
        SlidingProducts.Convolve(signal, filter, sizes.Item3, output);
        AssertClose(Doubles(Convolved(signal, filter, sizes.Item3)), output, 1e-4);
    });

    [Fact]
    public void The_sinc_table_reads_a_wave_up_to_half_Nyquist_and_its_vector_loop_matches_its_plain_one() => Gen.Select(Gen.Double[0, 0.5], Gen.Int[1, 40]).Holds(200, given =>
    {
        float[] trace = [.. Enumerable.Range(0, 80).Select(t => (float)double.SinPi(given.Item1 * t))];
        float[] positions = [.. WhiteNoise(given.Item2, 2).Select(value => 40 + (8 * value))], values = new float[given.Item2], one = new float[1];
        SincTable.Read(trace, positions, values);
        AssertClose(positions.Select(position => double.SinPi(given.Item1 * position)), values, 3e-3);
        Assert.All(positions.Zip(values), pair =>
        {
            SincTable.Read(trace, [pair.First], one);
            Assert.Equal(one[0], pair.Second, 1e-6);
        });
    });

    [Fact]
    public void Wild_positions_read_zero()
    {
        float[] values = [float.NaN, float.PositiveInfinity, float.NegativeInfinity, 1e30f, -1e30f, 14, -5, 3e9f, float.NaN];
        SincTable.Read(WhiteNoise(10), values, values);
        Assert.All(values, value => Assert.Equal(0, value));
    }

    [Fact]
    public void Tiles_put_each_row_in_its_lane() => Assert.All(Enumerable.Range(1, 40), length =>
    {
        int lanes = System.Numerics.Vector<float>.Count;
        (float[] rows, float[] back, var vectors) = (WhiteNoise(lanes * length), new float[lanes * length], new System.Numerics.Vector<float>[length]);
        LaneLayout.Interleave(rows, vectors);
        Assert.Equal(rows, rows.Select((_, i) => vectors[i % length][i / length]));
        LaneLayout.Separate(vectors, back);
        Assert.Equal(rows, back);
    });

    [Fact]
    public void Levinson_agrees_with_a_dense_solver() => Assert.All(Enumerable.Range(1, 25), n =>
    {
        float[] signal = Convolved(WhiteNoise(200, n), [1, 0.8f, -0.3f]);
        double[] lags = [.. Enumerable.Range(0, n).Select(lag => signal.Zip(signal.Skip(lag), (a, b) => (double)a * b).Sum())], values =
            [.. Doubles(WhiteNoise(n))], filter = new double[n];
        Matrix<double> matrix = Matrix<double>.Build.Dense(n, n, (i, j) => lags[Math.Abs(i - j)]);
        Vector<double> expected = matrix.Solve(Vector<double>.Build.DenseOfArray(values));
        double error = Prediction.Levinson(lags, filter, values);
        Assert.InRange((expected - Vector<double>.Build.DenseOfArray(values)).InfinityNorm(), 0, 1e-10);
        AssertClose(Enumerable.Range(0, n).Select(i => i == 0 ? 1.0 : 0), (matrix * Vector<double>.Build.DenseOfArray(filter) / error).Select(value => (float)value), 1e-6);
    });

    [Fact]
    public void Burg_finds_an_autoregression_and_treats_white_noise_as_if_it_were_added()
    {
        float[] signal = WhiteNoise(40_000);
        for (int t = 2; t < signal.Length; t++)
        {
            signal[t] += (1.6f * signal[t - 1]) - (0.8f * signal[t - 2]);
        }

        (double[] plain, double[] damped, double[] noisy) = (new double[4], new double[4], new double[4]);
        Assert.Equal(1, Prediction.Burg(signal, 0, plain), 0.03);
        AssertClose([1, -1.6, 0.8, 0], plain.Select(value => (float)value), 0.02);
        double size = Math.Sqrt(0.1) * Rms(Doubles(signal));
        Prediction.Burg(signal, 0.1, damped);
        Prediction.Burg([.. signal.Zip(WhiteNoise(signal.Length, 2), (a, b) => (float)(a + (size * b)))], 0, noisy);
        AssertClose(noisy, damped.Select(value => (float)value), 0.02);
    }

    [Fact]
    public void The_cepstrum_is_the_series_of_the_logarithm()
    {
        (float[] cepstrum, float[] filter) = (new float[12], new float[13]);
        Prediction.Cepstrum([1, -0.5], cepstrum);
        AssertClose(Enumerable.Range(1, 12).Select(n => -Math.Pow(0.5, n) / n), cepstrum, 1e-7);
        Prediction.FromCepstrum(cepstrum, filter);
        AssertClose([1, -0.5, .. new double[11]], filter, 1e-7);
    }
}
