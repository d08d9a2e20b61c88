using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Rsf;

/// <summary>The text header that Madagascar and SEPlib share: key=value words among any other text, the last value winning.</summary>
internal static partial class RsfHeader
{
    public const int MostBytes = 1 << 24, MostAxes = 9;

    /// <summary>What ends the text where the samples follow in the same file.</summary>
    public static ReadOnlySpan<byte> EndMark => [0x0C, 0x0C, 0x04];

    public static bool Resembles(ReadOnlySpan<byte> head)
    {
        ReadOnlySpan<byte> text = head.IndexOf(EndMark) is >= 0 and int end ? head[..end] : head;
        return !text.Contains((byte)0) && Parse(text).Keys.Count(key => key is "in" or "n1" or "esize" or "data_format") >= 2;
    }

    public static Dictionary<string, string> Parse(ReadOnlySpan<byte> text)
    {
        var values = new Dictionary<string, string>();
        foreach (Match word in Word().Matches(Encoding.UTF8.GetString(text).TrimStart('\uFEFF')))
        {
            if (word.Value.Split('=', 2) is [string key, string value])
            {
                values[key] = value.Replace("\"", "", StringComparison.Ordinal);
            }
        }

        return values;
    }

    /// <param name="axes">The axes, slowest first.</param>
    /// <param name="stored">The format and byte order.</param>
    /// <param name="isComplex">Whether samples are pairs.</param>
    /// <param name="samplesPath">The file with the samples, or null where they follow.</param>
    public static byte[] Create(IReadOnlyList<Axis> axes, StoredAs stored, bool isComplex, string? samplesPath)
    {
        string type = (stored.Samples, isComplex) switch
        {
            (NumberFormat.Float32, true) => "complex",
            (NumberFormat.Float32, false) => "float",
            (NumberFormat.Float64, false) => "double",
            (NumberFormat.Int32, false) => "int",
            (NumberFormat.Int16, false) => "short",
            (NumberFormat.UInt8, false) => stored.Format == FileFormat.Sep ? "byte" : "uchar",
            _ => throw new ArgumentException($"{stored.Format.Name()} has no {(isComplex ? "complex " : "")}{stored.Samples.Name()} type; use float32, float64, int32, int16 or uint8."),
        };
        if (axes.Count > MostAxes || samplesPath?.Any(letter => letter == '"' || char.IsControl(letter)) == true)
        {
            throw new ArgumentException($"{stored.Format.Name()} cannot hold more than {MostAxes} axes, or a path with a quotation mark or a line break.");
        }

        var text = new StringBuilder("helicon\n");
        foreach ((int index, Axis axis) in axes.Reverse().Index())
        {
            int n = index + 1;
            string label = Spelling.Printable(axis.Label[..Math.Min(axis.Label.Length, 60)]).Replace('"', '\'');
            text.Append(CultureInfo.InvariantCulture,
                $"\tn{n}={axis.Length} o{n}={axis.Origin}{(axis.Step is null ? "" : FormattableString.Invariant($" d{n}={axis.Step}"))}");
            text.Append(label.Length > 0 ? $" label{n}=\"{label}\"" : "").Append(axis.Unit.Length > 0
                ? $" unit{n}=\"{Spelling.Printable(axis.Unit[..Math.Min(axis.Unit.Length, 20)]).Replace('"', '\'')}\"\n" : "\n");
        }

        text.Append(CultureInfo.InvariantCulture,
            $"\tesize={stored.Samples.Size() * (isComplex ? 2 : 1)} data_format=\"{(stored.Order == ByteOrder.Big ? "xdr" : "native")}_{type}\"\n");
        return Encoding.UTF8.GetBytes(text.Append(CultureInfo.InvariantCulture, $"\tin=\"{samplesPath ?? "stdin"}\"\n").ToString());
    }

    [GeneratedRegex("""(?:[^\s"]+|"[^"\r\n]*"?)+""", RegexOptions.ExplicitCapture)]
    private static partial Regex Word();
}
