using System.Numerics;
using Helicon.Helix;
using Helicon.Interpolation;
using Helicon.Interpolation.Fx;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Moveout;
using Helicon.Numerics;

namespace Helicon.Tests.Interpolation;

public class VolumeTests
{
    private static readonly PlaneEvent[] Three = [new(0.18, [1.5, -0.7, 0.4, 1.1]), new(0.25, [-2, 1, -1.2, 0.3], -0.8), new(0.33, [0.3, 1.6, 0.9, -1.4], 0.6)];

    private static Grid Planes(params int[] lengths) => Generators.PlaneWaves(
        [.. lengths.Select(length => new Axis(length, 1)), Seconds(128, 0.004)], [.. Three.Select(wave => wave with { Slopes = [.. wave.Slopes.Take(lengths.Length)] })], 25);

    private static double Score(Grid truth, InterpolationResult result) => Snr(truth, result.Data, trace => result.Origins[trace] != TraceOrigin.Recorded);

    private static Pair[] RandomPairs(int count, int seed) =>
        [.. WhiteNoise(2 * Lanes.Count * count, seed).Chunk(2 * Lanes.Count).Select(values => new Pair(new(values), new(values, Lanes.Count)))];

    private static Complex Last(Pair pair) => new(pair.Real[Lanes.Count - 1], pair.Imaginary[Lanes.Count - 1]);

    [Fact]
    public void Three_aliased_waves_in_five_dimensions_come_back_from_a_sixteenth()
    {
        Grid truth = Planes(11, 11, 11, 11);
        InterpolationResult result = Interpolator.Interpolate(Decimate(truth, 2, 2, 2, 2), options: new() { Factors = [2] });
        Report($"5-D, halved: {Score(truth, result):F1} dB");
        AssertAbove(20, Score(truth, result));
        Assert.Equal(Bits(Decimate(truth, 2, 2, 2, 2).Samples), Bits(Decimate(result.Data, 2, 2, 2, 2).Samples));
    }

    [Fact]
    public void And_from_a_random_fifth()
    {
        Grid truth = Planes(9, 9, 9, 9);
        InterpolationResult result = Interpolator.Interpolate(Without(truth, AtRandom(truth.Shape.Traces, 0.8)));
        Report($"5-D, 80% removed: {Score(truth, result):F1} dB, expecting {result.ExpectedSnr:F1}");
        AssertAbove(15, Score(truth, result));
        Assert.Equal(Score(truth, result), result.ExpectedSnr.Value, 3.0);
    }

    [Fact]
    public void Tiles_leave_no_seams_and_threads_change_no_bit()
    {
        Grid truth = Generators.PlaneWaves([new(5, 1), new(5, 1), new(79, 1), Seconds(128, 0.004)], [new(0.25, [1, -1, 0.9]), new(0.25, [0.5, 2, -0.6])], 25);
        InterpolationResult With(int threads) => Interpolator.Interpolate(Decimate(truth, 2, 2, 2), options: new() { Factors = [2], Threads = threads });
        InterpolationResult result = With(3);
        double[] scores = [.. Enumerable.Range(2, 75).Select(x => Snr(truth, result.Data, trace => trace % 79 == x && result.Origins[trace] != TraceOrigin.Recorded))];
        AssertAbove(20, scores.Min());
        Assert.Equal(Bits(With(1).Data.Samples), Bits(result.Data.Samples));
    }

    [Theory]
    [InlineData("fourier", new[] { 3, 1, 2 }, 14)]
    [InlineData("fx", new[] { 1, 4 }, 10)]
    [InlineData("fx", new[] { 2, 1, 2 }, 14)]
    [InlineData("spitz", new[] { 2, 2, 2, 2 }, 20)]
    [InlineData("spitz", new[] { 2 }, 20)]
    [InlineData("box", new[] { 2, 2 }, 10)]
    public void Each_axis_takes_its_own_factor_with_dead_traces_too(string method, int[] factors, double least)
    {
        Grid truth = Planes([.. factors.Select(factor => factors.Length == 4 ? 11 : factor == 1 ? 9 : 25)]), given = Without(Decimate(truth, factors), trace => trace == 7);
        InterpolationMethod chosen =
            method switch { "fourier" => new FourierMethod(), "fx" => new FxMethod(), "box" => new FxMethod { Filter = [3, 3] }, _ => new FxMethod { Variation = PefVariation.None } };
        double score = Score(truth, Interpolator.Interpolate(given, options: new() { Factors = factors, Method = chosen }));
        Report($"{method} by {string.Join(',', factors)}: {score:F1} dB");
        AssertAbove(least, score);
    }

