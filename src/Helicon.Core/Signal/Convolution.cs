using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>Convolution and correlation, as plain sums over samples. A wavelet is a grid of one trace, whose axis says where its time zero lies.</summary>
public static class Convolution
{
    // Up to this length, sums in the time domain are faster than a pair of transforms.
    private const int LongestDirect = 128;

    /// <summary>Convolves each trace with a wavelet, keeping its times.</summary>
    public static TraceProcess With(Grid wavelet) => new(time => Plan(time, Taps(wavelet, time), wavelet.Axes[^1].Origin, time));

    /// <summary>Correlates each trace with another: c(τ) = Σ trace(t + τ) · other(t).</summary>
    /// <param name="other">One trace, at the same interval.</param>
    /// <param name="lags">The first and last lag to keep, in seconds. The default is the trace's own times.</param>
    public static TraceProcess Correlate(Grid other, Gate? lags = null) => new(time =>
        Plan(time, [.. Taps(other, time).Reverse()], -(other.Axes[^1].Origin + ((other.Samples.Length - 1) * time.Interval)), LagAxis(time, lags, time.Origin, time.Last)));

    /// <summary>Correlates each trace with itself, and divides by the value at zero lag.</summary>
    /// <param name="lags">The first and last lag to keep, in seconds. The default is from zero to a quarter of the trace's length.</param>
    /// <param name="gate">The part of each trace to use.</param>
    public static TraceProcess Autocorrelate(Gate? lags = null, Gate? gate = null) => new(time =>
    {
        Axis output = LagAxis(time, lags, 0, (time.Length - 1) / 4 * time.Interval);
        Gate part = (gate ?? new()).Check(time);
        return new TracePlan(output, block =>
        {
            block.Resize(time, output, (_, result) =>
            {
                for (int index = 0; index < block.Count; index++)
                {
                    Span<float> signal = part.Of(block, index, time);
                    Gains.Scale(signal, Sums.Energy(signal) is > 0 and double energy ? 1 / Math.Sqrt(energy) : 0);
                    SlidingProducts.Correlate(signal, signal, (int)Math.Round(output.Origin / time.Interval), result.Slice(index * output.Length, output.Length));
                }
            });
            block.StartAllAt(output.Origin);
        });
    });

    /// <summary>Correlates vibroseis records with their sweep, scaled so that a reflection keeps its size.</summary>
    /// <param name="sweep">The sweep, whose first sample is taken as time zero.</param>
    /// <param name="listen">The last time to keep. The default is the record's length less the sweep's.</param>
    public static TraceProcess Vibroseis(Grid sweep, double? listen = null) => new(time =>
    {
        float[] taps = Taps(sweep, time);
        double duration = (taps.Length - 1) * time.Interval, last = listen ?? time.Last - duration;
        Gains.Scale(taps, 1 / Sums.Energy(taps));
        return last > time.Origin
            ? Plan(time, [.. taps.Reverse()], -duration, LagAxis(time, null, time.Origin, last))
            : throw new ArgumentException($"The sweep lasts {duration:G6} s and the records {time.Last:G6} s, so they may be correlated already. Give --correlated, or --listen.");
    });

    /// <summary>
    /// Turns a known wavelet in the data into its minimum-phase equivalent, as spiking deconvolution assumes. Only the phase
    /// changes. For correlated vibroseis records the wavelet is <see cref="Wavelets.Autocorrelation"/> of the sweep.
    /// </summary>
    /// <param name="wavelet">The wavelet in the data.</param>
    /// <param name="whiteNoise">Added to its power spectrum, as a fraction of the mean. Use the same in the deconvolution.</param>
    public static TraceProcess ToMinimumPhase(Grid wavelet, double whiteNoise = Deconvolution.UsualWhiteNoise) => new(time =>
    {
        float[] taps = Taps(wavelet, time);
        var fft = new Fft(Fft.GoodLength(Math.Max(4096, 2 * (time.Length + taps.Length))));
        Complex32[] actual = Response(fft, taps, wavelet.Axes[^1].Origin / time.Interval);
        double floor = whiteNoise * Sums.Energy(taps);
        Complex32[] wanted = MinimumPhase.FromLogAmplitude(fft, actual.Select(value => Math.Log(Math.Pow(value.Magnitude, 2) + floor) / 2));
        static Complex32 Unit(Complex32 value) => value.Magnitude > 0 ? new(value.Real / value.Magnitude, value.Imaginary / value.Magnitude) : new(1, 0);
        Complex32[] response = [.. wanted.Zip(actual, (to, from) => Unit(to) * Unit(from).Conjugate())];
        return block => fft.Real.Filter(block.Samples, block.Length, block.Samples, response);
    });

