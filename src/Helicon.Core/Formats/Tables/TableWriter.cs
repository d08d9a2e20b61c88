using System.Text;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Tables;

internal static class TableWriter
{
    /// <summary>What divides the columns in a file of this name; null if the name is not a table's.</summary>
    public static char? SeparatorFor(string path) => path == "-" ? ',' : Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".csv" => ',',
        ".tsv" => '\t',
        ".txt" or ".xyz" or ".gslib" => ' ',
        _ => null,
    };

    /// <summary>Returns the path, if a table can be written to it.</summary>
    public static string RequireName(string path) =>
        SeparatorFor(path) is not null ? path : throw new ArgumentException($"{path}: a table is written as .csv, .tsv, .txt, .xyz or .gslib.");

    public static void Write(Table table, string path)
    {
        char separator = SeparatorFor(RequireName(path))!.Value;
        bool isGslib = path.EndsWith(".gslib", StringComparison.OrdinalIgnoreCase);
        if (isGslib && table.Columns.FirstOrDefault(column => column.Text is not null) is { } text)
        {
            throw new SeismicDataException($"{path}: GSLIB holds only numbers, but the column {Spelling.Quote(text.Name)} is text. Write .csv.");
        }

        string[] headings = [.. table.Columns.Select(column => column.Unit.Length > 0 ? $"{column.Name} ({column.Unit})" : column.Name)];
        string missing = isGslib ? "-1e21" : separator == ' ' || headings.Length == 1 ? "NaN" : "";
        using var file = new OutputFile(path);
        void Line(string line) => file.Write(Encoding.UTF8.GetBytes(line + "\n"));
        Line(isGslib ? $"Written by Helicon\n{headings.Length}\n{string.Join('\n', headings.Select(Spelling.Printable))}"
            : string.Join(separator, headings.Select(Cells.Protect)));
        for (int row = 0; row < table.Rows; row++)
        {
            Line(string.Join(separator, table.Columns.Select(column =>
                column.Text is { } words ? Cells.Protect(words[row]) : double.IsNaN(column.Values[row]) ? missing : NumberText.Format(column.Values[row]))));
        }

        file.Commit();
    }
}
