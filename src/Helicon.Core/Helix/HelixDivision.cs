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
    private readonly bool _isShort;

    public HelixDivision(Shape shape, int[] offsets, float[] coefficients)
        : base(shape, shape)
    {
        _near = [.. offsets.Zip(coefficients).Where(tap => tap.First < ShortestVectorOffset)];
        _far = [.. offsets.Zip(coefficients).Where(tap => tap.First >= ShortestVectorOffset)];
        _block = _far.Select(tap => tap.Offset).Append(shape.Count).Min();
        _isShort = _near.All(tap => tap.Offset <= 2);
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

    /// <summary>With only the last two samples to read, the recursion need not wait for memory.</summary>
    private void RecurseInRegisters(Span<float> y, int start, int end)
    {
        (float first, float second, float last, float beforeLast) = (0, 0, start > 0 ? y[start - 1] : 0, start > 1 ? y[start - 2] : 0);
        foreach ((int offset, float coefficient) in _near)
        {
            (first, second) = offset == 1 ? (first - coefficient, second) : (first, second - coefficient);
        }

        foreach (ref float value in y[start..end])
        {
            (beforeLast, last) = (last, float.MultiplyAddEstimate(first, last, float.MultiplyAddEstimate(second, beforeLast, value)));
            value = last;
        }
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

            if (_isShort)
            {
                RecurseInRegisters(y, start, end);
                continue;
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
