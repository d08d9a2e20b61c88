using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>
/// Leaves the part of angle gathers that is not flat: g - a (a · g) at each place and depth, where the unit vector a holds the strength that the events of some
/// reference gathers have at each angle. Changes of amplitude with angle are no fault of the velocities, and are not left. It is a projection, so its own adjoint.
/// </summary>
internal sealed class Unflatness : LinearOperator<float>
{
    private readonly float[] _strengths;

    /// <param name="gathers">The reference, of x, angle and depth.</param>
    /// <param name="radii">The traces and samples over which strengths are averaged.</param>
    public Unflatness(Grid gathers, (double Traces, double Samples) radii)
        : base(gathers.Shape, gathers.Shape)
    {
        _strengths = new float[gathers.Samples.Length];
        TensorPrimitives.Divide(gathers.Samples, Math.Max(float.Epsilon, TraceConditions.Peak(gathers.Samples)), _strengths);
        TensorPrimitives.Multiply<float>(_strengths, _strengths, _strengths);
        Smoothing.Triangle(_strengths, gathers.Shape.Lengths.AsSpan(), [radii.Traces, 1, radii.Samples]);
        float[] total = new float[ModelShape.Samples];
        for (int column = 0; column < ModelShape[0]; column++)
        {
            total.AsSpan().Fill(1e-20f);
            for (int angle = 0; angle < ModelShape[1]; angle++)
            {
                TensorPrimitives.Add(total, _strengths.AsSpan(At(column, angle)), total);
            }

            for (int angle = 0; angle < ModelShape[1]; angle++)
            {
                TensorPrimitives.Divide(_strengths.AsSpan(At(column, angle)), total, _strengths.AsSpan(At(column, angle)));
            }
        }

        TensorPrimitives.Sqrt<float>(_strengths, _strengths);
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        float[] stack = new float[ModelShape.Samples];
        TensorPrimitives.Add(data, model, data);
        for (int column = 0; column < ModelShape[0]; column++)
        {
            Array.Clear(stack);
            for (int angle = 0; angle < ModelShape[1]; angle++)
            {
                TensorPrimitives.MultiplyAddEstimate(_strengths.AsSpan(At(column, angle)), model[At(column, angle)], stack, stack);
            }

            TensorPrimitives.Negate<float>(stack, stack);
            for (int angle = 0; angle < ModelShape[1]; angle++)
            {
                TensorPrimitives.MultiplyAddEstimate(_strengths.AsSpan(At(column, angle)), stack, data[At(column, angle)], data[At(column, angle)]);
            }
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => AddForward(data, model);

    private Range At(int column, int angle) => (((column * ModelShape[1]) + angle) * ModelShape.Samples) is var start ? start..(start + ModelShape.Samples) : default;
}
