namespace Helicon.Formats.Tables;

/// <summary>One column of a table, or one curve of a well log.</summary>
/// <param name="Name">The heading, without any unit.</param>
/// <param name="Values">The numbers, with NaN where one is missing and throughout a text column.</param>
public sealed record TableColumn(string Name, IReadOnlyList<double> Values)
{
    /// <summary>The unit as the file spells it; empty if it gives none.</summary>
    public string Unit { get; init; } = "";

    /// <summary>What a well log says about the curve.</summary>
    public string Description { get; init; } = "";

    /// <summary>The cells of a column that does not hold numbers; otherwise null.</summary>
    public IReadOnlyList<string>? Text { get; init; }
}

/// <summary>Columns of equal length: points, picks, velocities or the curves of a well log.</summary>
public sealed class Table
{
    /// <summary>Gathers one or more columns of equal length.</summary>
    public Table(IEnumerable<TableColumn> columns)
    {
        Columns = [.. columns];
        if (Columns.Count == 0 || Columns.Any(column => column.Values.Count != Rows || (column.Text?.Count ?? Rows) != Rows))
        {
            throw new ArgumentException("A table needs one or more columns, all of one length.", nameof(columns));
        }
    }

    /// <summary>The columns, from left to right.</summary>
    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>The length of the columns.</summary>
    public int Rows => Columns[0].Values.Count;

    /// <summary>What was detected in the file, and why.</summary>
    public IReadOnlyList<string> Findings { get; internal init; } = [];

    /// <summary>What is wrong with the file, and what was done about it.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Finds a column by name, in any letter case.</summary>
    /// <exception cref="SeismicDataException">There is no such column.</exception>
    public TableColumn this[string name] => Columns.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new SeismicDataException($"There is no column {Spelling.Quote(name)}; the columns are {string.Join(", ", Columns.Select(column => column.Name))}.");

    /// <summary>Reads separated values, columns divided by white space, or GSLIB. The layout is detected; "-" is standard input.</summary>
    public static Table Read(string path, TextOptions? options = null)
    {
        (string name, ArraySegment<byte> bytes) = TextFile.Load(path);
        return LongTables.TryParse(name, bytes, options ??= new()) ?? TableParser.Parse(TextFile.Of(name, bytes, options)).Table;
    }

    /// <summary>
    /// Writes UTF-8 text laid out as the extension says: <c>.csv</c>, <c>.tsv</c>, <c>.txt</c>, <c>.xyz</c> or <c>.gslib</c>. "-" is CSV on standard output.
    /// </summary>
    public void Write(string path) => TableWriter.Write(this, path);

    /// <summary>Adds _2, _3 and so on to names that are already taken.</summary>
    internal static IEnumerable<TableColumn> WithDistinctNames(IEnumerable<TableColumn> columns)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var repeats = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (TableColumn column in columns)
        {
            string name = column.Name;
            while (!taken.Add(name))
            {
                name = $"{column.Name}_{repeats[column.Name] = repeats.GetValueOrDefault(column.Name, 1) + 1}";
            }

            yield return column with { Name = name };
        }
    }
}
