using System.Text.RegularExpressions;

namespace Helicon.Formats.Tables;

/// <summary>A line that holds cells, and its place in the file, counted from 0.</summary>
internal readonly record struct Row(int Line, string[] Cells);

/// <summary>Finds what divides the columns of a table, and where its title, headings and rows are.</summary>
internal static partial class TableShape
{
    private const int SampledLines = 200, LongestCellInLines = 20;

    /// <summary>Returns the headings, which are null if there are none, the rows, and what divides their cells.</summary>
    public static (string[]? Headings, List<Row> Rows, char Separator) Find(TextFile file)
    {
        List<(int Line, string Text)> lines = [.. Records(file.Lines)];
        string[] content = [.. lines.Select(line => line.Text).Where(text => !IsComment(text))];
        string[] sample = content.Length <= SampledLines ? content : [.. content[..(SampledLines / 2)], .. content[^(SampledLines / 2)..]];
        (char separator, int width, double score) = (file.Options.Separator is { } given ? $"{given}" : "\t;|, ")
            .Select(candidate => Judge(sample, candidate)).MaxBy(verdict => verdict.Score);
        if (score <= 0)
        {
            throw file.Error("there are no rows of numbers.");
        }

        file.Findings.Explain($"{Spelling.Count(width, "column")} divided by {separator switch { ' ' => "white space", '\t' => "tabs", _ => $"'{separator}'" }}: "
            + (file.Options.Separator is null ? "that gives the most rows of numbers" : "as --separator says"));
        List<Row> rows = [.. lines.Select(line => new Row(line.Line, Split(line.Text, separator)))];
        int first = FirstRow(rows, lines, width);
        (int headingRow, string[]? headings) = Headings(rows, lines, first, separator, width);
        if (headings is null)
        {
            first = FirstWithoutHeadings(file, [.. Enumerable.Range(0, first).Where(i => !IsComment(lines[i].Text))], rows, width) ?? first;
        }

        // Among separated values, a line such as "#1,5,7" is a row if the first column holds names, and otherwise a row taken out.
        bool LooksLikeRow(int i) => separator != ' ' && rows[i].Cells.Length == width && rows[i].Cells.Skip(1).Any(NumberText.IsNumber);
        bool named = !NumberText.IsNumber(rows[first].Cells[0]) && !NumberText.IsMissing(rows[first].Cells[0]);
        int[] body = [.. Enumerable.Range(0, rows.Count).Skip(headings is null ? first : headingRow + 1)];
        if (!named && Array.FindAll(body, i => IsComment(lines[i].Text) && LooksLikeRow(i)) is [int commented, ..] all)
        {
            file.Findings.Warn($"skipped {Spelling.Count(all.Length, "row")} that a comment mark starts, the first on line {rows[commented].Line + 1}.");
        }

        List<Row> data = [.. body.Where(i => !IsComment(lines[i].Text) || (named && LooksLikeRow(i))).Select(i => rows[i])];

        // Spreadsheets write an empty row as bare separators, and people rule a line under the headings.
        data.RemoveAll(row => row.Cells.All(cell => !cell.AsSpan().ContainsAnyExcept('-', '=')));
        file.Findings.Explain($"{(headings is null ? "no headings" : "headings")}; the rows start on line {data[0].Line + 1}");
        if (separator == ',' && width == 2 && file.Options.Separator is null && headings is null
            && data.TrueForAll(row => row.Cells is [_, [_, ..] last] && last.All(char.IsAsciiDigit) && !row.Cells[0].Contains('.', StringComparison.Ordinal)))
        {
            file.Findings.Warn("each line is two whole numbers and a comma, read as two columns. If the comma is a decimal mark, give --separator space.");
        }

        for (int i = 0; i < data.Count; i++)
        {
            data[i] = data[i] with
            {
                Cells = Fitted(data[i].Cells, width)
                ?? throw file.Error(data[i].Line, $"this row has {Spelling.Count(data[i].Cells.Length, "cell")}, where the others have {width}.")
            };
        }

        return (headings, data, separator);
    }

    private static bool IsComment(string line) => line.AsSpan().TrimStart() is ['#' or '%' or '!', ..] or ['/', '/', ..] && !SpreadsheetError().IsMatch(line);

    private static string[] Split(string line, char separator) =>
        Cells.Split(line.Contains(" #", StringComparison.Ordinal) && separator == ' ' ? TrailingComment().Replace(line, "") : line, separator);

    /// <summary>The cells without empty ones beyond the width, or null if they do not fit it.</summary>
    private static string[]? Fitted(string[] cells, int width) =>
        cells.Length == width ? cells : cells.Length > width && cells[width..].All(cell => cell.Length == 0) ? cells[..width] : null;

    /// <summary>The lines that are not blank, with those joined that a quoted cell runs across.</summary>
    private static IEnumerable<(int, string)> Records(string[] lines)
    {
        for (int line = 0; line < lines.Length; line++)
        {
            int last = line;
            if (lines[line].AsSpan().Count('"') % 2 == 1 && OpenQuote().IsMatch(lines[line]))
            {
                last = Math.Max(line, Array.FindIndex(lines, line + 1, Math.Min(LongestCellInLines, lines.Length - line - 1), text => text.AsSpan().Count('"') % 2 == 1));
            }

            if (!string.IsNullOrWhiteSpace(lines[line]))
            {
                yield return (line, last == line ? lines[line] : string.Join('\n', lines[line..(last + 1)]));
            }

            line = last;
        }
    }

