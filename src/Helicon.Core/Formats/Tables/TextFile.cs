using System.Text;
using System.Text.Unicode;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Tables;

/// <summary>The lines of a text file, whatever its encoding and line ends.</summary>
internal sealed record TextFile(string Name, string[] Lines, TextOptions Options, Findings Findings)
{
    public const int MostBytes = 1_000_000_000;

    public static TextFile Read(string path, TextOptions options)
    {
        (string name, ArraySegment<byte> bytes) = Load(path);
        return Of(name, bytes, options);
    }

    /// <summary>What messages call a file, and its content.</summary>
    public static (string Name, ArraySegment<byte> Bytes) Load(string path)
    {
        string name = path == "-" ? "standard input" : path;
        using Stream stream = path == "-" ? Console.OpenStandardInput() : ByteSource.OpenStream(path);
        using var bytes = new MemoryStream(stream.CanSeek && stream.Length <= MostBytes ? (int)stream.Length : 0);
        byte[] block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            if ((stream.CanSeek ? stream.Length : bytes.Length + count) > MostBytes)
            {
                throw new SeismicDataException($"{name}: a table or a well log may be up to 1 GB.");
            }

            bytes.Write(block, 0, count);
        }

        return (name, new(bytes.GetBuffer(), 0, (int)bytes.Length));
    }

    public static TextFile Of(string name, ReadOnlySpan<byte> bytes, TextOptions options)
    {
        var findings = new Findings(name);
        string text = Decode(bytes, options, findings).TrimEnd('\x1A', '\0', '\r', '\n', ' ');
        var file = new TextFile(name, text.ReplaceLineEndings("\n").Split('\n'), options, findings);
        return Array.FindIndex(file.Lines, line => line.Contains('\0', StringComparison.Ordinal)) is >= 0 and int binary
            ? throw file.Error(binary, "there is a NUL byte, so the file is damaged or is not text.")
            : file;
    }

    /// <summary>The start of a file as text, or null if it holds binary data.</summary>
    public static string? Preview(ReadOnlySpan<byte> head)
    {
        string text = Decode(head, new(), new("")).TrimEnd('\0');
        int controls = text.Count(letter => letter < ' ' && letter is not ('\t' or '\n' or '\r' or '\f' or '\x1A'));
        return controls == 0 && text.Any(char.IsAsciiDigit) && text.Count(char.IsAscii) > 0.5 * text.Length ? text : null;
    }

    /// <param name="line">Counted from 0.</param>
    /// <param name="problem">What is wrong there.</param>
    public SeismicDataException Error(int line, string problem) => new($"{Name}, line {line + 1}: {problem}");

    public SeismicDataException Error(string problem) => new($"{Name}: {problem}");

    private static string Decode(ReadOnlySpan<byte> bytes, TextOptions options, Findings findings)
    {
        Encoding[] marked = [Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        (Encoding? encoding, string why) = (options.Encoding is { } name ? Named(name) : null, "as --encoding says");
        foreach (Encoding candidate in marked)
        {
            if (encoding is null && bytes.StartsWith(candidate.Preamble))
            {
                (encoding, why) = (candidate, "by its byte-order mark");
            }
        }

        if (encoding is null)
        {
            // Digits and Latin letters in UTF-16 have a zero in every other byte.
            int[] zeros = new int[2];
            for (int i = 0; i < Math.Min(bytes.Length, 1000); i++)
            {
                zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
            }

            (encoding, why) = zeros.Max() > 0.3 * Math.Min(bytes.Length, 1000)
                ? (zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode, "every other byte is zero")
                : Utf8.IsValid(bytes) ? (Encoding.UTF8, "all its bytes are valid in that encoding")
                : (Named("windows-1252"), "it is not valid UTF-8");
            if (encoding.IsSingleByte)
            {
                findings.Warn("the text is not UTF-8, and is read as Windows-1252. Numbers are not affected; if names look wrong, give --encoding.");
            }
        }

        findings.Explain($"{encoding.WebName}: {why}");
        return encoding.GetString(bytes).Replace("\uFEFF", "", StringComparison.Ordinal);
    }

    private static Encoding Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception problem) when (problem is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException($"{Spelling.Quote(name)} is not the name of an encoding, such as utf-8 or windows-1251.", problem);
        }
    }
}
