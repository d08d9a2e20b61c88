using System.Globalization;
using System.Text.RegularExpressions;

namespace Helicon.Data;

/// <summary>Reads a <see cref="HeaderExpression"/> by recursive descent.</summary>
internal sealed partial class ExpressionParser(string text)
{
    // Bounds the depth of recursion, both here and in evaluation.
    private const int MostTokens = 1000;

    // From the loosest binding to the tightest.
    private static readonly Dictionary<string, Func<double, double, double>>[] Levels =
    [
        new() { ["||"] = (a, b) => Truth(a != 0 || b != 0, a, b) },
        new() { ["&&"] = (a, b) => Truth(a != 0 && b != 0, a, b) },
        new()
        {
            ["=="] = (a, b) => Truth(a == b, a, b), ["="] = (a, b) => Truth(a == b, a, b), ["!="] = (a, b) => Truth(a != b, a, b),
            ["<"] = (a, b) => Truth(a < b, a, b), ["<="] = (a, b) => Truth(a <= b, a, b), [">"] = (a, b) => Truth(a > b, a, b), [">="] = (a, b) => Truth(a >= b, a, b),
        },
        new() { ["+"] = (a, b) => a + b, ["-"] = (a, b) => a - b },
        new() { ["*"] = (a, b) => a * b, ["/"] = (a, b) => a / b, ["%"] = (a, b) => a - (b * Math.Floor(a / b)) },
    ];

    private static readonly Dictionary<string, (int Arguments, Func<double[], double> Apply)> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["abs"] = (1, x => Math.Abs(x[0])),
        ["sqrt"] = (1, x => Math.Sqrt(x[0])),
        ["floor"] = (1, x => Math.Floor(x[0])),
        ["ceil"] = (1, x => Math.Ceiling(x[0])),
        ["round"] = (1, x => Math.Round(x[0], MidpointRounding.AwayFromZero)),
        ["sin"] = (1, x => Math.Sin(x[0])),
        ["cos"] = (1, x => Math.Cos(x[0])),
        ["atan2"] = (2, x => Math.Atan2(x[0], x[1])),
        ["hypot"] = (2, x => double.Hypot(x[0], x[1])),
        ["min"] = (2, x => Math.Min(x[0], x[1])),
        ["max"] = (2, x => Math.Max(x[0], x[1])),
        ["if"] = (3, x => double.IsNaN(x[0]) ? x[0] : x[0] != 0 ? x[1] : x[2]),
    };

    private readonly MatchCollection _tokens = Token().Matches(text);
    private int _next;

    public delegate double Formula(TraceHeader header, long trace);

    private string Next => _next < _tokens.Count ? _tokens[_next].Value : "";

    public Formula Parse()
    {
        Formula formula = _tokens.Count <= MostTokens ? Binary(0) : throw new ArgumentException($"A formula may have up to {MostTokens} parts.");
        return Next.Length == 0 ? formula : throw Unexpected("an operator");
    }

    /// <summary>A test on NaN is NaN and not false, so that it is reported.</summary>
    private static double Truth(bool holds, double a, double b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : holds ? 1 : 0;

    [GeneratedRegex(@"[0-9]+:[\w-]+?[0-9]+|[0-9]+:ibm|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[A-Za-z]\w*|[=!<>]=|&&|\|\||\S", RegexOptions.ExplicitCapture)]
    private static partial Regex Token();

    private Formula Binary(int level)
    {
        if (level == Levels.Length)
        {
            return Unary();
        }

        Formula formula = Binary(level + 1);
        while (Levels[level].TryGetValue(Next, out Func<double, double, double>? apply))
        {
            _next++;
            (Formula left, Formula right) = (formula, Binary(level + 1));
            formula = (header, trace) => apply(left(header, trace), right(header, trace));

            // 1 < x < 5 would quietly compare a truth value with 5.
            if (Levels[level].ContainsKey("<") && Levels[level].ContainsKey(Next))
            {
                throw Unexpected("&& between two comparisons");
            }
        }

        return formula;
    }

    private Formula Unary()
    {
        if (Next is "-" or "+" or "!")
        {
            string sign = _tokens[_next++].Value;
            Formula operand = Unary();
            return sign == "+" ? operand
                : sign == "-" ? (header, trace) => -operand(header, trace)
                : (header, trace) => operand(header, trace) is var value ? Truth(value == 0, value, value) : 0;
        }

        Formula atom = Atom();
        if (!Take("^"))
        {
            return atom;
        }

        Formula power = Unary();
        return (header, trace) => Math.Pow(atom(header, trace), power(header, trace));
    }

    private Formula Atom()
    {
        if (Take("("))
        {
            Formula inner = Binary(0);
            return Take(")") ? inner : throw Unexpected("')'");
        }

        string word = Next is [>= '0' and <= '9' or >= 'a' and <= 'z' or >= 'A' and <= 'Z', ..] or ['.', _, ..]
            ? _tokens[_next++].Value
            : throw Unexpected("a number or a key");
        if (!char.IsLetter(word[0]) && double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return (_, _) => number;
        }

        if (Take("("))
        {
            return Call(word);
        }

        HeaderKey? key = word.Equals("trace", StringComparison.OrdinalIgnoreCase) ? null : HeaderKey.Parse(word);
        return key is null ? (_, trace) => trace : (header, _) => header[key];
    }

    private Formula Call(string name)
    {
        if (!Functions.TryGetValue(name, out (int Arguments, Func<double[], double> Apply) function))
        {
            throw new ArgumentException($"There is no function {Spelling.Quote(name)}; there are {string.Join(", ", Functions.Keys)}.");
        }

        var arguments = new Formula[function.Arguments];
        for (int i = 0; i < arguments.Length; i++)
        {
            string closer = i + 1 < arguments.Length ? "," : ")";
            arguments[i] = Binary(0);
            _ = Take(closer) ? true : throw Unexpected($"'{closer}'");
        }

        return (header, trace) => function.Apply(Array.ConvertAll(arguments, argument => argument(header, trace)));
    }

    private bool Take(string token)
    {
        bool found = Next == token;
        _next += found ? 1 : 0;
        return found;
    }

    private ArgumentException Unexpected(string wanted) =>
        new($"{Spelling.Quote(text)} needs {wanted} {(Next.Length == 0 ? "at its end" : $"at character {_tokens[_next].Index + 1}, not {Spelling.Quote(Next)}")}.");
}
