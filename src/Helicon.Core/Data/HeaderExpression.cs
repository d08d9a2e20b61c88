namespace Helicon.Data;

/// <summary>
/// A formula over a trace's header, such as <c>abs(gx - sx) &lt; 500 &amp;&amp; trid == 1</c>. It may use header keys in real
/// units, words of your own as <c>221:int32</c>, and <c>trace</c> for the place in the file, counted from 1; the operators
/// <c>+ - * / % ^</c>, comparisons, <c>&amp;&amp; || !</c>; and the functions abs, sqrt, floor, ceil, round, sin, cos, atan2,
/// hypot, min, max and if(test, then, else). True is 1 and false is 0.
/// </summary>
public sealed class HeaderExpression
{
    private readonly string _text;
    private readonly ExpressionParser.Formula _formula;

    private HeaderExpression(string text) => (_text, _formula) = (text, new ExpressionParser(text).Parse());

    /// <summary>Reads a formula.</summary>
    /// <exception cref="ArgumentException">The text is not one; the message says where.</exception>
    public static HeaderExpression Parse(string text) => new(text);

    /// <summary>Returns the formula's value for the header of trace number <paramref name="trace"/>.</summary>
    /// <exception cref="SeismicDataException">The value is not finite, as after a division by zero.</exception>
    public double Evaluate(TraceHeader header, long trace) => _formula(header, trace) is var value && double.IsFinite(value)
        ? value
        : throw new SeismicDataException($"At trace {trace}, {Spelling.Quote(_text)} comes to {value}.");

    /// <summary>Returns the formula as it was written.</summary>
    public override string ToString() => _text;
}
