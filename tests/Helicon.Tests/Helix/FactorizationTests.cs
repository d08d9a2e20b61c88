using System.Numerics;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Tests.Helix;

public class FactorizationTests
{
    public static TheoryData<bool> Methods => [true, false];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_maximum_phase_wavelet_gives_its_minimum_phase_twin(bool kolmogorov)
    {
        // The autocorrelation of (1 + 2Z)(1 + 3Z), and so of 6 + 5Z + Z².
        SpectralFactor factor = Factor(kolmogorov, new(new Shape(5), [6, 35, 62, 35, 6]), Stencil.Box(3));
        Assert.Equal(6, factor.Gain, 1e-3);
        AssertClose([5 / 6.0, 1 / 6.0], factor.Filter.Coefficients, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_separable_filter_is_recovered_on_the_helix(bool kolmogorov)
    {
        // (1 - 0.5 Z₁)(1 - 0.4 Z₂).
        double[] across = [-0.4, 1.16, -0.4], along = [-0.5, 1.25, -0.5];
        SpectralFactor factor = Factor(kolmogorov, Make(new(3, 3), at => across[at[0]] * along[at[1]]), new([[0, 1], [1, -1], [1, 0], [1, 1]]));
        AssertClose([-0.5, 0, -0.4, 0.2], factor.Filter.Coefficients, 1e-3);
    }

    [Fact]
    public void The_factor_of_the_Laplacian_has_the_known_gain_and_a_stable_inverse()
    {
        // The mean of the log of the five-point Laplacian's spectrum is 4G/π, where G is Catalan's constant.
        SpectralFactor factor = SpectralFactorization.WilsonBurg(new(new Shape(3, 3), [0, -1, 0, -1, 4.0001f, -1, 0, -1, 0]), Stencil.Box(2, 21));
        Assert.Equal(Math.Exp(2 * 0.9159656 / Math.PI), factor.Gain, 0.01);
        Assert.InRange(factor.Filter.Division(new(100, 100)).Apply(Make(new(100, 100), at => at is [0, 50] ? 1 : 0).Samples).Max(Math.Abs), 0, 1.001);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void What_is_no_autocorrelation_is_refused(bool kolmogorov) =>
        Assert.Throws<SeismicDataException>(() => Factor(kolmogorov, new(new Shape(3), [0.9f, 1, 0.9f]), Stencil.Box(2)));

    [Fact]
    public void The_stable_inverse_of_a_filter_has_a_true_adjoint_and_the_inverse_spectrum()
    {
        var shape = new Shape(64);
        LinearOperator<float> inverse = SpectralFactorization.StableInverse(new(Stencil.Box(2), [-0.5f]), shape, 1e-6);
        float[] response = inverse.Apply(Make(shape, at => at[0] == 0 ? 1 : 0).Samples);
        AssertClose([1, 0.5, 0.25, 0.125], response[..4].Select(value => value / response[0]), 1e-3);
        Assert.InRange(DotProductTest.Mismatch(inverse), 0, 1e-4);
    }

    [Fact]
    public void The_helix_transform_is_the_two_dimensional_one_with_a_twist()
    {
        var data = new Grid(new Shape(6, 10), WhiteNoise(60));
        Complex32[] spectrum = HelixFourier.Transform(data);
        for (int i = 0; i < 60; i++)
        {
            // The wavenumber k adds k/6 of a step to the frequency.
            (int k, int f) = Math.DivRem(i, 10);
            Complex expected = data.Samples.Select((value, j) =>
                Complex.FromPolarCoordinates(value, -2 * Math.PI * ((k * (j / 10) / 6.0) + ((f + (k / 6.0)) * (j % 10) / 10)))).Aggregate(Complex.Add);
            AssertClose([expected.Real, expected.Imaginary], [spectrum[i].Real, spectrum[i].Imaginary], 1e-4);
        }
    }

    [Fact]
    public void Convolution_on_the_helix_matches_a_plain_sum()
    {
        (float[] a, float[] b) = (WhiteNoise(77), WhiteNoise(77, 2));
        AssertClose(a.Select((_, i) => Enumerable.Range(0, i + 1).Sum(j => (double)a[j] * b[i - j])),
            HelixFourier.Convolve(new(new Shape(7, 11), a), new(new Shape(7, 11), b)).Samples, 1e-4);
    }

    private static SpectralFactor Factor(bool kolmogorov, Grid autocorrelation, Stencil stencil) =>
        kolmogorov ? SpectralFactorization.Kolmogorov(autocorrelation, stencil) : SpectralFactorization.WilsonBurg(autocorrelation, stencil);
}
