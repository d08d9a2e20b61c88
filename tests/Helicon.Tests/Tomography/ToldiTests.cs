using Helicon.Inversion;
using Helicon.Tomography;
using static Helicon.Tests.Imaging.Sections;
using static Helicon.Tests.Tomography.Models;

namespace Helicon.Tests.Tomography;

public class ToldiTests
{
    private static readonly Axis Offsets = new(11, 200);

    [Fact]
    public void The_operator_passes_the_dot_product_test_on_any_number_of_threads()
    {
        Grid velocity = Fill([Metres(37, 50), Metres(41, 25)], at => 1800 + (0.7 * at[1]));
        ToldiOperator On(int threads) => new(velocity, [110, 540, 1000], Offsets, new() { Threads = threads });
        Assert.InRange(DotProductTest.Mismatch(On(1)), 0, 1e-5);
        int[] ThereAndBack(ToldiOperator toldi) => Bits(toldi.ToAdjoint().Apply(toldi.Apply(WhiteNoise(37 * 41))));
        Assert.Equal(ThereAndBack(On(1)), ThereAndBack(On(3)));
    }

    [Fact]
    public void The_operator_is_the_derivative_of_hyperbolas_fitted_to_bent_rays()
    {
        const double Depth = 1190;
        static double Slowness(double x, double z, double size) => (1 / (1800 + (0.6 * z))) + (size * 1e-5 * Bell(double.Hypot(x - 2000, z - 500), 170));
        static double Stacking(double x, double size) => StackingSlowness(Offsets.Values, offset =>
            Fermat.Time((at, _, share) => (share * Depth, Slowness(at, share * Depth, size)), new(x - (offset / 2), 0, 0), new(x + (offset / 2), 0, 0)));
        Axis[] axes = [Metres(161, 25), Metres(61, 20)];
        var toldi = new ToldiOperator(Fill(axes, at => 1 / Slowness(at[0], at[1], 0)), [Depth], Offsets);
        float[] linear = toldi.Apply(Fill(axes, at => Slowness(at[0], at[1], 1) - Slowness(at[0], at[1], 0)).Samples);
        int[] traces = [48, 56, 64, 72, 80, 91];
        double departure = Departure([.. traces.Select(trace => (Stacking(25 * trace, 0.1) - Stacking(25 * trace, -0.1)) / 0.2)], traces.Select(trace => (double)linear[trace]));
        Report($"{departure:P2}");
        Assert.InRange(departure, 0, 0.02);
        Assert.Equal(1, toldi.StackingSlowness[0] / Stacking(2000, 0), 5e-4);
    }

    /// <summary>The last example of Clapp, Fomel and Claerbout, on a coarser grid. The Laplacian has the better of two weights, below which it gains nothing, and steering its default.</summary>
    [Fact]
    public void Steering_recovers_the_sinusoidal_anomaly_better_than_a_Laplacian()
    {
        static double Path(double x) => 900 + (250 * double.SinPi(x / 2000));
        static double Change(double x, double z) => 0.04 * double.CosPi(Math.Clamp(x, 0, 6000) / 6000) * Bell(z - Path(Math.Clamp(x, 0, 6000)), 85);
        static double Time(double x, double depth, double offset) => double.Hypot(offset, 2 * depth) / 2500
            * Enumerable.Range(-30, 60).Average(piece => 1 + Change(x + (offset / 2 * (piece + 0.5) / 30), depth * (1 - (Math.Abs(piece + 0.5) / 30))));
        Grid start = Uniform(2500, Metres(61, 100), Metres(51, 40)), truth = Fill([.. start.Axes], at => Change(at[0], at[1]));
        StackingPick[] picks = [.. from x in start.Axes[0].Values from depth in new Axis(10, 200, 200).Values
            select new StackingPick(x, depth, 1 / StackingSlowness(Offsets.Values, offset => Time(x, depth, offset)))];
        double Off(ToldiOptions options)
        {
            ToldiResult result = Toldi.Invert(start, picks, Offsets, options with { MaxAngle = 90, Threads = 1 });
            double error = Departure(Doubles(truth.Samples), result.Velocity.Samples.Select(speed => (2500.0 / speed) - 1));
            Report($"epsilon {result.Epsilon}: error {error:P0}, misfit {result.MisfitBefore:P2} to {result.MisfitAfter:P2}");
            return error;
        }

        double laplacian = ((double[])[0.01, 0.1]).Min(epsilon => Off(new() { Epsilon = epsilon }));
        double steered = Off(new() { Slopes = Fill([.. start.Axes], at => (Path(at[0] + 50) - Path(at[0] - 50)) / 40) });
        Assert.InRange(steered, 0, 0.75 * laplacian);
        Assert.InRange(laplacian, 0, 0.6);
    }

    [Fact]
    public void Picks_outside_the_model_or_in_another_unit_are_refused()
    {
        Grid start = Uniform(2500, Metres(11, 100), Metres(11, 100));
        void Refused(StackingPick pick) => Assert.Throws<SeismicDataException>(() => Toldi.Invert(start, [pick], Offsets, new() { Epsilon = 1 }));
        Assert.All((StackingPick[])[new(2000, 500, 2500), new(500, 2000, 2500), new(500, 500, double.NaN), new(500, double.NaN, 2500), new(500, 500, 2.5), new(500, 500, 25_000)], Refused);
    }
}
