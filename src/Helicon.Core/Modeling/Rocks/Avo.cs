using Helicon.Data;
using Helicon.Moveout;

namespace Helicon.Modeling.Rocks;

/// <summary>
/// Fits amplitude = intercept + gradient · sin²θ at each time of a flattened gather, by least squares. Samples that are zero do not count.
/// Where the angles are too few or too close together to show a gradient, it is zero and the intercept is the mean.
/// </summary>
public static class Avo
{
    /// <summary>For traces at offsets. The angle comes from Snell's law in flat layers: sin θ = x v / (t V²), with v the interval and V the rms velocity.</summary>
    public static (Grid Intercept, Grid Gradient) FromOffsets(Grid gather, IReadOnlyList<double> offsets, VelocityFunction velocity, double maxAngle = 30)
    {
        IEnumerable<double> times = gather.Axes[^1].Timed().Values;
        float[] Sampled(VelocityKind kind) => Array.ConvertAll(velocity.Sample(times, kind), value => (float)value);
        return FromOffsets(gather, offsets, Sampled(VelocityKind.Rms), Sampled(VelocityKind.Interval), maxAngle);
    }

    /// <summary>For traces at angles, in degrees.</summary>
    public static (Grid Intercept, Grid Gradient) FromAngles(Grid gather, IReadOnlyList<double> angles, double maxAngle = 30) =>
        Fit(gather, angles.Count, (trace, _) => Math.Abs(angles[trace]) < 90 ? Math.Pow(double.SinPi(angles[trace] / 180), 2) : 1, maxAngle);

    internal static (Grid Intercept, Grid Gradient) FromOffsets(Grid gather, IReadOnlyList<double> offsets, float[] rms, float[] interval, double maxAngle)
    {
        Axis time = gather.Axes[^1];
        return Fit(gather, offsets.Count, (trace, t) => offsets[trace] * offsets[trace] / rms[t] / rms[t] is var lag && lag > 0
            ? lag / (lag + Math.Pow(Math.Max(0, time.At(t)), 2)) * (interval[t] / rms[t]) * (interval[t] / rms[t])
            : 0, maxAngle);
    }

    private static (Grid Intercept, Grid Gradient) Fit(Grid gather, int traces, Func<int, int, double> squaredSine, double maxAngle)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(traces, gather.RequireFinite().Shape.Traces);
        double widest = maxAngle is > 0 and < 90 ? Math.Pow(double.SinPi(maxAngle / 180), 2) + 1e-9 : throw new ArgumentException("The largest angle must be between 0 and 90 degrees.");
        int samples = gather.Shape.Samples;
        (var intercept, var gradient) = (new Grid([gather.Axes[^1]], new float[samples]), new Grid([gather.Axes[^1]], new float[samples]));
        for (int t = 0; t < samples; t++)
        {
            (double count, double x, double y, double xx, double xy) = (0, 0, 0, 0, 0);
            for (int trace = 0; trace < traces; trace++)
            {
                if (gather.Samples[(trace * samples) + t] is not 0 and float value && squaredSine(trace, t) is var square && square <= widest)
                {
                    (count, x, y, xx, xy) = (count + 1, x + square, y + value, xx + (square * square), xy + (square * value));
                }
            }

            double spread = (count * xx) - (x * x), slope = spread > 1e-5 * count * count ? ((count * xy) - (x * y)) / spread : 0;
            (intercept.Samples[t], gradient.Samples[t]) = (count > 0 ? (float)((y - (slope * x)) / count) : 0, (float)slope);
        }

        return (intercept, gradient);
    }
}
