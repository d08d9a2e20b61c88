using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>
/// Amplitude spectra, from zero to the Nyquist frequency. Both kinds are square roots of one-sided power spectral densities, so the
/// integral of their squares over frequency is the mean square of the trace.
/// </summary>
public static class Spectra
{
    /// <summary>The Fourier transform of the gate under a Hann window.</summary>
    public static TraceProcess Windowed(Gate? gate = null) => Of(gate, (signal, time, row) =>
    {
        double weight = 0;
        for (int t = 0; t < signal.Length; t++)
        {
            double window = Math.Pow(double.SinPi((t + 0.5) / signal.Length), 2);
            (row[t], weight) = ((float)(signal[t] * window), weight + (window * window));
        }

        return Math.Sqrt(2 * time.Interval / weight);
    }, inverse: false);

    /// <summary>Burg's maximum-entropy spectrum, which resolves close peaks in a short gate.</summary>
    /// <param name="length">The length of the prediction-error filter, in seconds.</param>
    /// <param name="gate">The part of each trace to use.</param>
    public static TraceProcess Burg(double length, Gate? gate = null) => Of(gate, (signal, time, row) =>
    {
        double[] filter = new double[Deconvolution.Lags(length, time) + 1];
        double power = Prediction.Burg(signal, 1e-9, filter);
        TensorPrimitives.ConvertChecked<double, float>(filter, row);
        return Math.Sqrt(2 * time.Interval * power);
    }, inverse: true);

    /// <summary>Plans the spectrum of what <paramref name="prepare"/> writes, or its reciprocal, times the scale that it returns.</summary>
    private static TraceProcess Of(Gate? gate, Func<Span<float>, Axis, Span<float>, double> prepare, bool inverse) => new(time =>
    {
        Gate part = (gate ?? new()).Check(time);
        var fft = new Fft(Fft.GoodLength(Math.Max(512, time.Length)));
        var output = new Axis(fft.Frequencies, 1 / (fft.Length * time.Interval), 0, "Frequency", "Hz");
        return new TracePlan(output, block => block.Resize(time, output, (_, result) =>
        {
            using Borrowed<Complex32> spectra = new(result.Length);
            using Borrowed<float> rows = new(block.Count * time.Length);
            rows.Span.Clear();
            double[] scales = new double[block.Count];
            for (int index = 0; index < block.Count; index++)
            {
                Span<float> signal = part.Of(block, index, time);
                scales[index] = signal.ContainsAnyExcept(0) ? prepare(signal, time, rows.Span.Slice(index * time.Length, time.Length)) : 0;
            }

            fft.ForwardPadded(rows.Span, time.Length, spectra.Span);
            for (int i = 0; i < result.Length; i++)
            {
                (double scale, float size) = (scales[i / output.Length], spectra.Span[i].Magnitude);
                result[i] = scale == 0 ? 0 : (float)(inverse ? scale / Math.Max(size, 1e-12) : scale * size);
            }
        }));
    });
}
