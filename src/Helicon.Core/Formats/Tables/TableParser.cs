using System.Globalization;
using System.Text.RegularExpressions;

namespace Helicon.Formats.Tables;

/// <summary>Turns the cells of a text table into columns of numbers or text.</summary>
internal static partial class TableParser
{
    private const double GslibMissing = 1e21;

    /// <summary>Also returns the separator, if every cell of a row is a column of numbers with a decimal point.</summary>
    public static (Table Table, char? PlainSeparator) Parse(TextFile file)
    {
        (string[]?, List<Row>, char)? gslib = Gslib(file);
        bool isGslib = gslib is not null;
        (string[]? headings, List<Row> rows, char separator) = gslib ?? TableShape.Find(file);
        int width = rows[0].Cells.Length;

        // A column is numeric if at least half of its cells are; any other cell in it is then an error and not a word.
        bool[] numeric =
            [.. Enumerable.Range(0, width).Select(column =>
                isGslib || rows.Sum(row => NumberText.IsMissing(row.Cells[column]) ? 0 : NumberText.IsNumber(row.Cells[column]) ? 1 : -1) >= 0)];
        char mark = file.Options.DecimalMark ?? DecimalMark(file, rows, numeric);
        bool IsSentinel(double value) => file.Options.Missing?.Contains(value) ?? (isGslib && Math.Abs(value) >= GslibMissing);
        List<TableColumn> columns = [];
        foreach (int column in Enumerable.Range(0, width).Where(column => headings?[column].Length > 0 || rows.Exists(row => row.Cells[column].Length > 0)))
        {
            Match heading = NameAndUnit().Match(Cells.Unprotect(headings?[column] ?? ""));
            string name = heading.Groups["name"].Length > 0 ? heading.Groups["name"].Value : $"column{column + 1}";
            double Value(Row row) => !numeric[column] || NumberText.IsMissing(row.Cells[column]) ? double.NaN
                : NumberText.Parse(row.Cells[column], mark) is { } value ? IsSentinel(value) ? double.NaN : value
                : throw file.Error(row.Line,
                    $"column {column + 1} ({name}) holds {Spelling.Quote(row.Cells[column])}, which is not a number{(NumberText.IsNumber(row.Cells[column]) ? $" with '{mark}' as the decimal mark" : "")}.");
            columns.Add(new(name, rows.ConvertAll(Value))
            {
                Unit = heading.Groups["unit"].Value,
                Text = numeric[column]
                ? null
                : rows.ConvertAll(row => Cells.Unprotect(row.Cells[column]))
            });
        }

        bool isPlain = !isGslib && mark == '.' && columns.Count == width && numeric.All(isNumeric => isNumeric);
        return (new(Table.WithDistinctNames(columns)) { Findings = file.Findings.Reasons, Warnings = file.Findings.Warnings }, isPlain ? separator : null);
    }

    /// <summary>A cell such as 0,5 or 1,234.5 reads only one way and settles the mark. One such as 1,234 reads both ways.</summary>
    private static char DecimalMark(TextFile file, List<Row> rows, bool[] numeric)
    {
        const int Decisive = 1000;
        (int points, int commas) = (0, 0);
        (int Line, string Cell)? doubtful = null;
        foreach (Row row in rows.TakeWhile(_ => Math.Abs(points - commas) < Decisive))
        {
            foreach (string cell in row.Cells.Where((cell, column) => numeric[column] && cell.AsSpan().ContainsAny('.', ',')))
            {
                (bool byPoint, bool byComma) = (NumberText.Parse(cell, '.') is not null, NumberText.Parse(cell, ',') is not null);
                points += byPoint && !byComma ? 1 : 0;
                commas += byComma && !byPoint ? 1 : 0;
                doubtful ??= byPoint && byComma && (cell.Contains(',', StringComparison.Ordinal) || file.Lines[row.Line].Contains(';', StringComparison.Ordinal))
                    ? (row.Line, cell)
                    : null;
            }
        }

        if (points + commas == 0 && doubtful is var (line, text))
        {
            throw file.Error(line,
                $"in {Spelling.Quote(text)} the mark may be decimal or may group thousands, and no other number tells which. Give --decimal point or --decimal comma.");
        }

        file.Findings.Explain($"decimal {(commas > points ? "comma" : "point")}: {(points + commas == 0 ? "no number says otherwise" : "some numbers can be read in no other way")}");
        return commas > points ? ',' : '.';
    }

    /// <summary>A title, the number of variables, their names one to a line, and then numbers in free format.</summary>
    private static (string[]?, List<Row>, char)? Gslib(TextFile file)
    {
        List<(int Index, string Item)> lines = [.. file.Lines.Index().Where(line => line.Index == 0 || !string.IsNullOrWhiteSpace(line.Item))];
        static bool StartsWithNumber(string line) => Cells.Split(line, ' ') is [string word, ..] && NumberText.IsNumber(word);
        if (file.Options.Separator is not null || lines.Count < 4 || Cells.Split(lines[1].Item, ' ') is not [string first, ..]
            || !int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int count) || count < 1 || count > lines.Count - 3
            || lines.GetRange(2, count).Exists(line => StartsWithNumber(line.Item) || NumberText.IsMissing(line.Item.Trim())) || !StartsWithNumber(lines[2 + count].Item))
        {
            return null;
        }

        file.Findings.Explain($"GSLIB: line 2 gives {Spelling.Count(count, "variable")}, and as many names follow");
        List<Row> rows = [];
        List<string> pending = [];
        foreach ((int line, string text) in lines.Skip(2 + count))
        {
            pending.AddRange(Cells.Split(text, ' '));
            if (pending.Count >= count || line == lines[^1].Index)
            {
                rows.AddRange(pending.Count % count == 0
                    ? pending.Chunk(count).Select(cells => new Row(line, cells))
                    : throw file.Error(line, $"the row ends with {Spelling.Count(pending.Count, "value")}, where line 2 promises {count}."));
                pending.Clear();
            }
        }

        return ([.. lines.GetRange(2, count).Select(line => line.Item.Trim())], rows, ' ');
    }

    [GeneratedRegex(@"^(?<name>.*?)\s?([(\[](?<unit>[^()\[\]]*)[)\]])?$", RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex NameAndUnit();
}
