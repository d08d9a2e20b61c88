using Helicon.Formats.Tables;

namespace Helicon.Formats.Las;

/// <summary>Turns the cells of a log into curves, with NaN for its null values.</summary>
internal sealed class LasValues(TextFile file, string nullText)
{
    private readonly double? _null = Number(nullText);
    private readonly IReadOnlyList<double> _otherNulls = file.Options.Missing ?? [-999, -999.25, -9999, -9999.25];
    private readonly SortedSet<double> _undeclared = [];

    public TableColumn Column(LogItem curve, int column, List<Row> rows)
    {
        // LAS 3.0 puts a format such as {S}, for text, after the description.
        string description = curve.Description.Split('{', '|')[0].Trim();
        bool isText = column > 0 && (curve.Description.Contains("{S", StringComparison.OrdinalIgnoreCase)
            || rows.Sum(row => IsNullWord(row.Cells[column]) ? 0 : Number(row.Cells[column]) is null ? -1 : 1) < 0);
        double Value(Row row)
        {
            string cell = row.Cells[column];
            if (isText || (column > 0 && IsNullWord(cell)))
            {
                return double.NaN;
            }

            // The index is never null: a depth of -999.25 is a depth.
            double value = Number(cell) ?? throw file.Error(row.Line, $"column {column + 1} ({curve.Mnemonic}) holds {Spelling.Quote(cell)}, which is not a number.");
            if (column > 0 && value != _null && _otherNulls.Contains(value))
            {
                _undeclared.Add(value);
            }

            return column > 0 && (value == _null || _otherNulls.Contains(value)) ? double.NaN : value;
        }

        return new(curve.Mnemonic, rows.ConvertAll(Value)) { Unit = curve.Unit, Description = description, Text = isText ? rows.ConvertAll(row => row.Cells[column]) : null };
    }

    public void Warn()
    {
        if (_undeclared.Count > 0 && file.Options.Missing is null)
        {
            file.Findings.Warn($"{string.Join(" and ", _undeclared)} is read as null, though NULL is {(nullText.Length > 0 ? Spelling.Quote(nullText) : "not given")}. Use --missing none to keep it.");
        }
    }

    /// <summary>Logs never group thousands, so a comma is a decimal mark, even beside numbers that have a point.</summary>
    private static double? Number(string cell) => NumberText.Parse(cell.Replace(',', '.'), '.');

    // Fortran fills a field with asterisks when the number is too wide for it.
    private bool IsNullWord(string cell) =>
        NumberText.IsMissing(cell) || (_null is null && cell.Equals(nullText, StringComparison.OrdinalIgnoreCase)) || !cell.AsSpan().ContainsAnyExcept('*');
}
