namespace Helicon.Data;

/// <summary>How a sample or a header word is stored. Up to 16, the values are the SEG-Y format codes.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "The members are named for the types they store.")]
public enum NumberFormat
{
    /// <summary>IBM hexadecimal floating point, 4 bytes.</summary>
    Ibm = 1,

    /// <summary>Signed, 4 bytes.</summary>
    Int32 = 2,

    /// <summary>Signed, 2 bytes.</summary>
    Int16 = 3,

    /// <summary>The obsolete fixed point with gain: a zero byte, a gain byte g, a sign bit and a 15-bit magnitude m, worth ±m · 2^-g.</summary>
    FixedPoint = 4,

    /// <summary>IEEE floating point, 4 bytes.</summary>
    Float32 = 5,

    /// <summary>IEEE floating point, 8 bytes.</summary>
    Float64 = 6,

    /// <summary>Signed, 3 bytes.</summary>
    Int24 = 7,

    /// <summary>Signed, 1 byte.</summary>
    Int8 = 8,

    /// <summary>Signed, 8 bytes.</summary>
    Int64 = 9,

    /// <summary>Unsigned, 4 bytes.</summary>
    UInt32 = 10,

    /// <summary>Unsigned, 2 bytes.</summary>
    UInt16 = 11,

    /// <summary>Unsigned, 8 bytes.</summary>
    UInt64 = 12,

    /// <summary>Unsigned, 3 bytes.</summary>
    UInt24 = 15,

    /// <summary>Unsigned, 1 byte.</summary>
    UInt8 = 16,

    /// <summary>IEEE floating point, 2 bytes. SEG-Y does not have it.</summary>
    Float16 = 100,
}

/// <summary>The order of the bytes in a number.</summary>
public enum ByteOrder
{
    /// <summary>Most significant byte first.</summary>
    Big,

    /// <summary>Least significant byte first.</summary>
    Little,
}
