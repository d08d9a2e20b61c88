using System.Runtime.CompilerServices;
using Helicon.Numerics;

namespace Helicon.Modeling.Waves;

/// <summary>Values that never move in memory and start on a cache line, so kernels can hold pointers and aligned vectors.</summary>
internal sealed unsafe class Field
{
    private readonly Aligned<float> _values;

    public Field(int length) => _values = new(length);

    public Field(ReadOnlySpan<float> values)
        : this(values.Length) => values.CopyTo(Span);

    public int Length => _values.Length;

    public Span<float> Span => _values.Span;

    /// <summary>Good for as long as the field is reachable.</summary>
    public float* Pointer => (float*)Unsafe.AsPointer(ref Span.GetPinnableReference());

    /// <summary>The vector that starts at a cell.</summary>
    public ref Lanes this[int cell] => ref Unsafe.As<float, Lanes>(ref Span[cell]);
}
