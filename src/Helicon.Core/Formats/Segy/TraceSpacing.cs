using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Segy;

/// <summary>
/// One guess at how the traces of a SEG-Y or SU file are laid out, and the tests that tell a right guess from a wrong one.
/// </summary>
/// <param name="Source">The file.</param>
/// <param name="Order">The order of the header words.</param>
/// <param name="Start">The offset of the first trace.</param>
/// <param name="End">The offset after the last.</param>
/// <param name="ExtraHeaders">The extra 240-byte headers on each trace.</param>
/// <param name="SampleSize">The bytes in a sample.</param>
internal sealed record TraceSpacing(ByteSource Source, ByteOrder Order, long Start, long End, int ExtraHeaders, int SampleSize)
{
    private const int Probes = 24;
    private static readonly HeaderKey ExtraHeadersOfTrace = new("extra headers", 240 + 157, NumberFormat.UInt16);

    public int Samples { get; init; }

    public bool PairsSwapped { get; init; }

    public Record First => new(Start, TraceHeader.StandardLength * (1 + ExtraHeaders), Samples * SampleSize);

    public long WholeTraces => (End - Start) / First.Length;

    public bool FillsFile => End > Start && (End - Start) % First.Length == 0;

    public TraceHeader? HeaderAt(long offset)
    {
        int length = TraceHeader.StandardLength * Math.Min(2, 1 + ExtraHeaders);
        byte[] bytes = Source.Peek(offset, length);
        if (PairsSwapped)
        {
            SampleCodec.Swap(bytes, 2);
        }

        return offset + length <= End ? new(bytes, Order, HeaderDialect.Segy) : null;
    }

    /// <summary>Headers from the start, the end and evenly in between, if this guess is right.</summary>
    public IEnumerable<TraceHeader> SomeHeaders()
    {
        long last = (End - Start - First.HeaderBytes) / First.Length;
        return new long[] { 0, 1, 2 }.Where(index => index <= last).Concat(Enumerable.Range(1, Probes).Select(i => (long)((double)last * i / Probes)))
            .Distinct().Select(index => HeaderAt(Start + (index * First.Length))).OfType<TraceHeader>();
    }

    /// <summary>
    /// Whether the sample-count word is the same wherever this guess puts a header. It need not be the right count, since
    /// wrong ones are common; a header of zeros is a blank trace and says nothing.
    /// </summary>
    public bool HeadersAgree() => SomeHeaders().Where(header => header.Bytes.AsSpan().ContainsAnyExcept((byte)0)).DistinctBy(header => header[HeaderKeys.Ns]).Count() <= 1;

    /// <summary>Follows each header's own counts through the file, and returns the traces that are whole.</summary>
    public List<Record> Walk()
    {
        var records = new List<Record>();
        for (long offset = Start; HeaderAt(offset) is { } header && header[HeaderKeys.Ns] is > 0 and <= TraceLayout.MostSamples and double samples; offset = records[^1].End)
        {
            int extras = header.HasExtension && header.Stored(ExtraHeadersOfTrace) is > 0 and double own && own <= ExtraHeaders ? (int)own : ExtraHeaders;
            var record = new Record(offset, TraceHeader.StandardLength * (1 + extras), (int)samples * SampleSize);
            if (record.End > End)
            {
                break;
            }

            records.Add(record);
        }

        return records;
    }

    public void WarnOfPadding(List<Record> records, Findings findings)
    {
        int least = records.Min(record => record.SampleBytes) / SampleSize, most = records.Max(record => record.SampleBytes) / SampleSize;
        if (least < most)
        {
            findings.Warn($"traces have from {least} to {most} samples; the shorter ones are padded with zeros.");
        }
    }

    /// <summary>Whether a walk that stopped short was following real headers: they share one interval, which samples would not.</summary>
    public bool IsCutOffWalk(List<Record> records) => records.Count > 1 && records.DistinctBy(record => record.Length).Count() > 1
        && records.Take(Probes).Select(record => HeaderAt(record.Offset)![HeaderKeys.Dt]).Distinct().ToArray() is [> 0];
}
