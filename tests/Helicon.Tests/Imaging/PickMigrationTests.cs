using Helicon.Imaging;
using Helicon.Moveout;
using static Helicon.Tests.Imaging.Sections;

namespace Helicon.Tests.Imaging;

public class PickMigrationTests
{
    /// <summary>Under v = v₀ + k z, a ray that starts at θ₀ has tan(θ/2) = exp(k t) tan(θ₀/2), and runs on a circle of radius 1 / (p k).</summary>
    [Theory]
    [InlineData(0.0004, 0)]
    [InlineData(-0.0003, 0)]
    [InlineData(0.0002, -0.0003)]
    public void Rays_follow_the_arcs_of_a_gradient(double slopeX, double slopeY)
    {
        (var pick, double p) = (new TimePick(700, 600, 0.8, slopeX, slopeY), double.Hypot(slopeX, slopeY) / 2);
        double start = Math.Asin(1800 * p), end = 2 * Math.Atan(Math.Exp(0.7 * 0.4) * Math.Tan(start / 2)), across = (Math.Cos(start) - Math.Cos(end)) / (0.7 * p);
        double[] times = [.. Enumerable.Range(1, 600).Select(i => 0.002 * i)];
        Grid velocity = Fill([.. slopeY == 0 ? Array.Empty<Axis>() : [Metres(15, 100)], Metres(15, 100), Metres(25, 50)], at => 1800 + (0.7 * at[^1]));
        MigratedPick?[] both = [PickMigration.Migrate([pick], velocity)[0], PickMigration.Migrate(pick, new VelocityFunction(times, times.Select(time => 1800 * Math.Exp(0.35 * (time - 0.001))), VelocityKind.Interval))];
        Assert.All(both, found =>
        {
            Assert.Equal(700 - (across * slopeX / (2 * p)), found.Value.Position.X, 0.5);
            Assert.Equal((Math.Sin(end) - Math.Sin(start)) / (0.7 * p), found.Value.Position.Z, 0.5);
            Assert.Equal(double.RadiansToDegrees(end), found.Value.Dip, 0.05);
            Assert.Equal(0, Math.IEEERemainder(double.RadiansToDegrees(Math.Atan2(slopeY, slopeX)) - found.Value.Azimuth, 360), 0.05);
        });
        Assert.Equal(600 - (across * slopeY / (2 * p)), both[1].Value.Position.Y, 0.5);
    }

    [Fact]
    public void An_impossible_pick_has_no_answer()
    {
        Assert.Null(PickMigration.Migrate(new(0, 0, 1, 0.0011), new VelocityFunction([0], [Speed])));
        Assert.All(PickMigration.Migrate([new(50, 0, 0.05, 0.0011), new(50, 0, 1, 0), new(-50, 0, 0.05, 0)], Uniform(Speed, Metres(11), Metres(11))), found => Assert.Null(found));
    }
}
