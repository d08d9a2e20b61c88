namespace Helicon.Data;

/// <summary>The values from one to another, both included, in steps. Any part may be left open.</summary>
/// <param name="First">The least value.</param>
/// <param name="Last">The greatest value.</param>
/// <param name="Step">The distance between values; null for every value.</param>
public sealed record ValueRange(double? First = null, double? Last = null, double? Step = null)
{
    /// <summary>Reads <c>first:last:step</c>, <c>first:last</c> or one value. An empty part is open, as in <c>::2</c>.</summary>
    /// <exception cref="ArgumentException">The text is not a range.</exception>
    public static ValueRange Parse(string text)
    {
        ArgumentException Bad() => new($"{Spelling.Quote(text)} is not a range. Write first:last:step, with first no more than last and a step above zero.");
        double?[] parts = [.. text.Split(':').Select(part => part.Trim().Length == 0 ? (double?)null : Spelling.Number(part) ?? throw Bad())];
        ValueRange range = parts switch
        {
            [not null] => new(parts[0], parts[0]),
            [_, _] => new(parts[0], parts[1]),
            [_, _, _] => new(parts[0], parts[1], parts[2]),
            _ => throw Bad(),
        };
        return range.First > range.Last || range.Step <= 0 ? throw Bad() : range;
    }

    /// <param name="value">The value to test.</param>
    /// <param name="origin">Where the steps start if the range has no first value.</param>
    internal bool Contains(double value, double origin) =>
        !(value < First) && !(value > Last) && (Step is not { } step || Math.Abs(Math.IEEERemainder(value - (First ?? origin), step)) < 1e-6 * step);
}
