using Helicon.Inversion;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Tomography;
using Helicon.Work;
using static Helicon.Tests.Imaging.Sections;
using static Helicon.Tests.Tomography.Models;

namespace Helicon.Tests.Tomography;

public class DixTests
{
    private static readonly Dictionary<string, Func<double, double>> Profiles = new()
    {
        ["gradient"] = time => 1500 + (800 * time),
        ["swings"] = time => 1800 + (600 * time) + (150 * double.SinPi(time / 0.75)),
        ["slow zone, in feet"] = time => 5500 + (2600 * time) - (1300 * Bell(time - 1.6, 0.25)),
    };

    /// <summary>Rms velocities by the midpoint rule, each with a random relative error.</summary>
    internal static VelocityFunction Picks(Func<double, double> speed, Axis times, double noise, SeededRandom random) => new(times.Values,
        [.. times.Values.Select(time => Rms(Enumerable.Range(0, 200).Select(part => speed(time * (part + 0.5) / 200))) * (1 + (noise * random.Normal())))]);

    [Theory]
    [InlineData("gradient", 30)]
    [InlineData("swings", 50)]
    [InlineData("slow zone, in feet", 50)]
    public void Picks_with_one_percent_of_noise_give_interval_velocities_within_three(string profile, int count)
    {
        Assert.All((int[])[1, 2, 3], seed =>
        {
            DixResult result = Dix.Invert(new(Picks(Profiles[profile], new(count, 3.0 / count, 3.0 / count), 0.01, new(seed))));
            double error = ErrorOf(result.Velocity, at => Profiles[profile](at[^1]));
            Report($"{error:P2}, for picks good to {result.PickError:P2}");
            Assert.InRange(error, 0, 0.03);
            Assert.InRange(result.PickError, 0.007, 0.013);
        });
    }

    [Fact]
    public void Picks_that_make_the_formula_imaginary_give_real_velocities()
    {
        // V² t falls from the second pick to the third, and from the fourth to the fifth.
        VelocityField picks = new(new([0.5, 1, 1.1, 2, 2.2, 3], [1800, 2400, 2000, 2900, 2500, 3000]));
        DixResult result = Dix.Invert(picks, new() { Realizations = 2 });
        Assert.All(result.Realizations.Append(result.Velocity).SelectMany(grid => grid.Samples), speed => Assert.InRange(speed, 1000, 6000));
        Assert.InRange(result.Misfit, 0.02, 0.15);
    }

    [Fact]
    public void A_wrong_pick_counts_as_its_weight_says_and_else_is_found_out()
    {
        VelocityFunction clean = Picks(Profiles["gradient"], new(20, 0.15, 0.15), 0.003, new(1));
        DixResult With(int wrong, double weight) => Dix.Invert(new(new(clean.Times, clean.Velocities.Select((speed, pick) => pick >= 12 && pick < 12 + wrong ? 0.9 * speed : speed))
        {
            Weights = [.. clean.Times.Select((_, pick) => pick >= 12 && pick < 12 + wrong ? weight : 1)],
        }));
        double Off(DixResult result) => ErrorOf(result.Velocity, at => Profiles["gradient"](at[^1]));
        (DixResult single, double trusted, double doubted) = (With(1, 1), Off(With(4, 1)), Off(With(4, 0.02)));
        Report($"one: {Off(single):P2}; four: {trusted:P2}, or with low weights {doubted:P2}");
        Assert.Equal(1, single.Outliers);
        Assert.InRange(Off(single), 0, 0.02);
        Assert.InRange(doubted, 0, Math.Min(0.01, trusted / 4));
    }

    [Fact]
    public void Steering_along_an_image_beats_flat_layers_between_sparse_picks()
    {
        static double Age(double[] at) => at[1] - (0.12 * double.SinPi(at[0] / 30));
        static double Speed(double[] at) => 2200 + (300 * Age(at)) + (500 * Bell(Age(at) - 0.6, 0.12));
        var random = new SeededRandom(1);
        VelocityField picks = new([HeaderKeys.Cdp], ((double[])[0, 30, 60]).Select(cdp => new LocatedVelocity([cdp], Picks(time => Speed([cdp, time]), new(20, 0.06, 0.06), 0.003, random))));
        Grid image = Fill([new(61, 1), Seconds(151, 0.008)], at => double.SinPi(20 * Age(at)) + double.SinPi(13 * Age(at)));
        var options = new DixOptions { Spacing = 3, Interval = 0.02, Range = 500 };
        (double flat, double steered) = (ErrorOf(Dix.Invert(picks, options).Velocity, Speed), ErrorOf(Dix.Invert(picks, options with { Image = image }).Velocity, Speed));
        Report($"flat {flat:P2}, steered {steered:P2}");
        Assert.InRange(steered, 0, flat / 2);
    }

