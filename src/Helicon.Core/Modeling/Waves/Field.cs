using System.Runtime.CompilerServices;

namespace Helicon.Modeling.Waves;

/// <summary>Values that never move in memory and start on a cache line, so kernels can hold pointers and aligned vectors.</summary>
internal sealed unsafe class Field
{
    private const int LineFloats = 16;
    private readonly float[] _array;
    private readonly int _skip;

    public Field(int length)
    {
        _array = GC.AllocateArray<float>(length + LineFloats, pinned: true);
        (_skip, Length) = ((int)(-(nint)Unsafe.AsPointer(ref _array[0]) / sizeof(float) & (LineFloats - 1)), length);
    }

    public Field(ReadOnlySpan<float> values)
        : this(values.Length) => values.CopyTo(Span);

    public int Length { get; }

    public Span<float> Span => _array.AsSpan(_skip, Length);

    /// <summary>Good for as long as the field is reachable.</summary>
    public float* Pointer => (float*)Unsafe.AsPointer(ref _array[_skip]);

    /// <summary>The vector that starts at a cell.</summary>
    public ref Lanes this[int cell] => ref Unsafe.As<float, Lanes>(ref _array[_skip + cell]);
}
