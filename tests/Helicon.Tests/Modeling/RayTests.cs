using Helicon.Modeling;
using Helicon.Modeling.Rays;

namespace Helicon.Tests.Modeling;

public class RayTests
{
    private static readonly LayeredEarth Universal = new([new(0, 1800, 0.6)]);
    private static readonly Leg[] Diving = [new(WaveType.P, null), new(WaveType.P, 0)];

    /// <summary>The time between two points where v = 1800 + 0.6 z.</summary>
    private static double Time(Position a, Position b) =>
        Math.Acosh(1 + (0.36 * (Math.Pow(a.X - b.X, 2) + Math.Pow(a.Y - b.Y, 2) + Math.Pow(a.Z - b.Z, 2)) / (2 * (1800 + (0.6 * a.Z)) * (1800 + (0.6 * b.Z))))) / 0.6;

    [Fact]
    public void Rays_in_a_linear_gradient_are_Slotnicks_circles() => Assert.All(Enumerable.Range(1, 10).Select(k => double.DegreesToRadians(5 * k)), angle =>
    {
        double p = Math.Sin(angle) / 1800, radius = 1 / (0.6 * p);
        LayeredRay ray = Universal.Shoot(p, Diving);
        Assert.Equal(2 * radius * Math.Cos(angle), ray.Offset, 1e-7 * radius);
        Assert.Equal(2 / 0.6 * Math.Log(1 / Math.Tan(angle / 2)), ray.Time, 1e-6);
        Assert.Equal(p, Universal.Trace(ray.Offset, Diving).Parameter, 1e-6 * p);
        Assert.All(Universal.Points(p, Diving), point =>
        {
            Assert.Equal(radius, double.Hypot(point.Position.X - (radius * Math.Cos(angle)), point.Position.Z + 3000), 1e-6 * radius);
            Assert.Equal(Time(default, point.Position), point.Time, 1e-6);
        });
    });

    [Fact]
    public void The_wavefront_times_of_the_notes_come_out() => AssertClose(
        [0.2569, 1.0424, 1.5741, 1.9766, 2.3005, 2.5717, 2.8048, 3.0093, 3.1914, 3.3555, 3.5050, 3.6421, 3.7688, 3.8865, 3.9965],
        Enumerable.Range(0, 15).Select(k => (float)Universal.Shoot(0, [new(WaveType.P, 500 + (29_500.0 * k / 14))]).Time), 6e-5);

    [Fact]
    public void Converted_waves_and_multiples_take_the_least_time()
    {
        var earth = new LayeredEarth([new(0, 2000, Shear: 800), new(500, 3000, Shear: 1500)]);
        double Least(Func<double, double> time) => Enumerable.Range(0, 150_001).Min(k => time(0.01 * k));
        Assert.Equal(Least(x => (double.Hypot(x, 500) / 2000) + (double.Hypot(1500 - x, 500) / 800)), earth.Trace(1500, [new(WaveType.P, 500), new(WaveType.S, 0)]).Time, 1e-8);
        Assert.Equal(2 * Least(x => (double.Hypot(x, 500) / 2000) + (double.Hypot(1400 - x, 400) / 3000)), earth.Trace(-2800, [new(WaveType.P, 900), new(WaveType.P, 0)]).Time, 1e-8);
        Assert.Equal(double.Hypot(1, 0.6), earth.Trace(1200, [new(WaveType.P, 500), new(WaveType.P, 0), new(WaveType.P, 500), new(WaveType.P, 0)]).Time, 1e-9);
        Assert.Equal(0.5, earth.Trace(0, [new(WaveType.P, 500), new(WaveType.P, 0)]).Time, 1e-12);
        Assert.Null(earth.Shoot(1 / 2500.0, [new(WaveType.P, 900)]));
        Assert.Null(earth.Trace(1000, Diving));
    }