    /// <summary>
    /// Scores a separator by the share of the text that it puts in numbers, in rows of the commonest width. A line of
    /// as many headings above them counts strongly, and ties go to the first separator tried.
    /// </summary>
    private static (char Separator, int Width, double Score) Judge(string[] sample, char separator)
    {
        string[][] rows = [.. sample.Select(line => Split(line, separator))], numeric = [.. rows.Where(cells => cells.Any(NumberText.IsNumber))];
        if (numeric.Length == 0)
        {
            return (separator, 0, 0);
        }

        int width = numeric.CountBy(cells => cells.Length).MaxBy(count => (count.Value, count.Key)).Key,
            first = Array.IndexOf(rows, numeric.First(cells => cells.Length == width));
        double digits = numeric.Where(cells => cells.Length == width).Sum(cells => cells.Where(NumberText.IsNumber).Sum(cell => cell.Count(char.IsAsciiDigit)));
        bool headed = first > 0 && Fitted(rows[first - 1], width) is not null;

        // A separator that never occurs makes one column, which only white space may claim.
        return (separator, width, width == 1 && separator != ' ' ? 0.1 : digits * (!headed ? 1 : width > 1 ? 1.5 : 1.01));
    }

    /// <summary>The first row with numbers in as many columns as is usual.</summary>
    private static int FirstRow(List<Row> rows, List<(int Line, string Text)> lines, int width)
    {
        int[] full =
            [.. Enumerable.Range(0, rows.Count)
                .Where(i => !IsComment(lines[i].Text) && Fitted(rows[i].Cells, width) is not null && rows[i].Cells.Any(NumberText.IsNumber)).Take(SampledLines)];
        int Words(int i) => rows[i].Cells.Count(cell => !NumberText.IsNumber(cell) && !NumberText.IsMissing(cell));
        int usual = full.Select(Words).Order().ElementAt((full.Length - 1) / 2);
        return full.First(i => Words(i) <= usual);
    }

    /// <summary>With no headings to mark the start, a line above that is mostly numbers is a damaged row and not a title.</summary>
    private static int? FirstWithoutHeadings(TextFile file, int[] above, List<Row> rows, int width)
    {
        foreach (int i in above)
        {
            string[] cells = rows[i].Cells;
            int numbers = cells.Count(NumberText.IsNumber);
            if (numbers >= Math.Max(2, width - 1) || (numbers * 2 >= cells.Length && cells is [[>= '0' and <= '9' or '.' or '-' or '+' or '#', ..], ..]))
            {
                return i;
            }

            if (numbers > 0)
            {
                file.Findings.Warn($"line {rows[i].Line + 1} is taken for a title, and skipped.");
            }
        }

        return null;
    }

    /// <summary>The last line above the rows that has a word for each column; it may be a comment, or have a line of units below it.</summary>
    private static (int Row, string[]? Headings) Headings(List<Row> rows, List<(int Line, string Text)> lines, int first, char separator, int width)
    {
        string[]? Words(int i)
        {
            string text = IsComment(lines[i].Text) ? lines[i].Text.TrimStart().TrimStart('#', '%', '!', '/') : lines[i].Text;
            string[] cells = separator == ' ' ? [.. Cells.Split(BracketedUnit().Replace(text, "$1"), ' ')] : Cells.Split(text, separator);
            cells = cells.Length == width - 1 && rows[first].Cells[^1].Length == 0 ? [.. cells, ""] : cells;
            return Fitted(cells, width) is { } fitted && !fitted.Any(NumberText.IsNumber) && fitted.Count(cell => cell.Any(char.IsLetter)) * 2 >= width
                && !fitted.Where((cell, column) => column > 0 && cell.Length == 0 && rows[first].Cells[column].Length > 0).Any()
                && !fitted.All(NumberText.IsMissing) ? fitted : null;
        }

        int[] above = [.. Enumerable.Range(0, first).Reverse().Where(i => Words(i) is not null).OrderBy(i => IsComment(lines[i].Text))];
        if (above.Length == 0)
        {
            return (-1, null);
        }

        string[] last = Words(above[0])!;
        return above.Length > 1 && above[1] == above[0] - 1 && last.All(cell => UnitCell().IsMatch(cell))
            ? (above[0], [.. Words(above[1])!.Zip(last, (name, unit) => unit.Length == 0 ? name : $"{name} ({unit.Trim('(', ')', '[', ']')})")])
            : (above[0], last);
    }

    [GeneratedRegex(@"^\s*#([A-Z/0]+[!?]|N/A)")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"\s#(?![A-Z/0]+[!?]|N/A).*")]
    private static partial Regex TrailingComment();

    [GeneratedRegex(@"(^|[,;|\t])""")]
    private static partial Regex OpenQuote();

    [GeneratedRegex(@"(?<=\w) ([(\[])")]
    private static partial Regex BracketedUnit();

    [GeneratedRegex(@"^([(\[].*[)\]]|(m|km|ft|s|ms|us|deg|Hz|g|kg)(/\w+)?|-|)$")]
    private static partial Regex UnitCell();
}
