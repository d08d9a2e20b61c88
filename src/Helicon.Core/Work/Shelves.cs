using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Helicon.Work;

/// <summary>Bytes outside memory. Each piece of work fills its own part, from any thread of any rank.</summary>
internal interface IShelf : IDisposable
{
    void Write(long offset, ReadOnlySpan<byte> bytes);

    /// <summary>Returns false if the shelf ends too soon.</summary>
    bool TryRead(long offset, Span<byte> bytes);

    void Read(long offset, Span<byte> bytes) => _ = TryRead(offset, bytes) ? 0 : throw new IOException("A scratch file is shorter than what was written to it.");

    /// <summary>Makes what has been written visible to other machines, and brings out any failure to store it.</summary>
    void Publish();
}

/// <summary>The part of a shelf that one piece filled. The checksum stands in for flushing to disk: a resumed job trusts only what matches it.</summary>
internal readonly record struct Extent(long Offset, long Length, ulong Checksum)
{
    /// <summary>Bytes are summed in runs of this length.</summary>
    public const int Run = 1 << 18;

    /// <summary>Continues a CRC-32C.</summary>
    public static uint Sum(uint sum, ReadOnlySpan<byte> bytes)
    {
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        foreach (byte rest in bytes[^(bytes.Length % sizeof(ulong))..])
        {
            sum = BitOperations.Crc32C(sum, rest);
        }

        return sum;
    }

    /// <summary>The checksum of a text, for a short name that stands for it.</summary>
    public static uint Digest(string text) => Sum(uint.MaxValue, MemoryMarshal.AsBytes(text.AsSpan()));

    public bool IsOn(IShelf shelf)
    {
        (byte[] buffer, uint sum, bool isWhole) = (ArrayPool<byte>.Shared.Rent(Run), uint.MaxValue, true);
        for (long done = 0; done < Length && isWhole; done += Run)
        {
            Span<byte> run = buffer.AsSpan(0, (int)Math.Min(Run, Length - done));
            isWhole = shelf.TryRead(Offset + done, run);
            sum = Sum(sum, run);
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return isWhole && sum == Checksum;
    }
}

/// <summary>Fills one extent, in long writes.</summary>
internal sealed class ExtentWriter(IShelf shelf, long offset)
{
    private readonly byte[] _buffer = ArrayPool<byte>.Shared.Rent(Extent.Run);
    private long _sent;
    private int _used;
    private uint _sum = uint.MaxValue;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int count = Math.Min(bytes.Length, Extent.Run - _used);
            bytes[..count].CopyTo(_buffer.AsSpan(_used));
            bytes = bytes[count..];
            if ((_used += count) == Extent.Run)
            {
                Send();
            }
        }
    }

    public Extent Finish()
    {
        Send();
        shelf.Publish();
        ArrayPool<byte>.Shared.Return(_buffer);
        return new(offset, _sent, _sum);
    }

    private void Send()
    {
        _sum = Extent.Sum(_sum, _buffer.AsSpan(0, _used));
        shelf.Write(offset + _sent, _buffer.AsSpan(0, _used));
        (_sent, _used) = (_sent + _used, 0);
    }
}
