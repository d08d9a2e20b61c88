using Helicon.Formats;
using Helicon.Gridding;
using Helicon.Helix;
using static Helicon.Tests.Gridding.Surfaces;

namespace Helicon.Tests.Gridding;

public class RealizationTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(GriddingMethod.Kriging)]
    [InlineData(GriddingMethod.SimpleKriging)]
    public void Realizations_scatter_about_the_kriged_map_by_the_kriging_variance(GriddingMethod method)
    {
        GriddingResult result = Gridder.Grid(Scatter(25, new(23, 19, 0), Hills), Nodes(24, 20) with
        {
            Method = method,
            Kriging = new() { Variogram = new(VariogramModel.Exponential, 50, 20, 4) { MinorRange = 10, Azimuth = 60 } },
            Realizations = new() { Count = 400 },
        });
        double[] deviations = [.. result.Variance.Samples.Select(variance => Math.Sqrt(variance))];
        Assert.InRange(Rms(result.Spread.Samples.Zip(deviations, (spread, deviation) => (spread / deviation) - 1)), 0, 0.06);
        Assert.InRange(Rms(deviations.Select((deviation, node) => (result.Mean.Samples[node] - result.Estimate.Samples[node]) / deviation)), 0.02, 0.08);
    }

    [Fact]
    public void A_seed_fixes_the_realizations_and_the_scale_sets_their_size()
    {
        GriddingResult Draw(RealizationOptions options) => Gridder.Grid(Scatter(40, new(15, 15, 0), Hills, noise: 2), Nodes(16, 16) with { Realizations = options });
        (GriddingResult two, Grid ramp) = (Draw(new() { Count = 2, Seed = 7 }), Make(new(16, 16), at => at[1] / 8.0));
        Assert.Equal(two.Realizations[0].Samples, Draw(new() { Seed = 7 }).Realizations[0].Samples);
        Assert.NotEqual(two.Realizations[0].Samples, two.Realizations[1].Samples);
        Assert.NotEqual(two.Realizations[0].Samples, Draw(new() { Seed = 8 }).Realizations[0].Samples);
        AssertClose(two.Realizations[0].Samples.Zip(two.Realizations[1].Samples, (a, b) => Math.Abs(a - b) / Math.Sqrt(2)), two.Spread.Samples, 1e-4);
        AssertClose(two.Spread.Samples.Zip(ramp.Samples, (spread, level) => 3.0 * spread * level),
            Draw(new() { Count = 2, Seed = 7, Scale = 3, ScaleMap = ramp }).Spread.Samples, 1e-3);
    }

    [Theory]
    [InlineData(GriddingMethod.Pef)]
    [InlineData(GriddingMethod.Auto)]
    public void The_noise_level_is_found_from_place_to_place(GriddingMethod method)
    {
        // An autoregression whose innovations are three times as strong on the right, with a hole on each side.
        var shape = new Shape(40, 80);
        float[] noise = [.. WhiteNoise(shape.Count).Select((value, node) => node % 80 < 40 ? value : 3 * value)];
        var truth = new Grid(shape, new HelixFilter(new([[0, 1], [1, 0]]), [-0.4f, -0.4f]).Division(shape).Apply(noise));
        bool[] known = [.. Enumerable.Range(0, shape.Count).Select(node => node / 80 is < 14 or > 25 || node % 40 is < 14 or > 25)];
        double[] Spreads(bool isLocal)
        {
            Grid spread = Gridder.Fill(truth, known, new() { Method = method, Realizations = new() { Count = 6, LocalNoise = isLocal } }).Spread;
            Assert.All(spread.Samples.Where((_, node) => known[node]), value => Assert.Equal(0, value));
            return [.. Enumerable.Range(0, 2)
                .Select(side => Rms(Enumerable.Range(0, shape.Count).Where(node => !known[node] && node % 80 / 40 == side).Select(node => (double)spread.Samples[node])))];
        }

        // Far from the known nodes the deviation is (1 - 4 · 0.4²)^-1/4 = 1.29 times that of the innovations.
        (double[] local, double[] uniform) = (Spreads(true), Spreads(false));
        Assert.InRange(local[0], 1, 1.9);
        Assert.InRange(local[1], 3, 4.6);
        Assert.Equal(1, uniform[1] / uniform[0], 0.25);
    }

    [Theory]
    [InlineData(GriddingMethod.Pef)]
    [InlineData(GriddingMethod.Auto)]
    public void SeaBeam_realizations_match_the_histogram_and_hide_the_tracks(GriddingMethod method)
    {
        using var reader = TraceReader.Open(Surroundings.Shared("data/surfaces/apr18_160_160.bin"), new() { Shape = [160, 160] });
        Grid data = reader.ReadGrid();
        bool[] known = Array.ConvertAll(data.Samples, value => value != 0);
        GriddingResult result = Gridder.Fill(data, known, new() { Method = method, Realizations = new() });
        double Steps(Grid map, int endsKnown) => Rms(from node in Enumerable.Range(160, 159 * 160)
                                                     from other in (int[])[node - 160, node - 1]
                                                     where node % 160 > 0 && (known[node] ? 1 : 0) + (known[other] ? 1 : 0) == endsKnown
                                                     select (double)map.Samples[node] - map.Samples[other]);
        float[] measured = [.. data.Samples.Where(value => value != 0).Order()];
        double Mismatch(Grid map) => Enumerable.Range(1, 19).Max(step =>
            Math.Abs(map.Samples.Where((_, node) => !known[node]).Average(value => value < measured[step * measured.Length / 20] ? 1 : 0) - (step / 20.0)));
        foreach (Grid map in result.Realizations)
        {
            output.WriteLine($"histograms {Mismatch(map):F3} apart; "
                + $"steps {Steps(map, 0) / Steps(map, 2):F2} off the tracks and {Steps(map, 1) / Steps(map, 2):F2} at their edges");
            Assert.InRange(Mismatch(map), 0, 0.03);
            Assert.All([0, 1], ends => Assert.InRange(Steps(map, ends) / Steps(map, 2), 0.75, 1.35));
        }

        // The best estimate fails both tests.
        AssertAbove(0.15, Mismatch(result.Estimate));
        Assert.InRange(Steps(result.Estimate, 0) / Steps(result.Estimate, 2), 0, 0.6);
    }
}
