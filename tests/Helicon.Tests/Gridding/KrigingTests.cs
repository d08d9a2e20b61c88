using CsCheck;
using Helicon.Gridding;
using Helicon.Gridding.Kriging;
using Helicon.Numerics;
using Helicon.Work;
using MathNet.Numerics.LinearAlgebra;
using static Helicon.Tests.Gridding.Surfaces;

namespace Helicon.Tests.Gridding;

public class KrigingTests
{
    [Theory]
    [InlineData(VariogramModel.Spherical, false, null, null, 0)]
    [InlineData(VariogramModel.Exponential, true, null, null, 0)]
    [InlineData(VariogramModel.Gaussian, false, 9, null, 0)]
    [InlineData(VariogramModel.Spherical, true, 12, 9.0, 0)]
    [InlineData(VariogramModel.Exponential, false, 10, 7.0, 4)]
    [InlineData(VariogramModel.Spherical, false, null, null, 4)]
    public void Kriging_agrees_with_a_dense_solution(VariogramModel model, bool isSimple, int? neighbours, double? radius, int depth)
    {
        ScatteredPoints points = Scatter(45, new(12, 10, depth), Hills);
        var variogram = new Variogram(model, 80, 15, 3) { Azimuth = 30, MinorRange = 7, VerticalRange = 5 };
        GriddingResult result = Gridder.Grid(points, Nodes(17, 9, depth) with
        {
            Method = isSimple ? GriddingMethod.SimpleKriging : GriddingMethod.Kriging,
            Kriging = new() { Variogram = variogram, Neighbours = neighbours, SearchRadius = radius, Mean = isSimple ? 95 : null },
        });
        (double Value, double Variance) Expected(Location at, int skip) => Dense(points, variogram, at, [.. Enumerable.Range(0, points.Count)
            .Where(i => i != skip && Ranges(variogram, points.Places[i] - at) <= (radius / 15 ?? 1e9)).OrderBy(i => Ranges(variogram, points.Places[i] - at))
            .Take(neighbours ?? 99)], isSimple);
        foreach ((int node, Location place) in Places(result.Estimate).Index().Where(entry => entry.Index % 3 == 0))
        {
            (double value, double variance) = Expected(place, -1);
            Assert.Equal(value, result.Estimate.Samples[node], 1e-4);
            Assert.Equal(variance, result.Variance.Samples[node], 1e-4);
        }

        Assert.Equal(Rms(points.Places.Select((place, i) => Expected(place, i).Value - points.Values[i]).Where(double.IsFinite)), result.Validation.RmsError, 1e-7);
    }

    [Fact]
    public void A_node_on_a_point_takes_its_value_and_repeated_points_are_averaged()
    {
        GriddingResult result = Gridder.Grid(ScatteredPoints.OnMap([0, 0, 3, 2], [0, 0, 1, 2], [4, 8, 1, 9]),
            Nodes(4, 3) with { Method = GriddingMethod.Kriging, Kriging = new() { Variogram = new(VariogramModel.Spherical, 5, 4, 1) } });
        Assert.Equal([6, 1, 9, 0], [result.Estimate.Samples[0], result.Estimate.Samples[7], result.Estimate.Samples[10], result.Variance.Samples[7]]);
        Assert.Contains("averaged", Assert.Single(result.Warnings));
    }

    [Fact]
    public void The_lanes_solve_as_a_plain_factorization_does_at_every_size() => Assert.All(Enumerable.Range(1, 19), size =>
    {
        double Element(int row, int column, int lane) => Math.Exp(-Math.Abs(row - column) / (2.0 + lane)) + (row == column ? 0.1 * row : 0);
        System.Numerics.Vector<double> Across(Func<int, double> value) => new([.. Enumerable.Range(0, System.Numerics.Vector<double>.Count).Select(value)]);
        var lanes = new LaneCholesky(size);
        for (int i = 0; i < size * size; i++)
        {
            (int row, int column) = (Math.Max(i / size, i % size), Math.Min(i / size, i % size));
            lanes.Row(row)[column] = Across(lane => Element(row, column, lane));
        }

        System.Numerics.Vector<double>[] values = [.. Enumerable.Range(0, size).Select(row => Across(lane => Math.Sin(row + lane)))];
        lanes.Factor(size);
        lanes.Forward(values);
        lanes.Backward(values);
        for (int lane = 0; lane < System.Numerics.Vector<double>.Count; lane++)
        {
            double[] plain = [.. Enumerable.Range(0, size).Select(row => Math.Sin(row + lane))];
            new BandedCholesky(size, size - 1, (row, column) => Element(row, column, lane)).Solve(plain);
            Assert.All(Enumerable.Range(0, size), row => Assert.Equal(plain[row], values[row][lane], 1e-11));
        }
    });

