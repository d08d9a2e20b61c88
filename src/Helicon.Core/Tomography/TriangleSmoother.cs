using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>The mean over a triangle along each axis, which keeps a constant right up to the edges.</summary>
internal sealed class TriangleSmoother : LinearOperator<float>
{
    private readonly double[] _radii;
    private readonly float[] _sums;

    /// <param name="shape">That of the grid.</param>
    /// <param name="radii">In samples. Axes beyond the last are left alone.</param>
    public TriangleSmoother(Shape shape, double[] radii)
        : base(shape, shape)
    {
        (_radii, _sums) = (radii, [.. Enumerable.Repeat(1f, shape.Count)]);
        Smoothing.Triangle(_sums, shape.Lengths.AsSpan(), radii);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        using var work = Borrowed<float>.Padded(0, model, 0);
        Smoothing.Triangle(work.Span, ModelShape.Lengths.AsSpan(), _radii);
        TensorPrimitives.Divide(work.Span, _sums, work.Span);
        TensorPrimitives.Add(data, work.Span, data);
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        using Borrowed<float> work = new(data.Length);
        TensorPrimitives.Divide(data, _sums, work.Span);
        Smoothing.Triangle(work.Span, ModelShape.Lengths.AsSpan(), _radii);
        TensorPrimitives.Add(model, work.Span, model);
    }
}
