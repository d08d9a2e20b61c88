using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Modeling;

/// <summary>A plane wave.</summary>
/// <param name="Time">Its time at the middle of the grid, in seconds.</param>
/// <param name="Slopes">Samples per trace along each spatial axis, slowest first.</param>
/// <param name="Amplitude">Its peak.</param>
public sealed record PlaneEvent(double Time, IReadOnlyList<double> Slopes, double Amplitude = 1);

/// <summary>An event along t² = t₀² + (distance from the apex / velocity)².</summary>
/// <param name="Time">t₀, in seconds.</param>
/// <param name="Velocity">For a diffractor on a zero-offset section, that of the rock.</param>
/// <param name="Amplitude">Its peak at the apex.</param>
/// <param name="X">The apex, along the last spatial axis.</param>
/// <param name="Y">The apex, along the one before.</param>
public sealed record HyperbolicEvent(double Time, double Velocity, double Amplitude = 1, double X = 0, double Y = 0);

/// <summary>A plane reflector under the sea, or its floor.</summary>
/// <param name="Time">Its two-way time at x = 0, in seconds.</param>
/// <param name="Velocity">The rms velocity down to it.</param>
/// <param name="Coefficient">Its reflection coefficient.</param>
/// <param name="Slope">The growth of its time with x, in seconds per unit of length.</param>
public sealed record MarineReflector(double Time, double Velocity, double Coefficient, double Slope = 0);

/// <summary>Data from formulas, with Ricker wavelets of a peak frequency in Hz. The last axis is time, and every axis needs its step.</summary>
public static class Generators
{
    /// <summary>Plane waves, on up to four spatial axes.</summary>
    public static Grid PlaneWaves(IReadOnlyList<Axis> axes, IReadOnlyList<PlaneEvent> events, double frequency) => events.All(wave => wave.Slopes.Count == axes.Count - 1)
        ? Traces(axes, frequency, at => events.Select(wave =>
            (wave.Time + (axes[^1].Interval * wave.Slopes.Select((slope, axis) => slope * (at[axis] - ((axes[axis].Length - 1) / 2.0))).Sum()), wave.Amplitude)))
        : throw new ArgumentException($"Each plane wave needs {Spelling.Count(axes.Count - 1, "slope")}.");

    /// <summary>Reflections in a gather whose last one or two spatial axes are offset. Amplitudes do not change along them.</summary>
    public static Grid Hyperbolas(IReadOnlyList<Axis> axes, IReadOnlyList<HyperbolicEvent> events, double frequency) =>
        Traces(axes, frequency, at => events.Select(curve => (double.Hypot(curve.Time, Distance(axes, at, curve) / curve.Velocity), curve.Amplitude)));

    /// <summary>Point scatterers on a zero-offset section or cube. Amplitudes fall with the cosine of the angle, and spread as from an exploding point.</summary>
    public static Grid Diffractors(IReadOnlyList<Axis> axes, IReadOnlyList<HyperbolicEvent> events, double frequency) => Traces(axes, frequency, at => events.Select(point =>
        double.Hypot(point.Time, 2 * Distance(axes, at, point) / point.Velocity) is var time && time > 0
            ? (time, point.Amplitude * Math.Pow(point.Time / time, axes.Count > 2 ? 2 : 1.5)) : (0, point.Amplitude)));

    /// <summary>The cube of Curry (2008): flat layers, then a quarter of a dome, then layers of one dip.</summary>
    public static Grid QuarterDome(IReadOnlyList<Axis> axes, double frequency, int seed = 1) => axes.Count == 3
        ? new(axes, Synthetics.QuarterDome(axes[0].Length, axes[1].Length, axes[2].Length, seed, Period(axes[2], frequency)).Samples)
        : throw new ArgumentException("The quarter-dome has three axes.");

    /// <summary>Folded layers of random strength, cut by a dipping fault, between dipping layers above and an unconformity below.</summary>
    public static Grid Faulted(IReadOnlyList<Axis> axes, double frequency, int seed = 1)
    {
        (Axis time, var random) = (axes[^1], new SeededRandom(seed));
        (double Level, double Size)[] layers = [.. Enumerable.Range(-time.Length / 4, time.Length).Select(k => (2 * (k + random.Uniform()) / time.Length, (double)random.Normal()))];
        return axes.Count is not (2 or 3) ? throw new ArgumentException("The faulted section has two axes, or three.") : Traces(axes, frequency, at =>
        {
            double x = ((double)at[^1] / axes[^2].Length) + (axes.Count == 3 ? 0.15 * at[0] / axes[0].Length : 0), fold =
                0.06 * double.SinPi(3.5 * x), top = 0.2 + (0.08 * x), bottom = 0.85 - (0.05 * x);
            bool IsDropped(double t) => x > 0.35 + (0.35 * t);
            IEnumerable<(double, double)> Zone(double shift, Func<double, bool> holds) =>
                layers.Where(layer => holds(layer.Level + shift)).Select(layer => (time.At((layer.Level + shift) * time.Length), layer.Size));
            return Zone(0.08 * x, t => t < top).Concat(Zone(fold, t => t >= top && t < bottom && !IsDropped(t)))
                .Concat(Zone(fold + 0.05, t => t >= top && t < bottom && IsDropped(t))).Concat(Zone(-0.05 * x, t => t >= bottom));
        });
    }

