namespace Helicon.Numerics;

/// <summary>The SplitMix64 generator. Unlike <see cref="Random"/>, its sequence for a seed is ours to keep stable.</summary>
internal sealed class SeededRandom(int seed)
{
    private ulong _state = (ulong)seed;

    /// <summary>A seed that looks unrelated to the numbers that it is made from.</summary>
    public static int Mixed(params ReadOnlySpan<int> numbers)
    {
        var random = new SeededRandom(0);
        foreach (int number in numbers)
        {
            random._state = (ulong)(random.Uniform() * (1UL << 53)) + (uint)number;
        }

        return random.Below(int.MaxValue);
    }

    /// <summary>A number from 0 up to, but not including, 1.</summary>
    public double Uniform()
    {
        ulong bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((bits ^ (bits >> 31)) >> 11) / (double)(1UL << 53);
    }

    public int Below(int limit) => (int)(Uniform() * limit);

    /// <summary>A standard normal number, by the Box-Muller transform.</summary>
    public float Normal() => (float)(Math.Sqrt(-2 * Math.Log(1 - Uniform())) * double.CosPi(2 * Uniform()));

    public float[] Normals(int count)
    {
        float[] values = new float[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = Normal();
        }

        return values;
    }

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Below(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }
}
