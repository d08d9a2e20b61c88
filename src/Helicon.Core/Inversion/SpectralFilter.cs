using System.Buffers;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Pads each trace with zeros, multiplies its spectrum by a response, and cuts it back. There is one response for all, or one for each in turn.</summary>
internal sealed class SpectralFilter(Shape shape, Fft fft, Complex32[] response) : LinearOperator<float>(shape, shape)
{
    /// <summary>A zero-phase filter, from its gain at each frequency in cycles per sample.</summary>
    public static SpectralFilter ZeroPhase(Shape shape, Func<double, double> gain)
    {
        var fft = new Fft(Fft.GoodLength(shape.Samples + Math.Max(32, shape.Samples / 4)));
        return new(shape, fft, [.. Enumerable.Range(0, fft.Frequencies).Select(k => new Complex32((float)gain((double)k / fft.Length), 0))]);
    }

    /// <summary>Passes all below one frequency and nothing above another, with a cosine between.</summary>
    public static SpectralFilter LowPass(Shape shape, double pass, double stop) => ZeroPhase(shape, frequency => 1 - Curves.Ramp(frequency, pass, stop));

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

    private void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
    {
        int samples = ModelShape.Samples, count = ModelShape.Traces * fft.Frequencies;
        Complex32[] borrowed = ArrayPool<Complex32>.Shared.Rent(count);
        Span<Complex32> spectra = borrowed.AsSpan(0, count);
        fft.ForwardPadded(input, samples, spectra);
        for (int start = 0; start < count; start += response.Length)
        {
            for (int k = 0; k < response.Length; k++)
            {
                spectra[start + k] *= adjoint ? response[k].Conjugate() : response[k];
            }
        }

        fft.AddInverse(spectra, samples, output);
        ArrayPool<Complex32>.Shared.Return(borrowed);
    }
}
