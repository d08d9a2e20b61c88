using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Scratch space from the shared pool, which holds old values. It starts on a cache line, so no vector straddles two.</summary>
internal readonly ref struct Borrowed<T>
    where T : unmanaged
{
    private const int LineFloats = 16;
    private readonly float[] _array;

    public unsafe Borrowed(int length)
    {
        int floats = checked(((length * sizeof(T)) + 3) / 4);
        _array = ArrayPool<float>.Shared.Rent(floats + LineFloats);

        // If the collector moves the array, only speed is lost.
        int skip = (int)(-(nint)Unsafe.AsPointer(ref _array[0]) / sizeof(float) & (LineFloats - 1));
        Span = MemoryMarshal.Cast<float, T>(_array.AsSpan(skip, floats))[..length];
    }

    public Span<T> Span { get; }

    /// <summary>Copies values between runs of zeros.</summary>
    public static Borrowed<T> Padded(int before, scoped ReadOnlySpan<T> values, int after)
    {
        var padded = new Borrowed<T>(before + values.Length + after);
        padded.Span[..before].Clear();
        values.CopyTo(padded.Span[before..]);
        padded.Span[^after..].Clear();
        return padded;
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(_array);
}
