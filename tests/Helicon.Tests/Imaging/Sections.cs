using Helicon.Imaging;
using Helicon.Modeling;

namespace Helicon.Tests.Imaging;

/// <summary>Stacks and shots from closed forms, with a Ricker wavelet of 20 Hz.</summary>
public static class Sections
{
    public const double Speed = 2000, Period = 0.05;

    public static Axis Metres(int length, double step = 10) => new(length, step);

    public static Axis Times(int length) => Seconds(length, 0.004);

    public static Grid Fill(Axis[] axes, Func<double[], double> value) =>
        new(axes, Make(new([.. axes.Select(axis => axis.Length)]), at => value([.. at.Select((index, axis) => axes[axis].At(index))])).Samples);

    public static Grid Uniform(double speed, params Axis[] axes) => Fill(axes, _ => speed);

    /// <summary>The exploding point at a depth under the middle of a line or an area, with the obliquity and the spreading of a dipole.</summary>
    public static Grid Diffraction(double depth, params Axis[] axes) => Fill(axes, at =>
    {
        double distance = Math.Sqrt(at[..^1].Select((place, axis) => Math.Pow(place - axes[axis].At(axes[axis].Length / 2), 2)).Sum() + (depth * depth));
        return Ricker(at[^1] - (2 * distance / Speed), Period) * Math.Pow(depth / distance, 1 + ((axes.Length - 1) / 2.0));
    });

    /// <summary>The share of the energy that lies within some distance of a point along each axis.</summary>
    public static double Focus(Grid image, double[] centre, double[] reach) =>
        Fill([.. image.Axes], at => at.Select((place, axis) => Math.Abs(place - centre[axis]) <= reach[axis] + 1e-9).All(inside => inside) ? 1 : 0)
            .Samples.Zip(image.Samples, (inside, value) => (double)inside * value * value).Sum() / image.Samples.Sum(value => (double)value * value);

    /// <summary>The place and the height of the highest peak of a trace.</summary>
    public static (double Place, double Height) Peak(Grid image, int trace)
    {
        float[] values = image.Trace(trace).ToArray();
        (double index, double height) = Helicon.Numerics.Curves.Summit(values, Array.IndexOf(values, values.Max()));
        return (image.Axes[^1].At(index), height);
    }

    public static Shot[] Spread(Axis sources, Axis offsets) =>
        [.. sources.Values.Select(x => new Shot(new(x, 0, 0), [.. offsets.Values.Select(offset => new Position(x + offset, 0, 0))]))];

    /// <summary>The reflection from a level plane.</summary>
    public static Grid Reflection(Shot[] shots, Axis time, double depth)
    {
        double[] paths = [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => double.Hypot(receiver.X - shot.Source.X, 2 * depth)))];
        return Fill([new(paths.Length, 1), time], at => Ricker(at[1] - (paths[(int)at[0]] / Speed), Period) * 2 * depth / paths[(int)at[0]]);
    }

    public static MigrationOptions By(MigrationMethod method) => new() { Method = method, HighestFrequency = 55, Threads = 1 };
}
