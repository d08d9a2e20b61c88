using System.Numerics.Tensors;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Iteratively reweighted least squares (IRLS): a few rounds of <see cref="ConjugateGradients"/>, each weighted by the last.</summary>
public static class Reweighting
{
    /// <summary>
    /// Minimizes Huber's norm of the residual, which is quadratic for ordinary values and linear for outliers, so that
    /// bursts of noise hardly move the model. The threshold is 1.345 robust standard deviations of the residual.
    /// </summary>
    /// <param name="operation">The operator.</param>
    /// <param name="data">The data.</param>
    /// <param name="rounds">The number of times that the weights are renewed.</param>
    /// <param name="options">The settings of each round.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static float[] Huber(LinearOperator<float> operation, ReadOnlySpan<float> data,
        int rounds = 8, SolverOptions<float>? options = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rounds);
        float[] model = new float[operation.ModelShape.Count], weighted = new float[data.Length];
        for (int round = 0; round < rounds; round++)
        {
            float[] weights = operation.Apply(model);
            TensorPrimitives.Subtract(data, weights, weights);
            float threshold = 1.345f / 0.6745f * MedianSize(weights, data);
            foreach (ref float weight in weights.AsSpan())
            {
                weight = Math.Abs(weight) <= threshold ? 1 : MathF.Sqrt(threshold / Math.Abs(weight));
            }

            TensorPrimitives.Multiply(data, weights, weighted);
            ConjugateGradients.Solve<float>(Operators.Diagonal(weights) * operation, weighted, model, options ?? new() { Iterations = 15 }, cancellation: cancellation);
        }

        return model;
    }

    /// <summary>
    /// Finds a model with few large values that fits the data: each round favours the places where the last was
    /// strong, which approaches the least l¹ norm.
    /// </summary>
    /// <inheritdoc cref="Huber" path="/param"/>
    public static float[] Sparse(LinearOperator<float> operation, ReadOnlySpan<float> data,
        int rounds = 5, SolverOptions<float>? options = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rounds);
        options ??= new() { Iterations = 20 };
        float[] model = new float[operation.ModelShape.Count];
        for (int round = 0; round < rounds; round++)
        {
            // Smoothing along the last axis keeps the zero crossings of a wavelet from being pinned at zero.
            float[] weights = Array.ConvertAll(model, Math.Abs);
            Smoothing.Triangle(weights, [operation.ModelShape.Traces, operation.ModelShape.Samples], [1, 3]);
            float peak = TensorPrimitives.Max<float>(weights);
            weights = Array.ConvertAll(weights, weight => peak > 0 ? MathF.Sqrt((weight / peak) + 1e-3f) : 1);
            Array.Clear(model);
            ConjugateGradients.Solve(operation, data, model, options with { Preconditioner = Operators.Diagonal(weights) }, cancellation: cancellation);
        }

        return model;
    }

    /// <summary>Muted samples are left out: they would pull the median to zero.</summary>
    private static float MedianSize(float[] residual, ReadOnlySpan<float> data)
    {
        var sizes = new List<float>();
        for (int i = 0, every = (data.Length >> 14) | 1; i < data.Length; i += every)
        {
            if (data[i] != 0)
            {
                sizes.Add(Math.Abs(residual[i]));
            }
        }

        sizes.Sort();
        return sizes.Count == 0 ? float.MaxValue : Math.Max(sizes[sizes.Count / 2], 1e-4f * sizes[^1]);
    }
}
