using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Takes a grid of cells to some places between them, as a weighted sum. A cell holds a trace or one value; for a B-spline, its coefficients.</summary>
internal class PointSampling : LinearOperator<float>
{
    private readonly (int Cell, float Weight)[] _taps;
    private readonly int[] _starts;

    /// <param name="grid">The cells, and last the number of values in each.</param>
    /// <param name="count">The number of places.</param>
    /// <param name="place">For each, its fractional index along each spatial axis. Weights that fall outside are dropped.</param>
    /// <param name="kernel">The weights along each axis.</param>
    public PointSampling(Shape grid, int count, Func<int, double[]> place, ResamplingKernel kernel)
        : base(grid, new(count, grid.Samples))
    {
        double[] weights = new double[kernel.Width()];
        List<(int Cell, float Weight)> taps = [];
        _starts = new int[count + 1];
        for (int index = 0; index < count; _starts[++index] = taps.Count)
        {
            taps.Add((0, 1));
            foreach ((int axis, double position) in place(index).Index())
            {
                (int first, int length, int end) = (kernel.Weights(position, weights), grid[axis], taps.Count);
                for (int tap = _starts[index]; tap < end; tap++)
                {
                    for (int k = 0; k < weights.Length; k++)
                    {
                        if ((uint)(first + k) < (uint)length && weights[k] > 1e-6)
                        {
                            taps.Add(((taps[tap].Cell * length) + first + k, taps[tap].Weight * (float)weights[k]));
                        }
                    }
                }

                taps.RemoveRange(_starts[index], end - _starts[index]);
            }
        }

        _taps = [.. taps];
    }

    /// <summary>The sum of the weights that each cell has in all places.</summary>
    public float[] Fold()
    {
        float[] fold = new float[ModelShape.Traces];
        foreach ((int cell, float weight) in _taps)
        {
            fold[cell] += weight;
        }

        return fold;
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        for (int index = 0, samples = DataShape.Samples; index < _starts.Length - 1; index++)
        {
            foreach ((int cell, float weight) in _taps.AsSpan(_starts[index].._starts[index + 1]))
            {
                AddScaled(model.Slice(cell * samples, samples), weight, data.Slice(index * samples, samples));
            }
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        for (int index = 0, samples = DataShape.Samples; index < _starts.Length - 1; index++)
        {
            foreach ((int cell, float weight) in _taps.AsSpan(_starts[index].._starts[index + 1]))
            {
                AddScaled(data.Slice(index * samples, samples), weight, model.Slice(cell * samples, samples));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(ReadOnlySpan<float> values, float weight, Span<float> sum)
    {
        if (values.Length == 1)
        {
            sum[0] += weight * values[0];
        }
        else
        {
            TensorPrimitives.MultiplyAddEstimate(values, weight, sum, sum);
        }
    }
}
