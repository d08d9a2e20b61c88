using System.Buffers;
using System.Text;

namespace Helicon.Formats.Tables;

/// <summary>Divides a line into cells, and puts cells back in a form that reads as they were.</summary>
internal static class Cells
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;| \t\r\n");

    /// <summary>A space as the separator stands for any run of white space. Quotation marks protect a cell, and are doubled inside one.</summary>
    public static string[] Split(string line, char separator)
    {
        if (!line.Contains('"', StringComparison.Ordinal))
        {
            return separator == ' ' ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) : line.Split(separator, StringSplitOptions.TrimEntries);
        }

        List<string> cells = [];
        var cell = new StringBuilder();
        (bool quoted, bool started) = (false, false);
        for (int i = 0; i <= line.Length; i++)
        {
            if (i == line.Length || (!quoted && (separator == ' ' ? char.IsWhiteSpace(line[i]) : line[i] == separator)))
            {
                cells.AddRange(started || separator != ' ' ? [cell.ToString().Trim()] : []);
                cell.Clear();
                started = false;
            }
            else if (line[i] == '"' && quoted && i + 1 < line.Length && line[i + 1] == '"')
            {
                cell.Append(line[++i]);
            }
            else if (line[i] == '"' && (quoted || !started))
            {
                (quoted, started) = (!quoted, true);
            }
            else
            {
                cell.Append(line[i]);
                started |= !char.IsWhiteSpace(line[i]);
            }
        }

        return [.. cells];
    }

    /// <summary>Quotes text where needed. An apostrophe goes before anything that a spreadsheet would run as a formula.</summary>
    public static string Protect(string text)
    {
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;
        return text is "" or ['#' or '%' or '!', ..] || text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>Takes off the apostrophe that <see cref="Protect"/> adds.</summary>
    public static string Unprotect(string cell) => cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell;
}
