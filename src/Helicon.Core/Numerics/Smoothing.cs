using System.Buffers;
using System.Numerics.Tensors;

namespace Helicon.Numerics;

/// <summary>Smoothing of arrays whose last axis is fastest.</summary>
internal static class Smoothing
{
    /// <summary>
    /// Replaces each value by the sum of its neighbours, weighted by max(0, 1 - distance / radius) along each axis.
    /// Values beyond the edges count as zero, so the operator is symmetric; divide by the smoothed weights for a mean.
    /// Axes beyond the last radius are left alone.
    /// </summary>
    public static void Triangle(Span<float> values, ReadOnlySpan<int> lengths, ReadOnlySpan<double> radii)
    {
        int block = values.Length;
        for (int axis = 0; axis < radii.Length; axis++)
        {
            if (radii[axis] > 1 && lengths[axis] > 1)
            {
                float[] copy = ArrayPool<float>.Shared.Rent(block);
                for (int start = 0; start < values.Length; start += block)
                {
                    SmoothBlock(values.Slice(start, block), block / lengths[axis], radii[axis], copy.AsSpan(0, block));
                }

                ArrayPool<float>.Shared.Return(copy);
            }

            block /= lengths[axis];
        }
    }

    /// <summary>The weighted mean that goes with <see cref="Triangle"/>, right up to the edges.</summary>
    public static void TriangleMean(Span<float> values, ReadOnlySpan<int> lengths, ReadOnlySpan<double> radii)
    {
        float[] weights = new float[values.Length];
        weights.AsSpan().Fill(1);
        Triangle(weights, lengths, radii);
        Triangle(values, lengths, radii);
        TensorPrimitives.Divide(values, weights, values);
    }

    /// <summary>
    /// Smooths along the leading axes by a recursion each way, which reaches any distance at a fixed cost.
    /// Weights fall by e over each decay length, and sum to about one.
    /// </summary>
    public static void Exponential(Span<float> values, ReadOnlySpan<int> lengths, ReadOnlySpan<double> decays)
    {
        for (int axis = 0, block = values.Length; axis < decays.Length; block /= lengths[axis], axis++)
        {
            float keep = (float)Math.Exp(-1 / decays[axis]);
            int stride = block / lengths[axis];
            for (int start = 0; start < values.Length; start += block)
            {
                for (int pass = 0, at = start, step = stride; pass < 2; pass++, step = -step)
                {
                    for (int i = 1; i < lengths[axis]; i++, at += step)
                    {
                        Span<float> row = values.Slice(at + step, stride);
                        TensorPrimitives.Lerp<float>(row, values.Slice(at, stride), keep, row);
                    }
                }
            }
        }
    }

    private static void SmoothBlock(Span<float> block, int stride, double radius, Span<float> copy)
    {
        // Each stretch of output takes all its terms while it is still in the first-level cache.
        const int Stretch = 2048;
        block.CopyTo(copy);
        int reach = (int)Math.Min(Math.Ceiling(radius), block.Length / stride) - 1;
        for (int start = 0; start < block.Length; start += Stretch)
        {
            for (int step = -reach; step <= reach; step++)
            {
                int shift = step * stride;
                int from = Math.Max(start, -shift), to = Math.Min(Math.Min(start + Stretch, block.Length), block.Length - shift);
                if (step != 0 && from < to)
                {
                    float weight = (float)(1 - (Math.Abs(step) / radius));
                    TensorPrimitives.MultiplyAddEstimate(copy[(from + shift)..(to + shift)], weight, block[from..to], block[from..to]);
                }
            }
        }
    }
}
