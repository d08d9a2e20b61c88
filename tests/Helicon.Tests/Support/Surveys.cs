using Helicon.Formats;
using Helicon.Numerics;

namespace Helicon.Tests.Support;

/// <summary>Traces with headers, made from closed forms.</summary>
public sealed record Survey(Grid Data, TraceHeader[] Headers)
{
    public double[] this[string key] => [.. Headers.Select(header => header[HeaderKey.Parse(key)])];

    public string Save(string path)
    {
        using var writer = TraceWriter.Create(path, new(Data.Axes[^1]));
        foreach ((int index, TraceHeader header) in Headers.Index())
        {
            writer.Write(new(header, [.. Data.Trace(index)]));
        }

        writer.Complete();
        return path;
    }
}

public static class Surveys
{
    public static Axis Seconds(int samples, double interval = 0.002, double start = 0) => new(samples, interval, start, "Time", "s");

    /// <summary>Traces from a function of the trace's index and the time.</summary>
    public static Grid Timed(int traces, Axis time, Func<int, double, double> value) =>
        new([new(traces), time], [.. Enumerable.Range(0, traces * time.Length).Select(i => (float)value(i / time.Length, time.Origin + (i % time.Length * time.Step.Value)))]);

    public static TraceHeader Header(params (string Key, double Value)[] words)
    {
        var header = new TraceHeader();
        Array.ForEach(words, word => header[HeaderKey.Parse(word.Key)] = word.Value);
        return header;
    }

    /// <summary>A rolling spread with stations 25 apart, in shot order.</summary>
    public static TraceHeader[] Line(int shots, int channels, int shotStep = 1, bool offEnd = false) =>
    [
        .. from shot in Enumerable.Range(0, shots)
           from channel in Enumerable.Range(0, channels)
           let source = (shot * shotStep) + channels
           let receiver = source + channel + (offEnd ? 4 : (channel < channels / 2 ? 0 : 1) - (channels / 2))
           select Header(("fldr", shot + 1), ("tracf", channel + 1), ("sx", 25 * source), ("gx", 25 * receiver),
               ("offset", 25 * (receiver - source)), ("cdp", source + receiver), ("trid", 1)),
    ];

    /// <summary>Ricker wavelets at the times, and with the sizes, that a function gives for each header; and white noise.</summary>
    public static Survey Recording(TraceHeader[] headers, Axis time, double frequency, Func<TraceHeader, IEnumerable<(double Time, double Size)>> events, double noise = 0)
    {
        var data = new Grid([new(headers.Length), time], Array.ConvertAll(new SeededRandom(5).Normals(headers.Length * time.Length), value => (float)(noise * value)));
        foreach ((int index, TraceHeader header) in headers.Index())
        {
            foreach ((double at, double size) in events(header))
            {
                double centre = (at - time.Origin) / time.Step.Value, period = 1 / frequency / time.Step.Value;
                for (int t = Math.Max(0, (int)(centre - (2 * period))); t < Math.Min(time.Length, centre + (2 * period)); t++)
                {
                    data.Trace(index)[t] += (float)(size * Signals.Ricker(t - centre, period));
                }
            }
        }

        return new(data, headers);
    }

    public static double Word(this TraceHeader header, string key) => header[HeaderKey.Parse(key)];

    public static double Correlation(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        (double both, double one, double other) = (0, 0, 0);
        for (int i = 0; i < first.Length; i++)
        {
            (both, one, other) = (both + ((double)first[i] * second[i]), one + ((double)first[i] * first[i]), other + ((double)second[i] * second[i]));
        }

        return both / Math.Sqrt(one * other);
    }

    /// <summary>The Fourier transform at one frequency, by a plain sum.</summary>
    public static System.Numerics.Complex SpectrumAt(ReadOnlySpan<float> trace, Axis time, double frequency)
    {
        System.Numerics.Complex sum = 0;
        for (int t = 0; t < trace.Length; t++)
        {
            sum += trace[t] * System.Numerics.Complex.FromPolarCoordinates(1, -Math.Tau * frequency * (time.Origin + (t * time.Step.Value)));
        }

        return sum;
    }

    public static float[] Convolved(ReadOnlySpan<float> trace, ReadOnlySpan<float> filter, int lag = 0)
    {
        float[] result = new float[trace.Length];
        for (int t = 0; t < trace.Length; t++)
        {
            double sum = 0;
            for (int k = Math.Max(0, t - lag - trace.Length + 1); k < filter.Length && k <= t - lag; k++)
            {
                sum += (double)filter[k] * trace[t - lag - k];
            }

            result[t] = (float)sum;
        }

        return result;
    }

    public static IEnumerable<double> Doubles(ReadOnlySpan<float> values) => [.. values.ToArray().Select(value => (double)value)];

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>Prints a figure that the benchmarks page quotes.</summary>
    public static void Report(string line) => TestContext.Current.TestOutputHelper.WriteLine(line);
}
