using Helicon.Data;
using Helicon.Inversion;

namespace Helicon.Tomography;

/// <summary>
/// Dix's relation V² t = Σ v² Δt, between the logarithms of interval and rms velocities, and its derivative δ ln V = Σ v² δ ln v / Σ v². Sample j is the
/// layer that ends at time j Δt. Sample 0 is the surface, which has no thickness.
/// </summary>
internal sealed class RmsDerivative : LinearOperator<float>
{
    private readonly float[] _squares, _inverseSums;

    /// <param name="logarithms">The ln v about which it is taken.</param>
    public RmsDerivative(Grid logarithms)
        : base(logarithms.Shape, logarithms.Shape)
    {
        (_squares, _inverseSums, Rms) = (new float[ModelShape.Count], new float[ModelShape.Count], [.. logarithms.Samples]);
        for (int start = 0; start < ModelShape.Count; start += ModelShape.Samples)
        {
            // Squares are relative to the surface's, so that no unit overflows them.
            (double sum, float top) = (0, logarithms.Samples[start]);
            for (int layer = 1, at = start + 1; layer < ModelShape.Samples; layer++, at++)
            {
                sum += _squares[at] = MathF.Exp(2 * (logarithms.Samples[at] - top));
                (_inverseSums[at], Rms[at]) = ((float)(1 / sum), top + (float)(Math.Log(sum / layer) / 2));
            }
        }
    }

    /// <summary>ln V at each sample.</summary>
    public float[] Rms { get; }

    /// <summary>Adds the change that a change of one trace makes.</summary>
    public void Forward(int trace, ReadOnlySpan<float> change, Span<float> result)
    {
        ReadOnlySpan<float> squares = _squares.AsSpan(trace * change.Length, change.Length), inverseSums = _inverseSums.AsSpan(trace * change.Length, change.Length);
        float sum = 0;
        result[0] += change[0];
        for (int layer = 1; layer < change.Length; layer++)
        {
            result[layer] += (sum += squares[layer] * change[layer]) * inverseSums[layer];
        }
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        for (int trace = 0, samples = ModelShape.Samples; trace < ModelShape.Traces; trace++)
        {
            Forward(trace, model.Slice(trace * samples, samples), data.Slice(trace * samples, samples));
        }
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        for (int start = 0; start < model.Length; start += ModelShape.Samples)
        {
            float sum = 0;
            model[start] += data[start];
            for (int at = start + ModelShape.Samples - 1; at > start; at--)
            {
                model[at] += (sum += data[at] * _inverseSums[at]) * _squares[at];
            }
        }
    }
}
