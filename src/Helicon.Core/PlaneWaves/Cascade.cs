using Helicon.Inversion;

namespace Helicon.PlaneWaves;

internal static class Cascade
{
    /// <summary>
    /// Two filters in turn, with zeros within <paramref name="margin"/> samples of the traces' ends, where the outer one reads what the inner could not make.
    /// </summary>
    public static LinearOperator<float> Of(LinearOperator<float> outer, LinearOperator<float> inner, int margin)
    {
        int samples = inner.ModelShape.Samples;
        float[] weights = new float[outer.DataShape.Count];
        for (int start = 0; start < weights.Length && samples > 2 * margin; start += samples)
        {
            weights.AsSpan(start + margin, samples - (2 * margin)).Fill(1);
        }

        return new RealDiagonal<float>(outer.DataShape, weights) * outer * inner;
    }
}
