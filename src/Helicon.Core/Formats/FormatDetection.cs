using Helicon.Data;
using Helicon.Formats.Esri;
using Helicon.Formats.Las;
using Helicon.Formats.Npy;
using Helicon.Formats.Rsf;
using Helicon.Formats.Seg2;
using Helicon.Formats.Segy;
using Helicon.Formats.Storage;
using Helicon.Formats.Su;
using Helicon.Formats.Tables;

namespace Helicon.Formats;

/// <summary>Tells a file's format from its content, and hands it to that format's parser.</summary>
internal static class FormatDetection
{
    public const int HeadBytes = 1 << 16;

    public static TraceRecords Open(ByteSource source, ReadOptions options, Findings findings)
    {
        if (source.Length == 0)
        {
            throw source.Error("the file is empty.");
        }

        (FileFormat format, string why) = options.Format is { } given ? (given, "as --format says") : Detect(source, options);
        findings.Explain($"{format.Name()}: {why}");
        return format switch
        {
            FileFormat.Segy => SegyParser.Open(source, options, findings),
            FileFormat.Su => SuParser.Open(source, options, findings),
            FileFormat.Npy => NpyParser.Open(source, options, findings),
            FileFormat.Rsf or FileFormat.Sep => RsfParser.Open(source, format, options, findings),
            FileFormat.Seg2 => Seg2Parser.Open(source, options, findings),
            FileFormat.Esri => EsriParser.Open(source, options, findings),
            FileFormat.Raw => OpenRaw(source, options, findings),
            _ => throw source.Error($"this is a {format.Name()} file, not traces. The commands info and convert read it."),
        };
    }

    /// <summary>The formats that announce themselves in their first bytes.</summary>
    public static (FileFormat, string)? BySignature(ReadOnlySpan<byte> head, string name) =>
        head.StartsWith(NpyHeader.Magic) ? (FileFormat.Npy, "it starts with NumPy's signature")
        : Seg2Parser.HasSignature(head) ? (FileFormat.Seg2, "it starts with SEG-2's block mark")
        : RsfHeader.Resembles(head) ? (FileFormats.OfPath(name) == FileFormat.Sep ? FileFormat.Sep : FileFormat.Rsf, "it starts with text that sets parameters")
        : null;

    /// <summary>The format of a file that holds a well log or a table; null for any other.</summary>
    public static FileFormat? TextFormat(string path, ReadOptions options)
    {
        FileFormat? format = options.Format;
        if (format is null && options.Shape is null && options.Samples is null && path != "-" && ByteSource.HasContent(path))
        {
            using var source = new ByteSource(ByteSource.OpenStream(path), path);
            format = ByText(source.Peek(0, HeadBytes), path);
        }
        else if (!Path.Exists(path))
        {
            // Taken for traces, an absent log would have its options refused before anyone said that it is absent.
            format ??= FileFormats.OfPath(path);
        }

        return format is FileFormat.Las or FileFormat.Table ? format : null;
    }

    private static FileFormat? ByText(byte[] head, string name) =>
        BySignature(head, name) is not null ? null
        : TextFile.Preview(head) is not { } text
            ? FileFormats.OfPath(name) is (FileFormat.Las or FileFormat.Table) and var named && head.AsSpan().Count((byte)0) <= 0.02 * head.Length ? named
            : null
        : LasParser.Resembles(text) ? FileFormat.Las
        : EsriParser.Resembles(text) ? FileFormat.Esri
        : FileFormats.OfPath(name) is FileFormat.Rsf or FileFormat.Sep or FileFormat.Segy ? null
        : FileFormats.OfPath(name) == FileFormat.Las ? FileFormat.Las : FileFormat.Table;

    private static (FileFormat, string) Detect(ByteSource source, ReadOptions options)
    {
        if (options.Shape is not null)
        {
            return (FileFormat.Raw, "--shape is given");
        }

        byte[] head = source.Peek(0, HeadBytes);
        if (BySignature(head, source.Name) is { } signed)
        {
            return signed;
        }

        if (options.Samples is null && ByText(head, source.Name) is { } textual)
        {
            return (textual, "it is text");
        }

        FileFormat? named = FileFormats.OfPath(source.Name);
        if (named == FileFormat.Raw && options.Samples is not null)
        {
            return (FileFormat.Raw, "its name says so, and --samples is given");
        }

        // Strong evidence first, because a few bytes of one format can pass for the other's.
        bool hasCode = SegyFileHeader.HasFormatCode(head), hasText = SegyText.IsText(head);
        int suEvidence = SuParser.Evidence(source, options);
        return hasCode && hasText ? (FileFormat.Segy, "it starts with 3200 bytes of text, and a sample format code follows")
            : hasCode && SegyParser.FitsExactly(source, options) ? (FileFormat.Segy, "it has a sample format code, and its traces fill the file")
            : suEvidence == SuParser.Certain ? (FileFormat.Su, "it starts with a trace header whose sample count fits the file")
            : hasText && head.AsSpan(3200).Contains((byte)0) ? (FileFormat.Segy, "it starts with 3200 bytes of text, and binary data follow")
            : suEvidence > 0 ? (FileFormat.Su, "it starts with a trace header whose sample count recurs")
            : hasCode && named != FileFormat.Raw ? (FileFormat.Segy, "it has a sample format code")
            : named is FileFormat.Segy or FileFormat.Su or FileFormat.Rsf or FileFormat.Sep ? (named.Value, "its name says so, though its content does not")
            : options.Samples is not null ? (FileFormat.Raw, "it has no header, and --samples is given")
            : throw source.Error("this is not SEG-Y, SU, SEG-2, NumPy, RSF or SEPlib. If it holds bare samples, give --samples or --shape.");
    }

    private static TraceRecords OpenRaw(ByteSource source, ReadOptions options, Findings findings)
    {
        IReadOnlyList<int> shape = options.Shape ?? (options.Samples is { } given ? [given] : []);
        if (shape.Count == 0 || shape.Any(length => length < 1))
        {
            throw new ArgumentException($"{source.Name}: a raw file needs --samples or --shape, with lengths of 1 or more.");
        }

        var stored = new StoredAs(FileFormat.Raw, options.SampleFormat ?? NumberFormat.Float32, options.ByteOrder ?? ByteOrder.Little);
        long traceBytes = (long)shape[^1] * stored.Samples.Size(), traces = (source.Length + traceBytes - 1) / traceBytes;
        IEnumerable<int> space = options.Shape is null ? [(int)Math.Min(traces, int.MaxValue)] : shape.SkipLast(1);
        var layout = new TraceLayout(new(shape[^1])) { Space = [.. space.Select(length => new Axis(length))], Source = stored };
        return TraceRecords.OfArray(source, 0, layout, options, findings);
    }
}
