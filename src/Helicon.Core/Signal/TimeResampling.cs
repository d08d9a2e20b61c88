using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>Changes the sample interval.</summary>
public static class TimeResampling
{
    /// <summary>
    /// Returns the traces at a new interval, from the same start. For a longer interval they are first filtered, with
    /// zero phase, from full strength at 0.8 of the new Nyquist frequency to nothing at it.
    /// </summary>
    public static Grid To(Grid data, double interval, ResamplingKernel kernel = ResamplingKernel.Spline5)
    {
        Axis time = AxisFor(data.Axes[^1], interval);
        return new([.. data.Axes[..^1], time], Process(interval, kernel).Apply(data, threads: 1).Samples);
    }

    internal static TraceProcess Process(double interval, ResamplingKernel kernel) => new(time =>
    {
        (Axis output, double ratio) = (AxisFor(time, interval), interval / time.Interval);
        LinearOperator<float> reading = Resampling.At(new(time.Length), [.. Enumerable.Range(0, output.Length).Select(index => index * ratio)], kernel);
        return new TracePlan(output, block => block.Resize(time, output, (input, result) =>
        {
            ReadOnlySpan<float> samples = ratio > 1 + 1e-9 ? SpectralFilter.LowPass(new(block.Count, time.Length), 0.4 / ratio, 0.5 / ratio).Apply(input) : input;
            result.Clear();
            for (int index = 0; index < block.Count; index++)
            {
                reading.Forward(samples.Slice(index * time.Length, time.Length), result.Slice(index * output.Length, output.Length));
            }
        }));
    });

    private static Axis AxisFor(Axis time, double interval) =>
        time.Step is > 0 and double step && interval > 0 && (time.Length - 1) * step / interval is < 1 << 27 and double steps
        ? time with { Length = (int)(steps + 1e-6) + 1, Step = interval }
        : throw new ArgumentException("Resampling needs the old interval and a new one above zero, giving at most 2^27 samples.");
}
