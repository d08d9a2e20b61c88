using Helicon.Imaging;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Tomography;
using static Helicon.Tests.Imaging.Sections;
using static Helicon.Tests.Tomography.Models;

namespace Helicon.Tests.Tomography;

public class WaveAnalysisTests
{
    private static readonly MigrationOptions SplitStep = By(MigrationMethod.SplitStep) with { HighestFrequency = 30 };

    [Theory]
    [InlineData(MigrationMethod.SplitStep, false)]
    [InlineData(MigrationMethod.Ffd, true)]
    public void The_operator_is_the_derivative_of_migration_and_has_its_adjoint(MigrationMethod method, bool keepsAngles)
    {
        (Shot[] shots, Axis time, Axis[] axes) = (Spread(new(2, 240, 480), new(41, 20, -400)), Seconds(76, 0.008), [Metres(61, 20), Metres(36, 12.5)]);
        (Grid data, MigrationOptions options) = (Reflection(shots, time, 350), SplitStep with { Method = method, Angles = keepsAngles ? new(3, 12) : null });
        Grid change = Fill(axes, at => 1e-5 * Bell(double.Hypot(at[0] - 560, at[1] - 180), 70));
        Grid Velocity(double size) => change.With([.. Fill(axes, at => 1850 + (0.15 * at[0]) + (0.3 * at[1])).Samples.Zip(change.Samples, (speed, more) => (float)(1 / ((1 / speed) + (size * more))))]);
        float[] Image(double size) => Migration.Prestack(Velocity(size), time, shots, options).Migrate(data).Samples;
        LinearOperator<float> derivative = WaveAnalysis.Operator(Velocity(0), data, shots, options);
        float[] linear = derivative.Apply(change.Samples);
        double departure = Departure([.. Image(0.2).Zip(Image(-0.2), (more, less) => (more - less) / 0.4)], Doubles(linear));
        Report($"{departure:P2}");
        Assert.InRange(departure, 0, 0.04);
        Assert.InRange(DotProductTest.Mismatch(derivative), 0, 1e-4);
        Assert.Equal(Bits(linear), Bits(WaveAnalysis.Operator(Velocity(0), data, shots, options with { Threads = 3 }).Apply(change.Samples)));
    }

