using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Moveout;

/// <summary>Stretches traces between two-way time and depth, along vertical paths.</summary>
public static class DepthConversion
{
    /// <summary>From time to depth.</summary>
    /// <param name="velocities">Of any kind.</param>
    /// <param name="depths">The new axis. The default reaches the deepest sample, with a round step that is fine enough for the slowest layer.</param>
    public static TraceProcess ToDepth(VelocityField velocities, Axis? depths = null) => new(time =>
    {
        Sampler depthOf = velocities.Sampling(time, (function, times) => function.Depths(times));
        double step = RoundedDown(Layers(velocities).Min() * time.Interval / 2), deepest = velocities.Functions.Max(entry => entry.Function.Depths([time.Last])[0]);
        Axis output = (depths ?? Reaching(deepest, step)).Timed() with { Label = "Depth", Unit = "" };
        return new TracePlan(output, block => block.Resize(time, output, (input, result) =>
        {
            using Borrowed<float> curve = new(time.Length);
            for (int index = 0; index < block.Count; index++)
            {
                depthOf(block.Headers[index], block.Time(index, time), curve.Span);
                Span<float> trace = result.Slice(index * output.Length, output.Length);
                for (int k = 0, i = 0; k < trace.Length; k++)
                {
                    double depth = output.At(k);
                    while (i + 2 < time.Length && curve.Span[i + 1] < depth)
                    {
                        i++;
                    }

                    trace[k] = time.Length > 1 ? (float)(i + ((depth - curve.Span[i]) / (curve.Span[i + 1] - curve.Span[i]))) : 0;
                }

                SincTable.Read(input.Slice(index * time.Length, time.Length), trace, trace);
            }
        }));
    });

    /// <summary>From depth to time.</summary>
    /// <param name="velocities">Of any kind, at two-way times.</param>
    /// <param name="times">The new axis. The default reaches the deepest sample, with a round step that is fine enough for the fastest layer.</param>
    public static TraceProcess ToTime(VelocityField velocities, Axis? times = null) => new(depth =>
    {
        Axis output = times?.Timed() ?? Reaching(2 * depth.Last / Layers(velocities).Min(), RoundedDown(2 * depth.Interval / Layers(velocities).Max())).Timed();
        int needed = velocities.Functions.Max(entry => entry.Function.Depths(output.Values).Count(z => z <= depth.Last + (1e-3 * depth.Interval)));
        output = times is null ? output with { Length = Math.Max(1, needed) } : output;
        Sampler depthOf = velocities.Sampling(output, (function, at) => Array.ConvertAll(function.Depths(at), depth.IndexOf));
        return new TracePlan(output, block =>
        {
            block.Resize(depth, output, (input, result) =>
            {
                for (int index = 0; index < block.Count; index++)
                {
                    Span<float> trace = result.Slice(index * output.Length, output.Length);
                    depthOf(block.Headers[index], output, trace);
                    SincTable.Read(input.Slice(index * depth.Length, depth.Length), trace, trace);
                }
            });
            block.StartAllAt(output.Origin);
        });
    });

    private static IEnumerable<double> Layers(VelocityField velocities) => velocities.To(VelocityKind.Interval).Functions.SelectMany(entry => entry.Function.Velocities);

    internal static Axis Reaching(double last, double step) => last / step is >= 0 and < 1 << 22 and double steps
        ? new((int)(steps + 1e-6) + 1, step)
        : throw new ArgumentException("These velocities give too many samples, or none. Check their unit, or give the new axis.");

    /// <summary>To 1, 2, 4 or 5 times a power of ten.</summary>
    internal static double RoundedDown(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value) + 1e-9));
        return Math.Round(power * ((int[])[1, 2, 4, 5]).Last(digit => digit * power <= value * (1 + 1e-6)), 12);
    }
}
