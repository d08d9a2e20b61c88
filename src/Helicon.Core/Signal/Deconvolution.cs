using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>How an inverse filter is designed from a trace.</summary>
public enum DeconvolutionMethod
{
    /// <summary>From the autocorrelation, by Levinson's recursion.</summary>
    Wiener,

    /// <summary>From the samples, by Burg's recursion. It needs no window, so it suits short gates.</summary>
    Burg,

    /// <summary>From the smoothed power spectrum, with the phase by Kolmogorov's construction.</summary>
    Frequency,
}

/// <summary>The settings of <see cref="Deconvolution"/>.</summary>
public sealed record DeconvolutionOptions
{
    /// <summary>How the filter is designed.</summary>
    public DeconvolutionMethod Method { get; init; }

    /// <summary>The length of the prediction filter, in seconds. In the frequency domain, the spectrum is smoothed to the same detail.</summary>
    public double Length { get; init; } = 0.1;

    /// <summary>For Wiener, how far ahead to predict, in seconds. That much of the wavelet is left alone. The default, one sample, makes spikes.</summary>
    public double? Gap { get; init; }

    /// <summary>Added to the power spectrum, as a fraction of its mean.</summary>
    public double WhiteNoise { get; init; } = Deconvolution.UsualWhiteNoise;

    /// <summary>The part of each trace from which its filter is designed.</summary>
    public Gate Gate { get; init; } = new();

    /// <summary>In the frequency domain, zero phase whitens without moving anything.</summary>
    public FilterPhase Phase { get; init; } = FilterPhase.Minimum;
}

/// <summary>
/// Statistical deconvolution (Margrave, chapter 4), which takes the reflectivity to be white and the wavelet to be of minimum phase.
/// Every filter starts with 1, so the first sample of the wavelet keeps its size.
/// </summary>
public static class Deconvolution
{
    internal const double UsualWhiteNoise = 1e-4;

    /// <summary>Designs a filter on each trace, and applies it to that trace. A trace with nothing in its gate is left as it is.</summary>
    public static TraceProcess Of(DeconvolutionOptions? options = null) => new(time =>
    {
        options ??= new();
        (int lags, int gap, Gate gate) = (Lags(options.Length, time), options.Gap is { } seconds ? Lags(seconds, time) : 1, options.Gate.Check(time));
        if ((options.Gap is not null && options.Method != DeconvolutionMethod.Wiener) || (options.Phase == FilterPhase.Zero && options.Method != DeconvolutionMethod.Frequency))
        {
            throw new ArgumentException("A gap belongs to the Wiener method, and zero phase to the frequency method.");
        }

        RequireRoom(lags + gap, gate, time, options.WhiteNoise);
        if (options.Method == DeconvolutionMethod.Frequency)
        {
            return InFrequency(time, lags, options);
        }

        return block =>
        {
            (double[] design, float[] filter) = (new double[gap + lags], new float[gap + lags]);
            foreach (int index in block.Live())
            {
                Span<float> signal = Gains.Unmuted(gate.Of(block, index, time));
                if (!signal.IsEmpty)
                {
                    Design(signal, gap, options, design);
                    TensorPrimitives.ConvertChecked<double, float>(design, filter);
                    SlidingProducts.Convolve(block.Trace(index), filter, 0, block.Trace(index));
                }
            }
        };
    });

    internal static int Lags(double seconds, Axis time) => Math.Round(seconds / time.Interval) is >= 1 and double lags && lags < time.Length
        ? (int)lags
        : throw new ArgumentException($"{seconds} s is not between one sample and the {time.Last - time.Origin:G6} s of a trace. Lengths are in seconds.");

    internal static void RequireRoom(int length, Gate gate, Axis time, double whiteNoise)
    {
        if (gate.Samples(time, 0) is var (first, end) && (end - first < length || !(whiteNoise > 0)))
        {
            throw new ArgumentException($"The gate must be longer than the filter's {(length - 1) * time.Interval:G6} s, and the white noise above zero.");
        }
    }

    /// <summary>The prediction-error filter of a signal that is not all zero.</summary>
    internal static void Design(ReadOnlySpan<float> signal, int gap, DeconvolutionOptions options, Span<double> filter)
    {
        using var window = Borrowed<float>.Padded(0, signal, 0);
        Prepare(window.Span, taper: options.Method != DeconvolutionMethod.Burg);
        if (options.Method == DeconvolutionMethod.Burg)
        {
            Prediction.Burg(window.Span, options.WhiteNoise, filter);
            return;
        }

        using Borrowed<float> products = new(filter.Length);
        using Borrowed<double> lags = new(filter.Length), unused = new(filter.Length - gap);
        SlidingProducts.Correlate(window.Span, window.Span, 0, products.Span);
        TensorPrimitives.ConvertChecked<float, double>(products.Span, lags.Span);
        lags.Span[0] *= 1 + options.WhiteNoise;
        if (gap == 1)
        {
            Prediction.Levinson(lags.Span, filter);
            return;
        }

        filter[..gap].Clear();
        filter[0] = 1;
        TensorPrimitives.Negate<double>(lags.Span[gap..], filter[gap..]);
        Prediction.Levinson(lags.Span, unused.Span, filter[gap..]);
    }

