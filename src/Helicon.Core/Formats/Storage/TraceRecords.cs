using Helicon.Data;

namespace Helicon.Formats.Storage;

/// <summary>Where the traces of a file lie. Each format's parser makes one of these, and one reader then serves them all.</summary>
/// <param name="Source">The file with the samples.</param>
/// <param name="Layout">The axes; its source says how the samples are stored.</param>
/// <param name="Count">The number of traces.</param>
/// <param name="First">The first trace. The others follow at equal steps, unless they are listed.</param>
internal sealed record TraceRecords(ByteSource Source, TraceLayout Layout, long Count, Record First)
{
    public IReadOnlyList<Record>? Listed { get; init; }

    /// <summary>Makes the headers of a format that has its own kind.</summary>
    public Func<long, TraceHeader>? MakeHeader { get; init; }

    /// <summary>Whether the bytes of the file are swapped in pairs, as SEG-Y revision 2 allows.</summary>
    public bool PairsSwapped { get; init; }

    public Record this[long index] => Listed?[(int)index] ?? First with { Offset = First.Offset + (index * First.Length) };

    /// <summary>The records of a plain array of samples, checked against the length of the file.</summary>
    public static TraceRecords OfArray(ByteSource source, long start, TraceLayout layout, ReadOptions options, Findings findings)
    {
        double traces = layout.Space.Aggregate(1.0, (count, axis) => count * axis.Length);
        if (layout.Time.Length is < 1 or > TraceLayout.MostSamples || layout.Space.Any(axis => axis.Length < 1) || traces > long.MaxValue / 2)
        {
            throw source.Error($"the header gives the size {string.Join(" x ", layout.Space.Append(layout.Time).Select(axis => axis.Length))}; a trace may have 1 to {TraceLayout.MostSamples} samples, and no axis may be empty.");
        }

        if ((long)layout.Values * layout.Source!.Samples.Size() > Array.MaxLength)
        {
            throw source.Error("a trace of 2 GB or more cannot be read.");
        }

        var first = new Record(start, 0, layout.Values * layout.Source.Samples.Size());
        long whole = Math.Max(0, source.Length - start) / first.Length, count = (long)traces;
        if (whole < count)
        {
            findings.CutOff(whole, start + (whole * first.Length), source.Length, options.Salvage);
            return new(source, layout with { Space = [] }, whole, first);
        }

        if (source.Length - start - (count * first.Length) is > 0 and long spare)
        {
            findings.Warn($"the last {spare} bytes lie beyond the size that the header gives, and are not read.");
        }

        return new(source, layout, count, first);
    }
}

/// <summary>One trace in a file: a header, which may be absent, and then samples.</summary>
internal readonly record struct Record(long Offset, int HeaderBytes, int SampleBytes)
{
    public int Length => HeaderBytes + SampleBytes;

    public long End => Offset + Length;
}
