using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>Gives traces a flat spectrum at all times, or the colour of real reflectivity.</summary>
public static class SpectralShaping
{
    /// <summary>
    /// Time-variant spectral whitening: splits each trace into overlapping slices of a band, levels each with time, and sums them.
    /// It has zero phase, and keeps each trace's rms value and mutes.
    /// </summary>
    /// <param name="band">The frequencies to keep.</param>
    /// <param name="window">The length of the levelling window, in seconds.</param>
    /// <param name="slice">The distance between the centres of the slices, in Hz.</param>
    public static TraceProcess Whiten(Band band, double window = 0.5, double slice = 8) => new(time =>
    {
        int half = Gains.HalfWindow(window, time);
        double low = band.Check(time).LowStop, span = Math.Min(band.HighStop, time.Nyquist) - low;
        int steps = span / slice is > 0 and <= 1000 and double count ? (int)Math.Ceiling(count) : throw new ArgumentException("There must be 1 to 1000 slices in the band.");
        double width = span / steps;
        Action<TraceBlock>[] slices = [.. Enumerable.Range(0, steps + 1).Select(number =>
            Filters.Shaping(time, f => 1 - Curves.Ramp(Math.Abs(f - low - (number * width)), 0, width), width, FilterPhase.Zero))];
        TracePlan limit = Filters.BandPass(band).Plan(time);
        return block =>
        {
            using Borrowed<float> input = Borrowed<float>.Padded(0, block.Samples, 0), sum = new(block.Samples.Length);
            sum.Span.Clear();
            foreach (Action<TraceBlock> filter in slices)
            {
                input.Span.CopyTo(block.Samples);
                filter(block);
                for (int index = 0; index < block.Count; index++)
                {
                    Gains.Level(KeepMutes(block.Trace(index), input.Span.Slice(index * block.Length, block.Length)), half);
                }

                TensorPrimitives.Add<float>(sum.Span, block.Samples, sum.Span);
            }

            sum.Span.CopyTo(block.Samples);
            limit.Run(block);
            for (int index = 0; index < block.Count; index++)
            {
                Span<float> original = input.Span.Slice(index * block.Length, block.Length), live = KeepMutes(block.Trace(index), original);
                Gains.Scale(live, Gains.Rms(live) is > 0 and double rms ? Gains.Rms(original) / rms : 0);
            }
        };
    });

    /// <summary>Gives whitened traces the smoothed amplitude spectrum of a well's reflectivity. The filter's mean power is 1.</summary>
    /// <param name="reflectivity">One trace, at the data's interval.</param>
    /// <param name="length">The spectrum is smoothed to the detail of a filter this many seconds long.</param>
    /// <param name="phase">Minimum phase also undoes the phase that spiking deconvolution gave the colour.</param>
    public static TraceProcess ColourLike(Grid reflectivity, double length = 0.03, FilterPhase phase = FilterPhase.Minimum) => new(time =>
    {
        Span<float> signal = Gains.Unmuted(Convolution.Taps(reflectivity, time));
        int lags = Deconvolution.Lags(length, time);
        Deconvolution.Prepare(signal, taper: true);
        var fft = new Fft(Fft.GoodLength(Math.Max(1024, signal.Length + (6 * lags))));
        Pair[] spectrum = Array.ConvertAll(Convolution.Response(fft, signal, 0), value => new Pair(new(value.Real), new(value.Imaginary)));
        Deconvolution.SmoothPower(fft.Real, spectrum, lags, Deconvolution.UsualWhiteNoise);
        double[] frequencies = [.. spectrum.Select((_, k) => k / (fft.Length * time.Interval))], power = Array.ConvertAll(spectrum, value => (double)value.Real[0]);
        double mean = power.Average();
        return Filters.Shaping(time, f => Math.Sqrt(Curves.At(frequencies, power, f) / mean), 0.25 / length, phase);
    });

    /// <summary>The same for an amplitude spectrum that grows as a power of frequency, levelling off below 2 Hz. Wells show exponents of 0.25 to 0.75.</summary>
    public static TraceProcess ColourByPower(double exponent, FilterPhase phase = FilterPhase.Minimum) => new(time =>
    {
        const double Corner = 2;
        double Shape(double f) => Math.Pow(double.Hypot(f, Corner) / time.Nyquist, exponent);
        double rms = Math.Sqrt(Enumerable.Range(0, 1000).Average(k => Math.Pow(Shape((k + 0.5) / 1000 * time.Nyquist), 2)));
        return Math.Abs(exponent) <= 2 ? Filters.Shaping(time, f => Shape(f) / rms, 2 * Corner, phase) : throw new ArgumentException("The exponent must be from -2 to 2.");
    });

    /// <summary>Zeroes what is muted in the original, and returns the rest.</summary>
    private static Span<float> KeepMutes(Span<float> trace, ReadOnlySpan<float> original)
    {
        (int first, int end) = (Math.Max(0, original.IndexOfAnyExcept(0)), original.LastIndexOfAnyExcept(0) + 1);
        trace[..first].Clear();
        trace[end..].Clear();
        return trace[first..end];
    }
}
