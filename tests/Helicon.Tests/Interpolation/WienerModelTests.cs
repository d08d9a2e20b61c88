using System.Runtime.InteropServices;
using Helicon.Interpolation.Wiener;
using Helicon.Numerics;
using Helicon.Signal;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace Helicon.Tests.Interpolation;

/// <summary>The vectorized Gaussian model against the same formulas in dense, double-precision algebra.</summary>
public class WienerModelTests
{
    private const int Frequency = 5;
    private const double Coherence = 9;

    [Theory]
    [InlineData(new[] { 30 })]
    [InlineData(new[] { 9, 10 })]
    public void Means_variances_and_gradients_match_dense_algebra(int[] space)
    {
        var shape = new Shape([.. space, 200]);
        Func<int, bool> removed = AtRandom(shape.Traces, 0.4);
        var panel = new Panel(new(shape), [.. Enumerable.Range(0, shape.Traces).Select(trace => !removed(trace))], [.. space.Select(_ => 1)]);
        var plan = new WienerPlan(panel, new(8, 0.5f), new() { Coherence = Coherence, Neighbours = 9 });
        Neighbourhood block = Neighbourhood.Cover(panel, plan).ElementAt(3);
        int n = block.Sources.Length, slopes = plan.Prior.Length - 1, width = 2 * plan.SlopesX.Half;
        float[] shares = [.. WhiteNoise(slopes + 1).Select((value, p) => plan.Prior[p] * MathF.Exp(value))], noisiness = [.. WhiteNoise(n, 2).Select(MathF.Exp)];
        var data = Vector<Complex>.Build.Random(n, 3);

        Complex Along(SlopeAxis axis, int index, int lag)
        {
            (double size, double range) = axis.Cell(index);
            double omega = 2 * Math.PI * Frequency / plan.Windows.Length;
            double fade = (1 / (Coherence * Coherence)) + (Math.Pow(0.4 * omega * range, 2) / 2) + Math.Pow(1.34 * size / plan.Windows.Length, 2);
            return Complex.FromPolarCoordinates(Math.Exp(-fade * lag * lag), -omega * (index < axis.Half ? -size : size) * lag);
        }

        Complex Wave(int p, int x, int y) => Along(plan.SlopesX, p % width, x) * (plan.SlopesY is null ? 1 : Along(plan.SlopesY, p / width, y));
        Complex Covariance(int x, int y) => Enumerable.Range(0, slopes).Aggregate(Complex.Zero, (sum, p) => sum + (shares[p] * Wave(p, x, y)));
        Matrix<Complex> Among(Func<int, int, Complex> byLag) =>
            Matrix<Complex>.Build.Dense(n, n, (i, j) => byLag(block.Sources[i].X - block.Sources[j].X, block.Sources[i].Y - block.Sources[j].Y));
        double floor = 3e-4 * Covariance(0, 0).Real;
        Matrix<Complex> inverse = (Among(Covariance) + Matrix<Complex>.Build.DenseDiagonal(n, n, i => floor + (shares[^1] * noisiness[i]))).Inverse();

        var model = new LocalCovariance(plan);
        Lanes[] found = new Lanes[slopes + 1], expected = new Lanes[slopes + 1], spread = [.. noisiness.Select(value => new Lanes(value))];
        model.Prepare(block);
        model.Solve(Frequency, [.. shares.Select(value => new Lanes(value))], spread, [.. data.Select(z => new Pair(new((float)z.Real), new((float)-z.Imaginary)))]);
        model.Weigh(Frequency, spread, found, expected, new Lanes[n], new Lanes[n]);
        for (int p = 0; p < slopes; p += 13)
        {
            Matrix<Complex> wave = Among((x, y) => Wave(p, x, y));
            Assert.Equal((inverse * data).ConjugateDotProduct(wave * inverse * data).Real / 2, found[p][0], 1e-3 * found.Max(value => value[0]));
            Assert.Equal((inverse * wave).Trace().Real / 2, expected[p][0], 1e-3 * expected.Max(value => value[0]));
        }

        foreach ((int target, (int x, int y, _)) in block.Targets.Index())
        {
            var row = Vector<Complex>.Build.Dense(n, j => Covariance(x - block.Sources[j].X, y - block.Sources[j].Y));
            (Pair mean, Lanes variance) = model.Predict(target);
            AssertClose([(row * inverse * data).Real, (row * inverse * data).Imaginary], [mean.Real[0], mean.Imaginary[0]], 1e-3);
            Assert.Equal(Covariance(0, 0).Real + floor + shares[^1] - (row * inverse * row.Conjugate()).Real, variance[0], 1e-3);
        }
    }

    [Theory]
    [InlineData(1, 10)]
    [InlineData(37, 100)]
    [InlineData(512, 60)]
    [InlineData(1501, 33)]
    public void Time_windows_rebuild_a_trace(int samples, float length)
    {
        var windows = new TimeWindows(samples, length, 0.5f);
        float[] trace = WhiteNoise(samples), rebuilt = new float[samples];
        Pair[] spectra = windows.Analyze(trace, windows.CreateScratch());
        windows.Synthesize(spectra, 1, rebuilt, windows.CreateScratch());
        AssertClose(trace.Select(value => (double)value), rebuilt, 1e-5);
        if (samples > 500)
        {
            Assert.Equal(1, windows.EnergyPerPower * Sums.Energy(MemoryMarshal.Cast<Pair, float>(spectra.AsSpan())) / Sums.Energy(trace), 0.1);
        }
    }
}
