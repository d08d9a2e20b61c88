using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Interpolation.Scattered;

/// <summary>Takes a grid of traces to the traces at some places between them, as a weighted sum. For a B-spline, the grid holds its coefficients.</summary>
internal sealed class ScatteredSampling : LinearOperator<float>
{
    private readonly (int Cell, float Weight)[][] _taps;

    /// <param name="grid">The grid, with time last.</param>
    /// <param name="places">For each trace, its fractional index along each spatial axis. Weights that fall outside are dropped.</param>
    /// <param name="kernel">The weights along each axis.</param>
    public ScatteredSampling(Shape grid, IReadOnlyList<double[]> places, ResamplingKernel kernel)
        : base(grid, new(places.Count, grid.Samples))
    {
        double[] weights = new double[kernel.Width()];
        _taps = [.. places.Select(place => place.Index().Aggregate(((int Cell, float Weight)[])[(0, 1)], (before, entry) =>
        {
            (int first, int length) = (kernel.Weights(entry.Item, weights), grid[entry.Index]);
            return [.. from tap in before
                       from k in Enumerable.Range(0, weights.Length)
                       where (uint)(first + k) < (uint)length && weights[k] > 1e-6
                       select ((tap.Cell * length) + first + k, tap.Weight * (float)weights[k])];
        }))];
    }

    /// <summary>The sum of the weights that each cell has in all traces.</summary>
    public float[] Fold()
    {
        float[] fold = new float[ModelShape.Traces];
        foreach ((int cell, float weight) in _taps.SelectMany(taps => taps))
        {
            fold[cell] += weight;
        }

        return fold;
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        for (int trace = 0, samples = DataShape.Samples; trace < _taps.Length; trace++)
        {
            Span<float> sum = data.Slice(trace * samples, samples);
            foreach ((int cell, float weight) in _taps[trace])
            {
                TensorPrimitives.MultiplyAddEstimate(model.Slice(cell * samples, samples), weight, sum, sum);
            }
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        for (int trace = 0, samples = DataShape.Samples; trace < _taps.Length; trace++)
        {
            foreach ((int cell, float weight) in _taps[trace])
            {
                Span<float> sum = model.Slice(cell * samples, samples);
                TensorPrimitives.MultiplyAddEstimate(data.Slice(trace * samples, samples), weight, sum, sum);
            }
        }
    }
}
