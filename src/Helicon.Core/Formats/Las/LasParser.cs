using System.Text.RegularExpressions;
using Helicon.Formats.Tables;

namespace Helicon.Formats.Las;

/// <summary>Reads the sections of a LAS file.</summary>
internal static partial class LasParser
{
    public static bool Resembles(string text) => SectionStart().IsMatch(text.ReplaceLineEndings("\n"));

    public static WellLog Parse(TextFile file)
    {
        Dictionary<char, List<(int Line, string Text)>> sections = Sections(file);
        List<LogItem> Items(char section, bool valueLast = false) =>
            [.. sections[section].Select(line => Item(line.Text, valueLast, section == 'C') ?? Skipped(file, line.Line, section)).OfType<LogItem>()];
        List<LogItem> version = Items('V');
        string? Setting(string mnemonic) => version.Find(item => item.Mnemonic == mnemonic)?.Value.ToUpperInvariant();
        List<LogItem> well = Items('W', valueLast: Setting("VERS")?.StartsWith('1') == true), curves = Items('C');
        if (curves.Count == 0 || sections['A'].Count == 0)
        {
            throw file.Error(curves.Count == 0 ? "there is no curve section (~C), so this is not a whole LAS file." : "there are no log data (~A).");
        }

        bool wrapped = Setting("WRAP")?.StartsWith('Y') == true;
        file.Findings.Explain($"LAS {Setting("VERS") ?? "of no stated version"}, {(wrapped ? "wrapped" : "one line to a step")}: from its version section");
        char separator = Setting("DLM") switch { "COMMA" => ',', "TAB" => '\t', _ => ' ' };
        List<Row> rows = new LasRows(file, curves.Count, separator).Read(sections['A'], wrapped);
        var values = new LasValues(file, well.Find(item => item.Mnemonic == "NULL")?.Value ?? "");
        TableColumn[] columns = [.. Table.WithDistinctNames(curves.Select((curve, column) => values.Column(curve, column, rows)))];
        values.Warn();
        return new(new(columns) { Findings = file.Findings.Reasons, Warnings = file.Findings.Warnings })
        {
            Well = well,
            Parameters = Items('P'),
            Other = [.. sections['O'].Select(line => line.Text)],
            ApiCodes = columns.Zip(curves).ToDictionary(pair => pair.First.Name, pair => pair.Second.Value),
        };
    }

    /// <summary>The lines of each section, by its LAS 2.0 letter.</summary>
    private static Dictionary<char, List<(int, string)>> Sections(TextFile file)
    {
        Dictionary<char, List<(int, string)>> sections = "VWCPOA".ToDictionary(letter => letter, _ => new List<(int, string)>());
        List<(int, string)>? current = null;
        List<string> unread = [];
        foreach ((int line, string text) in file.Lines.Index())
        {
            string trimmed = text.Trim();
            if (trimmed.StartsWith('~'))
            {
                string title = trimmed[1..].TrimStart().Split(' ', '\t', '|', '[')[0].ToUpperInvariant();
                char letter = title switch
                {
                    "LOG_DEFINITION" => 'C',
                    "LOG_PARAMETER" => 'P',
                    "LOG_DATA" or "LOG" => 'A',
                    _ when title.Length == 0 || ThirdVersionSection().IsMatch(title) => ' ',
                    _ => title[0],
                };

                // A second run of log data has curves of its own.
                current = letter is 'C' or 'A' && sections[letter].Count > 0 ? null : sections.GetValueOrDefault(letter);
                unread.AddRange(current is null ? [Spelling.Quote(trimmed.Split('|')[0].Trim())] : []);
            }
            else if (trimmed.Length > 0 && trimmed[0] != '#')
            {
                current?.Add((line, text.TrimEnd(' ')));
            }
        }

        if (unread.Count > 0)
        {
            file.Findings.Warn($"only the first run of log data is read, and not {string.Join(", ", unread.Take(12))}{(unread.Count > 12 ? " and others" : "")}.");
        }

        return sections;
    }

    /// <summary>Splits "MNEM.UNIT VALUE : DESCRIPTION".</summary>
    /// <param name="line">The line.</param>
    /// <param name="valueLast">Whether the value follows the colon, as it mostly does in the well section of LAS 1.2.</param>
    /// <param name="isCurve">Whether a bare name will do.</param>
    private static LogItem? Item(string line, bool valueLast, bool isCurve)
    {
        Match match = HeaderLine().Match(line);
        if (!match.Success || (!match.Groups["dot"].Success && !isCurve && !line.Contains(':', StringComparison.Ordinal)))
        {
            return null;
        }

        string mnemonic = match.Groups["name"].Value.Trim().ToUpperInvariant(), rest = match.Groups["rest"].Value;
        valueLast = (valueLast && mnemonic is not ("STRT" or "STOP" or "STEP" or "NULL")) || (!match.Groups["dot"].Success && !isCurve);

        // The colons inside a time of day divide nothing.
        int[] colons = [.. Divider().Matches(rest).Select(colon => colon.Index)];
        int cut = colons.Length == 0 ? rest.Length : valueLast || isCurve ? colons[0] : colons[^1];
        (string before, string after) = (rest[..cut].Trim(), rest[Math.Min(cut + 1, rest.Length)..].Trim());
        return new(mnemonic, match.Groups["unit"].Value, valueLast ? after : before, valueLast ? before : after);
    }

    private static LogItem? Skipped(TextFile file, int line, char section)
    {
        if (section == 'C')
        {
            throw file.Error(line, "this is not a curve's line, which reads NAME.UNIT : DESCRIPTION.");
        }

        if (file.Findings.IsFirst("header line"))
        {
            file.Findings.Warn($"line {line + 1} is not a header line, and is skipped with any others like it.");
        }

        return null;
    }

    [GeneratedRegex(@"^[ \t]*~[ \t]*[VWC]", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex SectionStart();

    [GeneratedRegex("_(DATA|DEFINITION|PARAMETERS?)$")]
    private static partial Regex ThirdVersionSection();

    [GeneratedRegex(@"^(?>\s*)(?<name>(?>[^.:]+))((?<dot>\.)(?<unit>[^\s:]*))?(?<rest>.*)$", RegexOptions.ExplicitCapture)]
    private static partial Regex HeaderLine();

    [GeneratedRegex(@"(?<![0-9]):|:(?![0-5][0-9]([^0-9]|$))", RegexOptions.ExplicitCapture)]
    private static partial Regex Divider();
}
