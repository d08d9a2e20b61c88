using Helicon.Imaging;
using Helicon.Inversion;
using Helicon.Modeling;
using static Helicon.Tests.Imaging.Sections;

namespace Helicon.Tests.Imaging;

public class PrestackTests(ITestOutputHelper log)
{
    private static readonly Dictionary<string, MigrationOptions> Kinds = new()
    {
        ["kirchhoff"] = By(MigrationMethod.Kirchhoff) with { Offsets = new(5, 160) },
        ["shots"] = By(MigrationMethod.SplitStep) with { Angles = new(5, 8), HighestFrequency = 45 },
        ["sinking"] = By(MigrationMethod.SplitStep) with { Angles = new(5, 8), HighestFrequency = 45, SurveySinking = true },
    };

    [Theory]
    [InlineData("kirchhoff", 1)]
    [InlineData("kirchhoff", 2)]
    [InlineData("shots", 1)]
    [InlineData("sinking", 1)]
    [InlineData("sinking", 2)]
    public void Modelling_and_migration_are_adjoint(string kind, int axes)
    {
        Grid velocity = Fill([.. axes == 2 ? [Metres(3, 20)] : Array.Empty<Axis>(), Metres(20), Metres(9)], at => 1500 + (4 * at[^1]) + (3 * at[^2]));
        Shot[] shots = [.. Spread(new(3, 33, 20), new(5, 17, -15)).Select((shot, i) => new Shot(shot.Source with { Y = 15 * i }, [.. shot.Receivers.Select(place => place with { Y = 15 * i })]))];
        Assert.All([Kinds[kind], Kinds[kind] with { Offsets = null, Angles = null }], options =>
            Assert.InRange(DotProductTest.Mismatch(Migration.Prestack(velocity, Times(50), shots, options)), 0, 1e-4));
    }

    /// <summary>
    /// With velocities ρ times the true ones, a plane at the depth z appears at z √(ρ² + (ρ² - 1) h² / z²) in the gather of half-offset h, and at
    /// z √(ρ² + (ρ² - 1) tan² γ) in that of the angle γ.
    /// </summary>
    [Theory]
    [InlineData("kirchhoff")]
    [InlineData("shots")]
    [InlineData("sinking")]
    public void Gathers_are_flat_at_the_right_velocity_and_curve_at_a_wrong_one(string kind)
    {
        (Shot[] shots, Axis time) = (Spread(new(36, 40, 100), new(81, 20, -800)), Times(170));
        Grid data = Reflection(shots, time, 400);
        foreach (double ratio in (double[])[0.95, 1, 1.05])
        {
            Grid image = Migration.Prestack(Uniform(ratio * Speed, Metres(81, 20), Metres(52)), time, shots, Kinds[kind]).Migrate(data);
            double Expected(int member) => 400 * Math.Sqrt((ratio * ratio) + (((ratio * ratio) - 1) * Math.Pow(kind == "kirchhoff" ? member * 80 / 400.0 : Math.Tan(double.DegreesToRadians(8 * member)), 2)));
            double[] depths = [.. Enumerable.Range(0, 5).Select(member => Peak(image, (40 * 5) + member).Place)];
            log.WriteLine($"{ratio}: {string.Join(" ", depths.Select((depth, member) => $"{depth:F1}/{Expected(member):F1}/{Peak(image, 200 + member).Height:G2}"))}");
            Assert.Equal(Expected(0), depths[0], 2.5);
            Assert.Equal(Expected(4) - Expected(0), depths[4] - depths[0], 2.5);
        }
    }

    [Theory]
    [InlineData(MigrationMethod.Kirchhoff)]
    [InlineData(MigrationMethod.SplitStep)]
    public void A_point_is_imaged_from_a_survey_of_one_azimuth(MigrationMethod method)
    {
        (Axis y, Axis x, Axis time) = (Metres(17, 25), Metres(21, 20), Times(100));
        Shot[] shots = [.. from line in y.Values from middle in x.Values from half in Metres(5, 20).Values select new Shot(new(middle - half, line, 0), [new(middle + half, line, 0)])];
        static double Leg(Position place) => Math.Sqrt(Math.Pow(place.X - 220, 2) + Math.Pow(place.Y - 175, 2) + (200 * 200));
        Grid data = Fill([new(shots.Length, 1), time], at => Ricker(at[1] - ((Leg(shots[(int)at[0]].Source) + Leg(shots[(int)at[0]].Receivers[0])) / Speed), 0.07));
        double focus = Focus(Migration.Prestack(Uniform(Speed, y, x, Metres(30)), time, shots, By(method) with { HighestFrequency = 36 }).Migrate(data), [175, 220, 200], [70, 70, 70]);
        log.WriteLine($"{focus:F3}");
        AssertAbove(0.85, focus);
    }

    /// <summary>Prucha and Biondi's test: short offsets leave the wide angles dark, and the answer is what long offsets would have shown.</summary>
    [Fact]
    public void Inversion_restores_the_angles_that_short_offsets_lack()
    {
        (Axis time, Grid velocity) = (Times(130), Uniform(Speed, Metres(41, 20), Metres(36)));
        Migration Survey(int side) => Migration.Prestack(velocity, time, Spread(new(61, 20, -200), new((2 * side) + 1, 40, -40 * side)), Kinds["sinking"] with { HighestFrequency = 36 });
        Grid Data(int side) => Reflection(Spread(new(61, 20, -200), new((2 * side) + 1, 40, -40 * side)), time, 250);
        double[] Amplitudes(Grid image) => [.. Enumerable.Range(0, 5).Select(member => Peak(image, 100 + member).Height / Peak(image, 100).Height)];
        double[] wide = Amplitudes(Survey(14).Migrate(Data(14))), migrated = Amplitudes(Survey(4).Migrate(Data(4))), inverted = Amplitudes(Survey(4).Invert(Data(4), 3));
        double Error(double[] amplitudes) => Math.Sqrt(amplitudes.Zip(wide, (a, b) => (a - b) * (a - b)).Average());
        log.WriteLine(string.Join("; ", new[] { wide, migrated, inverted }.Select(row => string.Join(" ", row.Select(value => $"{value:F2}")))) + $" {Error(migrated):F2} {Error(inverted):F2}");
        Assert.InRange(Error(inverted), 0, 0.7 * Error(migrated));
    }
}
