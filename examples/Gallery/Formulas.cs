using Helicon.Modeling;

namespace Helicon.Gallery;

/// <summary>Axes, and data from closed forms.</summary>
internal static class Formulas
{
    public static Axis Metres(string label, int length, double step, double first = 0) => new(length, step, first, label, "m");

    public static Axis Seconds(int length, double step = 0.004) => new(length, step, 0, "Time", "s");

    public static Axis Counted(string label, int length) => new(length, 1, 0, label);

    public static double Place(this Axis axis, double index) => axis.Origin + (index * axis.Step!.Value);

    public static double[] Places(this Axis axis) => [.. Enumerable.Range(0, axis.Length).Select(index => axis.Place(index))];

    /// <summary>A function of the place along each axis.</summary>
    public static Grid Fill(IReadOnlyList<Axis> axes, Func<double[], double> value)
    {
        (float[] samples, double[] at) = (new float[axes.Aggregate(1, (count, axis) => count * axis.Length)], new double[axes.Count]);
        for (int cell = 0; cell < samples.Length; cell++)
        {
            for (int axis = axes.Count - 1, rest = cell; axis >= 0; rest /= axes[axis--].Length)
            {
                at[axis] = axes[axis].Place(rest % axes[axis].Length);
            }

            samples[cell] = (float)value(at);
        }

        return new(axes, samples);
    }

    public static double Ricker(double time, double frequency) => Math.PI * frequency * time is var phase && Math.Abs(phase) < 5 ? (1 - (2 * phase * phase)) * Math.Exp(-phase * phase) : 0;

    public static double Bell(double distance, double deviation) => Math.Exp(-distance * distance / (2 * deviation * deviation));

    /// <summary>Gaussian numbers of unit variance. A seed gives the same ones on every machine.</summary>
    public static Grid WhiteNoise(IReadOnlyList<Axis> axes, int seed)
    {
        var random = new Random(seed);
        return Fill(axes, _ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble()));
    }

    /// <summary>Shots that all have the same offsets.</summary>
    public static Shot[] Spread(Axis sources, Axis offsets) =>
        [.. sources.Places().Select(x => new Shot(new(x, 0, 0), [.. offsets.Places().Select(offset => new Position(x + offset, 0, 0))]))];

    /// <summary>A trace for each receiver of each shot, with wavelets at times that depend on its offset.</summary>
    public static Grid Record(Shot[] shots, Axis time, double frequency, Func<double, double[]> arrivals)
    {
        double[][] times = [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => arrivals(double.Hypot(receiver.X - shot.Source.X, receiver.Y - shot.Source.Y))))];
        return Fill([Counted("Trace", times.Length), time], at => times[(int)at[0]].Sum(arrival => Ricker(at[1] - arrival, frequency)));
    }

    /// <summary>Every other trace along each spatial axis.</summary>
    public static Grid Halved(Grid data)
    {
        int[] kept = [.. Enumerable.Range(0, data.Shape.Traces).Where(trace => IsEven(data, trace))];
        return new([.. data.Axes[..^1].Select(axis => axis with { Length = (axis.Length + 1) / 2, Step = 2 * axis.Step }), data.Axes[^1]],
            [.. kept.SelectMany(trace => data.Trace(trace).ToArray())]);
    }

    /// <summary>Whether <see cref="Halved"/> keeps a trace of a section or a cube.</summary>
    public static bool IsEven(Grid data, int trace) => trace % data.Shape[data.Shape.Rank - 2] % 2 == 0 && trace / data.Shape[data.Shape.Rank - 2] % 2 == 0;

    /// <summary>The data with zeros, or another blank, where they are not known.</summary>
    public static Grid Masked(Grid data, bool[] known, float blank = 0) => new(data.Axes, [.. data.Samples.Select((value, cell) => known[cell] ? value : blank)]);

    /// <summary>A flag for each sample, from its trace.</summary>
    public static bool[] OnTraces(Grid data, Func<int, bool> holds) => [.. data.Samples.Select((_, cell) => holds(cell / data.Shape.Samples))];

    /// <summary>One index of the slowest axis.</summary>
    public static Grid Slice(Grid data, int index)
    {
        int size = data.Samples.Length / data.Shape[0];
        return new(data.Axes[1..], data.Samples[(index * size)..((index + 1) * size)]);
    }

    public static Grid Minus(Grid one, Grid other) => new(one.Axes, [.. one.Samples.Zip(other.Samples, (a, b) => a - b)]);
}
