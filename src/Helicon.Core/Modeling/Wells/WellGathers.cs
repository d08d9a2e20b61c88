using System.Numerics;
using Helicon.Data;
using Helicon.Modeling.Rays;
using Helicon.Modeling.Rocks;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Modeling.Wells;

/// <summary>The settings of <see cref="WellGathers"/>.</summary>
public sealed record GatherOptions
{
    /// <summary>The wave that comes back up. P-S gathers are in P-S time.</summary>
    public WaveType Wave { get; init; }

    /// <summary>Whether to put each reflection at its zero-offset time, as perfect moveout without stretch would.</summary>
    public bool Flat { get; init; }

    /// <summary>Reflections at wider angles than this, in degrees, are left out.</summary>
    public double MaxAngle { get; init; } = 50;
}

/// <summary>Gathers of primaries with Zoeppritz's coefficients, and no spreading. Rays are traced to every sample of the log.</summary>
public static class WellGathers
{
    private const int Rays = 600, Oversampling = 4;

    /// <summary>A trace for each offset, in metres.</summary>
    public static Grid AtOffsets(WellModel well, IReadOnlyList<double> offsets, Axis time, Grid? wavelet = null, SyntheticOptions? options = null, GatherOptions? gather = null)
    {
        (options, gather) = (options ?? new(), gather ?? new());
        (double Thickness, Rock Rock)[] layers = Layers(well, options, gather);

        // A fan of rays goes down together, each keeping its offset and its time at zero offset along its tangent: τ = t - p x.
        double widest = double.SinPi(gather.MaxAngle / 180) / layers.Min(layer => layer.Rock.Velocity), step = widest / (Rays - 1);
        (double[] reach, double[] tau, int open) = (new double[Rays], new double[Rays], Rays);
        return Render(well, offsets.Count, time, wavelet, options, gather, boundary =>
        {
            (double thickness, Rock rock) = layers[boundary - 1 + (layers.Length - well.Rocks.Length)];
            Descend(reach, tau, ref open, step, thickness, rock, gather.Wave);
            if (boundary == 1 && layers.Length > well.Rocks.Length)
            {
                Descend(reach, tau, ref open, step, layers[0].Thickness, layers[0].Rock, gather.Wave);
            }

            return trace =>
            {
                double distance = Math.Abs(offsets[trace]);
                (int ray, double share) = Curves.Bracket(reach.AsSpan(0, open), distance);
                double parameter = (ray + share) * step, arrival = Math.Max(tau[ray] + (ray * step * distance), ray + 1 < open ? tau[ray + 1] + ((ray + 1) * step * distance) : 0);
                return distance > reach[open - 1] ? null : (double.RadiansToDegrees(Math.Asin(parameter * rock.Velocity)), gather.Flat ? tau[0] : arrival);
            };
        });
    }

    /// <summary>A flat trace for each angle of incidence, in degrees.</summary>
    public static Grid AtAngles(WellModel well, IReadOnlyList<double> angles, Axis time, Grid? wavelet = null, SyntheticOptions? options = null, GatherOptions? gather = null)
    {
        (options, gather) = (options ?? new(), gather ?? new());
        double[] times = ZeroOffsetTimes(well, options, gather);
        return angles.All(angle => Math.Abs(angle) < 90)
            ? Render(well, angles.Count, time, wavelet, options, gather with { MaxAngle = 90 }, boundary => trace => (Math.Abs(angles[trace]), times[boundary]))
            : throw new ArgumentException("Angles must be under 90 degrees.", nameof(angles));
    }

    /// <summary>The time of each sample of the log, for the chosen wave.</summary>
    internal static double[] ZeroOffsetTimes(WellModel well, SyntheticOptions options, GatherOptions gather)
    {
        double total = 0;
        double[] bottoms = [0, .. Layers(well, options, gather).Select(layer => total += (layer.Thickness / layer.Rock.Velocity) + (layer.Thickness / Upward(layer.Rock, gather.Wave)))];
        return bottoms[^(well.Rocks.Length + 1)..^1];
    }

    /// <summary>Soft mud may have no shear velocity by Castagna's relation, but a converted wave still has to come up through it.</summary>
    private static double Upward(Rock rock, WaveType wave) => wave == WaveType.P ? rock.Velocity : Math.Max(rock.Shear, rock.Velocity / 8);

