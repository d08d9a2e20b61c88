using System.Runtime.CompilerServices;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Elementary operators, and ways to join operators. Arguments are copied.</summary>
public static class Operators
{
    /// <summary>Returns the operator that changes nothing.</summary>
    public static LinearOperator<T> Identity<T>(Shape shape)
        where T : unmanaged => new ScaledIdentity<T>(shape, 1);

    /// <summary>Returns the operator that multiplies each value by its weight.</summary>
    public static LinearOperator<float> Diagonal(ReadOnlySpan<float> weights) => new RealDiagonal<float>(new(weights.Length), [.. weights]);

    /// <summary>Returns the operator that multiplies each value by its complex weight.</summary>
    public static LinearOperator<Complex32> Diagonal(ReadOnlySpan<Complex32> weights) => new ComplexDiagonal(new(weights.Length), [.. weights]);

    /// <summary>Returns the operator that passes values where <paramref name="keep"/> is true and zeroes the rest.</summary>
    public static LinearOperator<T> Mask<T>(ReadOnlySpan<bool> keep)
        where T : unmanaged
    {
        int parts = Unsafe.SizeOf<T>() / sizeof(float);
        float[] weights = new float[keep.Length * parts];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = keep[i / parts] ? 1 : 0;
        }

        return new RealDiagonal<T>(new(keep.Length), weights);
    }

    /// <summary>Returns multiplication by a dense matrix, given row after row.</summary>
    public static LinearOperator<float> Matrix(int rows, int columns, ReadOnlySpan<float> elements)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(elements.Length, (long)rows * columns);
        return new DenseMatrix(rows, columns, [.. elements]);
    }

    /// <summary>Returns the Fourier transform along the last axis, scaled by 1/√n so that its adjoint is its inverse.</summary>
    public static LinearOperator<Complex32> Fourier(Shape shape) => new UnitaryFourier(shape);

    /// <summary>Returns the operators one above another: they share a model, and their data follow each other.</summary>
    public static LinearOperator<T> Stack<T>(params ReadOnlySpan<LinearOperator<T>> rows)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfZero(rows.Length);
        return new StackOperator<T>([.. rows]);
    }

    /// <summary>Returns the operators side by side: their models follow each other, and their data are summed.</summary>
    public static LinearOperator<T> SideBySide<T>(params ReadOnlySpan<LinearOperator<T>> columns)
        where T : unmanaged => Stack<T>([.. columns.ToArray().Select(column => column.ToAdjoint())]).ToAdjoint();
}
