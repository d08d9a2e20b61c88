namespace Helicon.Data;

/// <summary>Remembers a few thousand of the values that it has made from an index. Any thread may ask.</summary>
internal sealed class Recent<T>(int count, Func<int, T> make)
{
    // A prime, so that the strides of a grid seldom collide.
    private readonly Entry?[] _entries = new Entry?[Math.Min(count, 8191)];

    public T this[int index] => (_entries[index % _entries.Length] is { } known && known.Index == index ? known : _entries[index % _entries.Length] = new(index, make(index))).Value;

    private sealed record Entry(int Index, T Value);
}