    [Fact]
    public void The_rational_variogram_follows_its_formula() => Gen.Select(Gen.Int[1, 4], Gen.Double[0.01, 50], Gen.Double[0, 100]).Holds(40, draw =>
    {
        (double power, double knee, double r) = (draw.Item1 / 2.0, draw.Item2, draw.Item3);
        Assert.Equal(3 * r * r / (Math.Pow(r, power) + Math.Pow(knee, power)), new RationalModel(power, knee, 3, 0).At(r), 1e-9);
    });

    [Fact]
    public void The_tree_finds_what_a_search_of_every_point_finds() => Gen.Select(Gen.Int[1, 300], Gen.Int[0, 1000], Gen.Double[0.5, 9]).Holds(25, draw =>
    {
        (ScatteredPoints points, double radius) = (Scatter(draw.Item1, new(20, 10, draw.Item2 % 2 * 5), Hills, seed: draw.Item2), draw.Item3);
        var tree = new PointTree(points, Metric.Identity);
        (Location centre, var search) = (tree.Place(new(7, 4, 1)), new NeighbourSearch(tree));
        double[] distances = [.. points.Places.Select(place => (tree.Place(place) - centre).Length).Order()];
        Assert.Equal(distances.Count(distance => distance <= radius), tree.CountWithin(centre, radius, int.MaxValue));
        Assert.Equal(distances.Where(distance => distance > 1 && distance <= radius).Take(12),
            search.Nearest(centre, 12, radius, new(1)).ToArray().Select(cell => (tree.Cells[cell].Centre - centre).Length));

        // A search that drops nothing accounts for every point once, and one with a gap sees nothing inside it.
        Assert.Equal(points.Values.Sum(), search.Graded(centre, 2, 30, Gap.None, Breadth.Whole).ToArray().Sum(cell => tree.Cells[cell].Count * tree.Cells[cell].Value), 1e-7);
        Assert.All(search.Graded(centre, 0, 20, new(radius)).ToArray(), cell => AssertAbove(radius, (tree.Cells[cell].Centre - centre).Length - tree.Cells[cell].Radius));
    });

    [Fact]
    public void Blended_patches_come_close_to_one_dense_system()
    {
        ScatteredPoints points = Scatter(400, new(59, 49, 0), Hills, noise: 1);
        (NodeGrid nodes, var model) = (NodeGrid.For(points, Nodes(60, 50)), new RationalModel(1, 6, 1, 0.3));
        (float[] values, float[] variances) = new PatchKriging(nodes, new(points, Metric.Identity), model, Breadth.Near, null, true).Run(Workers.Serial, new Progress<double>());
        static double Gamma(Location offset) => offset.Square / (offset.Length + 6);
        var factors = Matrix<double>.Build.Dense(401, 401, (i, j) => i == 400 || j == 400 ? (i == j ? 0 : 1) : i == j ? -0.3 : Gamma(points.Places[i] - points.Places[j])).LU();
        (double Value, double Variance)[] differences = [.. Enumerable.Range(0, 3000).Where(node => node % 41 == 0).Select(node =>
        {
            Vector<double> right = Vector<double>.Build.Dense(401, i => i == 400 ? 1 : Gamma(points.Places[i] - nodes.At(node))), weights = factors.Solve(right);
            return (values[node] - weights.Zip(points.Values, (weight, value) => weight * value).Sum(), (variances[node] / weights.DotProduct(right)) - 1);
        })];
        Assert.InRange(Rms(differences.Select(difference => difference.Value)), 0, 0.05);
        Assert.InRange(Rms(differences.Select(difference => difference.Variance)), 0, 0.01);
    }

    [Fact]
    public void The_measured_variogram_is_that_of_the_pairs()
    {
        ScatteredPoints points = Scatter(150, new(40, 30, 0), Hills);
        IReadOnlyList<VariogramLag> lags = Variograms.Measure(points, new() { MaxDistance = 20 });
        foreach (double azimuth in (double[])[0, 45, 90, 135])
        {
            double[] halves = [.. from i in Enumerable.Range(0, 150)
                                  from j in Enumerable.Range(0, i)
                                  let offset = points.Places[i] - points.Places[j]
                                  where offset.Length <= 20 && Math.Abs(Math.IEEERemainder(double.RadiansToDegrees(Math.Atan2(offset.X, offset.Y)) - azimuth, 180)) < 22.5
                                  select Math.Pow(points.Values[i] - points.Values[j], 2) / 2];
            VariogramLag[] along = [.. lags.Where(lag => lag.Azimuth == azimuth)];
            Assert.Equal(halves.Length, along.Sum(lag => lag.Pairs));
            Assert.Equal(halves.Sum(), along.Sum(lag => lag.Pairs * lag.Semivariance), 1e-6);
        }
    }

