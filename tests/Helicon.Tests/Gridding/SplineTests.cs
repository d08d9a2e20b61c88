using CsCheck;
using Helicon.Gridding;
using Helicon.Gridding.Inverse;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;
using MathNet.Numerics.LinearAlgebra;
using static Helicon.Tests.Gridding.Surfaces;

namespace Helicon.Tests.Gridding;

public class SplineTests(ITestOutputHelper output)
{
    private static readonly Gen<Shape> Shapes = Gen.Int[9, 20].Array[2, 3].Select(lengths => new Shape(lengths));

    [Fact]
    public void Every_operator_has_a_true_adjoint() => Shapes.Holds(4, shape => Assert.All(
        [
            .. Roughness.OfNodes(shape, 0.3, 2, Workers.Serial), .. Roughness.OfCoefficients(shape, 0.3, 2, Workers.Serial),
            Roughness.OfCoarserGrids(shape, 0.3, 2, Workers.Serial),
            Roughness.Preconditioner(shape, 0.3, 3), Multigrid.Preconditioner(shape, [.. WhiteNoise(shape.Count).Select(Math.Abs)], 1, 0.2, Workers.Serial),
            Windowing.Inside(shape, [1, 2, 3]),
            new PointSampling(new([.. shape.Lengths, 1]), 9, i => [.. shape.Lengths.Select(length => i * length / 8.7)], ResamplingKernel.Spline3),
        ],
        operation => Assert.InRange(DotProductTest.Mismatch(operation), 0, 1e-4)));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_threaded_filter_is_the_plain_sum(int axis)
    {
        (var shape, float[] taps) = (new Shape(7, 11, 5003), [2, -3, 0.5f]);
        (var filter, float[] input) = (new AxisFilter(shape, axis, taps, new(2, default)), WhiteNoise(shape.Count));
        (float[] result, int stride) = (filter.Apply(input), shape.Lengths.Skip(axis + 1).Aggregate(1, (product, length) => product * length));
        int[] probes = [.. Enumerable.Range(0, result.Length).Where(i => i % 13 == 0)];
        AssertClose(probes.Select(i => taps.Select((tap, k) => (double)tap * input[shape.Index(filter.DataShape.Position(i)) + (k * stride)]).Sum()),
            probes.Select(i => result[i]), 1e-5);
        Assert.InRange(DotProductTest.Mismatch(filter), 0, 1e-4);
    }

    [Fact]
    public void A_window_takes_the_nodes_that_it_names() =>
        Assert.Equal([7, 9, 17, 19], new Windowing(new(4, 5), new(2, 2), [1, 2], step: 2).Apply([.. Enumerable.Range(0, 20).Select(i => (float)i)]));

    [Fact]
    public void A_short_recursion_undoes_its_convolution()
    {
        (var filter, var shape, float[] values) = (new HelixFilter(new([[0, 1], [0, 2], [1, 0]]), [-0.4f, 0.1f, -0.3f]), new Shape(6, 23), WhiteNoise(138));
        AssertClose(values.Select(value => (double)value), filter.Convolution(shape).Apply(filter.Division(shape).Apply(values)), 1e-5);
    }

    [Fact]
    public void The_roughness_of_a_quadratic_is_its_integral()
    {
        static double Energy(IEnumerable<LinearOperator<float>> terms, Func<int[], double> surface) =>
            terms.Sum(term => Sums.Energy(term.Apply(Make(new(12, 9), surface).Samples)));
        static double Bowl(int[] at) => (at[0] * at[0]) + (3 * at[0] * at[1]) - (2 * at[1] * at[1]);

        // The second derivatives are 2, 3 (twice) and -4. The differences cover 10 x 9, 11 x 8 and 12 x 7 nodes, and the spline 9 x 6 cells.
        Assert.Equal((4 * 90) + (18 * 88) + (16 * 84), Energy(Roughness.OfNodes(new(12, 9), 0, 1, Workers.Serial), Bowl), 0.01);
        Assert.Equal(38 * 54, Energy(Roughness.OfCoefficients(new(12, 9), 0, 1, Workers.Serial), Bowl), 1.0);
        Assert.Equal(4 * 0.25 * 13 * 54, Energy(Roughness.OfCoefficients(new(12, 9), 0.25, 2, Workers.Serial), at => (2 * at[0]) - (3 * at[1])), 0.5);

        // Halved to 5 x 4 nodes, the second differences are four times as large.
        Assert.Equal(0.64 * 16 * ((4 * 12) + (18 * 12) + (16 * 10)), Energy([Roughness.OfCoarserGrids(new(12, 9), 0, 1, Workers.Serial)], Bowl), 0.1);
    }