    /// <summary>Sava's test: a small window of the image at one angle is shifted down. Under v = v₀ + k z, a ray of parameter p goes (cos θ - cos θ') / p k sideways.</summary>
    [Fact]
    public void A_local_change_of_the_image_goes_back_along_fat_specular_rays()
    {
        const double Depth = 600, Middle = 800, Gradient = 1, Top = 1600;
        (Shot[] shots, Axis time, Axis[] axes) = (Spread(new(13, 80, 320), new(51, 30, -750)), Seconds(111, 0.008), [Metres(81, 20), Metres(56, 12.5)]);
        double[] arrivals = [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => 2 / Gradient * Math.Acosh(
            1 + (Gradient * Gradient * (Math.Pow((receiver.X - shot.Source.X) / 2, 2) + (Depth * Depth)) / (2 * Top * (Top + (Gradient * Depth)))))))];
        (Grid data, Grid velocity) = (Timed(arrivals.Length, time, (trace, at) => Ricker(at - arrivals[trace], 0.05)), Fill(axes, at => Top + (Gradient * at[1])));
        MigrationOptions options = SplitStep with { Angles = new(4, 10), HighestFrequency = 38, Aperture = 100 };
        Grid image = Migration.Prestack(velocity, time, shots, options).Migrate(data), window = Fill([.. image.Axes], at => at[1] == 30 ? Bell(at[0] - Middle, 50) * Bell(at[2] - Depth, 40) : 0);
        float[] shifted = [.. window.Samples.Select((weight, cell) => cell == 0 || cell == window.Samples.Length - 1 ? 0 : weight * (image.Samples[cell - 1] - image.Samples[cell + 1]))];
        Grid rays = velocity.With(WaveAnalysis.Operator(velocity, data, shots, options).ToAdjoint().Apply(shifted));
        double parameter = 0.5 / (Top + (Gradient * Depth));
        foreach ((int level, int side) in from level in (int[])[8, 16, 24] from side in (int[])[-1, 1] select (level, side))
        {
            double Cosine(double depth) => Math.Sqrt(1 - Math.Pow(parameter * (Top + (Gradient * depth)), 2));
            double ray = (Cosine(12.5 * level) - Cosine(Depth)) / (parameter * Gradient);

            // A reflector that is to be deeper calls for less slowness above it.
            double[] profile = [.. Enumerable.Range(0, 41).Select(step => (double)-rays.Trace(40 + (side * step))[level])];
            int[] fat = [.. Enumerable.Range(0, 41).Where(step => profile[step] > profile.Max() / 2)];
            double centre = 20 * fat.Sum(step => step * profile[step]) / fat.Sum(step => profile[step]), fresnel = Math.Sqrt(Speed * 0.05 * (Depth - (12.5 * level)));
            Report($"depth {12.5 * level}: centre {centre:F0}, ray {ray:F0}, width {20 * fat.Length}, Fresnel radius {fresnel:F0}, between {profile[0] / profile.Max():F2}, least {profile.Min() / profile.Max():F2}");
            Assert.Equal(ray, centre, 30.0);
            Assert.InRange(20 * fat.Length, 0.4 * fresnel, 1.5 * fresnel);
            Assert.InRange(profile[0] / profile.Max(), -0.5, 0.4);
            AssertAbove(-profile.Min(), profile.Max());
        }
    }

    /// <summary>
    /// Two reflections are delayed along straight rays through a lens. The target is the image of data without it, so it owes nothing to the operator
    /// or to the true model. Without a target, only the curvature of the gathers shows the lens, which leaves it side lobes.
    /// </summary>
    [Theory]
    [InlineData(0.02, true)]
    [InlineData(-0.03, false)]
    public void Inversion_finds_a_weak_Gaussian_lens_with_its_sign_and_place(double size, bool hasTarget)
    {
        const double Across = 960, Down = 300, Width = 100;
        static double Lens(double x, double z) => Bell(double.Hypot(x - Across, z - Down), Width);
        Shot[] shots = [.. Spread(new(10, 200, 100), new(51, 40, -1000)).Select(shot => shot with { Receivers = [.. shot.Receivers.Where(place => place.X is >= 0 and <= 2000)] })];
        (Axis time, Grid start) = (Seconds(66, 0.016), Uniform(Speed, Metres(51, 40), Metres(35, 24)));
        Grid Data(double strength)
        {
            double Arrival(double source, double receiver, double depth) => double.Hypot(receiver - source, 2 * depth) / Speed * Enumerable.Range(0, 40)
                .Average(piece => 1 / (1 + (strength * Lens(double.Lerp(source, receiver, (piece + 0.5) / 40), depth * (1 - Math.Abs(((piece + 0.5) / 20) - 1))))));
            double[][] arrivals = [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => (double[])[Arrival(shot.Source.X, receiver.X, 550), Arrival(shot.Source.X, receiver.X, 720)]))];
            return Timed(arrivals.Length, time, (trace, at) => arrivals[trace].Sum(arrival => Ricker(at - arrival, 0.08)));
        }

        MigrationOptions options = By(MigrationMethod.Ffd) with { HighestFrequency = 20 };
        WaveAnalysisResult result = WaveAnalysis.Invert(start, Data(size), shots,
            new() { Migration = options, Rounds = 1, Radius = 140, Target = hasTarget ? Migration.Prestack(start, time, shots, options).Migrate(Data(0)) : null });
        float[] change = [.. result.Velocity.Samples.Select(speed => (float)(((speed / Speed) - 1) / size))];
        (int column, int level) = Math.DivRem(Array.IndexOf(change, change.MaxBy(Math.Abs)), 35);
        double likeness = Correlation(change, Fill([.. start.Axes], at => Lens(at[0], at[1])).Samples);
        Report($"{change.MaxBy(Math.Abs):P0} of the lens at {40 * column}, {24 * level}; correlation {likeness:F2}; misfits {string.Join(" ", result.Misfits)}");
        Assert.InRange(change.MaxBy(Math.Abs), 0.25, 1.3);
        Assert.InRange(double.Hypot((40 * column) - Across, (24 * level) - Down), 0, Width);
        AssertAbove(hasTarget ? 0.8 : 0.45, likeness);
        Assert.InRange(result.Misfits[1], 0, result.Misfits[0]);
    }

    [Fact]
    public void Unflatness_is_the_share_of_a_wave_by_which_angles_differ_and_has_its_derivative()
    {
        static Grid Gathers(double down, double apart, double gain) => Fill([Metres(3), Metres(2, 1), Metres(80, 1)], at => (1 + (gain * at[1])) * Bell(at[2] - 40, 12) * double.CosPi((at[2] - down - (apart * at[1])) / 5));
        static Unflatness Of(Grid gathers) => new(gathers, Gathers(0, 0, 0), [.. Enumerable.Repeat(1f, 480)], (2, 10));
        static double Size(Unflatness measure) => Math.Sqrt(measure.Residual.Sum(value => (double)value * value));
        Assert.InRange(Size(Of(Gathers(1, 0, 3))), 0, 1e-3);
        Assert.Equal(0.05, Size(Of(Gathers(0, 1, 0))), 1e-3);

        (Grid less, Unflatness middle, Grid more) = (Gathers(0, 0.9, 1), Of(Gathers(0, 1, 1)), Gathers(0, 1.1, 1));
        Assert.InRange(Departure([.. Of(less).Residual.Zip(Of(more).Residual, (before, after) => (double)before - after)], Doubles(middle.Derivative.Apply(more.Minus(less).Samples))), 0, 0.03);
        Assert.InRange(DotProductTest.Mismatch(middle.Derivative), 0, 1e-5);
    }
}
