using Helicon.Gridding;

namespace Helicon.Gallery.Experiments;

internal static class SparseMaps
{
    public static Experiment Experiment { get; } = new("sparse-maps", "Brown: two strategies for sparse data",
        "Multiscale regularization, or a start from the quadtree pyramid, converges sooner than the plain Laplacian.", Run);

    private static Finding Run()
    {
        // Hills are waves of every direction, whose heights grow with their lengths.
        var random = new Random(1);
        (double Length, (double Sin, double Cos) Heading, double Phase)[] waves =
            [.. Enumerable.Range(0, 60).Select(_ => (6 * Math.Pow(40, random.NextDouble()), double.SinCosPi(random.NextDouble()), 2 * random.NextDouble()))];
        (Axis x, Axis y) = (Counted("x", 160), Counted("y", 160));
        Grid truth = Fill([y, x], at => 500 + waves.Sum(wave => 0.3 * wave.Length * double.SinPi(wave.Phase + (2 * ((at[0] * wave.Heading.Sin) + (at[1] * wave.Heading.Cos)) / wave.Length))));
        int[] nodes = [.. Enumerable.Range(0, truth.Samples.Length).Where(_ => random.NextDouble() < 0.025)];
        double[] across = [.. nodes.Select(node => x.Place(node % x.Length))], up = [.. nodes.Select(node => y.Place(node / x.Length))];
        var points = ScatteredPoints.OnMap(across, up, [.. nodes.Select(node => (double)truth.Samples[node])]);
        Grid Solve(SplineAcceleration by, int? iterations) =>
            Gridder.Grid(points, new() { X = x, Y = y, Method = GriddingMethod.Laplacian, Acceleration = by, Iterations = iterations }).Estimate;
        (double converged, double[] counts) = (RmsError(truth, Solve(SplineAcceleration.Multigrid, null)), [10, 30, 100, 300, 1000]);
        Curve Errors(string name, SplineAcceleration by) =>
            new(name, [.. counts.Select(count => Math.Log10(count))], [.. counts.Select(count => RmsError(truth, Solve(by, (int)count)) / converged)]);
        (Curve plain, Curve multiscale, Curve pyramid) =
            (Errors("Plain", SplineAcceleration.None), Errors("Multiscale", SplineAcceleration.Multiscale), Errors("Pyramid", SplineAcceleration.Pyramid));
        return new($"After 100 iterations the error is {plain.Y[2]:F1} times the converged one, {multiscale.Y[2]:F1} with multiscale regularization, and {pyramid.Y[2]:F1} from the pyramid.",
            Math.Max(multiscale.Y[2], pyramid.Y[2]) < 0.75 * plain.Y[2],
            Map("Plain, 100 iterations", Solve(SplineAcceleration.None, 100), truth) with { Curves = [new("", across, up) { IsDots = true }] },
            Map("Multiscale, 100 iterations", Solve(SplineAcceleration.Multiscale, 100), truth),
            Graph("Convergence", "log₁₀ iterations", "Error / converged error", plain, multiscale, pyramid));
    }
}
