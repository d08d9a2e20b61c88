using System.Collections.Frozen;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Helicon.Formats.Tables;

/// <summary>Numbers as people and programs spell them.</summary>
internal static partial class NumberText
{
    private static readonly FrozenSet<string> MissingWords =
        FrozenSet.Create(StringComparer.OrdinalIgnoreCase, "", "NA", "N/A", "#N/A", "NaN",
            "-NaN", "null", "(null)", "none", "1.#INF", "-1.#INF", "1.#IND", "-1.#IND", "1.#QNAN", "-1.#QNAN");

    public static bool IsMissing(string cell) => MissingWords.Contains(cell);

    /// <summary>Whether a cell is a number with either decimal mark.</summary>
    public static bool IsNumber(string cell) => Parse(cell, '.') is not null || Parse(cell, ',') is not null;

    /// <summary>The finite number that a cell spells, with or without thousands marks; otherwise null.</summary>
    public static double? Parse(string cell, char decimalMark)
    {
        if (decimalMark == '.' && Spelling.Number(cell) is { } plain)
        {
            return plain;
        }

        Match match = (decimalMark == '.' ? WithPoint() : WithComma()).Match(cell);
        string digits = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit)), fraction = match.Groups["fraction"].Value;
        return !match.Success || digits.Length + fraction.Length == 0 ? null
            : Spelling.Number($"{(match.Groups["minus"].Success ? "-" : "")}0{digits}.{fraction}e{(match.Groups["power"].Success ? match.Groups["power"].Value.Replace('\u2212', '-') : "0")}");
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Format(double value) => value.ToString(CultureInfo.InvariantCulture);

    // Fortran writes the exponent with a D.
    [GeneratedRegex(@"^(\+|(?<minus>[-\u2212]))?(?<whole>[0-9]*|[1-9][0-9]{0,2}([,' \u00A0\u202F\u2019][0-9]{3})+)(\.(?<fraction>[0-9]*))?([eEdD](?<power>[-+\u2212]?[0-9]+))?$", RegexOptions.ExplicitCapture)]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^(\+|(?<minus>[-\u2212]))?(?<whole>[0-9]*|[1-9][0-9]{0,2}([.' \u00A0\u202F\u2019][0-9]{3})+)(,(?<fraction>[0-9]+))?([eEdD](?<power>[-+\u2212]?[0-9]+))?$", RegexOptions.ExplicitCapture)]
    private static partial Regex WithComma();
}
