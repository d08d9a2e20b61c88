using Helicon.Formats.Tables;

namespace Helicon.Flows;

/// <summary>Checks on the columns of tables that users write or edit.</summary>
internal static class TableColumns
{
    public static TableColumn? Optional(this Table table, string name) => table.Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public static void RequireNumbers(IEnumerable<TableColumn> columns)
    {
        foreach (TableColumn column in columns)
        {
            int row = column.Values.Count == 0 ? 0 : column.Values.Index().Where(entry => !double.IsFinite(entry.Item)).Select(entry => entry.Index).FirstOrDefault(-1);
            _ = row < 0 ? 0 : throw new SeismicDataException($"The column {Spelling.Quote(column.Name)} has no number in row {row + 1}.");
        }
    }

    /// <summary>What turns a column of times into seconds. Bare numbers above <paramref name="most"/> are taken for a mistake.</summary>
    public static double Seconds(TableColumn column, double most = 100) => column.Unit.ToUpperInvariant() switch
    {
        "MS" or "MSEC" => 1e-3,
        "S" or "SEC" => 1,
        "" => column.Values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max() is var largest && largest <= most ? 1
            : throw new SeismicDataException($"The column {column.Name} reaches {largest}, which looks like milliseconds. Head it '{column.Name} (ms)', or '{column.Name} (s)'."),
        _ => throw new SeismicDataException($"The column {column.Name} is in {Spelling.Quote(column.Unit)}; times are in s or ms."),
    };
}
