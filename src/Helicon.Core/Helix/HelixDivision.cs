using System.Buffers;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;

namespace Helicon.Helix;

/// <summary>
/// The recursion y[i] = x[i] - Σ a[k] y[i - offset[k]]. Most offsets reach back a whole trace, so their terms are
/// taken a block at a time with vector arithmetic; only the few short ones go sample by sample.
/// </summary>
internal sealed class HelixDivision : LinearOperator<float>
{
    private const int ShortestVectorOffset = 16;
    private readonly (int Offset, float Coefficient)[] _near, _far;
    private readonly int _block;

    public HelixDivision(Shape shape, int[] offsets, float[] coefficients)
        : base(shape, shape)
    {
        _near = [.. offsets.Zip(coefficients).Where(tap => tap.First < ShortestVectorOffset)];
        _far = [.. offsets.Zip(coefficients).Where(tap => tap.First >= ShortestVectorOffset)];
        _block = _far.Select(tap => tap.Offset).Append(shape.Count).Min();
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, backwards: false);

    // The transpose of a Toeplitz matrix is the same matrix applied to the reversed signal.
    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, backwards: true);

    private void Add(ReadOnlySpan<float> input, Span<float> output, bool backwards)
    {
        float[] borrowed = ArrayPool<float>.Shared.Rent(input.Length);
        Span<float> work = borrowed.AsSpan(0, input.Length);
        input.CopyTo(work);
        if (backwards)
        {
            work.Reverse();
        }

        Divide(work);
        if (backwards)
        {
            work.Reverse();
        }

        TensorPrimitives.Add(output, work, output);
        ArrayPool<float>.Shared.Return(borrowed);
    }

    private void Divide(Span<float> y)
    {
        for (int start = 0, end; start < y.Length; start = end)
        {
            end = start + Math.Min(_block, y.Length - start);
            foreach ((int offset, float coefficient) in _far)
            {
                int from = Math.Max(start, offset);
                if (from < end)
                {
                    TensorPrimitives.MultiplyAddEstimate(y[(from - offset)..(end - offset)], -coefficient, y[from..end], y[from..end]);
                }
            }

            for (int i = start; i < end; i++)
            {
                float value = y[i];
                foreach ((int offset, float coefficient) in _near)
                {
                    value -= i >= offset ? coefficient * y[i - offset] : 0;
                }

                y[i] = value;
            }
        }
    }
}
