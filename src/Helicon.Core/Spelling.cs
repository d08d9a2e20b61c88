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
        // Two letters typed in the wrong order are one slip.
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0 ? i + j : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                edits[i, j] = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] ? Math.Min(edits[i, j], edits[i - 2, j - 2] + 1) : edits[i, j];
            }
        }

        return edits[a.Length, b.Length];
    }

    /// <summary>Reads a number with a decimal point; null for anything else, NaN and infinity included.</summary>
    public static double? Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
