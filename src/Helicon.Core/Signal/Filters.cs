using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>The phase of a filter or a wavelet.</summary>
public enum FilterPhase
{
    /// <summary>Symmetric in time, so that events stay where they are.</summary>
    Zero,

    /// <summary>Causal, with its energy as early as its amplitude spectrum allows.</summary>
    Minimum,
}

/// <summary>Four corner frequencies, in Hz. The gain rises from 0 to 1 between the first two, and falls to 0 between the last two.</summary>
/// <param name="LowStop">Nothing passes below this.</param>
/// <param name="LowPass">Everything passes from here.</param>
/// <param name="HighPass">Everything passes up to here.</param>
/// <param name="HighStop">Nothing passes above this.</param>
public sealed record Band(double LowStop, double LowPass, double HighPass, double HighStop)
{
    internal Band Check(Axis time) => !(LowStop >= 0 && LowPass >= LowStop && HighPass >= LowPass && HighStop >= HighPass && HighStop > LowStop)
        ? throw new ArgumentException($"The corners {LowStop}, {LowPass}, {HighPass}, {HighStop} must start from zero or above, and rise.")
        : LowPass >= time.Nyquist ? throw new ArgumentException($"The band starts at {LowPass} Hz, but these data end at {time.Nyquist:G6} Hz.")
        : this;

    internal double Gain(double frequency) => Curves.Ramp(frequency, LowStop, LowPass) * Curves.Ramp(-frequency, -HighStop, -HighPass);

    /// <summary>The narrowest of the ramps that lie within the data's frequencies.</summary>
    internal double Sharpness(Axis time) => Math.Min(LowPass > 0 ? LowPass - LowStop : time.Nyquist, HighPass < time.Nyquist ? HighStop - HighPass : time.Nyquist);
}

/// <summary>Filters that are the same at all times.</summary>
public static class Filters
{
    /// <summary>A minimum-phase filter can have no stop band, so its gain stays above this: -60 dB.</summary>
    private const double Floor = 1e-3;

    /// <summary>Passes a band, with cosine ramps.</summary>
    public static TraceProcess BandPass(Band band, FilterPhase phase = FilterPhase.Zero) => new(time => Shaping(time, band.Check(time).Gain, band.Sharpness(time), phase));

    /// <summary>Removes frequencies, such as those of power lines. The gain is 0 within a quarter of <paramref name="width"/> of each, and 1 beyond all of it.</summary>
    public static TraceProcess Notch(IReadOnlyList<double> frequencies, double width = 3, FilterPhase phase = FilterPhase.Zero) => new(time =>
        width > 0 && frequencies.All(centre => centre > 0 && centre <= time.Nyquist)
            ? Shaping(time, f => frequencies.Aggregate(1.0, (gain, centre) => gain * Curves.Ramp(Math.Abs(f - centre), width / 4, width)), 0.75 * width, phase)
            : throw new ArgumentException($"A notch needs a width above zero, and frequencies above zero and up to {time.Nyquist:G6} Hz."));

    /// <summary>Adds an angle to the phase of every positive frequency, so that cos ωt becomes cos(ωt + angle).</summary>
    public static TraceProcess Rotate(double degrees) => new(time =>
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        var fft = new Fft(Fft.GoodLength(2 * time.Length));
        Complex32[] response = [.. Enumerable.Repeat(new Complex32((float)cos, (float)sin), fft.Frequencies)];
        return block => fft.Real.Filter(block.Samples, block.Length, block.Samples, response);
    });

    /// <summary>The Hilbert transform, which turns cos ωt into sin ωt.</summary>
    public static TraceProcess Hilbert() => Rotate(-90);

    /// <summary>The magnitude of the analytic signal.</summary>
    public static TraceProcess Envelope() => new(time =>
    {
        TracePlan hilbert = Hilbert().Plan(time);
        return block =>
        {
            using var real = Borrowed<float>.Padded(0, block.Samples, 0);
            hilbert.Run(block);
            TensorPrimitives.Hypot<float>(real.Span, block.Samples, block.Samples);
        };
    });

    /// <summary>Plans a filter from its gain at each frequency in Hz, whose finest feature is <paramref name="sharpness"/> Hz wide.</summary>
    internal static Action<TraceBlock> Shaping(Axis time, Func<double, double> gain, double sharpness, FilterPhase phase)
    {
        // The response to a cosine ramp has all but died after three times the reciprocal of its width.
        int reach = (int)Math.Clamp(3 / sharpness / time.Interval, Math.Min(16, time.Length), time.Length);
        if (phase == FilterPhase.Minimum)
        {
            int length = Math.Min(time.Length, 2 * reach);
            return Convolution.Plan(time, Wavelets.MinimumPhaseOf(f => Math.Max(Floor, gain(f / time.Interval)), length), 0, time).Run;
        }

        var fft = new Fft(Fft.GoodLength(time.Length + reach));
        Complex32[] response = [.. Enumerable.Range(0, fft.Frequencies).Select(k => new Complex32((float)gain(k / (fft.Length * time.Interval)), 0))];
        return block => fft.Real.Filter(block.Samples, block.Length, block.Samples, response);
    }
}
