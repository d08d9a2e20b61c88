using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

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

        Span<uint> words = MemoryMarshal.Cast<float, uint>(samples);
        CopyWords(MemoryMarshal.Cast<byte, uint>(bytes), order, words);
        if (format == NumberFormat.Ibm)
        {
            FromIbm(words);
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
    private static void FromIbm(Span<uint> words)
    {
        Span<Vector<int>> vectors = MemoryMarshal.Cast<uint, Vector<int>>(words);
        foreach (ref Vector<int> word in vectors)
        {
            Vector<int> biased = Vector.Max(((word >>> 23) & new Vector<int>(0xFE)) - new Vector<int>(13), Vector<int>.One);
            Lanes half = Vector.AsVectorSingle(biased << 23), fraction = Vector.ConvertToSingle(word & new Vector<int>(0xFFFFFF));
            word = Vector.AsVectorInt32(fraction * half * half) | (word & new Vector<int>(int.MinValue));
        }

        foreach (ref uint word in words[(vectors.Length * Vector<int>.Count)..])
        {
            word = BitConverter.SingleToUInt32Bits((float)NumberCodec.Read(MemoryMarshal.AsBytes(new ReadOnlySpan<uint>(in word)), NumberFormat.Ibm, Native));
        }
    }
}
