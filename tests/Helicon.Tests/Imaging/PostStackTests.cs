using Helicon.Imaging;
using Helicon.Inversion;
using static Helicon.Tests.Imaging.Sections;

namespace Helicon.Tests.Imaging;

public class PostStackTests(ITestOutputHelper log)
{
    public static TheoryData<MigrationMethod, bool> Methods =>
        [.. Enum.GetValues<MigrationMethod>().SelectMany(method => method < MigrationMethod.SplitStep ? [(method, true), (method, false)] : new[] { (method, false) })];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Modelling_and_migration_are_adjoint(MigrationMethod method, bool inTime)
    {
        foreach (Axis[] space in (Axis[][])[[Metres(21)], [Metres(5, 14), Metres(7)]])
        {
            Grid velocity = Fill([.. space, inTime ? Times(45) : Metres(13)], at => 1500 + (at[^1] * (inTime ? 3000 : 4)) + (at[^2] > 35 ? 900 : 0));
            MigrationOptions[] variants =
            [
                By(method), .. method is MigrationMethod.Ffd or MigrationMethod.FfdInterpolated ? [By(method) with { AllPass = true }] : Array.Empty<MigrationOptions>(),
                .. inTime && space.Length == 2 ? [By(method) with { TwoPass = true }] : Array.Empty<MigrationOptions>(),
            ];
            Assert.All(variants, options => Assert.InRange(DotProductTest.Mismatch(Migration.PostStack(velocity, Times(45), options)), 0, 1e-4));
        }
    }

    /// <summary>The apex is 50 m to either side, which is one wavelength of the image, and one period above and below.</summary>
    [Theory]
    [MemberData(nameof(Methods))]
    public void A_diffraction_collapses(MigrationMethod method, bool inTime)
    {
        (Axis x, Axis time) = (Metres(121), Times(200));
        Grid image = Migration.PostStack(Uniform(Speed, x, inTime ? time : Metres(70, 8)), time, By(method)).Migrate(Diffraction(320, x, time));
        double focus = Focus(image, [600, inTime ? 0.32 : 320], [50, inTime ? 0.05 : 50]);
        log.WriteLine($"{focus:F3}");
        AssertAbove(0.9, focus);
    }

    /// <summary>With v = v₀ + g x + k z, rays are arcs, and the time between two points is acosh(1 + |∇v|² r² / (2 v v′)) / |∇v|.</summary>
    [Theory]
    [InlineData(MigrationMethod.Stolt, 0)]
    [InlineData(MigrationMethod.PhaseShift, 0)]
    [InlineData(MigrationMethod.Kirchhoff, 0)]
    [InlineData(MigrationMethod.Kirchhoff, 0.4)]
    [InlineData(MigrationMethod.FiniteDifference, 0.4)]
    [InlineData(MigrationMethod.SplitStep, 0.1)]
    [InlineData(MigrationMethod.References, 0.4)]
    [InlineData(MigrationMethod.Ffd, 0.4)]
    [InlineData(MigrationMethod.FfdInterpolated, 0.4)]
    [InlineData(MigrationMethod.Screen, 0.4)]
    [InlineData(MigrationMethod.Born, 0.2)]
    [InlineData(MigrationMethod.ExtendedBorn, 0.2)]
    [InlineData(MigrationMethod.ComplexBorn, 0.2)]
    public void A_diffraction_collapses_under_a_gradient(MigrationMethod method, double sideways)
    {
        (Axis x, Axis time, double gradient) = (Metres(121), Times(200), double.Hypot(sideways, 0.8));
        double At(double across, double depth) => 1800 + (sideways * (across - 600)) + (0.8 * depth);
        Grid data = Fill([x, time], at => double.Hypot(at[0] - 600, 400) is var r
            ? Ricker(at[1] - (2 / gradient * Math.Acosh(1 + (gradient * gradient * r * r / (2 * At(at[0], 0) * At(600, 400))))), Period) * Math.Pow(400 / r, 1.5) : 0);
        double focus = Focus(Migration.PostStack(Fill([x, Metres(70, 8)], at => At(at[0], at[1])), time, By(method)).Migrate(data), [600, 400], [50, 50]);
        log.WriteLine($"{focus:F3}");
        AssertAbove(0.9, focus);
    }

    [Theory]
    [InlineData(MigrationMethod.Stolt)]
    [InlineData(MigrationMethod.PhaseShift)]
    [InlineData(MigrationMethod.Kirchhoff)]
    [InlineData(MigrationMethod.FiniteDifference)]
    public void A_cube_collapses_in_one_pass_or_two(MigrationMethod method)
    {
        Axis[] axes = [Metres(33, 12.5), Metres(37, 12.5), Times(90)];
        (Grid data, Grid velocity) = (Diffraction(160, axes), Uniform(Speed, axes));
        (Grid one, Grid two) = (Migration.PostStack(velocity, axes[2], By(method)).Migrate(data), Migration.PostStack(velocity, axes[2], By(method) with { TwoPass = true }).Migrate(data));
        log.WriteLine($"{Focus(one, [200, 225, 0.16], [50, 50, 0.05]):F3} {Focus(two, [200, 225, 0.16], [50, 50, 0.05]):F3} {Snr(one, two):F1}");
        Assert.All([one, two], image => AssertAbove(0.9, Focus(image, [200, 225, 0.16], [50, 50, 0.05])));

        // Finite differences split x from y in one pass, which is not exact, so their two passes are held against Stolt's one.
        bool isSplit = method == MigrationMethod.FiniteDifference;
        AssertAbove(isSplit ? 12 : 30, Snr(isSplit ? Migration.PostStack(velocity, axes[2], By(MigrationMethod.Stolt)).Migrate(data) : one, two));
    }

