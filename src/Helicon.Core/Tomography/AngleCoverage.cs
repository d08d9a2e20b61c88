using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>
/// How well a survey covers each sample of some angle gathers, from 0 to 1. Within a Fresnel zone or two of the end of the line or of the cable,
/// migration turns an event's phase by itself. Reflectors are taken to be level, and rays to bend by the velocities straight above.
/// </summary>
internal static class AngleCoverage
{
    /// <param name="velocity">On the gathers' x and depth.</param>
    /// <param name="angles">In degrees.</param>
    /// <param name="classes">The survey.</param>
    /// <param name="wavelength">The dominant one.</param>
    public static float[] Of(Grid velocity, Axis angles, OffsetClasses classes, double wavelength)
    {
        (Axis x, Axis depth, double[] offsets) = (velocity.Axes[0], velocity.Axes[1], Array.ConvertAll(classes.Live, each => each.Offset));
        (double[] least, double[] most) = (Array.ConvertAll(classes.Live, each => each.Least.X), Array.ConvertAll(classes.Live, each => each.Most.X));
        (Grid times, float[] weights) = (VerticalTime.Counterpart(velocity), new float[velocity.Samples.Length * angles.Length]);
        for (int at = 0; at < weights.Length; at++)
        {
            (int column, int level, double place) = (at / depth.Length / angles.Length, at % depth.Length, x.At(at / depth.Length / angles.Length));
            double z = depth.At(level), ratio = level == 0 ? 1 : 2 * z / times.Trace(column)[level] / velocity.Trace(column)[level];
            double sine = Math.Min(0.99, ratio * double.SinPi(angles.At(at / depth.Length % angles.Length) / 180)), half = z * sine / Math.Sqrt(1 - (sine * sine));
            double first = Math.Max(x.Origin + half, Curves.At(offsets, least, 2 * half)), last = Math.Min(x.Last - half, Curves.At(offsets, most, 2 * half));
            double fresnel = Math.Sqrt(wavelength * (z + depth.Interval) / 2);
            weights[at] = (float)(Curves.Ramp(Math.Min(place - first, last - place), fresnel, 2 * fresnel) * Curves.Ramp((offsets[^1] / 2) - half, -fresnel / 2, fresnel / 2));
        }

        return weights;
    }
}
