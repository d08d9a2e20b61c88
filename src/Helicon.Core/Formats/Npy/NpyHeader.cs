using System.Text;
using Helicon.Data;

namespace Helicon.Formats.Npy;

/// <summary>The start of a .npy file, as NumPy's format specification lays it out.</summary>
internal static class NpyHeader
{
    /// <summary>Written headers have this one length, so that the shape can be filled in last.</summary>
    public const int WrittenLength = 256;

    public static readonly IReadOnlyList<(string Code, NumberFormat Format, bool IsComplex)> Types =
    [
        ("f4", NumberFormat.Float32, false), ("f8", NumberFormat.Float64, false), ("f2", NumberFormat.Float16, false),
        ("c8", NumberFormat.Float32, true), ("c16", NumberFormat.Float64, true),
        ("i1", NumberFormat.Int8, false), ("i2", NumberFormat.Int16, false), ("i4", NumberFormat.Int32, false), ("i8", NumberFormat.Int64, false),
        ("u1", NumberFormat.UInt8, false), ("u2", NumberFormat.UInt16, false), ("u4", NumberFormat.UInt32, false), ("u8", NumberFormat.UInt64, false),
        ("b1", NumberFormat.UInt8, false),
    ];

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static byte[] Create(IReadOnlyList<long> shape, NumberFormat format, ByteOrder order, bool isComplex)
    {
        string code = Types.FirstOrDefault(type => type.Format == format && type.IsComplex == isComplex).Code
            ?? throw new ArgumentException($"NumPy has no {(isComplex ? "complex " : "")}{format.Name()} type.");
        string text =
            $"{{'descr': '{(order == ByteOrder.Big ? '>' : '<')}{code}', 'fortran_order': False, 'shape': ({string.Join(", ", shape)}{(shape.Count == 1 ? "," : "")}), }}";
        return [.. Magic, 1, 0, WrittenLength - 10, 0, .. Encoding.ASCII.GetBytes(text.PadRight(WrittenLength - 11) + "\n")];
    }
}
