using Helicon.Data;
using Helicon.Formats.Storage;
using static Helicon.Formats.Segy.SegyFileHeader;

namespace Helicon.Formats.Segy;

/// <summary>
/// Finds the traces of a SEG-Y file. Any count in its headers may be wrong or junk, so each combination of the
/// counts on offer is tried, most trusted first, and the one that fits the file is taken.
/// </summary>
internal static class SegyParser
{
    // Limits on what is held in memory: about 100 MB of extended text or trailer, and 15 MB of headers on a trace.
    private const int MostRecords = short.MaxValue, MostExtraHeaders = ushort.MaxValue;

    public static bool FitsExactly(ByteSource source, ReadOptions options)
    {
        SegyFileHeader header = ReadHeader(source, options, new(source.Name));
        return FormatOf(header[FormatCode]) is { } format && Guesses(source, header, format.Size(), options).Any(guess => guess.FillsFile && guess.HeadersAgree());
    }

    public static TraceRecords Open(ByteSource source, ReadOptions options, Findings findings)
    {
        SegyFileHeader header = ReadHeader(source, options, findings);
        findings.Explain($"revision {header[MajorRevision]}.{header[MinorRevision]}, {(SegyText.IsEbcdic(header.Bytes) ? "EBCDIC" : "ASCII")} text: by the count of letters in each encoding");
        NumberFormat format = options.SampleFormat ?? FormatOf(header[FormatCode]) ?? throw WrongFormat(source, header, options, "is not a SEG-Y code");
        findings.Explain($"{format.Name()} samples: {(options.SampleFormat is null ? $"format code {(int)format}" : "as --sample-format says")}");
        (TraceSpacing spacing, List<Record>? listed) = Locate(source, header, format, options, findings);
        long count = listed?.Count ?? spacing.WholeTraces, end = listed?[^1].End ?? spacing.Start + (count * spacing.First.Length);
        if (end < spacing.End)
        {
            findings.CutOff(count, end, source.Length, options.Salvage);
        }
        else if (header.Revision == 2 && header[Traces] > count)
        {
            findings.Warn($"the binary header promises {header[Traces]} traces, but the file holds {count}; it may be cut off.");
        }

        int samples = listed is null ? spacing.Samples : listed.Max(record => record.SampleBytes) / format.Size();
        List<TraceHeader> some = listed is null ? [.. spacing.SomeHeaders()] : [.. listed.Take(24).Select(record => spacing.HeaderAt(record.Offset)!)];
        ExplainCounts(header, spacing, listed, some, findings);
        bool wide = header.Revision == 2 && header[WideInterval] is > 1e-6 and < 1e12;
        Axis time = Sampling.Resolve(samples, wide ? header[WideInterval] : header[Interval], some, options, findings);
        byte[] before = source.Peek(0, (int)spacing.Start);
        header.Bytes.CopyTo(before, 0);
        header = header with
        {
            Bytes = before,
            Trailer = source.Peek(spacing.End, (int)(source.Length - spacing.End)),
            ExtraHeaders = spacing.ExtraHeaders,
            Varies = listed is not null,
            Sampling = time,
        };
        var layout = new TraceLayout(time) { Source = new(FileFormat.Segy, format, header.Order), Segy = header };
        var records = new TraceRecords(source, layout, count, listed?[0] ?? spacing.First) { Listed = listed, PairsSwapped = header.PairsSwapped };
        if (options.SampleFormat is null)
        {
            FloatLabel.Check(records, findings);
        }

        return records;
    }

