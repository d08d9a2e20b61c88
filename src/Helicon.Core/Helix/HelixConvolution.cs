using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;

namespace Helicon.Helix;

internal sealed class HelixConvolution(Shape shape, int[] offsets, float[] coefficients) : LinearOperator<float>(shape, shape)
{
    // Each stretch of output takes all its terms while it is still in the first-level cache.
    private const int Stretch = 2048;

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, 1);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, -1);

    private void Add(ReadOnlySpan<float> input, Span<float> output, int direction)
    {
        TensorPrimitives.Add(output, input, output);
        for (long start = 0; start < output.Length; start += Stretch)
        {
            for (int k = 0; k < offsets.Length; k++)
            {
                int offset = direction * offsets[k];
                int from = (int)Math.Max(start, offset), to = (int)Math.Min(start + Stretch, output.Length + Math.Min(0, offset));
                if (from < to)
                {
                    TensorPrimitives.MultiplyAddEstimate(input[(from - offset)..(to - offset)], coefficients[k], output[from..to], output[from..to]);
                }
            }
        }
    }
}
