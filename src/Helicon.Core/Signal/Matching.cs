using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>What makes a trace most like a reference.</summary>
/// <param name="Shift">Seconds by which to move the trace later.</param>
/// <param name="Degrees">The angle for <see cref="Filters.Rotate"/>, from -180 to 180.</param>
/// <param name="Correlation">The correlation coefficient after both, in the gate.</param>
public sealed record PhaseMatch(double Shift, double Degrees, double Correlation);

/// <summary>A filter that makes a trace most like a reference.</summary>
/// <param name="Filter">The wavelet for <see cref="Convolution.With"/>.</param>
/// <param name="Correlation">The correlation coefficient after it, in the gate.</param>
public sealed record FilterMatch(Grid Filter, double Correlation);

/// <summary>
/// Matches a trace to a reference, such as a well's synthetic (Margrave, chapter 7). Each is a grid of one trace, with its own
/// sampling. They are compared in a gate of the reference's times, without its mutes.
/// </summary>
public static class Matching
{
    /// <summary>Finds the shift and the constant phase rotation, from the peak of the envelope of the cross-correlation.</summary>
    public static PhaseMatch ConstantPhase(Grid trace, Grid reference, Gate? gate = null, double maxShift = 0.1)
    {
        (Axis time, float[] wanted, int first) = Compared(trace, reference, gate);
        int reach = (int)Math.Clamp(maxShift / time.Interval, 0, time.Length), lags = (2 * reach) + 1;
        float[] real = [.. trace.Samples];
        Gains.Scale(real, 1.0 / TraceConditions.Peak(real));
        float[] imaginary = Filters.Hilbert().Apply(trace.With(real), threads: 1).Samples, inPhase = new float[lags], inQuadrature = new float[lags];
        SlidingProducts.Correlate(real, wanted, first - reach, inPhase);
        SlidingProducts.Correlate(imaginary, wanted, first - reach, inQuadrature);

        // Dividing by the energy under the gate keeps a strong event elsewhere from winning.
        float[] power = [.. real.Zip(imaginary, (a, b) => (a * a) + (b * b))], energy = new float[lags];
        SlidingProducts.Correlate(power, [.. Enumerable.Repeat(1f, wanted.Length)], first - reach, energy);
        float[] envelope = [.. energy.Select((value, i) => value > 0 ? float.Hypot(inPhase[i], inQuadrature[i]) / MathF.Sqrt(value) : 0)];
        double delay = reach - Curves.Summit(envelope, TensorPrimitives.IndexOfMax(envelope)).Position;
        (float[] a, float[] b) = (new float[wanted.Length], new float[wanted.Length]);
        SincTable.Delay(real, delay - first, a);
        SincTable.Delay(imaginary, delay - first, b);

        // The least-squares mix of the trace and its quadrature.
        (double aa, double ab, double bb, double wa, double wb) = (Sums.Energy(a), Sums.Dot(a, b), Sums.Energy(b), Sums.Dot(wanted, a), Sums.Dot(wanted, b));
        double angle = Math.Atan2((wa * ab) - (wb * aa), (wa * bb) - (wb * ab));
        return new(delay * time.Interval, double.RadiansToDegrees(angle), Correlation(wanted, [.. a.Zip(b, (x, y) => (float)((x * Math.Cos(angle)) - (y * Math.Sin(angle))))]));
    }

    /// <summary>Finds the least-squares filter of a length in seconds, centred on zero lag. A long one can match anything to anything, so keep it short.</summary>
    public static FilterMatch Filter(Grid trace, Grid reference, Gate? gate = null, double length = 0.1, double whiteNoise = 1e-3)
    {
        (Axis time, float[] wanted, int first) = Compared(trace, reference, gate);
        int half = Math.Max(1, Deconvolution.Lags(length, time) / 2), size = (2 * half) + 1;
        if (wanted.Length < size || !(whiteNoise > 0))
        {
            throw new SeismicDataException($"The reference's {wanted.Length * time.Interval:G4} s must be longer than the filter, and the white noise above zero.");
        }

        // The exact normal equations, since the edges of a short gate matter. Coefficient k delays by k - half.
        float[] padded = [.. new float[half], .. trace.Samples, .. new float[half]];
        ReadOnlySpan<float> Column(int k) => padded.AsSpan(first + size - 1 - k, wanted.Length);
        double damping = whiteNoise * Enumerable.Range(0, size).Max(k => Sums.Energy(Column(k)));
        double[] solution = [.. Enumerable.Range(0, size).Select(k => Sums.Dot(Column(k), wanted))];
        new BandedCholesky(size, size - 1, (row, column) => Sums.Dot(Column(row), Column(column)) + (row == column ? damping : 0)).Solve(solution);
        (float[] filter, float[] matched) = (Array.ConvertAll(solution, value => (float)value), new float[wanted.Length]);
        SlidingProducts.Convolve(trace.Samples, filter, -half - first, matched);
        return new(new([time with { Length = size, Origin = Math.Round(-half * time.Interval, 12) }], filter), Correlation(wanted, matched));
    }

    /// <summary>The reference at the trace's times within the gate, and the sample at which that starts.</summary>
    internal static (Axis Time, float[] Wanted, int First) Compared(Grid trace, Grid reference, Gate? gate)
    {
        if (trace.RequireFinite().Shape.Traces != 1 || reference.RequireFinite().Shape.Traces != 1)
        {
            throw new SeismicDataException($"One trace is matched to one reference, not {trace.Shape.Traces} to {reference.Shape.Traces}.");
        }

        Axis time = trace.Axes[^1].Timed();
        reference = reference.Axes[^1].Step is { } step && Math.Abs((step / time.Interval) - 1) > 1e-6 ? TimeResampling.To(reference, time.Interval) : reference;
        float[] aligned = new float[time.Length];
        SincTable.Delay(reference.Samples, time.IndexOf(reference.Axes[^1].Origin), aligned);
        Span<float> wanted = Gains.Unmuted((gate ?? new()).Check(time).Of(aligned, time));
        return aligned.AsSpan().Overlaps(wanted, out int first) && wanted.Length > 4 && trace.Samples.AsSpan(first, wanted.Length).ContainsAnyExcept(0)
            ? (time, [.. wanted], first)
            : throw new SeismicDataException("The trace and the reference are not both live anywhere in the gate. Check their start times.");
    }

    internal static double Correlation(ReadOnlySpan<float> a, ReadOnlySpan<float> b) =>
        Math.Sqrt(Sums.Energy(a) * Sums.Energy(b)) is > 0 and double size ? Sums.Dot(a, b) / size : 0;
}
