using System.Numerics;
using Helicon.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Helicon.Tests.Numerics;

public class FftTests
{
    public static TheoryData<int> Lengths => [2, 4, 6, 8, 10, 12, 18, 30, 50, 64, 96, 120, 250, 1000, 1536];

    [Theory]
    [MemberData(nameof(Lengths))]
    [InlineData(1)]
    [InlineData(75)]
    public void Complex_batches_match_MathNet_and_invert(int length)
    {
        Complex32[] signals = [.. WhiteNoise(2 * 11 * length).Chunk(2).Select(pair => new Complex32(pair[0], pair[1]))], spectra = [.. signals];
        var fft = new Fft(length);
        fft.Forward(spectra);
        AssertClose(signals.Chunk(length).SelectMany(signal => Reference(signal.Select(z => new Complex(z.Real, z.Imaginary)), length)),
            Parts(spectra), 3e-6 * Math.Sqrt(length));
        fft.Inverse(spectra);
        AssertClose(Parts(signals).Select(part => (double)part), Parts(spectra), 3e-6);
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Real_batches_match_MathNet_and_invert(int length)
    {
        var fft = new Fft(length);
        float[] signals = WhiteNoise(19 * length), back = new float[signals.Length];
        var spectra = new Complex32[19 * fft.Frequencies];
        fft.Forward(signals, spectra);
        AssertClose(signals.Chunk(length).SelectMany(signal => Reference(signal.Select(x => new Complex(x, 0)), fft.Frequencies)), Parts(spectra), 3e-6 * Math.Sqrt(length));
        fft.Inverse(spectra, back);
        AssertClose(signals.Select(x => (double)x), back, 3e-6);
    }

    [Fact]
    public void Lengths_are_padded_or_refused()
    {
        Assert.Equal([2, 8, 16, 1536, 1000], new[] { 1, 7, 13, 1501, 1000 }.Select(Fft.GoodLength));
        Assert.Contains("GoodLength", Assert.Throws<ArgumentException>(() => new Fft(14)).Message);
        Assert.Throws<ArgumentException>(() => new Fft(8).Forward(new float[8], new Complex32[4]));
    }

    private static IEnumerable<float> Parts(Complex32[] values) => values.SelectMany(z => new[] { z.Real, z.Imaginary });

    private static IEnumerable<double> Reference(IEnumerable<Complex> signal, int count)
    {
        Complex[] values = [.. signal];
        Fourier.Forward(values, FourierOptions.Matlab);
        return values.Take(count).SelectMany(z => new[] { z.Real, z.Imaginary });
    }
}
