using Helicon.Data;

namespace Helicon.Helix;

internal static class KnownSamples
{
    /// <summary>A copy with zeros at the unknown samples. An empty mask leaves all of them.</summary>
    public static Grid Masked(Grid data, ReadOnlySpan<bool> known)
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

        return copy;
    }

    /// <summary>A copy with zeros at unknown samples, divided by a power of two near its rms value so that products stay in range.</summary>
    public static Grid Normalized(Grid data, ReadOnlySpan<bool> known, out float scale)
    {
        Grid copy = Masked(data, known);
        scale = copy.Normalize();
        return copy;
    }

    /// <summary>Puts the known samples of <paramref name="data"/> back into <paramref name="result"/>, bit for bit.</summary>
    public static Grid Restored(Grid result, Grid data, ReadOnlySpan<bool> known)
    {
        for (int i = 0; i < known.Length; i++)
        {
            result.Samples[i] = known[i] ? data.Samples[i] : result.Samples[i];
        }

        return result;
    }
}
