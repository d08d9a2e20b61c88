using System.Globalization;
using Helicon.Data;
using Helicon.Formats.Segy;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Su;

/// <summary>Finds the traces of a Seismic Unix file, which has no file header and no mark of its byte order.</summary>
internal static class SuParser
{
    public const int Certain = 2;
    public static readonly HeaderKey D1 = new("d1", 181, NumberFormat.Float32), F1 = new("f1", 185, NumberFormat.Float32);

    /// <summary>How much the file looks like SU: 0 not at all, 1 like a file cut off, <see cref="Certain"/> like a whole one.</summary>
    public static int Evidence(ByteSource source, ReadOptions options) => Guesses(source, options).Select(Evidence).DefaultIfEmpty().Max();

    public static TraceRecords Open(ByteSource source, ReadOptions options, Findings findings)
    {
        TraceSpacing spacing = Guesses(source, options).MaxBy(guess => (Evidence(guess), Plausibility(source.Peek(0, FormatDetection.HeadBytes), guess.Order)))
            ?? throw source.Error(source.Length < TraceHeader.StandardLength
                ? "the file is shorter than one trace header."
                : "the first trace header gives no sample count. Give it with --samples.");
        findings.Explain($"{spacing.Order.Name()}: {(options.ByteOrder is null ? "the sample count and the values make most sense in that order" : "as --endian says")}");
        List<Record>? listed = spacing.HeadersAgree() ? null : spacing.Walk();
        long count = listed?.Count ?? spacing.WholeTraces, end = listed is [.., var last] ? last.End : count * spacing.First.Length;
        if (end < source.Length)
        {
            findings.CutOff(count, end, source.Length, options.Salvage);
        }

        if (listed is not null)
        {
            spacing.WarnOfPadding(listed, findings);
        }

        IEnumerable<TraceHeader> some = listed?.Take(24).Select(record => spacing.HeaderAt(record.Offset)!) ?? spacing.SomeHeaders();
        TraceLayout layout =
            Describe(listed?.Max(record => record.SampleBytes) / 4 ?? spacing.Samples, [.. some.Select(header => header.Bytes)], spacing.Order, options, findings);
        return new(source, layout, count, spacing.First) { Listed = listed };
    }

    public static TraceLayout Describe(int samples, byte[][] headerBytes, ByteOrder order, ReadOptions options, Findings findings)
    {
        TraceHeader[] headers = [.. headerBytes.Select(bytes => new TraceHeader(bytes, order, HeaderDialect.Su))];
        Axis time;
        if (headers[0][HeaderKeys.Dt] == 0 && headers[0][D1] is > 1e-12 and < 1e12 && double.IsFinite(headers[0][F1]))
        {
            // Going through text drops the digits that single precision invents.
            static double Tidy(double value) => double.Parse(((float)value).ToString("R", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            time = new(samples, Tidy(headers[0][D1]), Tidy(headers[0][F1]));
            findings.Explain($"interval {time.Step}: from d1, since dt is 0");
        }
        else
        {
            time = Sampling.Resolve(samples, 0, headers, options, findings);
        }

        return new(time) { Source = new(FileFormat.Su, NumberFormat.Float32, order) };
    }

    /// <summary>
    /// Breaks ties between byte orders, as for a count of 257: in the wrong order, small header numbers become huge
    /// and samples take exponents at random.
    /// </summary>
    public static int Plausibility(ReadOnlySpan<byte> head, ByteOrder order)
    {
        var header = new TraceHeader([.. head[..TraceHeader.StandardLength]], order, HeaderDialect.Su);
        int score = HeaderKeys.All.Take(12).Count(key => Math.Abs(header[key]) < (key.Format == NumberFormat.Int16 ? 256 : 65536));
        score += header[HeaderKeys.Dt] % 50 == 0 ? 1 : 0;
        for (int at = TraceHeader.StandardLength; at + 4 <= Math.Min(head.Length, TraceHeader.StandardLength + 1000); at += 4)
        {
            score += Math.Abs(NumberCodec.Read(head[at..], NumberFormat.Float32, order)) is 0 or (> 1e-20 and < 1e20) ? 1 : 0;
        }

        return score;
    }

    private static IEnumerable<TraceSpacing> Guesses(ByteSource source, ReadOptions options) =>
        from order in Enum.GetValues<ByteOrder>()
        where order == (options.ByteOrder ?? order)
        let frame = new TraceSpacing(source, order, 0, source.Length, 0, sizeof(float))
        let samples = frame.HeaderAt(0) is not { } first ? 0 : first[HeaderKeys.Ns] > 0 ? (int)first[HeaderKeys.Ns] : Math.Min(options.Samples ?? 0, ushort.MaxValue)
        where samples > 0
        select frame with { Samples = samples };

    private static int Evidence(TraceSpacing guess)
    {
        if (guess.HeadersAgree() && guess.SomeHeaders().Any(header => header[HeaderKeys.Ns] == guess.Samples))
        {
            return guess.FillsFile ? Certain : guess.SomeHeaders().Count(header => header[HeaderKeys.Ns] == guess.Samples) > 1 ? 1 : 0;
        }

        List<Record> records = guess.Walk();
        return records is [.., var last] && last.End == guess.End ? Certain : guess.IsCutOffWalk(records) ? 1 : 0;
    }
}
