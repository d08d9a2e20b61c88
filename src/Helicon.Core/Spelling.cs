using System.Globalization;

namespace Helicon;

/// <summary>Wording shared by messages, and the plain spelling of numbers.</summary>
internal static class Spelling
{
    /// <summary>The name that the fewest single-letter edits turn <paramref name="word"/> into.</summary>
    public static string? Nearest(string word, IEnumerable<string> names) => names.MinBy(name => Distance(word.ToUpperInvariant(), name.ToUpperInvariant()));

    /// <summary>"1 trace", "2 traces".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>Text from a file, made short and safe for a terminal.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Printable(text.Length > 40 ? $"{text[..40]}..." : text.ToString())}'";

    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1)));
            }
        }

        return row[^1];
    }

    /// <summary>Reads a number with a decimal point; null for anything else, NaN and infinity included.</summary>
    public static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
