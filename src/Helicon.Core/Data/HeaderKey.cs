using System.Globalization;

namespace Helicon.Data;

/// <summary>A word of the trace header: a standard one by its Seismic Unix name, or the user's own by position and type.</summary>
public sealed record HeaderKey
{
    /// <summary>Defines a key. <paramref name="firstByte"/> counts from 1; beyond 240 it lies in the extra headers of SEG-Y revision 2.</summary>
    public HeaderKey(string name, int firstByte, NumberFormat format)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(firstByte, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstByte, 1 << 24);
        (Name, FirstByte, Format) = (name, firstByte, format);
    }

    /// <summary>The standard keys, in the order of their bytes.</summary>
    public static IReadOnlyList<HeaderKey> Standard => HeaderKeys.All;

    /// <summary>What the key is called.</summary>
    public string Name { get; }

    /// <summary>Where the word starts, counting from 1.</summary>
    public int FirstByte { get; }

    /// <summary>How the word is stored.</summary>
    public NumberFormat Format { get; }

    /// <summary>The word that scales this one.</summary>
    internal HeaderKey? Scalar { get; init; }

    /// <summary>The word of revision 2's first extension that overrides this one when it is not zero.</summary>
    internal HeaderKey? Extended { get; init; }

    /// <summary>For a key that is worked out from others, and cannot be set.</summary>
    internal Func<TraceHeader, double>? Formula { get; init; }

    /// <summary>
    /// Finds a standard key by name, such as <c>offset</c>, or defines one as <c>BYTE:TYPE</c> or <c>NAME@BYTE:TYPE</c>,
    /// such as <c>221:int32</c>. The types are the names of <see cref="NumberFormat"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The text is neither.</exception>
    public static HeaderKey Parse(string text)
    {
        text = text.Trim();
        if (HeaderKeys.Find(text) is { } standard)
        {
            return standard;
        }

        int at = text.IndexOf('@', StringComparison.Ordinal);
        if (text[(at + 1)..].Split(':') is [string place, string type]
            && int.TryParse(place, CultureInfo.InvariantCulture, out int firstByte) && firstByte is > 0 and <= 1 << 24)
        {
            NumberFormat[] formats = Enum.GetValues<NumberFormat>();
            int index = Array.FindIndex(formats, format => format.Name().Equals(type, StringComparison.OrdinalIgnoreCase));
            return index >= 0
                ? new(at > 0 ? text[..at] : text, firstByte, formats[index])
                : throw new ArgumentException($"'{type}' is not a type; use one of {string.Join(", ", formats.Select(format => format.Name()))}.");
        }

        throw new ArgumentException($"'{text}' is not a header key; the nearest name is '{Spelling.Nearest(text, HeaderKeys.All.Select(key => key.Name))}'. A word of your own is written BYTE:TYPE, as in 221:int32.");
    }

    /// <summary>
    /// Like <see cref="Parse"/>, but also knows four keys to bin by that no word holds: <c>midx</c> and <c>midy</c>, the midpoint; and
    /// <c>offx</c> and <c>offy</c>, the receiver's place less the source's. They can be read, but not set.
    /// </summary>
    public static HeaderKey ParseAxis(string text) => Array.Find(HeaderPositions.Derived, key => key.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)) ?? Parse(text);

    /// <summary>Returns the name.</summary>
    public override string ToString() => Name;
}
