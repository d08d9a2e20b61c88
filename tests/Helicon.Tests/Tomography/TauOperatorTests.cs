using Helicon.Inversion;
using Helicon.Tomography;
using static Helicon.Tests.Imaging.Sections;
using static Helicon.Tests.Tomography.Models;

namespace Helicon.Tests.Tomography;

public class TauOperatorTests
{
    // The reflector dips in vertical time, and the velocities change sideways, so that every term of the derivative counts.
    private static double Reflector(double x) => 0.8 + (1e-4 * (x - 1000));

    private static double Lens(double x, double y, double size) => size * 100 * Bell(double.Hypot(x - 1200, y - 100), 300);

    private static double Speed(double x, double y, double time, double size) => 1800 + (0.15 * x) + (0.1 * y) + (700 * time) + (Lens(x, y, size) * (1 - Math.Cos(9 * time)));

    /// <summary>∫ v dτ / 2.</summary>
    private static double Depth(double x, double y, double time, double size) =>
        (((1800 + (0.15 * x) + (0.1 * y)) * time) + (350 * time * time) + (Lens(x, y, size) * (time - (Math.Sin(9 * time) / 9)))) / 2;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_operator_is_the_derivative_of_least_times_and_has_its_adjoint(int axes)
    {
        static double Surface(double x, double y) => Depth(x, y, Reflector(x), 0);
        Grid Model(Func<double, double, double, double> value) =>
            Fill([.. axes == 2 ? [new Axis(37, 50, -900)] : Array.Empty<Axis>(), new(61, 50, -300), Seconds(51, 0.02)], at => value(at[^2], axes == 2 ? at[0] : 0, at[^1]));
        ReflectionPoint[] points = [.. from x in (double[])[800, 1100, 1500] from angle in (double[])[0, 20, 35] select new ReflectionPoint(x, 0, Reflector(x), angle)
        {
            SlopeX = Surface(x + 0.5, 0) - Surface(x - 0.5, 0), SlopeY = Surface(x, 0.5) - Surface(x, -0.5), Azimuth = x / 10,
        }];
        var tau = TauOperator.For(Model((x, y, time) => Speed(x, y, time, 0)), points);
        double[] Times(double size) => [.. tau.Rays.Select(ray => Fermat.Time(
            (x, y, share) => (Depth(x, y, share * Reflector(x), size), 1 / Speed(x, y, share * Reflector(x), size)), ray.Source, ray.Receiver, axes))];
        float[] linear = tau.Apply(Model((x, y, time) => ((1 / Speed(x, y, time, 0.05)) - (1 / Speed(x, y, time, -0.05))) / 0.1).Samples);
        double departure = Departure([.. Times(0.05).Zip(Times(-0.05), (more, less) => (more - less) / 0.1)], Doubles(linear));
        Report($"{departure:P2}");
        Assert.InRange(departure, 0, 0.03);
        AssertClose(Times(0), tau.Rays.Select(ray => (float)ray.Time), 5e-4);
        Assert.InRange(DotProductTest.Mismatch(tau), 0, 1e-5);
    }

    [Fact]
    public void A_vertical_ray_does_not_feel_the_velocities_and_a_lost_one_has_no_row()
    {
        Grid velocity = Fill([Metres(21, 50), Seconds(51, 0.02)], at => 1800 + (700 * at[1]));
        var tau = TauOperator.For(velocity, [new(500, 0, 0.8, 0), new(500, 0, 0.8, 25), new(50, 0, 0.8, 40)]);
        float[] times = tau.Apply([.. velocity.Samples.Select(speed => 0.01f / speed)]);
        Assert.InRange(Math.Abs(times[0]), 0, 0.01 * times[1]);
        Assert.Null(tau.Rays[2]);
        Assert.Equal(0, times[2]);
        Assert.Throws<ArgumentException>(() => TauOperator.For(velocity, [new(5000, 0, 0.8, 0)]));
        Assert.Throws<SeismicDataException>(() => TauOperator.For(Uniform(2000, Metres(5), Metres(5)), [new(20, 0, 20, 0)]));
    }
}
