using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Modeling;

/// <summary>Data with a known answer, made from formulas.</summary>
internal static class Synthetics
{
    /// <summary>Adds a Ricker wavelet of a period, in samples, at a time that may fall between samples.</summary>
    public static void AddEvent(Span<float> trace, double time, double period, double amplitude)
    {
        for (int t = (int)Math.Max(0, Math.Ceiling(time - (2 * period))); t < trace.Length && t <= time + (2 * period); t++)
        {
            trace[t] += (float)(amplitude * Wavelets.RickerAt((t - time) / period));
        }
    }

    /// <summary>A marine shot at 12.5 m and 4 ms: reflections, a slow diffraction that crosses them, and 2% noise.</summary>
    public static Grid Shot(int traces, int samples, int seed)
    {
        const double Interval = 0.004, Spacing = 12.5, NearOffset = 100, Period = 1 / (28 * Interval);
        var random = new SeededRandom(seed);
        var shot = new Grid([new(traces, Spacing, NearOffset, "Offset", "m"), new(samples, Interval, 0, "Time", "s")], random.Normals(traces * samples));
        List<(double Time, double Velocity, double Apex, double Amplitude)> events = [(0.55 * samples * Interval, 1500, 0.75 * traces * Spacing, 0.7)];
        for (double time = 0.25; time < samples * Interval; time += 0.05 + (0.12 * random.Uniform()))
        {
            events.Add((time, 1500 + (650 * time), 0, (random.Uniform() < 0.5 ? -1 : 1) * (0.4 + (0.6 * random.Uniform()))));
        }

        for (int x = 0; x < traces; x++)
        {
            foreach (ref float noise in shot.Trace(x))
            {
                noise *= 0.02f;
            }

            foreach ((double time, double velocity, double apex, double amplitude) in events)
            {
                AddEvent(shot.Trace(x), double.Hypot(time, (NearOffset + (x * Spacing) - apex) / velocity) / Interval, Period, amplitude);
            }
        }

        return shot;
    }

    /// <summary>
    /// A quarter of a dome, after the test model in Curry (2008): flat layers above, layers of one dip below, and
    /// between them an anticline whose crest lies at a corner, so that dips change quickly from place to place.
    /// </summary>
    public static Grid QuarterDome(int lines, int traces, int samples, int seed, double period = 7)
    {
        var random = new SeededRandom(seed);
        var cube = new Grid(new Shape(lines, traces, samples));
        (double Depth, double Amplitude)[] layers = [.. Enumerable.Range(-samples, 3 * samples).Select(z => (z + random.Uniform(), (double)random.Normal()))];
        float[] column = new float[samples];
        for (int trace = 0; trace < lines * traces; trace++)
        {
            double x = (double)(trace % traces) / traces, y = (double)(trace / traces) / lines;
            double top = 0.2 * samples, bottom = samples * (0.8 - (0.05 * x)), sag = 0.45 * samples * (1 - Math.Exp(-2.5 * ((x * x) + (0.6 * y * y))));
            ReadOnlySpan<(double, double, double)> zones = [(0, top, 0), (top, bottom, sag), (bottom, samples, -0.15 * samples * (x + (0.5 * y)))];
            foreach ((double from, double to, double shift) in zones)
            {
                Array.Clear(column);
                foreach ((double depth, double amplitude) in layers)
                {
                    AddEvent(column, depth + shift, period, amplitude);
                }

                column.AsSpan((int)from..(int)to).CopyTo(cube.Trace(trace)[(int)from..]);
            }
        }

        return cube;
    }
}
