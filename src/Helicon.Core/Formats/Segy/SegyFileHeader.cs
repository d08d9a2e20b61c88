using Helicon.Data;

namespace Helicon.Formats.Segy;

/// <summary>Everything in a SEG-Y file that is not a trace, kept as bytes so that it is written back as it came.</summary>
/// <param name="Bytes">The text, the binary header, and all else before the first trace. Swapped pairs have been undone in the binary header.</param>
/// <param name="Order">The order of the binary header's words.</param>
internal sealed record SegyFileHeader(byte[] Bytes, ByteOrder Order)
{
    public const int Length = 3600;
    public const int OrderMark = 0x01020304, SwappedPairsMark = 0x02010403;

    public static readonly HeaderKey EnsembleTraces = new("traces per ensemble", 3213, NumberFormat.Int16);
    public static readonly HeaderKey Interval = new("interval", 3217, NumberFormat.UInt16);
    public static readonly HeaderKey Samples = new("samples", 3221, NumberFormat.UInt16);
    public static readonly HeaderKey FormatCode = new("format code", 3225, NumberFormat.Int16);
    public static readonly HeaderKey WideEnsembleTraces = new("extended traces per ensemble", 3261, NumberFormat.Int32);
    public static readonly HeaderKey WideSamples = new("extended samples", 3269, NumberFormat.Int32);
    public static readonly HeaderKey WideInterval = new("extended interval", 3273, NumberFormat.Float64);
    public static readonly HeaderKey ByteOrderMark = new("byte order", 3297, NumberFormat.Int32);
    public static readonly HeaderKey MajorRevision = new("revision", 3501, NumberFormat.UInt8);
    public static readonly HeaderKey MinorRevision = new("minor revision", 3502, NumberFormat.UInt8);
    public static readonly HeaderKey FixedLength = new("fixed length", 3503, NumberFormat.Int16);
    public static readonly HeaderKey TextRecords = new("extended text records", 3505, NumberFormat.Int16);
    public static readonly HeaderKey ExtraHeaders20 = new("extra headers", 3507, NumberFormat.Int32);
    public static readonly HeaderKey ExtraHeaders21 = new("extra headers", 3507, NumberFormat.Int16);
    public static readonly HeaderKey Traces = new("traces", 3513, NumberFormat.UInt64);
    public static readonly HeaderKey FirstTrace = new("first trace", 3521, NumberFormat.UInt64);
    public static readonly HeaderKey TrailerRecords = new("trailer records", 3529, NumberFormat.Int32);

    public byte[] Trailer { get; init; } = [];

    public bool PairsSwapped { get; init; }

    /// <summary>The most extra headers on a trace.</summary>
    public int ExtraHeaders { get; init; }

    /// <summary>Whether traces differ in length, or in their number of headers.</summary>
    public bool Varies { get; init; }

    /// <summary>The sampling that the file was found to have, before any override.</summary>
    public Axis? Sampling { get; init; }

    /// <summary>A little-endian writer may have swapped the two bytes of "1.0" into "0.1". Unknown numbers count as 0.</summary>
    public int Revision => (this[MajorRevision], this[MinorRevision]) switch
    {
        (1 or 2, _) => (int)this[MajorRevision],
        (0, 1 or 2) => (int)this[MinorRevision],
        _ => 0,
    };

    public double this[HeaderKey key]
    {
        get => NumberCodec.Read(Bytes.AsSpan(key.FirstByte - 1), key.Format, Order);
        set => NumberCodec.Write(value, key.Format, Order, Bytes.AsSpan(key.FirstByte - 1));
    }

    public static NumberFormat? FormatOf(double code) => code <= 16 && Enum.IsDefined((NumberFormat)code) ? (NumberFormat)code : null;

    public static bool HasFormatCode(byte[] head) =>
        head.Length >= Length && Enum.GetValues<ByteOrder>().Any(order => FormatOf(new SegyFileHeader(head, order)[FormatCode]) is not null);

    /// <summary>Swaps the binary header's bytes in pairs, apart from the two single bytes of the revision.</summary>
    public static void SwapPairs(Span<byte> bytes)
    {
        SampleCodec.Swap(bytes[SegyText.Length..3500], 2);
        SampleCodec.Swap(bytes[3502..Length], 2);
    }

    public SegyFileHeader Copy() => this with { Bytes = [.. Bytes] };

    public SegyFileHeader In(ByteOrder order)
    {
        SegyFileHeader copy = Copy() with { Order = order, PairsSwapped = false };
        if (order != Order)
        {
            HeaderBytes.Swap(copy.Bytes.AsSpan(3200), [(4, 3), (2, 24)]);
            HeaderBytes.Swap(copy.Bytes.AsSpan(3502), [(2, 2)]);
            if (Revision >= 2)
            {
                HeaderBytes.Swap(copy.Bytes.AsSpan(3260), [(4, 3), (8, 2), (4, 2)]);
                HeaderBytes.Swap(copy.Bytes.AsSpan(3506), [this[MinorRevision] == 0 ? (4, 1) : (2, 2), (2, 1), (8, 2), (4, 1)]);
            }
        }

        copy[ByteOrderMark] = OrderMark;
        return copy;
    }

    public SegyFileHeader WithEnsembleTraces(long count)
    {
        SegyFileHeader copy = Copy();
        copy[EnsembleTraces] = count <= short.MaxValue ? count : 0;
        if (Revision >= 2 && this[WideEnsembleTraces] != 0)
        {
            copy[WideEnsembleTraces] = count;
        }

        return copy;
    }
}