    [Fact]
    public void Nonstationary_fx_matches_patches_on_the_dome_and_beats_one_filter_on_a_gather()
    {
        double Of(Grid truth, PefVariation variation) => Score(truth, Interpolator.Interpolate(
            Decimate(truth, [.. Enumerable.Repeat(2, truth.Shape.Rank - 1)]), options: new() { Factors = [2], Method = new FxMethod { Variation = variation } }));
        Grid dome = Generators.QuarterDome([new(49, 25), new(99, 25), Seconds(200, 0.004)], 25);
        Report($"Dome: {Of(dome, PefVariation.Smooth):F2} against {Of(dome, PefVariation.Patches):F2}");
        AssertAbove(Of(dome, PefVariation.Patches), Of(dome, PefVariation.Smooth));
        Grid gather = Generators.Hyperbolas([new(161, 12.5, -1000), Seconds(300, 0.004)], [new(0.3, 1500), new(0.7, 1800)], 25);
        AssertAbove(Of(gather, PefVariation.None) + 3, Of(gather, PefVariation.Smooth));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Moveout_before_and_after_helps_a_coarse_gather(bool fx)
    {
        Grid truth = Generators.Hyperbolas([new(61, 25, 100), Seconds(500, 0.004)], [new(0.8, 1500), new(1.2, 1600)], 30);
        var given = new Grid([new(16, 100, 100), truth.Axes[1]], Decimate(truth, 4).Samples);
        var options = new InterpolationOptions { Factors = [4], Method = fx ? new FxMethod() : new AutomaticMethod() };
        InterpolationResult result = Interpolator.Interpolate(given, options: options with { Velocities = VelocityField.Constant(1500) });
        AssertAbove(Math.Max(12, Score(truth, Interpolator.Interpolate(given, options: options)) + 3), Score(truth, result));
        Assert.Equal(Bits(given.Samples), Bits(Decimate(result.Data, 4).Samples));
    }

    [Theory]
    [InlineData("pef")]
    [InlineData("pwd")]
    [InlineData("fx")]
    public void Training_data_of_another_wavelet_give_the_slopes(string name)
    {
        // Every fourth trace of this wave is the same as that of a flat one, since it is periodic in time.
        Grid Wave(double period, double phase) => Make(new(41, 200), at => Math.Cos((Math.Tau * (at[1] - (4 * at[0])) / period) + phase) * double.SinPi(at[1] / 199.0));
        InterpolationMethod method = name switch { "pef" => new PefMethod { Filter = [2, 11] }, "pwd" => new PwdMethod(), _ => new FxMethod() };
        var options = new InterpolationOptions { Factors = [4], Method = method, Training = Wave(16, 1).Scale(1000) };
        AssertAbove(12, Score(Wave(16, 0), Interpolator.Interpolate(Decimate(Wave(16, 0), 4), options: options)));
        Assert.Throws<ArgumentException>(() => Interpolator.Interpolate(Decimate(Wave(16, 0), 4), options: options with { Method = new AutomaticMethod() }));
        Assert.Throws<SeismicDataException>(() => Interpolator.Interpolate(Decimate(Wave(16, 0), 4), options: options with { Factors = [2] }));
    }

    [Theory]
    [InlineData(PefVariation.None)]
    [InlineData(PefVariation.Smooth)]
    public void Several_grids_beat_one_and_the_Laplacian_when_most_traces_are_missing(PefVariation variation)
    {
        Grid truth = Generators.QuarterDome([new(25, 25), new(40, 25), Seconds(120, 0.004)], 25);
        Func<int, bool> removed = AtRandom(1000, 0.7);
        double Of(int[] grids) => Score(truth,
            Interpolator.Interpolate(Without(truth, removed), options: new() { Method = new PefMethod { Training = TrainingData.MultiGrid, Grids = grids, Variation = variation } }));
        Grid smoothest = Without(truth, removed);
        ConjugateGradients.Solve<float>(new Laplacian(truth.Shape), new float[truth.Samples.Length],
            smoothest.Samples, new() { Fixed = KnownSamples(truth.Shape, removed), Iterations = 200 });
        (double many, double one, double smooth) = (Of(null), Enumerable.Range(1, 4).Max(width => Of([width])), Snr(truth, smoothest, removed));
        Report($"70% missing, {variation}: several grids {many:F1} dB, the best single one {one:F1}, Laplacian {smooth:F1}");
        AssertAbove(Math.Max(one, smooth) + 1, many);
    }

    [Fact]
    public void The_volume_transform_matches_a_plain_sum() => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var random = new SeededRandom(seed);
        int[] Lengths() => [.. Enumerable.Range(0, 1 + (seed % 3)).Select(_ => 1 + random.Below(8))];
        (var from, var to, double[] turns) = (new Shape(Lengths()), new Shape(Lengths()), [.. Lengths().Select(_ => random.Uniform() - 0.5)]);
        (Pair[] input, var output) = (RandomPairs(from.Count, seed), new Pair[to.Count]);
        new LaneVolumeTransform([.. from.Lengths], [.. to.Lengths], turns).Apply(input, output);
        double Angle(int i, int j) =>
            turns.Select((step, axis) => Math.Tau * step * (from.Position(i)[axis] - ((from[axis] - 1) / 2.0)) * (to.Position(j)[axis] - ((to[axis] - 1) / 2.0))).Sum();
        Assert.All(output.Index(), entry =>
            Assert.InRange((input.Select((value, i) => Last(value) * Complex.FromPolarCoordinates(1, Angle(i, entry.Index)))
                .Aggregate(Complex.Add) - Last(entry.Item)).Magnitude, 0, 1e-4));
    });

    [Fact]
    public void A_slice_filter_is_Hermitian_and_destroys_the_waves_that_it_learned()
    {
        var space = new Shape(9, 12);
        Pair[] waves = [.. Enumerable.Range(0, space.Count).Select(cell =>
            Pair.Turned(new((0.11f * (cell / 12)) + (0.3f * (cell % 12)))) + Pair.Turned(new((0.4f * (cell / 12)) - (0.05f * (cell % 12)))))];
        var filter = new SliceFilter(new(Stencil.Box(2, 3), space, [1, 1], space, new bool[space.Count], [3, 4]));
        filter.Learn(waves, [2, 2]);
        Pair[] Normal(Pair[] values)
        {
            var sum = new Pair[values.Length];
            filter.AddNormal(values, sum);
            return sum;
        }

        (Pair[] x, Pair[] y) = (RandomPairs(space.Count, 1), RandomPairs(space.Count, 2));
        Assert.InRange((Last(LaneHermitian.Dot(Normal(x), y)) - Last(LaneHermitian.Dot(x, Normal(y)))).Magnitude, 0, 1e-3);
        Assert.InRange(Last(LaneHermitian.Dot(Normal(waves), waves)).Real / Last(LaneHermitian.Dot(Normal(x), x)).Real, 0, 1e-4);
    }

    /// <summary>The sum of the differences from each neighbour inside the array, which is its own adjoint.</summary>
    private sealed class Laplacian(Shape shape) : LinearOperator<float>(shape, shape)
    {
        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
        {
            for (int axis = ModelShape.Rank - 1, stride = 1; axis >= 0; stride *= ModelShape[axis--])
            {
                for (int i = 0; i < model.Length; i++)
                {
                    if (i / stride % ModelShape[axis] > 0)
                    {
                        data[i] += model[i - stride] - model[i];
                        data[i - stride] += model[i] - model[i - stride];
                    }
                }
            }
        }

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => AddForward(data, model);
    }
}
