using CsCheck;
using Helicon.Gridding;
using Helicon.Modeling;
using static Helicon.Tests.Gridding.Surfaces;

namespace Helicon.Tests.Gridding;

public class GridderTests(ITestOutputHelper output)
{
    public static TheoryData<GriddingMethod> Methods => [.. Enum.GetValues<GriddingMethod>().Where(method => method != GriddingMethod.Steering)];

    [Theory]
    [InlineData(GriddingMethod.Auto)]
    [InlineData(GriddingMethod.Laplacian)]
    [InlineData(GriddingMethod.Tension)]
    [InlineData(GriddingMethod.Bspline)]
    public void A_plane_comes_out_exactly_wherever_it_lies(GriddingMethod method) =>
        Gen.Select(Gen.Int[4, 25], Gen.Double[-5, 5], Gen.Double[-1e7, 1e7], Gen.Bool).Holds(3, draw =>
    {
        (int count, double slope, double east, bool isVolume) = draw;
        double Plane(Location at) => 7 + (slope * (at.X - east)) - (2 * at.Y) + (0.5 * at.Z);
        Location[] places = [.. Scatter(count, new(6, 4, isVolume ? 3 : 0), Hills, seed: count).Places.Select(place => place with { X = place.X + east })];
        GriddingOptions options = Nodes(7, 5, isVolume ? 4 : 0) with { X = new(7, 1, east), Method = method };
        Assert.InRange(Error(Gridder.Grid(new(places, Array.ConvertAll(places, Plane), true, isVolume), options).Estimate, Plane), 0, 1e-4);
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_follows_the_surface_and_is_the_same_on_any_number_of_threads(GriddingMethod method)
    {
        GriddingOptions options =
            Nodes(30, 24) with { Method = method, Realizations = method is GriddingMethod.Bin or GriddingMethod.Pyramid ? null : new() { Count = 2, LocalNoise = true } };
        ScatteredPoints points = Scatter(method == GriddingMethod.Bin ? 9000 : 320, new(29, 23, 0), Hills);
        (GriddingResult one, GriddingResult three) = (Gridder.Grid(points, options with { Threads = 1 }), Gridder.Grid(points, options with { Threads = 3 }));
        Assert.InRange(Error(one.Estimate, Hills), 0, method switch { GriddingMethod.Auto => 0.01, GriddingMethod.Pyramid => 3, _ => 0.8 });
        Assert.Equal(one.Realizations.Append(one.Estimate).SelectMany(grid => Bits(grid.Samples)),
            three.Realizations.Append(three.Estimate).SelectMany(grid => Bits(grid.Samples)));
    }

    [Fact]
    public void The_default_finds_the_noise_averages_it_and_says_what_to_expect()
    {
        ScatteredPoints points = Scatter(700, new(49, 39, 0), Hills, noise: 3);
        GriddingResult result = Gridder.Grid(points, Nodes(50, 40) with { MapVariance = true });
        double error = Error(result.Estimate, Hills);
        Assert.InRange(error, 0, 1.1);
        Assert.Equal(double.Hypot(3, error), result.ExpectedError.Value, 0.25);
        Assert.InRange(Math.Sqrt(result.Variance.Samples.Average()) / error, 0.6, 1.6);
    }

    [Fact]
    public void Without_smoothing_the_default_passes_through_noisy_points()
    {
        ScatteredPoints noisy = Scatter(300, new(39, 29, 0), Hills, noise: 3);
        (Location First, double Second)[] points =
            [.. noisy.Places.Select(place => new Location((int)place.X, (int)place.Y, 0)).Zip(noisy.Values).DistinctBy(point => point.First)];
        Grid map = Gridder.Grid(new([.. points.Select(point => point.First)], [.. points.Select(point => point.Second)], true, false),
            Nodes(40, 30) with { Smoothing = 0 }).Estimate;
        Assert.All(points, point => Assert.Equal(point.Second, map.Trace((int)point.First.Y)[(int)point.First.X], 0.01));
    }

    [Fact]
    public void Between_tracks_the_expected_error_is_that_of_the_gaps()
    {
        static double Rough(Location at) => Hills(at) + Hills(new(3.1 * at.Y, 2.7 * at.X, 0)) + (Hills(new(8 * at.X, 9 * at.Y, 0)) / 3);
        Location[] places = [.. from line in Enumerable.Range(0, 5) from step in Enumerable.Range(0, 80)
            from place in (Location[])[new(19.7 * line, step, 0), new(step, 19.7 * line, 0)] select place];
        GriddingResult result = Gridder.Grid(new(places, Array.ConvertAll(places, Rough), true, false), Nodes(80, 80));
        double error = Error(result.Estimate, Rough);
        Assert.InRange(result.ExpectedError.Value / error, 0.6, 1.7);
        Assert.InRange(result.Validation.RmsError, 0, error / 4);
    }

    [Theory]
    [InlineData(GriddingMethod.Auto)]
    [InlineData(GriddingMethod.Kriging)]
    public void Wells_are_joined_along_their_layers_whatever_the_unit_of_depth(GriddingMethod method)
    {
        static double Layers(Location at) => Math.Sin((at.Z * 40) + (at.X / 3000)) + (at.Y / 4000);
        Location[] places = [.. from well in Scatter(10, new(2000, 2000, 0), Hills).Places from step in Enumerable.Range(0, 32) select well with { Z = step / 62.0 }];
        var options = new GriddingOptions { Method = method, X = new(7, 300), Y = new(6, 350), Z = new(26, 0.02) };
        Grid volume = Gridder.Grid(new(places, Array.ConvertAll(places, Layers), true, true), options).Estimate;
        Assert.Equal(new Shape(26, 6, 7), volume.Shape);
        Assert.InRange(Error(volume, Layers), 0, 0.1);
    }

    [Fact]
    public void Identical_rough_logs_give_flat_layers()
    {
        float[] log = WhiteNoise(120);
        Location[] places = [.. from x in (double[])[0, 300, 900] from z in Enumerable.Range(0, 120) select new Location(x, 0, z)];
        GriddingResult result = Gridder.Grid(new(places, [.. places.Select(place => (double)log[(int)place.Z])], false, true), Nodes(7, 0, 120) with { X = new(7, 150) });
        Assert.InRange(Error(result.Estimate, at => log[(int)at.Z]), 0, 0.05);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Nine_steered_wells_beat_isotropic_filling_after_a_dozen_iterations(int rank)
    {
        Grid dome = Synthetics.QuarterDome(24, 45, 70, seed: 1), truth = rank == 3 ? dome : new(new Shape(45, 70), dome.Samples[..(45 * 70)]);
        bool[] known = KnownSamples(truth.Shape, trace => rank == 3 ? trace / 45 % 8 != 4 || trace % 15 != 7 : trace % 5 != 2);
        Assert.Equal(9 * 70, known.Count(isKnown => isKnown));
        double Miss(GriddingMethod method, int? iterations) =>
            Distance(truth, Gridder.Fill(truth, known, new() { Method = method, Image = truth, Iterations = iterations }).Estimate);
        (double steered, double isotropic) = (Miss(GriddingMethod.Steering, 12), Math.Min(Miss(GriddingMethod.Laplacian, 12), Miss(GriddingMethod.Laplacian, 50)));
        output.WriteLine($"{steered:F3} steered, {isotropic:F3} isotropic");
        Assert.InRange(steered, 0, 0.65 * isotropic);
    }

    [Theory]
    [InlineData(GriddingMethod.Steering, false)]
    [InlineData(GriddingMethod.Steering, true)]
    [InlineData(GriddingMethod.PlaneWave, false)]
    public void A_velocity_follows_picked_horizons_even_where_its_layers_meet_no_well(GriddingMethod method, bool isVolume)
    {
        static double Dip(Location at) => (0.04 * at.X) - (0.02 * at.Y);
        static double Velocity(Location at) => 2000 + (3 * (at.Z - Dip(at))) + (40 * Math.Sin((at.Z - Dip(at)) / 14));
        Location[] heads = isVolume ? [new(200, 100, 0), new(800, 300, 0)] : [new(200, 0, 0), new(800, 0, 0)],
            corners = [new(0, 0, 0), new(1000, 0, 0), new(0, 400, 0), new(1000, 400, 0)];

        // The logs have a sample at every other node.
        Location[] places = [.. from head in heads from step in Enumerable.Range(0, 41) select head with { Z = 4 * step }];
        Location[] picks = isVolume ? corners : corners[..2];
        Horizon[] horizons = [.. ((double[])[20, 110]).Select(top =>
            new Horizon([.. picks.Select(pick => pick.X)], isVolume ? [.. picks.Select(pick => pick.Y)] : null, [.. picks.Select(pick => top + Dip(pick))]))];
        var options = new GriddingOptions { Method = method, X = new(21, 50), Y = isVolume ? new(9, 50) : null, Z = new(81, 2), Horizons = horizons, CrossValidate = true };
        GriddingResult result = Gridder.Grid(new(places, Array.ConvertAll(places, Velocity), isVolume, true), options);
        Assert.Equal(isVolume ? new Shape(9, 21, 81) : new(21, 81), result.Estimate.Shape);
        Assert.InRange(Error(result.Estimate, Velocity), 0, 10);
        Assert.InRange(result.ExpectedError.Value, 2, 25);
    }

    [Theory]
    [InlineData(GriddingMethod.Pef)]
    [InlineData(GriddingMethod.PlaneWave)]
    public void A_plane_wave_is_carried_through_a_hole_and_the_known_nodes_stay(GriddingMethod method)
    {
        Grid truth = Make(new(40, 50), at => Math.Sin((at[1] - (0.6 * at[0])) / 2) + Math.Sin((at[1] - (0.6 * at[0])) / 3.7));
        Grid holed = Make(truth.Shape, at => at[0] is > 14 and < 26 && at[1] is > 17 and < 33 ? double.NaN : truth.Samples[truth.Shape.Index(at)]);
        Grid filled = Gridder.Fill(holed, [], new() { Method = method }).Estimate;
        Assert.InRange(Distance(truth, filled), 0, Distance(truth, Gridder.Fill(holed, [], new() { Method = GriddingMethod.Laplacian }).Estimate) / 5);
        Assert.All(holed.Samples.Zip(filled.Samples).Where(pair => !float.IsNaN(pair.First)), pair => Assert.Equal(pair.First, pair.Second));
    }

    [Fact]
    public void The_chosen_grid_is_round_and_covers_the_points() => Gen.Select(Gen.Double[-6, 6], Gen.Double[-50, 50], Gen.Int[3, 5000]).Holds(30, draw =>
    {
        double size = Math.Pow(10, draw.Item1);
        Location[] places = [.. Scatter(draw.Item3, new(size, size / 3, 0), Hills).Places.Select(place => place with { X = place.X + (draw.Item2 * size) })];
        var points = new ScatteredPoints(places, new double[places.Length], true, false);
        (Axis y, Axis x) = NodeGrid.For(points, new()).Axes is [var first, var second] ? (first, second) : default;
        Assert.Equal(x.Step, y.Step);
        Assert.Contains(Math.Round(x.Interval / Math.Pow(10, Math.Floor(Math.Log10(x.Interval) + 1e-9)), 9), (double[])[1, 2, 2.5, 5]);
        Assert.InRange(x.IndexOf(points.Low.X), -1e-6, 1);
        Assert.InRange(y.IndexOf(points.High.Y), y.Length - 2, y.Length - 1 + 1e-6);
        Assert.InRange(Math.Max(x.Length, y.Length), 60, 2003);
    });

    [Fact]
    public void Progress_rises_to_one_and_a_cancelled_run_stops()
    {
        var progress = new Recorder();
        Gridder.Grid(Scatter(50, new(9, 9, 0), Hills), Nodes(10, 10) with { Realizations = new() }, progress);
        Assert.Equal(progress.Values.Order(), progress.Values);
        Assert.Equal([1 / 3.0, 1], [progress.Values[0], progress.Values[^1]]);
        Assert.All([GriddingMethod.Auto, GriddingMethod.Laplacian, GriddingMethod.Kriging], method =>
            Assert.Throws<OperationCanceledException>(() => Gridder.Grid(Scatter(50, new(9, 9, 0), Hills), new() { Method = method }, null, new(canceled: true))));
    }

    private sealed class Recorder : IProgress<double>
    {
        public List<double> Values { get; } = [];

        public void Report(double value) => Values.Add(value);
    }
}
