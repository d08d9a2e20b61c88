using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>Weighted local averages over arrays of one shape. Each method works in place, on its arrays side by side.</summary>
internal sealed class LocalMeans(Shape shape, double[] radius, Workers workers)
{
    // The say of distant traces, and of the whole array: all there is inside a gap or a mute.
    private const float WideShare = 3e-3f, WholeShare = 1e-6f;

    public void Smooth(params float[][] arrays) => workers.For(arrays.Length, i => Smoothing.Triangle(arrays[i], shape.Lengths.AsSpan(), radius));

    public void Average(params float[][] arrays) => workers.For(arrays.Length, i => Smoothing.TriangleMean(arrays[i], shape.Lengths.AsSpan(), radius));

    /// <summary>Smooths, with long weak tails so that sums of weights are nowhere zero.</summary>
    public void SmoothWidely(params float[][] arrays) => workers.For(arrays.Length, i =>
    {
        Smoothing.Triangle(arrays[i], shape.Lengths.AsSpan(), radius);
        float[] wide = [.. arrays[i]];
        Smoothing.Exponential(wide, shape.Spatial.Lengths.AsSpan(), [.. radius[..^1].Select(length => 2 * length)]);
        TensorPrimitives.MultiplyAddEstimate(wide, WideShare, arrays[i], arrays[i]);
        TensorPrimitives.Add(arrays[i], WholeShare * TensorPrimitives.Average<float>(wide), arrays[i]);
    });

    /// <summary>Returns the local mean of some values from their products with weights, and those weights.</summary>
    public float[] Ratio(float[] weighted, float[] weights)
    {
        SmoothWidely(weighted, weights);
        TensorPrimitives.Add(weights, 1e-30f, weights);
        TensorPrimitives.Divide(weighted, weights, weighted);
        return weighted;
    }

    /// <summary>Returns the local mean square.</summary>
    public float[] Power(float[] values)
    {
        float[] power = new float[values.Length];
        TensorPrimitives.Multiply(values, values, power);
        Average(power);
        return power;
    }
}
