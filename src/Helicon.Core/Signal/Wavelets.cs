using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>A vibroseis sweep whose frequency changes steadily, or by equal ratios.</summary>
/// <param name="Start">The first frequency, in Hz.</param>
/// <param name="End">The last frequency, which may be the lower.</param>
/// <param name="Duration">In seconds.</param>
public sealed record Sweep(double Start, double End, double Duration)
{
    /// <summary>The length of the cosine taper at each end, in seconds. The default is 0.25, or a tenth of a shorter sweep.</summary>
    public double? Taper { get; init; }

    /// <summary>Whether each octave takes the same time.</summary>
    public bool Exponential { get; init; }
}

/// <summary>Standard wavelets, each a grid of one trace. A zero-phase one has its peak of 1 at time zero, in the middle.</summary>
public static class Wavelets
{
    /// <summary>The second derivative of a Gaussian, whose spectrum peaks at <paramref name="frequency"/>. The default length is three periods.</summary>
    public static Grid Ricker(double frequency, double interval, double? length = null) =>
        Centred(interval, frequency, length ?? 3 / frequency, time => RickerAt(time * frequency));

    /// <summary>The wavelet whose amplitude spectrum is a trapezoid. The default length is four times the reciprocal of its narrower ramp, up to 2 s.</summary>
    public static Grid Ormsby(Band band, double interval, double? length = null)
    {
        band.Check(new(1, interval));

        // The transform of a low-pass trapezoid, which is a box smoothed by a box.
        static double LowPass(double pass, double stop, double time) => (pass + stop) * Sinc((pass + stop) * time) * Sinc((stop - pass) * time);
        double Shape(double time) => LowPass(band.HighPass, band.HighStop, time) - LowPass(band.LowStop, band.LowPass, time);
        return Centred(interval, band.HighStop, length ?? Math.Min(2, 4 / band.Sharpness(new(1, interval))), time => Shape(time) / Shape(0));
    }

    /// <summary>The signal that a vibrator sends, starting as a sine at time zero.</summary>
    public static Grid Of(Sweep sweep, double interval)
    {
        (double first, double last, double duration) = sweep;
        double taper = sweep.Taper ?? Math.Min(0.25, duration / 10), rate = Math.Log(last / first) / duration;
        if (!(Math.Min(first, last) > 0 && taper >= 0 && taper <= duration / 2))
        {
            throw new ArgumentException("A sweep's frequencies must be above zero, and each taper at most half its length.");
        }

        double Cycles(double t) => sweep.Exponential && rate != 0 ? first * (Math.Exp(rate * t) - 1) / rate : t * (first + ((last - first) * t / (2 * duration)));
        return Sampled(interval, Math.Max(first, last), 0, Steps(duration, interval), t => double.SinPi(2 * Cycles(t)) * Curves.Ramp(Math.Min(t, duration - t), 0, taper));
    }

    /// <summary>The autocorrelation of a sweep. The default length is 0.5 s.</summary>
    public static Grid Klauder(Sweep sweep, double interval, double? length = null) => Autocorrelation(Of(sweep, interval), length ?? 0.5);

    /// <summary>The autocorrelation of a signal, scaled to 1 at zero lag. The default length keeps every lag.</summary>
    public static Grid Autocorrelation(Grid signal, double? length = null)
    {
        Axis time = signal.Axes[^1].Timed();
        float[] taps = Convolution.Taps(signal, time);
        int half = length is { } seconds ? Steps(seconds / 2, time.Interval) : taps.Length - 1;
        float[] lags = new float[(2 * half) + 1];
        Gains.Scale(taps, 1 / Math.Sqrt(Sums.Energy(taps)));
        SlidingProducts.Correlate(taps, taps, -half, lags);
        return new([Seconds(lags.Length, time.Interval, -half)], lags);
    }

    /// <summary>The causal wavelet of the same length and amplitude spectrum whose energy comes earliest.</summary>
    /// <param name="wavelet">One trace.</param>
    /// <param name="whiteNoise">Added to the power spectrum, as a fraction of its mean, since a logarithm is taken. Less delays the wavelet more.</param>
    public static Grid MinimumPhase(Grid wavelet, double whiteNoise = Deconvolution.UsualWhiteNoise)
    {
        Axis time = wavelet.Axes[^1].Timed();
        float[] taps = Convolution.Taps(wavelet, time);
        Fft fft = DesignFft(taps.Length);
        (Complex32[] spectrum, double floor) = (Convolution.Response(fft, taps, 0), whiteNoise * Sums.Energy(taps));
        return whiteNoise > 0
            ? new([time with { Origin = 0 }], MinimumPhaseOf(f => Math.Sqrt(Math.Pow(spectrum[(int)Math.Round(f * fft.Length)].Magnitude, 2) + floor), taps.Length))
            : throw new ArgumentException("The white noise must be above zero.", nameof(whiteNoise));
    }

    /// <summary>The Ricker wavelet, where <paramref name="cycles"/> is time multiplied by the peak frequency.</summary>
    internal static double RickerAt(double cycles)
    {
        double square = Math.Pow(Math.PI * cycles, 2);
        return (1 - (2 * square)) * Math.Exp(-square);
    }

    /// <summary>The start of the minimum-phase signal that has a given amplitude at each frequency in cycles per sample.</summary>
    internal static float[] MinimumPhaseOf(Func<double, double> amplitude, int length)
    {
        Fft fft = DesignFft(length);
        float[] signal = new float[length];
        fft.AddInverse(Numerics.MinimumPhase.FromLogAmplitude(fft, Enumerable.Range(0, fft.Frequencies).Select(k => Math.Log(amplitude((double)k / fft.Length)))), length, signal);
        return signal;
    }

    /// <summary>A cepstrum decays slowly, and wraps unless the transform is much longer than the signal.</summary>
    private static Fft DesignFft(int length) => new(Fft.GoodLength(Math.Max(4096, 8 * length)));

    private static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);

    private static int Steps(double seconds, double interval) => interval > 0 && seconds / interval is > 0 and < 1 << 22 and double steps
        ? (int)Math.Ceiling(steps - 1e-6)
        : throw new ArgumentException("A wavelet needs a frequency, a length and an interval above zero, and may have up to four million samples.");

    private static Axis Seconds(int length, double interval, int first) => new(length, interval, Math.Round(first * interval, 12), "Time", "s");

    private static Grid Centred(double interval, double highest, double length, Func<double, double> shape) =>
        Sampled(interval, highest, -Steps(length / 2, interval), Steps(length / 2, interval), shape);

    private static Grid Sampled(double interval, double highest, int first, int last, Func<double, double> shape) => highest <= 0.5 / interval
        ? new([Seconds(last - first + 1, interval, first)], [.. Enumerable.Range(first, last - first + 1).Select(index => (float)shape(index * interval))])
        : throw new ArgumentException($"{highest} Hz is beyond the {0.5 / interval:G6} Hz that samples {interval} s apart can hold.");
}
