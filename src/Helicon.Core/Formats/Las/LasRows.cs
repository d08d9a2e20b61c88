using System.Text.RegularExpressions;
using Helicon.Formats.Tables;

namespace Helicon.Formats.Las;

/// <summary>Divides the data section into one row of cells for each step.</summary>
internal sealed partial class LasRows(TextFile file, int curves, char separator)
{
    // The last line that had a cell for each curve.
    private string? _model;

    public List<Row> Read(List<(int Line, string Text)> lines, bool wrapped)
    {
        List<Row> rows = [];
        List<string> pending = [];
        int start = 0;
        foreach ((int line, string text) in lines)
        {
            start = pending.Count == 0 ? line : start;
            pending.AddRange(wrapped ? Unfused(Cells.Split(text, separator)) : Split(text, line));
            if (pending.Count >= curves || !wrapped || line == lines[^1].Line)
            {
                rows.Add(pending.Count == curves
                    ? new(start, [.. pending])
                    : throw file.Error(start,
                        $"this step has {Spelling.Count(pending.Count, "value")}, but the curve section lists {curves}.{(line == lines[^1].Line ? " The file may be cut off." : "")}"));
                pending.Clear();
            }
        }

        return rows;
    }

    /// <summary>A minus sign straight after a digit starts a new number.</summary>
    private static string[] Unfused(string[] cells) =>
        [.. cells.SelectMany(cell => cell.LastIndexOf('-') > 0 && FusedMinus().Split(cell) is var parts
            && parts.All(NumberText.IsNumber) && cell.AsSpan().ContainsAny('.', ',') ? parts : [cell])];

    [GeneratedRegex("(?<=[0-9])(?=-[0-9.])")]
    private static partial Regex FusedMinus();

    [GeneratedRegex(@"\S+")]
    private static partial Regex Word();

    private string[] Split(string text, int line)
    {
        string[] cells = Cells.Split(text, separator);
        if (cells.Length == curves)
        {
            _model = text;
            return cells;
        }

        // Logs that have been through a spreadsheet have other separators without saying so.
        string[][] readings = [Unfused(cells), ByColumns(text), .. "\t;, ".Select(other => Cells.Split(text, other)),
            .. "\t;,".Select(other => Cells.Split(text.TrimEnd(other), other))];
        if (Array.Find(readings, reading => reading.Length == curves) is { } fitting)
        {
            return fitting;
        }

        string[] blanked =
            [.. Unfused(cells).SelectMany(cell =>
                cell.AsSpan().Count('.') == 2 && cell.All(letter => char.IsAsciiDigit(letter) || letter is '.' or '-') ? ["", ""] : new[] { cell })];
        if (blanked.Length == curves && file.Findings.IsFirst("fused"))
        {
            file.Findings.Warn($"on line {line + 1}, two numbers run together and cannot be told apart; such pairs are read as null.");
        }

        return blanked;
    }

    /// <summary>Numbers too wide for their columns touch, but they still end where those of the last whole line did.</summary>
    private string[] ByColumns(string text)
    {
        int[] ends = _model is null ? [] : [0, .. Word().Matches(_model).Select(word => word.Index + word.Length)];
        string[] cells = ends.Length > 1 && ends[^1] == text.Length ? [.. ends.Zip(ends.Skip(1), (from, to) => text[from..to].Trim())] : [];
        return cells.All(cell => NumberText.IsNumber(cell) && !cell.Contains(' ', StringComparison.Ordinal)) ? cells : [];
    }
}
