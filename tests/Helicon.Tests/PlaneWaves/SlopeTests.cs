using CsCheck;
using Helicon.Interpolation;
using Helicon.Inversion;
using Helicon.PlaneWaves;

namespace Helicon.Tests.PlaneWaves;

public class SlopeTests(ITestOutputHelper output)
{
    private static readonly Shape Section = new(60, 200);

    // Fomel (2000), the three- and five-point filters, from the lag of 1/Z up.
    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    [InlineData(-1.6)]
    public void Coefficients_are_the_published_ones(double s)
    {
        AssertClose([(1 - s) * (2 - s) / 12, (2 + s) * (2 - s) / 6, (1 + s) * (2 + s) / 12], Destructors.Coefficients(1, (float)s), 1e-6);
        double[] five =
        [
            (1 - s) * (2 - s) * (3 - s) * (4 - s) / 1680, (4 - s) * (2 - s) * (3 - s) * (4 + s) / 420, (4 - s) * (3 - s) * (3 + s) * (4 + s) / 280,
            (4 - s) * (2 + s) * (3 + s) * (4 + s) / 420, (1 + s) * (2 + s) * (3 + s) * (4 + s) / 1680,
        ];
        AssertClose(five, Destructors.Coefficients(2, (float)s), 1e-6);
    }

    [Theory]
    [InlineData(1, 1, 0.6, 10)]
    [InlineData(2, 1, -2.3, 10)]
    [InlineData(9, 1, 11.4, 10)]
    [InlineData(24, 1, -30.5, 10)]
    [InlineData(2, 3, 7.1, 20)]
    public void A_destructor_removes_its_own_slope_and_not_the_opposite(int order, int stretch, double slope, double period)
    {
        LinearOperator<float> destroy = Destructors.For(Make(Section, _ => slope), new() { Order = order, Stretch = stretch });
        double Left(double of) => destroy.Apply(Make(Section, at => Ricker(at[1] - 100 - (of * (at[0] - 30)), period)).Samples).Sum(value => (double)value * value);
        Assert.InRange(Left(slope) / Left(-slope), 0, 1e-4);
    }

    [Fact]
    public void A_destructor_matches_a_plain_loop_and_its_adjoint() =>
        Gen.Select(Gen.Int[1, 4], Gen.Int[1, 3], Gen.Int[0, 1], Gen.Int[1, 70]).Holds(40, draw =>
        {
            (int order, int stretch, int axis, int samples) = draw;
            var shape = new Shape(3, 4, samples);
            (float[] slopes, float[] data) = (Array.ConvertAll(WhiteNoise(shape.Count, 2), value => value / 3), WhiteNoise(shape.Count));
            int next = axis == 0 ? 4 * samples : samples;
            Grid expected = Make(shape, at => at[axis] == shape[axis] - 1 || at[2] < order * stretch || at[2] >= samples - (order * stretch) ? 0
                : Destructors.Coefficients(order, (slopes[shape.Index(at)] + slopes[shape.Index(at) + next]) / 2 / stretch)
                    .Select((b, k) => b * (data[shape.Index(at) + next + ((k - order) * stretch)] - data[shape.Index(at) - ((k - order) * stretch)])).Sum());
            LinearOperator<float> destroy = Destructors.For(new(shape, slopes), new() { Order = order, Stretch = stretch, Axis = axis });
            AssertClose(expected.Samples.Select(value => (double)value), destroy.Apply(data), 1e-4);
            Assert.InRange(DotProductTest.Mismatch(destroy), 0, 1e-4);
        });

    [Fact]
    public void Slopes_that_are_not_finite_are_refused_even_when_the_order_is_given() =>
        Assert.Throws<SeismicDataException>(() => Destructors.For(Make(Section, _ => double.NaN), new() { Order = 2 }));

    [Fact]
    public void A_cascade_applies_both_filters_and_clears_its_margins()
    {
        LinearOperator<float> identity = Operators.Identity<float>(new(2, 4)), cascade = Cascade.Of(2 * identity, 3 * identity, margin: 1);
        Assert.Equal([0, 12, 18, 0, 0, 36, 42, 0], cascade.Apply([1, 2, 3, 4, 5, 6, 7, 8]));
        Assert.InRange(DotProductTest.Mismatch(cascade), 0, 1e-5);
    }

    [Fact]
    public void A_slope_that_runs_from_minus_to_plus_one_and_a_half_is_found_to_three_hundredths()
    {
        var shape = new Shape(121, 300);
        Grid data = Make(shape, at => Layers(at[1] - (0.0125 * Math.Pow(at[0] - 60, 2))));
        double error = Rms(Slopes.Estimate(data), at => 0.025 * (at[0] - 60));
        output.WriteLine($"{error:F4} samples per trace, rms");
        Assert.InRange(error, 0, 0.03);
    }

    [Theory]
    [InlineData(5.5, 1)]
    [InlineData(-6.2, 1)]
    [InlineData(6.2, 2)]
    public void Aliased_slopes_need_no_starting_value(double slope, int stretch) =>
        Assert.InRange(Rms(Slopes.Estimate(Waves(Section, 12, [slope]), [], new() { Stretch = stretch }), _ => slope), 0, 0.05);