    [Fact]
    public void A_cube_with_a_gap_beats_its_places_alone_on_any_number_of_threads()
    {
        static double Speed(double[] at) => (1600 + (700 * at[2]) + (150 * double.SinPi(at[2]))) * (1 + (0.0005 * at[0]) - (0.0003 * at[1]));
        var random = new SeededRandom(2);
        VelocityField picks = new([HeaderKeys.Iline, HeaderKeys.Xline], [.. from line in Metres(4, 20).Values from place in Metres(5, 20).Values where (line, place) != (20, 40)
            select new LocatedVelocity([line, place], Picks(time => Speed([line, place, time]), new(10, 0.2, 0.2), 0.01, random))]);
        Grid cube = Dix.Invert(picks, new() { Interval = 0.04, Threads = 1 }).Velocity;
        double alone = picks.Functions.Take(5).Average(entry => ErrorOf(Dix.Invert(new(entry.Function)).Velocity, at => Speed([.. entry.Place, at[^1]])));
        Report($"cube {ErrorOf(cube, Speed):P2}, alone {alone:P2}");
        Assert.Equal(new(4, 5, 51), cube.Shape);
        Assert.InRange(ErrorOf(cube, Speed), 0, 0.7 * alone);
        Assert.Equal(Bits(cube.Samples), Bits(Dix.Invert(picks, new() { Interval = 0.04, Threads = 3 }).Velocity.Samples));
    }

    [Fact]
    public void Realizations_fit_the_picks_and_their_spread_is_the_error_to_expect()
    {
        Func<double, double> speed = Profiles["swings"];
        List<double> scores = [];
        foreach (int seed in Enumerable.Range(1, 4))
        {
            VelocityFunction picks = Picks(speed, new(30, 0.1, 0.1), 0.01, new(seed));
            DixResult result = Dix.Invert(new(picks), new() { Interval = 0.02, Realizations = 20, Seed = seed });
            scores.AddRange(result.Velocity.Samples.Select((found, layer) => (found - speed(0.02 * Math.Max(0, layer - 0.5))) / result.Spread.Samples[layer]));
            Assert.All(result.Realizations, drawn =>
                Assert.InRange(Rms(picks.Velocities.Select((picked, pick) => (Rms(Doubles(drawn.Samples.AsSpan(1, 5 * (pick + 1)))) / picked) - 1)), 0.005, 0.017));
            Assert.Distinct(result.Realizations.Select(drawn => drawn.Samples[70]));
        }

        Report($"The errors are {Rms(scores):F2} spreads, rms");
        Assert.InRange(Rms(scores), 0.6, 1.4);
    }

    [Fact]
    public void A_seed_settles_the_realizations()
    {
        VelocityField picks = new(Picks(Profiles["gradient"], new(5, 0.5, 0.5), 0.01, new(1)));
        int[] Drawn(int seed) => Bits(Dix.Invert(picks, new() { Realizations = 1, Seed = seed }).Realizations[0].Samples);
        Assert.Equal(Drawn(1), Drawn(1));
        Assert.NotEqual(Drawn(1), Drawn(2));
    }

    [Fact]
    public void The_derivative_is_that_of_the_rms_formula()
    {
        Grid model = Make(new(3, 40), at => Math.Log(1500 + (200 * at[0]) + (40 * at[1])));
        float[] change = WhiteNoise(120);
        double Logarithm(int cell, double size) => Math.Log(Rms(Enumerable.Range(cell - Math.Max(0, (cell % 40) - 1), Math.Max(1, cell % 40))
            .Select(layer => Math.Exp(model.Samples[layer] + (size * change[layer])))));
        var derivative = new RmsDerivative(model);
        AssertClose(Enumerable.Range(0, 120).Select(cell => Logarithm(cell, 0)), derivative.Rms, 1e-5);
        AssertClose(Enumerable.Range(0, 120).Select(cell => (Logarithm(cell, 1e-4) - Logarithm(cell, -1e-4)) / 2e-4), derivative.Apply(change), 1e-5);
        Assert.All((LinearOperator<float>[])[derivative, new TraceBasis(model.Shape, WhiteNoise(5 * 40), Workers.Serial), new TriangleSmoother(model.Shape, [2, 4.5])],
            each => Assert.InRange(DotProductTest.Mismatch(each), 0, 1e-5));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 32)]
    [InlineData(33, 67)]
    public void A_basis_sums_its_functions_as_a_plain_loop_does(int terms, int samples)
    {
        (float[] functions, float[] weights) = (WhiteNoise(terms * samples), WhiteNoise(2 * terms, seed: 2));
        AssertClose(Enumerable.Range(0, 2 * samples).Select(cell => Enumerable.Range(0, terms).Sum(term => (double)weights[(cell / samples * terms) + term] * functions[(term * samples) + (cell % samples)])),
            new TraceBasis(new(2, samples), functions, Workers.Serial).Apply(weights), 1e-4);
    }

    [Fact]
    public void Picks_that_cannot_be_inverted_are_refused()
    {
        Assert.Throws<SeismicDataException>(() => Dix.Invert(new(new([1, 2], [2000, 2500], VelocityKind.Interval))));
        Assert.Throws<SeismicDataException>(() => Dix.Invert(new(new([1, 2], [2000, 2500]) { Weights = [0, 0] })));
        Assert.Throws<SeismicDataException>(() => Dix.Invert(new(new([1, 2], [2000, 2500]) { Weights = [1, double.NaN] })));
        Assert.Throws<ArgumentException>(() => Dix.Invert(new(new([1, 2], [2000, 2500])), new() { Interval = 5 }));
    }

    /// <summary>A layer is compared with the truth at its middle.</summary>
    private static double ErrorOf(Grid found, Func<double[], double> speed) => Error(Fill([.. found.Axes], at => speed([.. at[..^1], Math.Max(0, at[^1] - (found.Axes[^1].Interval / 2))])), found);
}
