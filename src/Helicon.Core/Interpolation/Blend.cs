using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Interpolation;

/// <summary>
/// Learns from withheld traces how to combine estimates: weights that are positive and sum to one, and then a gain.
/// Both are drawn towards what serves most data, because a trial has few traces and is harder than the real task.
/// </summary>
/// <param name="usual">The weights to use without evidence.</param>
internal sealed class Blend(double[] usual)
{
    // Inner products among the truth, which comes last, and the estimates.
    private readonly double[,] _products = new double[usual.Length + 1, usual.Length + 1];

    /// <summary>The energy of the withheld traces.</summary>
    public double Signal => _products[usual.Length, usual.Length];

    public static Grid Apply(IReadOnlyList<Grid> estimates, double[] weights, double gain)
    {
        Grid blended = estimates[0].Zeros();
        foreach ((Grid estimate, double weight) in estimates.Zip(weights))
        {
            TensorPrimitives.MultiplyAddEstimate(estimate.Samples, (float)(gain * weight), blended.Samples, blended.Samples);
        }

        return blended;
    }

    /// <summary>The energy of the error that a blend makes in one trace.</summary>
    public static double Error(IReadOnlyList<Grid> estimates, Grid truth, int trace, double[] weights, double gain)
    {
        float[] error = [.. truth.Trace(trace)];
        foreach ((Grid estimate, double weight) in estimates.Zip(weights))
        {
            TensorPrimitives.MultiplyAddEstimate(estimate.Trace(trace), (float)(-gain * weight), error, error);
        }

        return Sums.Energy(error);
    }

    public void Observe(IReadOnlyList<Grid> estimates, Grid truth, int trace)
    {
        Grid[] all = [.. estimates, truth];
        for (int i = 0; i < all.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                _products[j, i] = _products[i, j] += Sums.Dot(all[i].Trace(trace), all[j].Trace(trace));
            }
        }
    }

    /// <param name="coarser">Whether the trials were at a coarser spacing, whose weak estimates are no reason to amplify the real ones.</param>
    public (double[] Weights, double Gain) Choose(bool coarser)
    {
        if (Signal == 0)
        {
            return (usual, 1);
        }

        // The trials are half believed, and wholly where they all but remove the error.
        double[] best = BestWeights();
        double trust = 1 - (0.5 * Error(best, 1) / Error(usual, 1));
        double[] weights = [.. usual.Zip(best, (from, to) => double.Lerp(from, to, trust))];
        double bestGain = Energy(weights) > 0 ? Math.Clamp(Product(weights, usual.Length) / Energy(weights), 0, coarser ? 1 : 1.3) : 1;
        return (weights, (1 + bestGain) / 2);
    }

    /// <summary>The energy of the error that a blend makes in the withheld traces.</summary>
    public double Error(double[] weights, double gain) =>
        Math.Max(Signal - (2 * gain * Product(weights, usual.Length)) + (gain * gain * Energy(weights)), 1e-12 * Signal);

    /// <summary>Moves weight between each pair of estimates in turn, as far as lowers the error. The problem is convex, so this finds its minimum.</summary>
    private double[] BestWeights()
    {
        double[] weights = [.. usual];
        int truth = usual.Length;
        for (int round = 0; round < 50; round++)
        {
            for (int to = 0; to < weights.Length; to++)
            {
                for (int from = 0; from < to; from++)
                {
                    double curvature = _products[to, to] - (2 * _products[to, from]) + _products[from, from];
                    double slope = _products[truth, to] - _products[truth, from] - Product(weights, to) + Product(weights, from);
                    double moved = curvature > 1e-12 * Signal ? Math.Clamp(slope / curvature, -weights[to], weights[from]) : 0;
                    (weights[to], weights[from]) = (weights[to] + moved, weights[from] - moved);
                }
            }
        }

        return weights;
    }

    private double Product(double[] weights, int with) => weights.Select((weight, i) => weight * _products[i, with]).Sum();

    private double Energy(double[] weights) => weights.Select((weight, i) => weight * Product(weights, i)).Sum();
}
