using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Helicon.Data;

/// <summary>Converts runs of stored samples to and from single precision.</summary>
internal static class SampleCodec
{
    public static ByteOrder Native => BitConverter.IsLittleEndian ? ByteOrder.Little : ByteOrder.Big;

    /// <summary>Decodes as many samples as <paramref name="samples"/> holds, each rounded once to the nearest float.</summary>
    public static void Decode(ReadOnlySpan<byte> bytes, NumberFormat format, ByteOrder order, Span<float> samples)
    {
        int size = format.Size();
        bytes = bytes[..(samples.Length * size)];
        if (format is not (NumberFormat.Float32 or NumberFormat.Ibm))
        {
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = (float)NumberCodec.Read(bytes[(i * size)..], format, order);
            }

            return;
        }

        if (format == NumberFormat.Ibm)
        {
            FromIbm(bytes, order, samples);
        }
        else
        {
            CopyWords(MemoryMarshal.Cast<byte, uint>(bytes), order, MemoryMarshal.Cast<float, uint>(samples));
        }
    }

    /// <summary>Encodes samples, and returns how many were beyond the format's range.</summary>
    public static int Encode(ReadOnlySpan<float> samples, NumberFormat format, ByteOrder order, Span<byte> bytes)
    {
        if (format == NumberFormat.Float32)
        {
            CopyWords(MemoryMarshal.Cast<float, uint>(samples), order, MemoryMarshal.Cast<byte, uint>(bytes));
            return 0;
        }

        int clipped = 0, size = format.Size();
        for (int i = 0; i < samples.Length; i++)
        {
            clipped += NumberCodec.Write(samples[i], format, order, bytes[(i * size)..]) ? 0 : 1;
        }

        return clipped;
    }

    /// <summary>Reverses the bytes of every word.</summary>
    public static void Swap(Span<byte> bytes, int width)
    {
        if (width == 4)
        {
            Span<uint> words = MemoryMarshal.Cast<byte, uint>(bytes);
            BinaryPrimitives.ReverseEndianness(words, words);
            return;
        }

        HeaderBytes.Swap(bytes, [(width, bytes.Length / width)]);
    }

    private static void CopyWords(ReadOnlySpan<uint> from, ByteOrder order, Span<uint> to)
    {
        if (order == Native)
        {
            from.CopyTo(to);
        }
        else
        {
            BinaryPrimitives.ReverseEndianness(from, to);
        }
    }

    /// <summary>
    /// An IBM float is fraction · 2^(4e - 280). The fraction converts exactly, and the power is applied as two equal
    /// factors 2^(2e - 140), each within float range. The first product is exact wherever the result is not zero,
    /// so the second rounds once, to a denormal or to infinity if need be.
    /// </summary>
    private static void FromIbm(ReadOnlySpan<byte> bytes, ByteOrder order, Span<float> samples)
    {
        ReadOnlySpan<Vector<byte>> stored = MemoryMarshal.Cast<byte, Vector<byte>>(bytes);
        Span<Vector<int>> decoded = MemoryMarshal.Cast<float, Vector<int>>(samples)[..stored.Length];
        Vector<int> exponents = new(0xFE << 23), bias = new(13 << 23), least = new(14 << 23), fractions = new(0xFFFFFF), signs = new(int.MinValue);
        bool swap = order != Native;
        for (int i = 0; i < stored.Length; i++)
        {
            Vector<int> word = Vector.AsVectorInt32(swap ? ReverseWords(stored[i]) : stored[i]);
            Lanes half = Vector.AsVectorSingle(Vector.Max(word & exponents, least) - bias);
            decoded[i] = Vector.AsVectorInt32(Vector.ConvertToSingle(word & fractions) * half * half) | (word & signs);
        }

        for (int i = stored.Length * Lanes.Count; i < samples.Length; i++)
        {
            samples[i] = (float)NumberCodec.Read(bytes[(4 * i)..], NumberFormat.Ibm, order);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> ReverseWords(Vector<byte> bytes) => Vector<byte>.Count switch
    {
        16 => Vector128.Shuffle(bytes.AsVector128(), Vector128<byte>.Indices ^ Vector128.Create((byte)3)).AsVector(),
        32 => Vector256.Shuffle(bytes.AsVector256(), Vector256<byte>.Indices ^ Vector256.Create((byte)3)).AsVector(),
        _ => Vector512.Shuffle(bytes.AsVector512(), Vector512<byte>.Indices ^ Vector512.Create((byte)3)).AsVector(),
    };
}
