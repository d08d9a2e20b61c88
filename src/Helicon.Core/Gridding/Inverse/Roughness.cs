using Helicon.Data;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Gridding.Inverse;

/// <summary>
/// The energy of a spline in tension t: (1 - t) Σ (∂²m/∂a∂b)² + t Σ (∂m/∂a)², over all axes a and b, with distances in nodes. Inside the grid the first
/// term is the squared Laplacian. At the edges it leaves the surface free, so that a plane costs nothing.
/// </summary>
internal static class Roughness
{
    private static readonly float[][] Differences = [[1], [-1, 1], [1, -2, 1]];

    /// <summary>The operators whose squares add up to that energy by finite differences, times the square of <paramref name="weight"/>.</summary>
    public static List<LinearOperator<float>> OfNodes(Shape shape, double tension, double weight, Workers workers) => Terms(shape, tension, weight, Differences, workers);

    /// <summary>
    /// The same for the coefficients of a cubic B-spline, as an integral (Fomel, 2000). Its nth derivative is the B-spline of order 3 - n on the nth
    /// differences, and the overlaps of those are the samples of the B-spline of order 7 - 2n. Each axis takes a spectral factor of them.
    /// </summary>
    public static List<LinearOperator<float>> OfCoefficients(Shape shape, double tension, double weight, Workers workers) =>
        Terms(shape, tension, weight, [.. ((ResamplingKernel[])[ResamplingKernel.Spline7, ResamplingKernel.Spline5, ResamplingKernel.Spline3]).Select((kernel, order) =>
        {
            double[] overlaps = new double[kernel.Width()];
            kernel.Weights(0, overlaps);
            var lags = new Stencil(Enumerable.Range(1, 3 - order).Select(lag => (int[])[lag]));
            SpectralFactor factor = SpectralFactorization.WilsonBurg(new(new Shape(overlaps.Length - 1), [.. overlaps[..^1].Select(overlap => (float)overlap)]), lags);
            float[] root = [1, .. factor.Filter.Coefficients];
            return (float[])[.. Enumerable.Range(0, 4).Select(k => (float)(factor.Gain * Differences[order].Select((tap, j) => tap * root.ElementAtOrDefault(k - j)).Sum()))];
        })], workers);

    /// <summary>
    /// Brown's multiscale regularization: the same terms on copies of the grid that are averaged and halved again and again; null if it is too small.
    /// </summary>
    public static LinearOperator<float>? OfCoarserGrids(Shape shape, double tension, double weight, Workers workers)
    {
        if (shape.Lengths.Max() < 8 || shape.Lengths.Min() < 3)
        {
            return null;
        }

        // Coarse terms hasten the long wavelengths but also stiffen them. At a half, every level would count alike for a smooth surface, and gain little.
        weight *= 0.8;
        LinearOperator<float> smooth = AxisFilter.Separable(shape, [.. shape.Lengths.Select(_ => (float[])[0.25f, 0.5f, 0.25f])], workers)!;
        var coarse = new Shape([.. shape.Lengths.Select(length => (length - 1) / 2)]);
        List<LinearOperator<float>> terms = OfNodes(coarse, tension, weight, workers);
        terms.AddRange(OfCoarserGrids(coarse, tension, weight, workers) is { } coarser ? [coarser] : []);
        return Operators.Stack<float>([.. terms]) * (new Windowing(smooth.DataShape, coarse, new int[shape.Rank], step: 2) * smooth);
    }

    /// <summary>
    /// A preconditioner for that energy. Its spectrum is k² ((1 - t) k² + t), and each factor is undone by dividing, on the helix, by a spectral factor of
    /// the Laplacian plus a constant. The constant stands for the data, which hold the surface at wavelengths beyond <paramref name="gap"/> nodes.
    /// </summary>
    public static LinearOperator<float> Preconditioner(Shape shape, double tension, double gap)
    {
        double hold = 2 / (gap * gap);

        // The margin lets the two ends of a row, which are neighbours on the helix, differ.
        var window = Windowing.Inside(shape, [.. shape.Lengths.Select(_ => (int)Math.Clamp(gap, 6, shape.Rank == 2 ? 64 : 8))]);
        LinearOperator<float> first = window * LaplacianRoot(shape.Rank, hold).Division(window.ModelShape);
        return tension > 0.95 ? first : first * LaplacianRoot(shape.Rank, hold + (tension / (1 - tension))).Division(window.ModelShape);
    }

    private static HelixFilter LaplacianRoot(int rank, double constant)
    {
        var autocorrelation = new Grid(new Shape([.. Enumerable.Repeat(3, rank)]));
        for (int i = 0; i < autocorrelation.Samples.Length; i++)
        {
            autocorrelation.Samples[i] = autocorrelation.Shape.Position(i).Count(index => index != 1) switch { 0 => (float)((2 * rank) + constant), 1 => -1, _ => 0 };
        }

        Stencil box = rank == 2 ? Stencil.Box(2, 11) : Stencil.Box(2, 5, 5);
        SpectralFactor factor = SpectralFactorization.Kolmogorov(autocorrelation, box);
        int[] kept = [.. Enumerable.Range(0, box.Count).Where(k => factor.Filter.Coefficients[k] < -0.008)];

        // Cutting the tails off spoils the response at zero wavenumber, which matters most, so that is put right. The sum then stays above -1: the filter is minimum-phase.
        double scale = ((Math.Sqrt(constant) / factor.Gain) - 1) / kept.Sum(k => factor.Filter.Coefficients[k]);
        return new(new(kept.Select(k => box.Lags[k].AsEnumerable())), [.. kept.Select(k => (float)(scale * factor.Filter.Coefficients[k]))]);
    }

    /// <summary>Each term takes from <paramref name="derivatives"/>, for every axis, the filter for the order of its derivative along that axis.</summary>
    private static List<LinearOperator<float>> Terms(Shape shape, double tension, double weight, float[][] derivatives, Workers workers)
    {
        LinearOperator<float>? Term(double share, params int[] axes)
        {
            float[]?[] filters = [.. Enumerable.Range(0, shape.Rank).Select(axis => derivatives[axes.Count(along => along == axis)] is { Length: > 1 } filter ? filter : null)];
            filters[axes[0]] = Array.ConvertAll(filters[axes[0]]!, tap => (float)(tap * weight * Math.Sqrt(share)));
            return share > 0 ? AxisFilter.Separable(shape, filters, workers) : null;
        }

        return [.. Enumerable.Range(0, shape.Rank)
            .SelectMany(a => Enumerable.Range(a, shape.Rank - a).Select(b => Term((a == b ? 1 : 2) * (1 - tension), a, b)).Append(Term(tension, a)))
            .OfType<LinearOperator<float>>()];
    }
}