    /// <summary>
    /// Shots by offsets by time, with every surface multiple up to an order. Each is found by mirroring the source in its reflectors, at the
    /// rms velocity of its own path, and spreads as in two dimensions. That is exact for multiples of the sea floor.
    /// </summary>
    public static Grid Marine(Axis sources, Axis offsets, Axis time, IReadOnlyList<MarineReflector> reflectors, double frequency, int order = 4)
    {
        (List<MarineReflector[]> paths, double span) = ([], Math.Max(Math.Abs(sources.Origin), Math.Abs(sources.Last)) + Math.Max(Math.Abs(offsets.Origin), Math.Abs(offsets.Last)));
        for (MarineReflector[][] latest = [[]]; latest.Length > 0 && latest[0].Length <= order && paths.Count < 100_000; paths.AddRange(latest))
        {
            latest = [.. latest.SelectMany(path => reflectors.Select(next => (MarineReflector[])[.. path, next])).Where(path =>
                path.Sum(bounce => bounce.Time - (Math.Abs(bounce.Slope) * span)) < time.Last + (2 / frequency))];
        }

        return Traces([sources, offsets, time], frequency, at => paths.Select(path => Bounced(path, sources.At(at[0]), sources.At(at[0]) + offsets.At(at[1]))));
    }

    /// <summary>Returns the data with white Gaussian noise, whose rms value is a fraction of theirs.</summary>
    public static Grid WithNoise(Grid data, double fraction, int seed = 1)
    {
        (var random, double size) = (new SeededRandom(~seed), fraction * Math.Sqrt(Sums.Energy(data.Samples) / data.Samples.Length));
        return data.With(Array.ConvertAll(data.Samples, value => value + (float)(size * random.Normal())));
    }

    private static (double Time, double Amplitude) Bounced(MarineReflector[] path, double source, double receiver)
    {
        double velocity = Math.Sqrt(path.Sum(bounce => bounce.Time * bounce.Velocity * bounce.Velocity) / path.Sum(bounce => bounce.Time));
        (var image, double size) = (new Point(source, 0), -1);
        foreach (MarineReflector bounce in path)
        {
            // The surface turns the image over, and its sign. The source lies in the surface, so for it only the sign changes.
            double sine = Math.Clamp(bounce.Slope * velocity / 2, -0.9, 0.9);
            (image, var normal) = (image with { Y = -image.Y }, new Point(-sine, Math.Sqrt(1 - (sine * sine))));
            (image, size) = (image + (normal * ((bounce.Time * velocity) - (2 * image.Dot(normal)))), -size * bounce.Coefficient);
        }

        double time = (image - new Point(receiver, 0)).Length / velocity;
        return (time, size / Math.Sqrt(Math.Max(time, 1e-3)));
    }

    private static double Distance(IReadOnlyList<Axis> axes, int[] at, HyperbolicEvent curve) => curve.Velocity > 0 && curve.Time >= 0 && axes.Count > 1
        ? double.Hypot(axes[^2].At(at[^1]) - curve.X, axes.Count > 2 ? axes[^3].At(at[^2]) - curve.Y : 0)
        : throw new ArgumentException("A hyperbola needs a spatial axis, a velocity above zero, and a time that is not negative.");

    private static double Period(Axis time, double frequency) => frequency > 0 && frequency * time.Timed().Interval <= 0.25
        ? 1 / (frequency * time.Interval)
        : throw new ArgumentException($"The peak frequency must be above zero and at most {0.25 / time.Interval:G4} Hz, or the wavelet aliases.");

    private static Grid Traces(IReadOnlyList<Axis> axes, double frequency, Func<int[], IEnumerable<(double Time, double Amplitude)>> events)
    {
        var grid = new Grid(axes, new float[new Shape([.. axes.Select(axis => axis.Length)]).Count]);
        (double period, Shape space) = (Period(axes[^1], frequency), grid.Shape.Spatial);
        for (int trace = 0; trace < grid.Shape.Traces; trace++)
        {
            foreach ((double time, double amplitude) in events(space.Position(trace)))
            {
                Synthetics.AddEvent(grid.Trace(trace), axes[^1].IndexOf(time), period, amplitude);
            }
        }

        return grid;
    }
}
