using System.Buffers.Binary;

namespace Helicon.Data;

/// <summary>Reads and writes single numbers in any stored format.</summary>
internal static class NumberCodec
{
    public static int Size(this NumberFormat format) => format switch
    {
        NumberFormat.Int8 or NumberFormat.UInt8 => 1,
        NumberFormat.Int16 or NumberFormat.UInt16 or NumberFormat.Float16 => 2,
        NumberFormat.Int24 or NumberFormat.UInt24 => 3,
        NumberFormat.Int64 or NumberFormat.UInt64 or NumberFormat.Float64 => 8,
        _ => 4,
    };

    public static string Name(this NumberFormat format) => format == NumberFormat.FixedPoint ? "fixed-point" : format.ToString().ToLowerInvariant();

    public static string Name(this ByteOrder order) => order == ByteOrder.Big ? "big-endian" : "little-endian";

    public static bool IsInteger(this NumberFormat format) =>
        format is not (NumberFormat.Ibm or NumberFormat.FixedPoint or NumberFormat.Float16 or NumberFormat.Float32 or NumberFormat.Float64);

    public static double Read(ReadOnlySpan<byte> bytes, NumberFormat format, ByteOrder order)
    {
        int size = format.Size();
        ulong bits = size switch
        {
            4 => order == ByteOrder.Big ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            2 => order == ByteOrder.Big ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            8 => order == ByteOrder.Big ? BinaryPrimitives.ReadUInt64BigEndian(bytes) : BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            3 => (ulong)((bytes[order == ByteOrder.Big ? 0 : 2] << 16) | (bytes[1] << 8) | bytes[order == ByteOrder.Big ? 2 : 0]),
            _ => bytes[0],
        };
        return format switch
        {
            NumberFormat.Ibm => Math.ScaleB((bits >> 31 == 0 ? 1.0 : -1.0) * (bits & 0xFFFFFF), (4 * ((int)(bits >> 24) & 0x7F)) - 280),
            NumberFormat.FixedPoint => Math.ScaleB(((bits & 0x8000) == 0 ? 1.0 : -1.0) * (bits & 0x7FFF), -(byte)(bits >> 16)),
            NumberFormat.Float16 => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            NumberFormat.Float32 => BitConverter.UInt32BitsToSingle((uint)bits),
            NumberFormat.Float64 => BitConverter.UInt64BitsToDouble(bits),
            _ when IsUnsigned(format) => bits,
            _ => (long)(bits << (64 - (8 * size))) >> (64 - (8 * size)),
        };
    }

    /// <summary>Stores the nearest value that the format has. Returns false if the value is beyond its range, or is a NaN that it lacks.</summary>
    public static bool Write(double value, NumberFormat format, ByteOrder order, Span<byte> bytes)
    {
        int size = format.Size();
        (ulong bits, bool fits) = format switch
        {
            NumberFormat.Ibm => (Ibm(value), Math.Abs(value) <= 7.237e75),
            NumberFormat.FixedPoint => FixedPoint(value),
            NumberFormat.Float16 => (BitConverter.HalfToUInt16Bits((Half)value), Half.IsFinite((Half)value) == double.IsFinite(value)),
            NumberFormat.Float32 => (BitConverter.SingleToUInt32Bits((float)value), float.IsFinite((float)value) == double.IsFinite(value)),
            NumberFormat.Float64 => (BitConverter.DoubleToUInt64Bits(value), true),
            _ => Integer(value, size, IsUnsigned(format)),
        };
        for (int i = 0; i < size; i++)
        {
            bytes[order == ByteOrder.Little ? i : size - 1 - i] = (byte)(bits >> (8 * i));
        }

        return fits;
    }

    private static bool IsUnsigned(NumberFormat format) => format is >= NumberFormat.UInt32 and <= NumberFormat.UInt8;

    private static (ulong, bool) Integer(double value, int size, bool unsigned)
    {
        double span = size == 8 ? 18446744073709551616.0 : 1L << (8 * size), least = unsigned ? 0 : -span / 2;
        double rounded = Math.Round(value, MidpointRounding.AwayFromZero), kept = Math.Clamp(rounded, least, least + span - 1);
        return (unsigned ? (ulong)kept : (ulong)(long)kept, kept == rounded);
    }

    private static (ulong, bool) FixedPoint(double value)
    {
        int gain = value == 0 || !double.IsFinite(value) ? 0 : Math.Clamp(13 - Math.ILogB(value), 0, 255);
        (ulong mantissa, bool fits) = Integer(Math.ScaleB(Math.Abs(value), gain), 2, unsigned: false);
        return (((ulong)gain << 16) | (value < 0 ? 0x8000UL : 0) | mantissa, fits);
    }

    private static ulong Ibm(double value)
    {
        ulong sign = double.IsNegative(value) && !double.IsNaN(value) ? 0x80000000 : 0;
        if (!(Math.Abs(value) > 5.4e-79))
        {
            return sign;
        }

        // |value| = fraction / 2^24 · 16^exponent, with the fraction's first hexadecimal digit not zero.
        int exponent = (Math.ILogB(value) >> 2) + 1;
        ulong fraction = (ulong)Math.Round(Math.ScaleB(Math.Abs(value), 24 - (4 * Math.Min(exponent, 64))));
        (fraction, exponent) = fraction == 1 << 24 ? (1UL << 20, exponent + 1) : (fraction, exponent);
        return sign | (exponent > 63 ? 0x7FFFFFFF : ((ulong)(exponent + 64) << 24) | fraction);
    }
}
