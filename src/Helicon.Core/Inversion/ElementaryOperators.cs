using System.Buffers;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Inversion;

internal sealed class ScaledIdentity<T>(Shape shape, float scale) : LinearOperator<T>(shape, shape)
    where T : unmanaged
{
    protected override void AddForward(ReadOnlySpan<T> model, Span<T> data) =>
        TensorPrimitives.MultiplyAddEstimate(Reals(model), scale, Reals(data), Reals(data));

    protected override void AddAdjoint(ReadOnlySpan<T> data, Span<T> model) => AddForward(data, model);
}

/// <param name="shape">The shape of the model and of the data.</param>
/// <param name="weights">One weight for each real number: two equal ones for a complex value.</param>
internal sealed class RealDiagonal<T>(Shape shape, float[] weights) : LinearOperator<T>(shape, shape)
    where T : unmanaged
{
    protected override void AddForward(ReadOnlySpan<T> model, Span<T> data) =>
        TensorPrimitives.MultiplyAddEstimate(Reals(model), weights, Reals(data), Reals(data));

    protected override void AddAdjoint(ReadOnlySpan<T> data, Span<T> model) => AddForward(data, model);
}

internal sealed class ComplexDiagonal(Shape shape, Complex32[] weights) : LinearOperator<Complex32>(shape, shape)
{
    protected override void AddForward(ReadOnlySpan<Complex32> model, Span<Complex32> data)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            data[i] += weights[i] * model[i];
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<Complex32> data, Span<Complex32> model)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            model[i] += weights[i].Conjugate() * data[i];
        }
    }
}

internal sealed class DenseMatrix(int rows, int columns, float[] elements) : LinearOperator<float>(new(columns), new(rows))
{
    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        for (int row = 0; row < rows; row++)
        {
            data[row] += (float)Sums.Dot(elements.AsSpan(row * columns, columns), model);
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        for (int row = 0; row < rows; row++)
        {
            TensorPrimitives.MultiplyAddEstimate(elements.AsSpan(row * columns, columns), data[row], model, model);
        }
    }
}

internal sealed class UnitaryFourier(Shape shape) : LinearOperator<Complex32>(shape, shape)
{
    private readonly Fft _fft = new(shape.Samples);

    protected override void AddForward(ReadOnlySpan<Complex32> model, Span<Complex32> data) => Add(model, data, inverse: false);

    protected override void AddAdjoint(ReadOnlySpan<Complex32> data, Span<Complex32> model) => Add(data, model, inverse: true);

    private void Add(ReadOnlySpan<Complex32> input, Span<Complex32> output, bool inverse)
    {
        Complex32[] borrowed = ArrayPool<Complex32>.Shared.Rent(input.Length);
        Span<Complex32> work = borrowed.AsSpan(0, input.Length);
        input.CopyTo(work);
        if (inverse)
        {
            _fft.Inverse(work);
        }
        else
        {
            _fft.Forward(work);
        }

        TensorPrimitives.MultiplyAddEstimate(Reals(work), MathF.Pow(_fft.Length, inverse ? 0.5f : -0.5f), Reals(output), Reals(output));
        ArrayPool<Complex32>.Shared.Return(borrowed);
    }
}