    [Theory]
    [InlineData(30, 0)]
    [InlineData(30, 90)]
    [InlineData(50, 35)]
    public void Stacking_velocity_matches_an_image_source(double dip, double azimuth)
    {
        // A plane 1000 from the midpoint, and a source and a receiver 400 to either side.
        double along = double.SinPi(dip / 180) * double.CosPi(azimuth / 180), height = 1000 - (400 * along);
        double time = Math.Sqrt((800 * 800) + (4 * height * height) + (4 * 800 * height * along)) / 3000;
        double stacking = StackingVelocity.Of(3000, dip, azimuth);
        Assert.Equal(time, double.Hypot(2000 / 3000.0, 800 / stacking), 1e-12);
        Assert.Equal(3000, StackingVelocity.WithoutDip(stacking, 2 * along / 3000).Velocity, 1e-9);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Rays_and_eikonal_times_in_a_grid_match_the_closed_form(int rank)
    {
        Grid model = WaveTests.Model(rank == 2 ? 20 : 50, rank == 2 ? [201, 101] : [41, 81, 41], z => 1800 + (0.6 * z));
        var source = new Position(413, rank == 3 ? 520 : 0, 37);
        Assert.All((double[])[0, 25, 55, 70], angle =>
        {
            IReadOnlyList<RayPoint> ray = new GridRays(model).Shoot(source, angle, 20);
            Assert.All(ray, point => Assert.Equal(Time(source, point.Position), point.Time, 1e-6));
            Assert.Equal(0, ray[^1].Position.Z * (2000 - ray[^1].Position.Z) * (4000 - ray[^1].Position.X) / 4e6, 0.2);
        });
        Assert.All((Position[])[source, new(1000, rank == 3 ? 500 : 0, 0)], from =>
        {
            Grid times = Eikonal.Times(model, from);
            double worst = times.Samples.Select((time, cell) =>
                Math.Abs(time - Time(from, Position.Of([.. model.Shape.Position(cell).Select(index => index * model.Axes[0].Interval)])))).Max();
            Report($"Eikonal in {rank}-D from {from.X}: worst {1000 * worst:F3} ms");
            Assert.InRange(worst, 0, 5e-4);
        });
    }

    [Fact]
    public void The_first_arrival_of_the_notes_refraction_example_is_a_head_wave()
    {
        // 2000 over 3000 at a depth of 25. The intercept is 2 z cos θ / v, and a grid places the boundary to within a cell.
        Grid times = Eikonal.Times(WaveTests.Model(0.5, [601, 81], z => z < 24.8 ? 2000 : 3000), default);
        Assert.Equal(50 / 2000.0, times.Trace(100)[0], 1e-5);
        Assert.Equal((300 / 3000.0) + (50 * Math.Sqrt(5 / 9.0) / 2000), times.Trace(600)[0], 3e-4);
    }

    [Fact]
    public void The_resolution_example_of_the_notes_comes_out()
    {
        var survey = new Resolution(4000, 60);
        AngleLimits limits = survey.Limits(3000, 5000, 3, 20);
        AssertClose([59.036, 60, 56.443], ((double[])[limits.Aperture, limits.RecordLength, limits.Spacing]).Select(value => (float)value), 1e-3);
        Assert.Equal(0, survey.Limits(6001, 5000, 3, 20).RecordLength);
        Assert.Equal(20, survey.Lateral(3000, limits.Least), 1e-5);
        Assert.Equal(Math.Sqrt(Math.Pow(4000 / 120.0, 2) + (2 * 3000 * 4000 / 60.0)), survey.FresnelZone(3000), 1e-9);
        Assert.Equal(20, Resolution.AliasingFrequency(800, 20));
        Assert.Equal(Math.Abs(double.SinPi(6 * 0.15) / (6 * double.SinPi(0.15))), Resolution.ArrayResponse([1, 1, 1, 1, 1, 1], 5, 0.03), 1e-12);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(90)]
    [InlineData(125)]
    public void Limits_in_a_gradient_agree_with_a_ray_shot_from_the_target(double angle)
    {
        var survey = new Resolution(1800, 50, 0.6);
        RayPoint end = new GridRays(WaveTests.Model(50, [301, 81], z => 1800 + (0.6 * z))).Shoot(new(0, 0, 2000), 180 - angle)[^1];
        SurveyNeeds needs = survey.Needs(2000, angle);
        Assert.Equal(end.Position.X, needs.Aperture, 0.2);
        Assert.Equal(2 * end.Time, needs.RecordLength, 2e-4);
        Assert.Equal(angle, survey.Limits(2000, needs.Aperture, 99, 0).Least, 1e-4);
        Assert.Equal(0.005, Time(default, new(survey.FresnelZone(2000) / 2, 0, 2000)) - Time(default, new(0, 0, 2000)), 1e-9);
    }

    [Fact]
    public void Generated_events_lie_where_their_formulas_say()
    {
        static int Peak(Grid data, params int[] at) => data.Trace(data.Shape.Spatial.Index(at)).ToArray().Index().MaxBy(entry => Math.Abs(entry.Item)).Index;
        Axis[] five = [new(3, 1), new(3, 1), new(5, 1), new(3, 1), Seconds(100, 0.004)];
        Assert.Equal(50 - 1 + 2 + 6 - 4, Peak(Generators.PlaneWaves(five, [new(0.2, [1, 2, 3, 4])], 25), 0, 2, 4, 0));
        Assert.Equal(125, Peak(Generators.Hyperbolas([new(40, 25), Seconds(300, 0.004)], [new(0.4, 2000)], 25), 24));
        Assert.Equal(125, Peak(Generators.Diffractors([new(20, 20), new(20, 20), Seconds(300, 0.004)], [new(0.4, 2000, 1, 100, 40)], 25), 11, 17));
        Grid line = Generators.Marine(new(2, 500), new(2, 900), Seconds(500, 0.004), [new(0.4, 1500, 0.5)], 25);
        AssertClose([0.5 / Math.Sqrt(0.4), -0.25 / Math.Sqrt(0.8), 0.125 / Math.Sqrt(1.2), -0.25],
            [line.Trace(0)[100], line.Trace(0)[200], line.Trace(0)[300], line.Trace(1)[250]], 1e-5);

        // Under a floor that dips by δ, the first multiple comes at 2 cos δ times the primary's time.
        Grid dipping = Generators.Marine(new(2, 500), new(1, 1), Seconds(2000, 0.001), [new(0.4, 1500, 0.5, 2 * 0.2 / 1500)], 50, order: 1);
        Assert.Equal(1000 * 2 * Math.Sqrt(0.96) * (0.4 + (0.4 / 3)), dipping.Trace(1).ToArray().Index().Skip(800).MinBy(entry => entry.Item).Index, 0.6);
        Assert.Equal(533, Peak(dipping, 1, 0));
    }
}