    [Theory]
    [InlineData(SplineAcceleration.None, 0.25)]
    [InlineData(SplineAcceleration.Pyramid, 0)]
    [InlineData(SplineAcceleration.Helix, 0)]
    [InlineData(SplineAcceleration.Helix, 1)]
    [InlineData(SplineAcceleration.Multigrid, 0.25)]
    public void A_spline_minimizes_its_objective(SplineAcceleration acceleration, double tension)
    {
        const int X = 13, Y = 10;
        int[] known = [.. Enumerable.Range(0, X * Y).Where(node => node * 37 % 101 < 18)];
        double[] values = [.. WhiteNoise(known.Length).Select(value => (double)value)];
        List<double[]> rows = [.. known.Select(node => Enumerable.Range(0, X * Y).Select(other => other == node ? 1.0 : 0).ToArray())];
        void Add(double share, params (int X, int Y, double Tap)[] stencil) => rows.AddRange(
            from y in Enumerable.Range(0, Y - stencil.Max(tap => tap.Y))
            from x in Enumerable.Range(0, X - stencil.Max(tap => tap.X))
            select Enumerable.Range(0, X * Y).Select(node => 0.3 * Math.Sqrt(share) * stencil.Where(tap => ((y + tap.Y) * X) + x + tap.X == node).Sum(tap => tap.Tap)).ToArray());
        Add(1 - tension, (0, 0, 1), (1, 0, -2), (2, 0, 1));
        Add(1 - tension, (0, 0, 1), (0, 1, -2), (0, 2, 1));
        Add(2 * (1 - tension), (0, 0, 1), (1, 0, -1), (0, 1, -1), (1, 1, 1));
        Add(tension, (0, 0, 1), (1, 0, -1));
        Add(tension, (0, 0, 1), (0, 1, -1));
        Matrix<double> system = Matrix<double>.Build.DenseOfRowArrays(rows);
        Vector<double> dense = system.TransposeThisAndMultiply(system).Solve(system.TransposeThisAndMultiply(Vector<double>.Build.Dense(rows.Count, values.ElementAtOrDefault)));

        var points = ScatteredPoints.OnMap([.. known.Select(node => (double)(node % X))], [.. known.Select(node => (double)(node / X))], values);
        AssertClose(dense, Gridder.Grid(points,
            Nodes(X, Y) with { Method = GriddingMethod.Tension, Tension = tension, Smoothing = 0.3, Acceleration = acceleration }).Estimate.Samples, 5e-3);
    }

    [Fact]
    public void Cubic_splines_beat_linear_interpolation_where_the_points_are_dense()
    {
        static double Ripples(Location at) => Math.Sin(at.X) * Math.Cos(at.Y / 1.3);
        double Miss(GriddingMethod method) =>
            Error(Gridder.Grid(Scatter(3000, new(19, 19, 0), Ripples), Nodes(20, 20) with { Method = method, Smoothing = 0.01 }).Estimate, Ripples);
        Assert.InRange(Miss(GriddingMethod.Bspline), 0, Miss(GriddingMethod.Laplacian) / 4);
    }

    [Fact]
    public void Bins_hold_means_and_the_pyramid_fills_from_the_smallest_square()
    {
        var points = ScatteredPoints.OnMap([0.4, -0.3, 1, 3.2, 9], [0, 0.2, 1, 0, 0], [1, 3, 8, 20, 99]);
        GriddingResult binned = Gridder.Grid(points, Nodes(4, 3) with { Method = GriddingMethod.Bin });
        Assert.Equal([2, -1, -1, 20, -1, 8, -1, -1, -1, -1, -1, -1], binned.Estimate.Samples.Select(value => float.IsNaN(value) ? -1 : value));
        Assert.Contains(binned.Warnings, warning => warning.Contains("1 of the 5 points lie outside"));
        Assert.Equal([2, 4, 20, 20, 4, 8, 20, 20, 8, 8, 8, 8], Gridder.Grid(points, Nodes(4, 3) with { Method = GriddingMethod.Pyramid }).Estimate.Samples);
    }

    [Fact]
    public void A_tenth_of_the_iterations_come_close_to_the_converged_Laplacian()
    {
        using var reader = Helicon.Formats.TraceReader.Open(Surroundings.Shared("data/surfaces/jacksboro_dem.npy"));
        (Grid dem, var random) = (reader.ReadGrid(), new SeededRandom(1));

        // Brown's layout: 1000, 250 and 1000 points in three bands of a grid of 256 x 256.
        Location[] places = [.. Enumerable.Range(0, 2250)
            .Select(i => new Location(random.Below(256), i < 1000 ? random.Below(85) : i < 1250 ? 85 + random.Below(86) : 171 + random.Below(85), 0))];
        double Height(Location at) => dem.Trace((int)at.Y)[(int)at.X];
        double Miss(SplineAcceleration acceleration, int? iterations) => Error(Gridder.Grid(new(places, Array.ConvertAll(places, Height), true, false),
            Nodes(256, 256) with { Method = GriddingMethod.Laplacian, Acceleration = acceleration, Iterations = iterations }).Estimate, Height);
        double converged = Miss(SplineAcceleration.Multigrid, null);
        double[] ratios = [.. ((SplineAcceleration[])[SplineAcceleration.None, SplineAcceleration.Multiscale, SplineAcceleration.Pyramid])
            .Select(acceleration => Miss(acceleration, 100) / converged)];
        output.WriteLine($"Error after 100 iterations over {converged:F1}: {string.Join(", ", ratios.Select(ratio => $"{ratio:F2}"))}");

        // Brown's own ratios were 1.43 for multiscale regularization and 1.49 for the pyramid.
        AssertAbove(1.4, ratios[0]);
        Assert.InRange(ratios[1], 0, 1.3);
        Assert.InRange(ratios[2], 0, 1.1);
    }
}
