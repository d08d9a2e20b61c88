using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>
/// A linear map from a model to data, with its adjoint (conjugate transpose). Both directions add to
/// what the destination already holds, so sums and stacks of operators need no temporary arrays.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="Complex32"/>.</typeparam>
public abstract class LinearOperator<T>
    where T : unmanaged
{
    /// <summary>Declares the shapes that the operator maps between.</summary>
    protected LinearOperator(Shape modelShape, Shape dataShape)
    {
        if (typeof(T) != typeof(float) && typeof(T) != typeof(Complex32))
        {
            throw new NotSupportedException($"Operators work on float or Complex32, not {typeof(T).Name}.");
        }

        (ModelShape, DataShape) = (modelShape, dataShape);
    }

    /// <summary>The shape of the input of <see cref="Forward"/>.</summary>
    public Shape ModelShape { get; }

    /// <summary>The shape of the output of <see cref="Forward"/>.</summary>
    public Shape DataShape { get; }

    /// <summary>Composes two operators; <paramref name="right"/> acts first.</summary>
    public static LinearOperator<T> operator *(LinearOperator<T> left, LinearOperator<T> right) => new ProductOperator<T>(left, right);

    /// <summary>Scales an operator.</summary>
    public static LinearOperator<T> operator *(float scale, LinearOperator<T> operand) =>
        new ScaledIdentity<T>(operand.DataShape, scale) * operand;

    /// <summary>Adds two operators of the same shapes.</summary>
    public static LinearOperator<T> operator +(LinearOperator<T> left, LinearOperator<T> right) => new SumOperator<T>(left, right);

    /// <summary>Subtracts one operator from another of the same shapes.</summary>
    public static LinearOperator<T> operator -(LinearOperator<T> left, LinearOperator<T> right) => left + (-1 * right);

    /// <summary>Adds A · <paramref name="model"/> to <paramref name="data"/>.</summary>
    public void Forward(ReadOnlySpan<T> model, Span<T> data)
    {
        Check(model, data);
        AddForward(model, data);
    }

    /// <summary>Adds Aᴴ · <paramref name="data"/> to <paramref name="model"/>.</summary>
    public void Adjoint(ReadOnlySpan<T> data, Span<T> model)
    {
        Check(model, data);
        AddAdjoint(data, model);
    }

    /// <summary>Returns A · <paramref name="model"/> in a new array.</summary>
    public T[] Apply(ReadOnlySpan<T> model)
    {
        var data = new T[DataShape.Count];
        Forward(model, data);
        return data;
    }

    /// <summary>Returns the operator Aᴴ.</summary>
    public LinearOperator<T> ToAdjoint() => new AdjointOperator<T>(this);

    /// <summary>
    /// Views values as real numbers. Re(aᴴb) is the plain dot product of these views, and it is the only
    /// product that least squares needs, so one solver serves real and complex problems.
    /// </summary>
    internal static Span<float> Reals(Span<T> values) => MemoryMarshal.Cast<T, float>(values);

    internal static ReadOnlySpan<float> Reals(ReadOnlySpan<T> values) => MemoryMarshal.Cast<T, float>(values);

    /// <summary>Implements <see cref="Forward"/>. The lengths have been checked.</summary>
    protected abstract void AddForward(ReadOnlySpan<T> model, Span<T> data);

    /// <summary>Implements <see cref="Adjoint"/>. The lengths have been checked.</summary>
    protected abstract void AddAdjoint(ReadOnlySpan<T> data, Span<T> model);

    private void Check(ReadOnlySpan<T> model, ReadOnlySpan<T> data)
    {
        if (model.Length != ModelShape.Count || data.Length != DataShape.Count)
        {
            throw new ArgumentException($"The operator maps {ModelShape} values to {DataShape}, but the model has {model.Length} and the data {data.Length}.");
        }

        if (model.Overlaps(data))
        {
            throw new ArgumentException("The model and the data share memory; operators do not work in place.");
        }
    }
}
