using System.Globalization;

namespace Helicon.Gridding;

/// <summary>Numbers in findings.</summary>
internal static class Figures
{
    /// <summary>To some significant digits, and with an exponent only where the number is very large or very small.</summary>
    public static string Rounded(double value, int digits) => Nearest(value, digits).ToString(CultureInfo.InvariantCulture);

    public static double Nearest(double value, int digits) => (Spelling.Number(value.ToString($"G{digits}", CultureInfo.InvariantCulture)) ?? value) + 0.0;
}
