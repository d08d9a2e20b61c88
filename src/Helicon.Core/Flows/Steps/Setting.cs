using System.Globalization;
using Helicon.Data;

namespace Helicon.Flows.Steps;

/// <summary>A named option.</summary>
/// <param name="Name">Without the leading dashes.</param>
/// <param name="Value">What the help shows for its value; null for a flag.</param>
/// <param name="Help">Its meaning, unit and default.</param>
internal record Setting(string Name, string? Value, string Help)
{
    /// <summary>An earlier name, which works for good. It gave way because it means something else in another step.</summary>
    public string? Alias { get; init; }

    /// <summary>How it may be written on a command line.</summary>
    public string[] Spellings => Alias is null ? [$"--{Name}"] : [$"--{Name}", $"--{Alias}"];

    /// <summary>The words that it may be, if it is one of a few.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    public bool Repeats { get; init; }

    /// <summary>Whether the value names a file. In a flow it is then relative to the flow file, and is checked beforehand.</summary>
    public PathUse Path { get; init; }

    /// <summary>Raises <see cref="ArgumentException"/> for bad text.</summary>
    public virtual void Validate(string text)
    {
    }

    public static Setting<int?> Integer(string name, string help, int least = 1) => new(name, "N", help, text => ParseInteger(text, least));

    public static Setting<double?> Positive(string name, string unit, string help) => new(name, unit, help, text => ParsePositive(text));

    public static Setting<int[]> Integers(string name, string help) => new(name, "N[,N...]", help, text => [.. text.Split(',').Select(word => ParseInteger(word, 1))]);

    public static Setting<double[]> Positives(string name, string help) => new(name, "X[,X...]", help, text => [.. text.Split(',').Select(ParsePositive)]);

    /// <summary>Evenly spaced values, with all three parts given.</summary>
    public static Setting<Axis> Range(string name, string help) => new(name, "FIRST:LAST:STEP", help, text =>
        ValueRange.Parse(text) is { First: { } first, Last: { } last, Step: { } step } && (last - first) / step < 100_000
            ? new((int)(((last - first) / step) + 1e-6) + 1, step, first)
            : throw new ArgumentException($"{Spelling.Quote(text)} needs all of first:last:step, and may give up to 100000 values."));

    public static Setting<double?> Number(string name, string unit, string help) => new(name, unit, help, text => ParseNumber(text));

    public static Setting<string> File(string name, string help) => new(name, "FILE", help, text => text) { Path = PathUse.Read };

    public static Setting<string> Output(string name, string help) => File(name, help) with { Path = PathUse.Written };

    public static Setting<double?> NotNegative(string name, string unit, string help) =>
        new(name, unit, help, text => ParseNumber(text) is >= 0 and double value ? value : throw new ArgumentException($"{text} is below zero."));

    /// <summary>A limit, where none is infinity.</summary>
    public static Setting<double?> PositiveOrNone(string name, string unit, string help) =>
        new(name, $"{unit}|none", help, text => text == "none" ? double.PositiveInfinity : ParsePositive(text));

    /// <summary>One value, or evenly spaced ones.</summary>
    public static Setting<Axis> Places(string name, string help) =>
        new(name, "FIRST:LAST:STEP", help, text => Spelling.Number(text) is { } only ? new(1, 1, only) : Range(name, help).Parse(text));

    public static Setting<double[]> Numbers(string name, string form, string help, int count) => new(name, form, help, text =>
        ParseNumbers(text) is var numbers && numbers.Length == count ? numbers : throw new ArgumentException($"{Spelling.Quote(text)} is not {form}."));

    public static double[] ParseNumbers(string text) => [.. text.Split(',').Select(ParseNumber)];

    /// <summary>Reads A:B,A:B and so on.</summary>
    public static (double, double)[] ParsePairs(string text, string form) => [.. text.Split(',').Select(pair =>
        pair.Split(':') is [string first, string second] ? (ParseNumber(first), ParseNumber(second)) : throw new ArgumentException($"{Spelling.Quote(pair)} is not {form}."))];

    /// <summary>A number of bytes, with K, M, G or T for powers of 1024. A bare number is refused, since it could mean any of them.</summary>
    public static Setting<long?> Size(string name, string help) => new(name, "SIZE", help, text =>
        text.ToUpperInvariant().TrimEnd('B').TrimEnd('I') is [.. string number, char unit] && "KMGT".IndexOf(unit, StringComparison.Ordinal) is >= 0 and int power
            ? (long)Math.Ceiling(ParsePositive(number) * Math.Pow(1024, power + 1))
            : throw new ArgumentException($"{Spelling.Quote(text)} is not a size such as 500M or 2G."));

    public static Setting<T?> Choice<T>(string name, string help, params (string Word, T Value)[] choices)
        where T : struct => new(name, string.Join('|', choices.Select(choice => choice.Word)), help, text =>
            Array.FindIndex(choices, choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int index
                ? choices[index].Value
                : throw new ArgumentException($"{Spelling.Quote(text)} is not one of {string.Join(", ", choices.Select(choice => choice.Word))}"
                    + $"{(choices.Length > 2 ? $"; the nearest is {Spelling.Nearest(text, choices.Select(choice => choice.Word))}" : "")}."))
        { Choices = [.. choices.Select(choice => choice.Word)] };

    public static Setting<T?> Choice<T>(string name, string help)
        where T : struct, Enum => Choice(name, help, [.. Enum.GetValues<T>().Select(value => (Hyphenated(value.ToString()), value))]);

    public static double ParseNumber(string text) => Spelling.Number(text) ?? throw new ArgumentException($"{Spelling.Quote(text)} is not a number.");

    /// <summary>LeastSquares becomes least-squares.</summary>
    public static string Hyphenated(string name) => string.Concat(name.Select((letter, i) => char.IsUpper(letter) && i > 0 ? $"-{letter}" : $"{letter}")).ToLowerInvariant();

    private static double ParsePositive(string text) => ParseNumber(text) is > 0 and double value ? value : throw new ArgumentException($"{text} is not above zero.");

    private static int ParseInteger(string text, int least) => int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least
        ? value
        : throw new ArgumentException($"{Spelling.Quote(text)} is not a whole number of {least} or more.");
}

/// <summary>An option with a value. <paramref name="Parse"/> raises <see cref="ArgumentException"/> for bad text.</summary>
internal sealed record Setting<T>(string Name, string Value, string Help, Func<string, T> Parse) : Setting(Name, Value, Help)
{
    public override void Validate(string text) => Parse(text);
}

internal enum PathUse
{
    None,
    Read,
    ReadUnlessNumbers,

    /// <summary>The name of a file if one has it, and otherwise of something else, such as a curve.</summary>
    ReadIfPresent,
    Written,
}
