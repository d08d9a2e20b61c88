using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;

namespace Helicon.Gridding.Inverse;

/// <summary>Keeps every <c>step</c>th node of a grid, from a margin in along each axis. The adjoint pads with zeros.</summary>
internal sealed class Windowing : LinearOperator<float>
{
    private readonly int[] _starts;
    private readonly int _step;

    public Windowing(Shape whole, Shape part, IReadOnlyList<int> margins, int step = 1)
        : base(whole, part) => (_step, _starts) = (step, [.. Enumerable.Range(0, part.Traces).Select(row =>
            whole.Index([.. part.Position(row * part.Samples).Select((index, axis) => margins[axis] + (index * step))]))]);

    /// <summary>Cuts a grid out of one that is wider by a margin on every side.</summary>
    public static Windowing Inside(Shape part, IReadOnlyList<int> margins) => new(new([.. part.Lengths.Select((length, axis) => length + (2 * margins[axis]))]), part, margins);

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        for (int row = 0, length = DataShape.Samples; row < _starts.Length; row++)
        {
            Add(model[_starts[row]..], _step, data[(row * length)..], 1, length);
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        for (int row = 0, length = DataShape.Samples; row < _starts.Length; row++)
        {
            Add(data[(row * length)..], 1, model[_starts[row]..], _step, length);
        }
    }

    private static void Add(ReadOnlySpan<float> source, int sourceStep, Span<float> sum, int sumStep, int count)
    {
        if (sourceStep == sumStep)
        {
            TensorPrimitives.Add(sum[..count], source[..count], sum[..count]);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            sum[i * sumStep] += source[i * sourceStep];
        }
    }
}