    /// <summary>Plans a convolution with taps of which the first acts at <paramref name="start"/> seconds.</summary>
    internal static TracePlan Plan(Axis time, float[] taps, double start, Axis output)
    {
        double exact = (start + time.Origin - output.Origin) / time.Interval;
        int lag = (int)Math.Round(exact);
        if (Math.Abs(lag) > time.Length + taps.Length + output.Length)
        {
            throw new ArgumentException($"With a wavelet that starts at {start} s, nothing falls within the output's times.");
        }

        TraceBlock.Remake convolve;
        if (taps.Length <= LongestDirect && Math.Abs(exact - lag) < 1e-3)
        {
            convolve = (input, result) =>
            {
                for (; !input.IsEmpty; input = input[time.Length..], result = result[output.Length..])
                {
                    SlidingProducts.Convolve(input[..time.Length], taps, lag, result[..output.Length]);
                }
            };
        }
        else
        {
            // What falls after the output's end must not wrap into it, nor what falls before its start.
            var fft = new Fft(Fft.GoodLength(((int[])[time.Length + taps.Length + lag, output.Length - lag, output.Length, time.Length, taps.Length]).Max() + 1));
            Complex32[] response = Response(fft, taps, exact);
            convolve = (input, result) => fft.Real.Filter(input, time.Length, result, response);
        }

        return new(output, block => block.Resize(time, output, convolve));
    }

    /// <summary>The spectrum of taps that start some samples after time zero.</summary>
    internal static Complex32[] Response(Fft fft, ReadOnlySpan<float> taps, double lag)
    {
        var spectrum = new Complex32[fft.Frequencies];
        fft.ForwardPadded(taps, taps.Length, spectrum);
        for (int k = 0; k < spectrum.Length; k++)
        {
            (double sin, double cos) = double.SinCosPi(-2 * k * lag / fft.Length);
            spectrum[k] *= new Complex32((float)cos, (float)sin);
        }

        return spectrum;
    }

    /// <summary>A copy of a wavelet's samples, which must suit the data.</summary>
    internal static float[] Taps(Grid wavelet, Axis time) => wavelet.RequireFinite().Shape.Traces != 1 || !wavelet.Samples.AsSpan().ContainsAnyExcept(0)
        ? throw new SeismicDataException($"A wavelet is one trace that is not all zero; this has {Spelling.Count(wavelet.Shape.Traces, "trace")}.")
        : wavelet.Axes[^1].Step is { } step && Math.Abs((step / time.Interval) - 1) > 1e-4
        ? throw new SeismicDataException($"The wavelet's samples are {step} s apart, and the data's {time.Step} s. Resample one of them.")
        : [.. wavelet.Samples];

    private static Axis LagAxis(Axis time, Gate? lags, double first, double last)
    {
        double origin = lags?.Start is { } start ? Math.Round(Math.Round(start / time.Interval) * time.Interval, 12) : first;
        return ((lags?.End ?? last) - origin) / time.Interval is >= 0 and < 1 << 24 and double steps
            ? time with { Origin = origin, Length = (int)(steps + 1e-6) + 1 }
            : throw new ArgumentException("The last lag must not come before the first, and both are in seconds.");
    }
}