    [Theory]
    [InlineData(VariogramModel.Spherical)]
    [InlineData(VariogramModel.Exponential)]
    [InlineData(VariogramModel.Gaussian)]
    public void A_fit_to_an_exact_variogram_returns_it(VariogramModel model)
    {
        var truth = new Variogram(model, 7, 60, 1.5) { Azimuth = 115, MinorRange = 25, VerticalRange = 4 };
        VariogramLag[] lags = [.. from azimuth in (double?[])[0, 45, 90, 135, null]
                                  from step in Enumerable.Range(1, 12)
                                  let lag = new VariogramLag(azimuth, azimuth is null ? 0 : 6 * step, azimuth is null ? 0.5 * step : 0, 0, 100 * step)
                                  select lag with { Semivariance = Semivariance(truth, lag.Offset) }];
        Variogram fitted = VariogramFitting.Fit(lags, model, anisotropic: true, hasDepth: true);
        Assert.All([fitted.PartialSill / 7, fitted.Range / 60, fitted.Nugget / 1.5, fitted.Azimuth / 115, fitted.MinorRange.Value / 25, fitted.VerticalRange.Value / 4],
            ratio => Assert.Equal(1, ratio, 0.02));
    }

    [Fact]
    public void The_fit_finds_the_direction_of_ridges()
    {
        // Waves of random wavenumbers make a field with a Gaussian variogram, whose range is 6√6 along the azimuth 30 and a third of that across.
        float[] draws = WhiteNoise(600);
        double Ridges(Location at) => Enumerable.Range(0, 200).Sum(k =>
            Math.Cos((draws[3 * k] * ((0.5 * at.X) + (0.866 * at.Y)) / 6) + (draws[(3 * k) + 1] * ((0.866 * at.X) - (0.5 * at.Y)) / 2) + (99 * draws[(3 * k) + 2]))) / 10;
        Variogram fitted = Variograms.Fit(Scatter(600, new(70, 70, 0), Ridges, noise: 0.1)).Variogram;
        Assert.Equal(VariogramModel.Gaussian, fitted.Model);
        Assert.Equal(2 * Math.Sqrt(6), fitted.MinorRange.Value, 1.0);
        Assert.Equal(30, fitted.Azimuth, 15.0);
        AssertAbove(2, fitted.Range / fitted.MinorRange.Value);
    }

    private static double Ranges(Variogram variogram, Location offset)
    {
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(variogram.Azimuth));
        return Math.Sqrt(Math.Pow(((offset.X * sin) + (offset.Y * cos)) / variogram.Range, 2)
            + Math.Pow(((offset.X * cos) - (offset.Y * sin)) / variogram.MinorRange.Value, 2) + Math.Pow(offset.Z / variogram.VerticalRange.Value, 2));
    }

    private static double Semivariance(Variogram variogram, Location offset) => Ranges(variogram, offset) is > 0 and double h
        ? variogram.Nugget + (variogram.PartialSill * variogram.Model switch
        {
            VariogramModel.Spherical => h < 1 ? (1.5 * h) - (0.5 * h * h * h) : 1,
            VariogramModel.Exponential => 1 - Math.Exp(-3 * h),
            _ => 1 - Math.Exp(-3 * h * h),
        })
        : 0;

    /// <summary>The textbook system of covariances, with a Lagrange multiplier unless the mean is known to be 95.</summary>
    private static (double Value, double Variance) Dense(ScatteredPoints points, Variogram variogram, Location at, int[] used, bool isSimple)
    {
        (int n, double sill) = (used.Length, variogram.Nugget + variogram.PartialSill);
        if (n == 0)
        {
            return (double.NaN, double.NaN);
        }

        double Covariance(int i, Location other) => i < n ? sill - Semivariance(variogram, points.Places[used[i]] - other) : 1;
        int size = isSimple ? n : n + 1;
        Vector<double> right = Vector<double>.Build.Dense(size, i => Covariance(i, at));
        Vector<double> weights = Matrix<double>.Build.Dense(size, size, (i, j) => j < n ? Covariance(i, points.Places[used[j]]) : i < n ? 1 : 0).Solve(right);
        return (95 + used.Select((point, i) => weights[i] * (points.Values[point] - 95)).Sum(), sill - weights.DotProduct(right));
    }
}
