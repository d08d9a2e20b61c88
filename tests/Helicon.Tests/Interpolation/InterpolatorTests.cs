using CsCheck;
using Helicon.Helix;
using Helicon.Interpolation;

namespace Helicon.Tests.Interpolation;

public class InterpolatorTests
{
    private static readonly Grid Section = Waves(new(61, 300), 8, [2.2], [0.9]), Cube = Waves(new(13, 17, 120), 8, [0.9, -1.4], [-0.5, 0.7]);

    private static readonly Dictionary<string, InterpolationMethod> Methods = new()
    {
        ["automatic"] = new AutomaticMethod(),
        ["wiener"] = new WienerMethod { Window = 96, Neighbours = 12, MaxSlope = 5, Coherence = 20 },
        ["pef"] = new PefMethod(),
        ["stretched pef"] = new PefMethod { Training = TrainingData.Recorded },
        ["radial pef"] = new PefMethod { Smoothing = FilterSmoothing.Radial, ApexTrace = -5 },
        ["patched pef"] = new PefMethod { Variation = PefVariation.Patches, Training = TrainingData.Recorded },
        ["stationary pef"] = new PefMethod { Variation = PefVariation.None, Filter = [3, 9], Iterations = 150 },
    };

    public static TheoryData<string> MethodNames => [.. Methods.Keys];

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void Every_method_restores_aliased_crossing_waves(string name)
    {
        // At the recorded spacing the first wave moves 4.4 samples a trace, over half its period.
        InterpolationResult result = Interpolator.Interpolate(Decimate(Section, 2), options: new() { Factors = [2], Method = Methods[name] });
        AssertAbove(15, Snr(Section, result.Data, trace => trace % 2 == 1));
        Assert.True(result.MeasuredAtCoarserSpacing);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(10)]
    public void Large_factors_work(int factor)
    {
        Grid truth = Waves(new((20 * factor) + 1, 300), 10, [4.0 / factor], [2.0 / factor]);
        AssertAbove(20, Snr(truth, Interpolator.Interpolate(Decimate(truth, factor), options: new() { Factors = [factor] }).Data, trace => trace % factor != 0));
    }

    [Theory]
    [InlineData(2, 2)]
    [InlineData(1, 2)]
    [InlineData(3, 1)]
    public void A_cube_takes_a_factor_for_each_axis(int lines, int traces)
    {
        InterpolationResult result = Interpolator.Interpolate(Decimate(Cube, lines, traces), options: new() { Factors = [lines, traces] });
        Assert.Equal(Cube.Shape, result.Data.Shape);
        AssertAbove(15, Snr(Cube, result.Data, trace => result.Origins[trace] == TraceOrigin.Restored));
    }

    [Fact]
    public void A_whole_missing_line_is_restored_from_the_lines_beside_it()
    {
        static bool Removed(int trace) => trace / 17 == 6;
        AssertAbove(20, Snr(Cube, Interpolator.Interpolate(Without(Cube, Removed)).Data, Removed));
    }

    [Theory]
    [InlineData(0.05f, false)]
    [InlineData(0.15f, false)]
    [InlineData(0.5f, false)]
    [InlineData(0.1f, true)]
    public void The_expectation_is_within_2_dB_of_the_true_score(float noise, bool gaps)
    {
        var truth = new Grid(Section.Shape, [.. Section.Samples.Zip(WhiteNoise(Section.Shape.Count), (signal, value) => signal + (noise * value))]);
        Func<int, bool> removed = gaps ? trace => trace is (>= 14 and < 20) or (>= 40 and < 45) : AtRandom(61, 0.35);
        InterpolationResult result = Interpolator.Interpolate(Without(truth, removed));
        Assert.Equal(Snr(truth, result.Data, removed), result.ExpectedSnr.Value, 2.0);
    }

    [Theory]
    [InlineData(1e-12f)]
    [InlineData(1e12f)]
    [InlineData(1e-30f)]
    [InlineData(1e30f)]
    public void The_scale_of_the_data_does_not_matter(float scale)
    {
        Grid given = Without(Section, AtRandom(61, 0.4));
        InterpolationResult plain = Interpolator.Interpolate(given), scaled = Interpolator.Interpolate(new(given.Shape, [.. given.Samples.Select(value => value * scale)]));
        AssertAbove(70, Snr(plain.Data, new(given.Shape, [.. scaled.Data.Samples.Select(value => value / scale)])));
        Assert.Equal(plain.ExpectedSnr.Value, scaled.ExpectedSnr.Value, 0.01);
    }