    /// <summary>The smoothed power spectrum of each lane, by a Gaussian window on its autocorrelation, which leaks nothing to far frequencies.</summary>
    internal static void SmoothPower(LaneRealFft fft, Span<Pair> spectrum, double lags, double whiteNoise)
    {
        using Borrowed<Lanes> correlation = new(fft.Length), scratch = new(fft.ScratchLength);
        foreach (ref Pair value in spectrum)
        {
            value = new(value.Power(), default);
        }

        fft.Inverse(spectrum, correlation.Span, scratch.Span);
        Lanes floor = (correlation.Span[0] * (float)whiteNoise) + new Lanes(1e-20f);
        for (int lag = 1; lag < fft.Length; lag++)
        {
            double distance = Math.Min(lag, fft.Length - lag) / lags;
            correlation.Span[lag] *= distance < 5 ? (float)Math.Exp(-distance * distance) : 0;
        }

        fft.Forward(correlation.Span, spectrum, scratch.Span);
        foreach (ref Pair value in spectrum)
        {
            value = new(Vector.MaxNative(value.Real, Lanes.Zero) + floor, default);
        }
    }

    /// <summary>
    /// Scales a gate to a peak of 1, and tapers its ends. A cut edge is white noise about 30 dB down, which would hide the weaker
    /// frequencies of the wavelet.
    /// </summary>
    internal static void Prepare(Span<float> window, bool taper)
    {
        Gains.Scale(window, TraceConditions.Peak(window) is > 0 and float peak ? 1.0 / peak : 0);

        // A gate that starts with the very onset of its strongest wavelet has no cut edge, and a taper would reshape that wavelet.
        int ramp = taper ? Math.Min(16, window.Length / 8) : 0;
        bool isOnset = ramp > 0 && Sums.Energy(window[..(2 * ramp)]) > 0.25 * Sums.Energy(window);
        for (int t = 0; t < ramp; t++)
        {
            float share = (t + 0.5f) / ramp, weight = share * share * (3 - (2 * share));
            window[t] *= isOnset ? 1 : weight;
            window[^(t + 1)] *= weight;
        }
    }

    private static Action<TraceBlock> InFrequency(Axis time, int lags, DeconvolutionOptions options)
    {
        var fft = new LaneRealFft(Fft.GoodLength(Math.Max(1024, time.Length + (6 * lags))));
        return block => fft.Filter(block.Samples, block.Length, block.Samples, (spectrum, first) =>
        {
            using Borrowed<Lanes> gates = new(fft.Length), scratch = new(fft.ScratchLength);
            using Borrowed<Pair> inverse = new(fft.Frequencies);
            using Borrowed<float> rows = new(Lanes.Count * time.Length);
            rows.Span.Clear();
            for (int lane = 0; lane < Math.Min(Lanes.Count, block.Count - first); lane++)
            {
                Span<float> signal = Gains.Unmuted(options.Gate.Of(block, first + lane, time));
                signal.CopyTo(rows.Span[(lane * time.Length)..]);
                Prepare(rows.Span.Slice(lane * time.Length, signal.Length), taper: true);
            }

            gates.Span[time.Length..].Clear();
            LaneLayout.Interleave(rows.Span, gates.Span[..time.Length]);
            fft.Forward(gates.Span, inverse.Span, scratch.Span);
            SmoothPower(fft, inverse.Span, lags, options.WhiteNoise);
            Invert(fft, inverse.Span, options.Phase);
            for (int k = 0; k < spectrum.Length; k++)
            {
                spectrum[k] *= inverse.Span[k];
            }
        });
    }

    /// <summary>Replaces a power spectrum by the inverse filter. With a mean logarithm of zero, that of minimum phase starts with 1.</summary>
    private static void Invert(LaneRealFft fft, Span<Pair> spectrum, FilterPhase phase)
    {
        Lanes first = Vector.Log(spectrum[0].Real), sum = default;
        foreach (ref Pair value in spectrum)
        {
            value = new((first - Vector.Log(value.Real)) * 0.5f, default);
            sum += value.Real;
        }

        Lanes mean = ((sum * 2) - spectrum[^1].Real) / fft.Length;
        foreach (ref Pair value in spectrum)
        {
            value = new(phase == FilterPhase.Zero ? Vector.Exp(value.Real - mean) : value.Real - mean, default);
        }

        if (phase == FilterPhase.Minimum)
        {
            MinimumPhase.FromLogAmplitude(fft, spectrum);
        }
    }
}
