using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Helix;

internal static class KnownSamples
{
    /// <summary>A copy with zeros at unknown samples, divided by a power of two near its rms value so that products stay in range.</summary>
    public static Grid Normalized(Grid data, ReadOnlySpan<bool> known, out float scale)
    {
        if (!known.IsEmpty && known.Length != data.Samples.Length)
        {
            throw new ArgumentException($"The mask needs one entry for each of the {data.Samples.Length} samples, not {known.Length}.", nameof(known));
        }

        Grid copy = data.Copy();
        for (int i = 0; i < known.Length; i++)
        {
            copy.Samples[i] = known[i] ? copy.Samples[i] : 0;
        }

        double rms = Math.Sqrt(Sums.Energy(copy.Samples) / copy.Samples.Length);
        if (!double.IsFinite(rms))
        {
            throw new SeismicDataException("A known sample is NaN or infinite. Mark it as unknown.");
        }

        scale = rms == 0 ? 1 : (float)Math.ScaleB(1, Math.Max(-126, Math.ILogB(rms)));
        TensorPrimitives.Divide(copy.Samples, scale, copy.Samples);
        return copy;
    }
}
