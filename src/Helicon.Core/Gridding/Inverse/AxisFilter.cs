using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Gridding.Inverse;

/// <summary>y[i] = Σ taps[k] x[i + k] along one axis, only where all the taps lie on the grid. That axis comes out shorter, and edges are left free.</summary>
internal sealed class AxisFilter(Shape shape, int axis, float[] taps, Workers workers)
    : LinearOperator<float>(shape, new(shape.Lengths.SetItem(axis, shape[axis] - taps.Length + 1).AsSpan()))
{
    /// <summary>The values that make a thread worth waking.</summary>
    public const int Share = 1 << 18;

    // Each stretch of output takes all its terms while it is in the first-level cache.
    private const int Stretch = 4096;

    private readonly int _stride = shape.Lengths.Skip(axis + 1).Aggregate(1, (product, length) => product * length);

    /// <summary>Applies one filter along each axis, skipping those that are null. Returns null if a filter is longer than its axis.</summary>
    public static LinearOperator<float>? Separable(Shape shape, IReadOnlyList<float[]?> filters, Workers workers)
    {
        LinearOperator<float>? product = null;
        foreach ((int along, float[]? filter) in filters.Index())
        {
            if (filter?.Length > shape[along])
            {
                return null;
            }

            if (filter is not null)
            {
                var next = new AxisFilter(product?.DataShape ?? shape, along, filter, workers);
                product = product is null ? next : next * product;
            }
        }

        return product;
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, ModelShape[axis] * _stride, data, DataShape[axis] * _stride, _stride);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, DataShape[axis] * _stride, model, ModelShape[axis] * _stride, -_stride);

    /// <summary>Both arrays are runs of blocks, one for each index of the slower axes. Within a block, tap k reads k · <paramref name="shift"/> ahead.</summary>
    private unsafe void Add(ReadOnlySpan<float> input, int inputBlock, Span<float> output, int outputBlock, int shift)
    {
        fixed (float* pinnedInput = input, pinnedOutput = output)
        {
            float* source = pinnedInput, target = pinnedOutput;
            int total = output.Length;
            workers.For((total + Share - 1) / Share, share =>
            {
                for (int at = share * Share, limit = Math.Min(total, at + Share), count; at < limit; at += count)
                {
                    (int block, int start) = Math.DivRem(at, outputBlock);
                    count = Math.Min(Math.Min(Stretch, limit - at), outputBlock - start);
                    for (int k = 0; k < taps.Length; k++)
                    {
                        int from = Math.Max(start, -k * shift), length = Math.Min(start + count, inputBlock - (k * shift)) - from;
                        if (length > 0)
                        {
                            var sum = new Span<float>(target + ((long)block * outputBlock) + from, length);
                            TensorPrimitives.MultiplyAddEstimate(new(source + ((long)block * inputBlock) + from + (k * shift), length), taps[k], sum, sum);
                        }
                    }
                }
            });
        }
    }
}