    /// <summary>A plane that comes up at x = 0 lies at the time 2 x sin δ / v, and at the depth x tan δ.</summary>
    [Theory]
    [InlineData(MigrationMethod.Stolt, 80)]
    [InlineData(MigrationMethod.PhaseShift, 80)]
    [InlineData(MigrationMethod.Kirchhoff, 70)]
    [InlineData(MigrationMethod.FiniteDifference, 70)]
    [InlineData(MigrationMethod.SplitStep, 80)]
    public void Planes_take_their_true_dip(MigrationMethod method, int limit)
    {
        (Axis x, Axis time) = (Metres(200, 8), Times(420));
        var migration = Migration.PostStack(Uniform(Speed, x, Metres(50, 5)), time, By(method));
        foreach (int dip in (int[])[20, 45, limit])
        {
            (double sin, double cos) = double.SinCosPi(dip / 180.0);
            Grid image = migration.Migrate(Fill([x, time], at => Ricker(at[1] - (2 * (at[0] - 80) * sin / Speed), Period) * (at[0] > 80 ? Math.Min(1, (1600 - at[0]) / 200) : 0))).SwapWithLast(0);
            double measured = double.RadiansToDegrees(Math.Atan2(150, Peak(image, 30).Place - 80));
            log.WriteLine($"{dip}: {measured:F2} {Peak(image, 30).Height:F2}");
            Assert.InRange(measured, dip - 1, dip + 1);
            Assert.InRange(Peak(image, 30).Height, 0.3 * cos, 1.1);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_level_event_keeps_its_wavelet(MigrationMethod method, bool inTime)
    {
        (Axis x, Axis time) = (Metres(141), Times(120));
        Grid image = Migration.PostStack(Uniform(Speed, x, inTime ? time : Metres(60, 5)), time, By(method)).Migrate(Fill([x, time], at => Ricker(at[1] - 0.2, Period)));
        AssertClose(image.Axes[1].Values.Select(level => Ricker((inTime ? level : level / 1000) - 0.2, Period)), image.Trace(70).ToArray(), 0.08);
    }

    /// <summary>Without the filter, the steep flanks of the operator would cross a level event at coarse spacing, and leave noise above it.</summary>
    [Fact]
    public void Kirchhoff_does_not_alias()
    {
        (Axis x, Axis time) = (Metres(61, 40), Times(200));
        Grid image = Migration.PostStack(Uniform(Speed, x, time), time, By(MigrationMethod.Kirchhoff)).Migrate(Fill([x, time], at => Ricker(at[1] - 0.6, Period)));
        double Plain(double tau) => x.Values.Select(at => double.Hypot(tau, (at - 1200) / 1000)).Sum(t => Ricker(t - 0.6, Period) * tau / t / Math.Sqrt(t));
        double aliased = time.Values.Skip(1).Take(119).Max(tau => Math.Abs(Plain(tau))) / time.Values.Skip(1).Max(Plain);
        log.WriteLine($"{aliased:F2} {image.Trace(30)[..120].ToArray().Max(Math.Abs):F2}");
        Assert.InRange(image.Trace(30)[..120].ToArray().Max(Math.Abs), 0, aliased / 2);
        Assert.InRange(Peak(image, 30).Height, 0.85, 1.1);
    }

    [Theory]
    [InlineData(MigrationMethod.Stolt)]
    [InlineData(MigrationMethod.PhaseShift)]
    [InlineData(MigrationMethod.Kirchhoff)]
    [InlineData(MigrationMethod.Ffd)]
    public void Threads_change_nothing(MigrationMethod method)
    {
        (Grid velocity, Grid data) = (Fill([Metres(40), Metres(30)], at => 1500 + at[0] + at[1]), new(new Shape(40, 90), WhiteNoise(3600)));
        Assert.Equal(
            Bits(Migration.PostStack(velocity, Times(90), By(method)).Migrate(data).Samples),
            Bits(Migration.PostStack(velocity, Times(90), By(method) with { Threads = 3 }).Migrate(data).Samples));
    }

    [Fact]
    public void Least_squares_migration_overcomes_missing_traces()
    {
        Axis[] axes = [Metres(81), Times(130)];
        var migration = Migration.PostStack(Uniform(Speed, axes), axes[1], By(MigrationMethod.Kirchhoff));
        Grid data = Diffraction(200, axes), holed = Without(data, AtRandom(81, 0.4));
        double plain = Snr(data, migration.Model(migration.Migrate(holed))), fitted = Snr(holed, migration.Model(migration.Invert(holed, 12)), trace => holed.Trace(trace).ContainsAnyExcept(0));
        log.WriteLine($"{plain:F1} {fitted:F1}");
        AssertAbove(plain + 8, fitted);
    }
}