    [Fact]
    public void The_thread_count_changes_no_bit()
    {
        foreach (Grid truth in new[] { Section, Cube })
        {
            Grid given = Without(truth, AtRandom(truth.Shape.Traces, 0.4));
            int[] Result(int threads) => Bits(Interpolator.Interpolate(given, options: new() { Threads = threads }).Data.Samples);
            Assert.Equal(Result(1), Result(3));
        }
    }

    [Fact]
    public void Mutes_stay_exactly_zero()
    {
        static bool Muted(int[] at) => at[1] < 20 + (2 * at[0]) || at[1] > 280 - at[0] || at[1] is >= 160 and < 200;
        Grid truth = Make(Section.Shape, at => Muted(at) ? 0 : Section.Samples[(at[0] * 300) + at[1]] + 1e-3);
        Grid result = Interpolator.Interpolate(Decimate(truth, 2), options: new() { Factors = [2] }).Data;
        Assert.All(Enumerable.Range(0, truth.Shape.Count), i => Assert.Equal(Muted(truth.Shape.Position(i)), result.Samples[i] == 0));
    }

    [Fact]
    public void NaN_infinity_and_flagged_traces_are_restored_and_do_not_spread()
    {
        Grid given = Section.Copy();
        (given.Trace(10)[50], given.Trace(30)[0]) = (float.NaN, float.PositiveInfinity);
        given.Trace(45).Fill(1e9f);
        InterpolationResult result = Interpolator.Interpolate(given, [.. Enumerable.Range(0, 61).Select(trace => trace != 45)]);
        Assert.Equal([10, 30, 45], Enumerable.Range(0, 61).Where(trace => result.Origins[trace] == TraceOrigin.Restored));
        AssertAbove(25, Snr(Section, result.Data, trace => trace is 10 or 30 or 45));
    }

    [Fact]
    public void Traces_far_from_any_recorded_one_stay_empty()
    {
        InterpolationResult result = Interpolator.Interpolate(Without(Waves(new(300, 100), 8, [0.5]), trace => trace >= 40));
        Assert.Equal((TraceOrigin.Restored, TraceOrigin.Empty), (result.Origins[41], result.Origins[299]));
    }

    [Fact]
    public void Tiles_leave_no_seams()
    {
        Grid truth = Waves(new(161, 16000), 12, [1.5]);
        Grid result = Interpolator.Interpolate(Decimate(truth, 2), options: new() { Factors = [2], Method = new WienerMethod() }).Data;
        Assert.All(Enumerable.Range(2, 76), i =>
            AssertAbove(30, Snr(new(new Shape(16000), [.. truth.Trace((2 * i) + 1)]), new(new Shape(16000), [.. result.Trace((2 * i) + 1)]))));
    }

    [Fact]
    public void Any_small_shape_and_mask_gives_finite_data_with_the_recorded_bits_or_a_clear_error() =>
        Gen.Select(Gen.Int[1, 9].Array[1, 2], Gen.Int[1, 40], Gen.Int[1, 3], Gen.Int[0, 1000]).Holds(400, example =>
        {
            var (space, samples, factor, seed) = example;
            var shape = new Shape([.. space, samples]);
            Func<int, bool> removed = AtRandom(shape.Traces, 0.3, seed);
            Grid given = Without(new(shape, seed % 5 == 0 ? [.. Enumerable.Repeat(7f, shape.Count)] : WhiteNoise(shape.Count, seed)), removed);
            int[] live = [.. Enumerable.Range(0, shape.Traces).Where(trace => !removed(trace))];
            InterpolationResult Run() => Interpolator.Interpolate(given, options: new() { Factors = [factor], Threads = 1 });
            if (live.Length < 2)
            {
                Assert.Contains("two live traces", Assert.Throws<SeismicDataException>(Run).Message);
                return;
            }

            InterpolationResult result = Run();
            Grid kept = Decimate(result.Data, [.. space.Select(_ => factor)]);
            Assert.InRange(TraceConditions.Peak(result.Data.Samples), 0, 20);
            Assert.True(double.IsFinite(result.ExpectedSnr ?? 0));
            Assert.All(live, trace => Assert.Equal(Bits(given.Trace(trace)), Bits(kept.Trace(trace))));
        });
}
