using System.Text;
using System.Text.RegularExpressions;

namespace Helicon.Formats.Segy;

/// <summary>The 3200-byte text records of SEG-Y, which are EBCDIC or ASCII with nothing to say which.</summary>
internal static partial class SegyText
{
    public const int Length = 3200;
    private const int Columns = 80;

    private static Encoding Ebcdic => CodePagesEncodingProvider.Instance.GetEncoding(37)!;

    /// <summary>Whether the first record is mostly blanks, letters and digits, in either encoding.</summary>
    public static bool IsText(ReadOnlySpan<byte> head) => head.Length >= Length && Math.Max(Count(head, ebcdic: true), Count(head, ebcdic: false)) > 0.6 * Length;

    /// <summary>All 3200 bytes have a say, since real headers start with NULs, blanks or anything else.</summary>
    public static bool IsEbcdic(ReadOnlySpan<byte> record) => Count(record, ebcdic: true) > Count(record, ebcdic: false);

    /// <summary>Decodes a record, with a blank for each control character.</summary>
    public static string Decode(ReadOnlySpan<byte> record) => Spelling.Printable((IsEbcdic(record) ? Ebcdic : Encoding.Latin1).GetString(record[..Length]));

    public static IEnumerable<string> Lines(ReadOnlySpan<byte> record) => Decode(record).Chunk(Columns).Select(line => new string(line).TrimEnd());

    public static bool EndsExtendedText(ReadOnlySpan<byte> record) =>
        Decode(record).Replace(" ", "", StringComparison.Ordinal).Contains("((SEG:EndText))", StringComparison.OrdinalIgnoreCase);

    public static byte[] Create(int revision)
    {
        string Line(int number) => number switch
        {
            1 => "WRITTEN BY HELICON",
            2 => "INLINE AT BYTE 189, CROSSLINE AT 193, CDP X AT 181, CDP Y AT 185",
            39 => revision < 2 ? "SEG Y REV1" : "SEG-Y_REV2.0",
            40 => "END TEXTUAL HEADER",
            _ => "",
        };
        return Ebcdic.GetBytes(string.Concat(Enumerable.Range(1, Length / Columns).Select(number => $"C{number,2} {Line(number)}".PadRight(Columns))));
    }

    public static bool HasRoom(ReadOnlySpan<byte> record, IReadOnlyList<string> lines) => Cards(lines).Count() <= Blank(record).Length;

    /// <summary>Writes lines into the longest run of blank cards, as far as they fit. No text that is there is changed.</summary>
    public static void Append(Span<byte> record, IReadOnlyList<string> lines)
    {
        (int[] blank, Encoding encoding) = (lines.Count > 0 ? Blank(record) : [], IsEbcdic(record) ? Ebcdic : Encoding.ASCII);
        IEnumerable<string> cards = HasRoom(record, lines) ? Cards(lines) : Cards(lines).Take(blank.Length - 1).Append("The full list of steps is in this file's .history");
        foreach ((int card, string text) in blank.Zip(cards))
        {
            encoding.GetBytes($"C{card + 1,2} {text}".PadRight(Columns), record.Slice(card * Columns, Columns));
        }
    }

    /// <summary>Brackets are kept apart, since other programs take "((" for the start of a stanza.</summary>
    private static IEnumerable<string> Cards(IEnumerable<string> lines) => lines.SelectMany(line =>
        string.Concat(line.Replace("((", "( (", StringComparison.Ordinal).Select(letter => letter is >= ' ' and < '\x7F' ? letter : '?'))
            .Chunk(Columns - 6).Select((part, index) => $"{(index > 0 ? "  " : "")}{new string(part)}"));

    private static int[] Blank(ReadOnlySpan<byte> record)
    {
        bool[] free = [.. Lines(record).Select(line => BlankCard().IsMatch(line))];
        return Enumerable.Range(0, free.Length).Select(first => Enumerable.Range(first, free.Skip(first).TakeWhile(isFree => isFree).Count()).ToArray()).MaxBy(run => run.Length)!;
    }

    [GeneratedRegex(@"^\s*([Cc]\s*[0-9]{0,2})?$")]
    private static partial Regex BlankCard();

    private static int Count(ReadOnlySpan<byte> record, bool ebcdic)
    {
        int count = 0;
        foreach (byte code in record[..Length])
        {
            bool plain = ebcdic
                ? code is 0x40 or 0x4B or 0x5C or 0x60 or 0x7A or 0x7E || (code >= 0x81 && (code & 0xF) <= 9 && code >> 4 != 0xB)
                : code is >= 0x20 and < 0x7F and not 0x40;
            count += plain ? 1 : 0;
        }

        return count;
    }
}