    [Fact]
    public void A_cube_has_a_slope_along_each_axis()
    {
        Grid cube = Waves(new(12, 14, 120), 10, [0.8, -1.3]);
        Assert.InRange(Rms(Slopes.Estimate(cube, [], new() { Axis = 0 }), _ => 0.8), 0, 0.01);
        Assert.InRange(Rms(Slopes.Estimate(cube), _ => -1.3), 0, 0.01);
    }

    [Fact]
    public void Masked_samples_and_dead_traces_have_no_say()
    {
        Grid data = Without(Waves(Section, 10, [1.2]), trace => trace is > 40 and < 50);
        bool[] known = [.. data.Samples.Select((_, i) => !(i / 200 is > 10 and < 25 && i % 200 is > 50 and < 120))];
        Grid spoiled = new(Section, [.. data.Samples.Select((value, i) => known[i] ? value : i % 2 == 0 ? float.NaN : 1e6f)]);
        Assert.InRange(Rms(Slopes.Estimate(spoiled, known), _ => 1.2), 0, 0.01);
    }

    [Fact]
    public void Two_crossing_slopes_are_found_in_a_section_and_a_cube()
    {
        (Grid greater, Grid lesser) = Slopes.EstimateTwo(Waves(Section, 10, [1.7], [-0.6]));
        Assert.InRange(Rms(greater, _ => 1.7) + Rms(lesser, _ => -0.6), 0, 0.05);
        (greater, lesser) = Slopes.EstimateTwo(Waves(new(14, 14, 150), 10, [1, 0.2], [-0.7, 0.9]), [], new() { Axis = 0 });
        Assert.InRange(Rms(greater, _ => 1) + Rms(lesser, _ => -0.7), 0, 0.05);
    }

    [Fact]
    public void Any_size_and_radius_gives_finite_slopes_that_do_not_depend_on_threads() =>
        Gen.Select(Gen.Int[2, 12], Gen.Int[1, 90], Gen.Int[1, 30], Gen.Int[1, 120]).Holds(60, draw =>
        {
            var data = new Grid(new Shape(draw.Item1, draw.Item2), WhiteNoise(draw.Item1 * draw.Item2));
            Grid Greater(int threads) => Slopes.EstimateTwo(data, [], new() { Radius = [draw.Item3, draw.Item4], Threads = threads }).Greater;
            Assert.All(Greater(1).Samples, value => Assert.True(float.IsFinite(value)));
            Assert.Equal(Bits(Greater(1).Samples), Bits(Greater(3).Samples));
        });

    [Fact]
    public void The_residual_lies_on_the_fault()
    {
        Grid residual = Slopes.Residual(Make(Section, at => Layers(at[1] - (0.4 * at[0]) - (at[0] > 30 ? 5 : 0))));
        double[] energy = [.. Enumerable.Range(0, 60).Select(trace => residual.Trace(trace).ToArray().Sum(value => (double)value * value))];
        AssertAbove(0.95, energy[30] / energy.Sum());
    }

    [Fact]
    public void Slopes_follow_picked_reflectors_and_blend_between_them()
    {
        Grid slopes = Slopes.FromReflectors(Section, [[(0, 20), (59, 20)], [(0, 100), (30, 130), (59, 159)]]);
        AssertClose([0, 0.5, 1], [slopes.Trace(20)[5], slopes.Trace(20)[70], slopes.Trace(20)[190]], 0.03);
        Assert.Throws<SeismicDataException>(() => Slopes.FromReflectors(Section, [[(3, 20)]]));
    }

    [Theory]
    [InlineData(TrainingData.Recorded)]
    [InlineData(TrainingData.Filled)]
    public void Two_crossing_waves_are_filled_across_a_hole(TrainingData training)
    {
        Grid truth = Waves(Section, 10, [1.7], [-0.6]);
        static bool Hole(int trace) => trace is >= 25 and < 35;
        double score = Snr(truth, Fill(Without(truth, Hole), 1, new() { Slopes = 2, Training = training }), Hole);
        output.WriteLine($"{score:F1} dB");
        AssertAbove(20, score);
    }

    [Fact]
    public void The_de_aliasing_sequence_restores_two_waves_from_every_other_trace()
    {
        // The steeper moves more than half a period between recorded traces. The two share an alias only at a period of 4, where there is no energy.
        Grid truth = Waves(new(61, 500), 12, [3.5], [1.5]);
        AssertAbove(20, Snr(truth, Fill(Decimate(truth, 2), 2, new() { Slopes = 2, Training = TrainingData.Recorded }), trace => trace % 2 == 1));
    }

    [Fact]
    public void A_pair_of_destructors_fills_a_cube()
    {
        Grid truth = Waves(new(14, 14, 120), 10, [0.8, -1.3]);
        Func<int, bool> removed = AtRandom(196, 0.6);
        AssertAbove(20, Snr(truth, Fill(Without(truth, removed), 1, new() { Training = TrainingData.Recorded }), removed));
    }

    private static Grid Fill(Grid data, int factor, PwdMethod method) => Interpolator.Interpolate(data, options: new() { Factors = [factor], Method = method }).Data;

    private static double Layers(double time) => Math.Sin(0.41 * time) + Math.Sin((0.67 * time) + 1) + (0.6 * Math.Sin((0.93 * time) + 2));

    private static double Rms(Grid slopes, Func<int[], double> truth) =>
        Math.Sqrt(slopes.Samples.Select((slope, i) => Math.Pow(slope - truth(slopes.Shape.Position(i)), 2)).Average());
}
