using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Tests.Signal;

public class ResamplingTests(ITestOutputHelper output)
{
    public static TheoryData<ResamplingKernel> Kernels => [.. Enum.GetValues<ResamplingKernel>()];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Every_kernel_passes_through_the_samples_and_has_a_true_adjoint(ResamplingKernel kernel)
    {
        float[] values = WhiteNoise(3 * 17);
        AssertClose(values.Select(value => (double)value), Resampling.At(new(3, 17), [.. Enumerable.Range(0, 17).Select(i => (double)i)], kernel).Apply(values), 1e-4);
        Assert.InRange(DotProductTest.Mismatch(Resampling.At(new(3, 17), [-3, -0.2, 0.4, 7.77, 15.9, 16.3, 40], kernel)), 0, 1e-4);
    }

    [Theory]
    [InlineData(ResamplingKernel.Linear, 1)]
    [InlineData(ResamplingKernel.Cubic, 2)]
    [InlineData(ResamplingKernel.Spline3, 3)]
    [InlineData(ResamplingKernel.Spline4, 4)]
    [InlineData(ResamplingKernel.Spline5, 5)]
    [InlineData(ResamplingKernel.Spline6, 6)]
    [InlineData(ResamplingKernel.Spline7, 7)]
    public void Polynomials_are_reproduced_far_from_the_ends(ResamplingKernel kernel, int degree)
    {
        double Polynomial(double x) => Math.Pow((x - 40) / 6, degree);
        AssertClose([Polynomial(43.3)], Resampling.At(new(81), [43.3], kernel).Apply(Make(new(81), at => Polynomial(at[0])).Samples), 1e-5);
    }

    [Fact]
    public void On_a_chirp_the_kernels_rank_as_in_the_paper()
    {
        // Fomel's test: 50 points to 500, of a signal that decays and rises in frequency away from the centre.
        static double Chirp(double x) => Math.Exp(-Math.Pow((x - 24.5) / 11, 2)) * Math.Cos(0.045 * Math.Pow(x - 24.5, 2));
        double[] positions = [.. Enumerable.Range(0, 500).Select(i => i * 49.0 / 499)];
        Dictionary<ResamplingKernel, double> error = Enum.GetValues<ResamplingKernel>().ToDictionary(kernel => kernel, kernel =>
            Math.Sqrt(Resampling.At(new(50), positions, kernel).Apply(Make(new(50), at => Chirp(at[0])).Samples)
                .Zip(positions, (value, x) => Math.Pow(value - Chirp(x), 2)).Average()));
        output.WriteLine(string.Join(", ", error.Select(pair => $"{pair.Key} {pair.Value:G2}")));
        void Improves(params ResamplingKernel[] kernels) => Assert.Equal(kernels, kernels.OrderByDescending(kernel => error[kernel]));
        Improves(ResamplingKernel.Nearest, ResamplingKernel.Linear, ResamplingKernel.Cubic, ResamplingKernel.Sinc, ResamplingKernel.Spline7);
        Improves(ResamplingKernel.Cubic, ResamplingKernel.Spline3, ResamplingKernel.Spline5, ResamplingKernel.Spline7);
    }

    [Fact]
    public void A_longer_interval_keeps_low_frequencies_and_does_not_alias_high_ones()
    {
        static Grid Tones(int samples, double step, double high) =>
            new([new(1), new(samples, step)], [.. Enumerable.Range(0, samples).Select(t => (float)(double.SinPi(40 * t * step) + (high * double.SinPi(400 * t * step))))]);
        AssertClose(Tones(251, 0.004, 0).Samples[30..^30].Select(value => (double)value), TimeResampling.To(Tones(1001, 0.001, 1), 0.004).Samples[30..^30], 2e-3);
    }

    [Fact]
    public void A_filter_with_a_response_for_each_trace_scales_each_by_its_own()
    {
        var fft = new Fft(8);
        var filter = new SpectralFilter(new(2, 3), fft, [.. Enumerable.Range(0, 2 * fft.Frequencies).Select(i => new Complex32(i < fft.Frequencies ? 2 : -1, 0))]);
        AssertClose([2, 4, 6, -4, -5, -6], filter.Apply([1, 2, 3, 4, 5, 6]), 1e-5);
        Assert.InRange(DotProductTest.Mismatch(filter), 0, 1e-4);
    }

    [Fact]
    public void The_zero_phase_filter_has_a_true_adjoint_and_the_gain_asked_for()
    {
        var filter = SpectralFilter.LowPass(new(400), 0.1, 0.2);
        Assert.InRange(DotProductTest.Mismatch(filter), 0, 1e-4);
        Assert.Equal(0.5, filter.Apply(Make(new(400), at => double.CosPi(0.3 * at[0])).Samples)[200], 1e-3);
    }
}