    private static SegyFileHeader ReadHeader(ByteSource source, ReadOptions options, Findings findings)
    {
        byte[] bytes = source.Peek(0, Length);
        if (bytes.Length < Length)
        {
            throw source.Error($"the file has {bytes.Length} bytes, and SEG-Y's own headers take {Length}.");
        }

        SegyFileHeader big = new(bytes, ByteOrder.Big), little = new(bytes, ByteOrder.Little);
        if (options.ByteOrder is null && big[ByteOrderMark] == SwappedPairsMark)
        {
            findings.Explain("bytes swapped in pairs: by the mark at byte 3297");
            SwapPairs(bytes);
            return big with { PairsSwapped = true };
        }

        bool Fits(SegyFileHeader header) => FormatsThatFit(source, header, options).Any();
        SegyFileHeader[] both = [big, little];
        (SegyFileHeader chosen, string why) = options.ByteOrder is { } order ? (both[(int)order], "as --endian says")
            : Array.Find(both, header => FormatOf(header[FormatCode]) is not null) is { } coded
                ? (coded, coded[ByteOrderMark] == OrderMark ? "by the mark at byte 3297" : "the format code is valid only in that order")
            : (Array.Find(both, header => header[ByteOrderMark] == OrderMark) ?? Array.Find(both, Fits) ?? big, "the counts fit the file in that order");
        findings.Explain($"{chosen.Order.Name()}: {why}");
        return chosen;
    }

    private static (TraceSpacing, List<Record>?) Locate(ByteSource source, SegyFileHeader header, NumberFormat format, ReadOptions options, Findings findings)
    {
        TraceSpacing[] frames = [.. Frames(source, header, format.Size())], guesses = [.. Guesses(source, header, format.Size(), options)];
        if (Array.FindAll(guesses, guess => guess.FillsFile && guess.HeadersAgree()) is [_, ..] sound)
        {
            // A count that takes several traces for one also fits. It loses to a count that the headers it skips confirm.
            return (Array.Find(sound, guess => guess.SomeHeaders().Count(trace => trace[HeaderKeys.Ns] == guess.Samples) > 1) ?? sound[0], null);
        }

        (TraceSpacing Frame, List<Record> Records)[] walks = options.Samples is null ? [.. frames.Take(4).Select(frame => (frame, frame.Walk()))] : [];
        if (Array.Find(walks, walk => walk.Records is [.., var last] && last.End == walk.Frame.End) is { Frame: not null } varying)
        {
            return varying;
        }

        if (frames.Length > 0 && frames[0].Start == frames[0].End && guesses.Length > 0)
        {
            findings.Warn("the file holds no traces.");
            return (guesses[0], null);
        }

        TraceSpacing? cutOff = Array.Find(guesses, guess => guess.End == source.Length && guess.SomeHeaders().Count() > 1 && guess.HeadersAgree());
        if (cutOff is null && options.SampleFormat is null && FormatsThatFit(source, header, options).Any())
        {
            throw WrongFormat(source, header, options, "does not fit the length of the file");
        }

        if (cutOff is null && Array.Find(walks, walk => walk.Frame.IsCutOffWalk(walk.Records)) is { Frame: not null } cutWalk)
        {
            return cutWalk;
        }

        // Here the count words in the trace headers are junk, or the file is too short to have two.
        return (Array.Find(guesses, guess => guess.FillsFile) ?? cutOff ?? guesses.FirstOrDefault()
            ?? throw source.Error("neither the binary header nor the first trace header gives a possible sample count. Give it with --samples."), null);
    }

    /// <summary>The places where traces may start and end, and their numbers of headers.</summary>
    private static IEnumerable<TraceSpacing> Frames(ByteSource source, SegyFileHeader header, int sampleSize)
    {
        // Older files may hold junk in the later revisions' words, and newer ones may not admit to their revision.
        IEnumerable<double> Either(int since, double plain, params double[] declared) => header.Revision >= since ? [.. declared, plain] : [plain, .. declared];
        double afterText = Length + (SegyText.Length * (header[TextRecords] == -1 ? CountTextRecords(source) : header[TextRecords]));
        bool isText = afterText > Length && SegyText.IsText(source.Peek(Length, SegyText.Length));
        IEnumerable<double> afterAllText = Either(isText ? 0 : 1, Length, afterText);
        IEnumerable<double> starts = header.Revision == 2 ? afterAllText.Prepend(header[FirstTrace]) : afterAllText.Append(header[FirstTrace]);
        double[] extras = header[MinorRevision] == 0 ? [header[ExtraHeaders20], header[ExtraHeaders21]] : [header[ExtraHeaders21], header[ExtraHeaders20]];
        return
            from start in starts.Distinct()
            where start >= Length && start <= Math.Min(source.Length, Length + (SegyText.Length * MostRecords))
            from trailer in Either(2, 0, header[TrailerRecords] == -1 ? CountTrailerRecords(source) : header[TrailerRecords]).Distinct()
            where trailer is >= 0 and <= MostRecords && start + (trailer * SegyText.Length) <= source.Length
            from extra in Either(2, 0, [.. extras.Where(count => count > 0)]).Distinct()
            where extra <= MostExtraHeaders
            select new TraceSpacing(source, header.Order, (long)start,
                source.Length - ((long)trailer * SegyText.Length), (int)extra, sampleSize)
            { PairsSwapped = header.PairsSwapped };
    }