    private static (double Thickness, Rock Rock)[] Layers(WellModel well, SyntheticOptions options, GatherOptions gather)
    {
        string? problem = options.Response > WellResponse.Transmission ? "A gather has no multiples."
            : gather.MaxAngle is not (> 0 and < 90) ? "The widest angle must be under 90 degrees."
            : options.Start < 0 || (options.Start > 0 && well.Depths[0] <= 0) ? "A start after time zero needs a log that starts below depth zero."
            : null;
        _ = problem is null ? 0 : throw new ArgumentException(problem);
        double speed = 2 * well.Depths[0] / options.Start;
        IEnumerable<(double, Rock)> logged = well.Rocks.Select((rock, i) => (i + 1 < well.Rocks.Length ? well.Depths[i + 1] - well.Depths[i] : 0, rock));
        return [.. options.Start > 0 ? logged.Prepend((well.Depths[0], new(speed, speed * well.Rocks[0].Shear / well.Rocks[0].Velocity, 1))) : logged];
    }

    private static void Descend(double[] reach, double[] tau, ref int open, double step, double thickness, Rock rock, WaveType wave)
    {
        open = Math.Min(open, (int)Math.Ceiling(0.999999 / (rock.Velocity * step)));
        foreach (double speed in (ReadOnlySpan<double>)[rock.Velocity, Upward(rock, wave)])
        {
            for (int ray = 0; ray < open; ray++)
            {
                double vertical = Math.Sqrt((1 / (speed * speed)) - (ray * step * ray * step));
                (reach[ray], tau[ray]) = (reach[ray] + (thickness * ray * step / vertical), tau[ray] + (thickness * vertical));
            }
        }
    }

    /// <summary>Spikes go on a finer axis, whose high frequencies are then dropped, so thin beds do not alias.</summary>
    private static Grid Render(
        WellModel well, int traces, Axis time, Grid? wavelet, SyntheticOptions options, GatherOptions gather, Func<int, Func<int, (double Angle, double Time)?>> arrivalsAt)
    {
        time = time.Timed();
        (float[] taps, double lead) = wavelet is null ? ([1], 0) : (Convolution.Taps(wavelet, time), wavelet.Axes[^1].Origin);
        int margin = taps.Length + 16, boundaries = well.Rocks.Length;
        (var fft, double through) = (new Fft(Fft.GoodLength(2 * (time.Length + (2 * margin)))), 1);
        (float[] places, float[] real, float[] imaginary) = (new float[traces * boundaries], new float[traces * boundaries], new float[traces * boundaries]);
        for (int boundary = 1; boundary < boundaries; boundary++)
        {
            (Func<int, (double Angle, double Time)?> arrival, Rock upper, Rock lower) = (arrivalsAt(boundary), well.Rocks[boundary - 1], well.Rocks[boundary]);
            for (int trace = 0, at = boundary; trace < traces && upper != lower; trace++, at += boundaries)
            {
                if (arrival(trace) is var (angle, seconds) && angle <= gather.MaxAngle && time.IndexOf(seconds) < time.Length + margin)
                {
                    // The many small contrasts of a log must fade together, or the last one kept would stand out as an event.
                    Scattering waves = Reflection.Zoeppritz(upper, lower, angle);
                    Complex size = (gather.Wave == WaveType.P ? waves.ReflectedP : waves.ReflectedS) * through * (gather.MaxAngle < 90
                        ? 1 - Curves.Ramp(angle, 0.9 * gather.MaxAngle, gather.MaxAngle) : 1);
                    (places[at], real[at], imaginary[at]) = ((float)((time.IndexOf(seconds) + margin) * Oversampling), (float)size.Real, (float)size.Imaginary);
                }
            }

            through *= options.Response == WellResponse.Transmission ? 1 - Math.Pow((lower.Impedance - upper.Impedance) / (lower.Impedance + upper.Impedance), 2) : 1;
        }

        (var fine, var result, Complex32[] filter) =
            (new Fft(Oversampling * fft.Length), new Grid([new(traces), time], new float[traces * time.Length]), Convolution.Response(fft, taps, (lead / time.Interval) - margin));
        for (int trace = 0; trace < traces; trace++)
        {
            (float[] spikes, var spectra) = (new float[2 * fine.Length], new Complex32[2 * fine.Frequencies]);
            SincTable.Spread(real.AsSpan(trace * boundaries, boundaries), places.AsSpan(trace * boundaries, boundaries), spikes.AsSpan(0, fine.Length));
            SincTable.Spread(imaginary.AsSpan(trace * boundaries, boundaries), places.AsSpan(trace * boundaries, boundaries), spikes.AsSpan(fine.Length));
            fine.Forward(spikes, spectra);
            fft.AddInverse([.. filter.Select((gain, k) => gain * (spectra[k] + (spectra[fine.Frequencies + k] * new Complex32(0, 1))))], time.Length, result.Trace(trace));
        }

        return WellSynthetics.Absorbed(result, options);
    }
}
