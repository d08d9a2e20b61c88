using System.Globalization;
using System.Runtime.InteropServices;

namespace Helicon.Formats.Tables;

/// <summary>
/// Reads millions of rows without a string for each cell. The start of the file is parsed as any table is, and settles its layout. The rest must
/// then be nothing but plain numbers in that layout; if it is not, the whole file goes to <see cref="TableParser"/>.
/// </summary>
internal static class LongTables
{
    public const int HeadBytes = 1 << 16;

    public static Table? TryParse(string name, ReadOnlySpan<byte> bytes, TextOptions options)
    {
        int cut = bytes.Length > 4 * HeadBytes ? bytes[..HeadBytes].LastIndexOf((byte)'\n') + 1 : 0;
        if (cut == 0 || bytes[..cut].Contains((byte)0) || Head(name, bytes[..cut], options) is not (var head, { } separator))
        {
            return null;
        }

        int rows = head.Rows + bytes[cut..].Count((byte)'\n') + 1;
        List<double>[] columns = [.. head.Columns.Select(column => new List<double>(rows))];
        foreach ((List<double> values, TableColumn column) in columns.Zip(head.Columns))
        {
            values.AddRange(column.Values);
        }

        ReadOnlySpan<byte> rest = bytes[cut..];
        foreach (Range line in rest.Split((byte)'\n'))
        {
            if (rest[line].TrimEnd(" \r"u8) is [_, ..] row && !TryAdd(row, (byte)separator, columns))
            {
                return null;
            }
        }

        foreach (List<double> values in options.Missing is null ? [] : columns)
        {
            foreach (ref double value in CollectionsMarshal.AsSpan(values))
            {
                value = options.Missing!.Contains(value) ? double.NaN : value;
            }
        }

        return new(head.Columns.Zip(columns, (column, values) => column with { Values = values })) { Findings = head.Findings, Warnings = head.Warnings };
    }

    /// <summary>The start alone may be too little to judge by, so its errors are left for the whole file to confirm.</summary>
    private static (Table Table, char? PlainSeparator)? Head(string name, ReadOnlySpan<byte> bytes, TextOptions options)
    {
        try
        {
            return TableParser.Parse(TextFile.Of(name, bytes, options));
        }
        catch (SeismicDataException)
        {
            return null;
        }
    }

    private static bool TryAdd(ReadOnlySpan<byte> row, byte separator, List<double>[] columns)
    {
        for (int column = 0; column < columns.Length; column++)
        {
            row = separator == ' ' ? row.TrimStart(" \t"u8) : row;
            int end = separator == ' ' ? row.IndexOfAny(" \t"u8) : row.IndexOf(separator);
            ReadOnlySpan<byte> cell = (end < 0 ? row : row[..end]).Trim((byte)' ');
            double value = double.NaN;
            bool isNumber = (cell.IsEmpty && separator != ' ')
                || (double.TryParse(cell, NumberStyles.Float & ~NumberStyles.AllowLeadingWhite & ~NumberStyles.AllowTrailingWhite, CultureInfo.InvariantCulture, out value)
                    && !double.IsInfinity(value) && cell[^1] != 0);
            if (!isNumber || end < 0 != (column == columns.Length - 1) || (column == 0 && !row.ContainsAnyExcept(separator, (byte)' ')))
            {
                return false;
            }

            columns[column].Add(value);
            row = row[(end + 1)..];
        }

        return true;
    }
}