    private static IEnumerable<TraceSpacing> Guesses(ByteSource source, SegyFileHeader header, int sampleSize, ReadOptions options) =>
        from frame in Frames(source, header, sampleSize)
        let own = frame.HeaderAt(frame.Start)?[HeaderKeys.Ns] ?? 0
        let counts = options.Samples is { } given ? [given] : header.Revision == 2
            ? [header[WideSamples], header[Samples], own]
            : new[] { header[Samples], own, header[WideSamples] }
        from samples in counts.Distinct()
        where samples is >= 1 and <= TraceLayout.MostSamples
        select frame with { Samples = (int)samples };

    private static int CountTextRecords(ByteSource source)
    {
        for (int count = 1; count <= MostRecords && source.Peek(Length + ((count - 1L) * SegyText.Length), SegyText.Length) is { Length: SegyText.Length } record; count++)
        {
            if (SegyText.EndsExtendedText(record))
            {
                return count;
            }
        }

        return 0;
    }

    private static int CountTrailerRecords(ByteSource source)
    {
        int count = 0;
        while (count < MostRecords && source.Length - ((count + 1L) * SegyText.Length) is >= Length and long offset && SegyText.IsText(source.Peek(offset, SegyText.Length)))
        {
            count++;
        }

        return count;
    }

    private static IEnumerable<NumberFormat> FormatsThatFit(ByteSource source, SegyFileHeader header, ReadOptions options) =>
        Enum.GetValues<NumberFormat>().Where(format => format != NumberFormat.Float16).GroupBy(format => format.Size())
            .Where(size => Guesses(source, header, size.Key, options).Any(guess => guess.FillsFile && guess.HeadersAgree()))
            .SelectMany(size => size);

    private static SeismicDataException WrongFormat(ByteSource source, SegyFileHeader header, ReadOptions options, string problem)
    {
        string fitting = string.Join(", ", FormatsThatFit(source, header, options).Select(format => $"{(int)format} ({format.Name()})"));
        return source.Error($"the sample format code {header[FormatCode]} at byte 3225 {problem}. "
            + (fitting.Length > 0 ? $"Codes that fit: {fitting}; choose one with --sample-format." : "No code fits the length; give --sample-format and --samples."));
    }

    private static void ExplainCounts(SegyFileHeader header, TraceSpacing spacing, List<Record>? listed, List<TraceHeader> some, Findings findings)
    {
        if (spacing.Start > Length || spacing.ExtraHeaders > 0)
        {
            findings.Explain($"{spacing.Start - Length} bytes of extended text, {Spelling.Count(spacing.ExtraHeaders, "extra header")} on each trace: they fit the length of the file");
        }

        if (listed is not null)
        {
            spacing.WarnOfPadding(listed, findings);
            return;
        }

        double inFile = header[WideSamples] == spacing.Samples ? spacing.Samples : header[Samples], inTrace = some.Count > 0 ? some[0][HeaderKeys.Ns] : inFile;
        findings.Explain($"{spacing.Samples} samples a trace: that count fits the length of the file");
        if (inFile != spacing.Samples || (inTrace != spacing.Samples && spacing.Samples <= ushort.MaxValue))
        {
            findings.Warn($"the binary header gives {inFile} samples a trace and the trace headers {inTrace}; using {spacing.Samples}, which fits the file.");
        }
    }
}
