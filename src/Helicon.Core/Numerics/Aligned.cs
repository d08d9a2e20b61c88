using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Helicon.Numerics;

/// <summary>Zeros that never move in memory and start on a cache line. In a plain array, every other vector straddles two lines.</summary>
internal readonly unsafe struct Aligned<T>
    where T : unmanaged
{
    private const int LineFloats = 16;

    private readonly float[] _array;
    private readonly int _skip;

    public Aligned(int length)
    {
        _array = GC.AllocateArray<float>(checked((int)((long)length * sizeof(T) / sizeof(float)) + LineFloats), pinned: true);
        (_skip, Length) = ((int)(-(nint)Unsafe.AsPointer(ref _array[0]) / sizeof(float) & (LineFloats - 1)), length);
    }

    public int Length { get; }

    public Span<T> Span => MemoryMarshal.CreateSpan(ref Unsafe.As<float, T>(ref _array[_skip]), Length);
}
