using System.Runtime.InteropServices;

namespace Helicon.Data;

/// <summary>
/// A header and its samples. A trace read from a file remembers its stored bytes, so it is written back
/// bit for bit even where single precision cannot hold them.
/// </summary>
public sealed class Trace
{
    private float[]? _samples;

    /// <summary>Wraps <paramref name="samples"/> without copying.</summary>
    public Trace(TraceHeader header, float[] samples) => (Header, _samples, Length) = (header, samples, samples.Length);

    /// <param name="header">The header.</param>
    /// <param name="stored">The samples as the file had them.</param>
    /// <param name="length">The length of the trace; any samples beyond those stored are zeros.</param>
    internal Trace(TraceHeader header, StoredSamples stored, int length) => (Header, Stored, Length) = (header, stored, length);

    /// <summary>The header, which may be edited in place.</summary>
    public TraceHeader Header { get; }

    /// <summary>The samples. In a complex file, real and imaginary parts alternate.</summary>
    public ReadOnlySpan<float> Samples => _samples ??= Decoded();

    internal int Length { get; }

    internal StoredSamples? Stored { get; }

    /// <summary>The stored bytes, or for samples that were computed, theirs.</summary>
    internal StoredSamples AsStored() => Stored ?? new([.. MemoryMarshal.AsBytes(Samples)], NumberFormat.Float32, SampleCodec.Native);

    /// <summary>Decodes without keeping the result.</summary>
    internal void CopyTo(Span<float> samples)
    {
        if (Stored is null)
        {
            Samples.CopyTo(samples);
            return;
        }

        SampleCodec.Decode(Stored.Bytes, Stored.Format, Stored.Order, samples[..Stored.Count]);
        samples[Stored.Count..Length].Clear();
    }

    internal Trace WithHeader(TraceHeader header) => Stored is null ? new(header, _samples!) : new(header, Stored, Length);

    private float[] Decoded()
    {
        float[] samples = GC.AllocateUninitializedArray<float>(Length);
        CopyTo(samples);
        return samples;
    }
}

internal sealed record StoredSamples(byte[] Bytes, NumberFormat Format, ByteOrder Order)
{
    public int Count => Bytes.Length / Format.Size();

    /// <summary>A sample with all the digits that its file has.</summary>
    public double this[int index] => NumberCodec.Read(Bytes.AsSpan(index * Format.Size()), Format, Order);
}
