using System.Buffers;
using Helicon.Data;

namespace Helicon.Inversion;

internal sealed class AdjointOperator<T>(LinearOperator<T> inner) : LinearOperator<T>(inner.DataShape, inner.ModelShape)
    where T : unmanaged
{
    protected override void AddForward(ReadOnlySpan<T> model, Span<T> data) => inner.Adjoint(model, data);

    protected override void AddAdjoint(ReadOnlySpan<T> data, Span<T> model) => inner.Forward(data, model);
}

internal sealed class SumOperator<T> : LinearOperator<T>
    where T : unmanaged
{
    private readonly LinearOperator<T> _left, _right;

    public SumOperator(LinearOperator<T> left, LinearOperator<T> right)
        : base(left.ModelShape, left.DataShape)
    {
        if (right.ModelShape.Count != ModelShape.Count || right.DataShape.Count != DataShape.Count)
        {
            throw new ArgumentException($"Cannot add an operator from {ModelShape} to {DataShape} and one from {right.ModelShape} to {right.DataShape}.");
        }

        (_left, _right) = (left, right);
    }

    protected override void AddForward(ReadOnlySpan<T> model, Span<T> data)
    {
        _left.Forward(model, data);
        _right.Forward(model, data);
    }

    protected override void AddAdjoint(ReadOnlySpan<T> data, Span<T> model)
    {
        _left.Adjoint(data, model);
        _right.Adjoint(data, model);
    }
}

internal sealed class ProductOperator<T> : LinearOperator<T>
    where T : unmanaged
{
    private readonly LinearOperator<T> _left, _right;

    public ProductOperator(LinearOperator<T> left, LinearOperator<T> right)
        : base(right.ModelShape, left.DataShape)
    {
        if (right.DataShape.Count != left.ModelShape.Count)
        {
            throw new ArgumentException($"Cannot compose: the first operator gives {right.DataShape} values and the second takes {left.ModelShape}.");
        }

        (_left, _right) = (left, right);
    }

    protected override void AddForward(ReadOnlySpan<T> model, Span<T> data)
    {
        Span<T> between = Borrow(out T[] borrowed);
        _right.Forward(model, between);
        _left.Forward(between, data);
        ArrayPool<T>.Shared.Return(borrowed);
    }

    protected override void AddAdjoint(ReadOnlySpan<T> data, Span<T> model)
    {
        Span<T> between = Borrow(out T[] borrowed);
        _left.Adjoint(data, between);
        _right.Adjoint(between, model);
        ArrayPool<T>.Shared.Return(borrowed);
    }

    private Span<T> Borrow(out T[] borrowed)
    {
        borrowed = ArrayPool<T>.Shared.Rent(_right.DataShape.Count);
        Span<T> zeros = borrowed.AsSpan(0, _right.DataShape.Count);
        zeros.Clear();
        return zeros;
    }
}

internal sealed class StackOperator<T> : LinearOperator<T>
    where T : unmanaged
{
    private readonly LinearOperator<T>[] _rows;

    public StackOperator(LinearOperator<T>[] rows)
        : base(rows[0].ModelShape, new Shape(rows.Sum(row => row.DataShape.Count)))
    {
        _rows = rows.All(row => row.ModelShape.Count == ModelShape.Count)
            ? rows
            : throw new ArgumentException($"Joined operators must agree in size; got {string.Join(", ", rows.Select(row => row.ModelShape))}.");
    }

    protected override void AddForward(ReadOnlySpan<T> model, Span<T> data)
    {
        foreach (LinearOperator<T> row in _rows)
        {
            row.Forward(model, data[..row.DataShape.Count]);
            data = data[row.DataShape.Count..];
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<T> data, Span<T> model)
    {
        foreach (LinearOperator<T> row in _rows)
        {
            row.Adjoint(data[..row.DataShape.Count], model);
            data = data[row.DataShape.Count..];
        }
    }
}
