using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.PlaneWaves;

/// <summary>Uses of <see cref="SteeringFilter"/>. Each takes one slope field for every spatial axis, slowest first.</summary>
public static class Steering
{
    /// <summary>
    /// Returns the inverse filters of all axes in cascade (Clapp, 2000), for <see cref="SolverOptions{T}.Preconditioner"/>.
    /// It is scaled so that white noise comes out with about its own variance, on the first traces as on the rest.
    /// </summary>
    public static LinearOperator<float> Preconditioner(IReadOnlyList<Grid> slopes, SteeringOptions? options = null)
    {
        options ??= new();
        Shape shape = ShapeOf(slopes);
        float innovation = (float)Math.Sqrt(1 - Math.Exp(-2 / options.Range));
        float[] weights = new float[shape.Count];
        for (int trace = 0; trace < shape.Traces; trace++)
        {
            weights.AsSpan(trace * shape.Samples, shape.Samples).Fill(MathF.Pow(innovation, shape.Spatial.Position(trace).Count(index => index > 0)));
        }

        return slopes.Index().Aggregate((LinearOperator<float>)new RealDiagonal<float>(shape, weights), (inner, field) =>
            new SteeringFilter(field.Item, field.Index, options).Division() * inner);
    }

    /// <summary>Returns the mean along the slopes, with weights that fall by e over the range. Traces that are all zero or not finite have no say, and stay zero.</summary>
    public static Grid Smooth(Grid data, IReadOnlyList<Grid> slopes, SteeringOptions? options = null)
    {
        options ??= new();
        var panel = Panel.Of(data, out float scale);
        RequireShape(data, slopes);
        float[] sum = panel.Data.Samples, weights = Array.ConvertAll(panel.KnownSamples(), known => known ? 1f : 0), live = weights;
        foreach ((int axis, Grid field) in slopes.Index())
        {
            // Both directions gather along the slopes. The adjoint would scatter, and pile up where slopes converge.
            LinearOperator<float> both = new SteeringFilter(field, axis, options, backwards: false).Division()
                + new SteeringFilter(field, axis, options, backwards: true).Division() - Operators.Identity<float>(data.Shape);
            (sum, weights) = (both.Apply(sum), both.Apply(weights));
        }

        TensorPrimitives.Max(weights, 1, weights);
        TensorPrimitives.Divide(sum, weights, sum);
        TensorPrimitives.Multiply(sum, live, sum);
        return data.With(sum).Scale(scale);
    }

    /// <summary>Spreads known samples, such as wells, along the slopes: minimizes |J P p - d|² + ε²|p|², where J keeps the known samples. Those come out unchanged.</summary>
    /// <param name="data">The data; what stands at unknown samples is ignored.</param>
    /// <param name="known">True for each known sample.</param>
    /// <param name="slopes">The slopes.</param>
    /// <param name="options">The filters' settings.</param>
    /// <param name="iterations">The most conjugate-gradient iterations.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Fill(Grid data, ReadOnlySpan<bool> known, IReadOnlyList<Grid> slopes,
        SteeringOptions? options = null, int iterations = 50, CancellationToken cancellation = default)
    {
        RequireShape(data, slopes);
        ArgumentOutOfRangeException.ThrowIfNotEqual(known.Length, data.Samples.Length);
        Grid given = KnownSamples.Normalized(data, known, out float scale), filled = data.Zeros();
        LinearOperator<float> mask = Operators.Mask<float>(known);

        // Far from the known samples the answer fades to their mean, which for a velocity is far better than zero.
        float mean = known.Contains(true) ? (float)(given.Samples.Sum(value => (double)value) / known.Count(true)) : throw new SeismicDataException("No sample is known.");
        filled.Samples.AsSpan().Fill(mean);
        ConjugateGradients.Solve<float>(mask, given.Samples, filled.Samples,
            new() { Iterations = iterations, Preconditioner = Preconditioner(slopes, options), Epsilon = 0.03f }, cancellation: cancellation);
        return KnownSamples.Restored(filled.Scale(scale), data, known);
    }

    /// <summary>Returns seeded random numbers spread along the slopes: a picture of the slopes that can be compared with the data.</summary>
    public static Grid Texture(IReadOnlyList<Grid> slopes, int seed = 1, SteeringOptions? options = null)
    {
        Shape shape = ShapeOf(slopes);
        float[] noise = new SeededRandom(seed).Normals(shape.Count);
        Smoothing.Triangle(noise, [shape.Traces, shape.Samples], [1, 2]);
        return slopes[0].With(Preconditioner(slopes, options).Apply(noise));
    }

    /// <summary>Returns the dominant slopes along every spatial axis.</summary>
    internal static Grid[] SlopesOf(Grid data, SlopeOptions options, CancellationToken cancellation) =>
        [.. Enumerable.Range(0, Math.Max(1, data.Shape.Rank - 1)).Select(axis => Slopes.Estimate(data, [], options with { Axis = axis }, cancellation))];

    private static Shape ShapeOf(IReadOnlyList<Grid> slopes) =>
        slopes.Count > 0 && slopes.All(field => field.Shape.Equals(slopes[0].Shape) && field.Shape.Rank == slopes.Count + 1)
        ? slopes[0].Shape
        : throw new ArgumentException("Give one slope field for each spatial axis, all of one shape.", nameof(slopes));

    private static void RequireShape(Grid data, IReadOnlyList<Grid> slopes)
    {
        if (!ShapeOf(slopes).Equals(data.Shape))
        {
            throw new ArgumentException($"The slopes are {slopes[0].Shape}, but the data {data.Shape}.", nameof(slopes));
        }
    }
}
