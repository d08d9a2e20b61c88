using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Npy;

internal static partial class NpyParser
{
    private const int MostAxes = 32;

    public static TraceRecords Open(ByteSource source, ReadOptions options, Findings findings)
    {
        byte[] head = source.Peek(0, 12);
        if (head.Length < 12 || !head.AsSpan().StartsWith(NpyHeader.Magic) || head[6] is < 1 or > 3)
        {
            throw source.Error("the file does not start as versions 1 to 3 of the NumPy format do.");
        }

        int textStart = head[6] == 1 ? 10 : 12;
        long textLength = (long)NumberCodec.Read(head.AsSpan(8), head[6] == 1 ? NumberFormat.UInt16 : NumberFormat.UInt32, ByteOrder.Little);
        string text = Encoding.Latin1.GetString(source.Peek(textStart, (int)Math.Min(textLength, 1 << 16)));
        Match type = Descr().Match(text), order = FortranOrder().Match(text), shape = ShapeTuple().Match(text);
        if (!order.Success || !shape.Success)
        {
            throw source.Error("the NumPy header lacks its order or its shape.");
        }

        (string? code, NumberFormat format, bool isComplex) = NpyHeader.Types.FirstOrDefault(known => known.Code == type.Groups[2].Value);
        if (code is null)
        {
            throw source.Error($"the array's type{(type.Success ? $", {Spelling.Quote(type.Groups[2].Value)}," : "")} is not a plain number. Save it with astype('float32').");
        }

        int Length(string word) => int.TryParse(word.TrimEnd('L'), CultureInfo.InvariantCulture, out int length)
            ? length
            : throw source.Error($"the shape holds {Spelling.Quote(word)}; an axis may be up to {int.MaxValue} long.");
        int[] lengths = [.. shape.Groups[1].Value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Length).DefaultIfEmpty(1)];
        if (lengths.Length > MostAxes)
        {
            throw source.Error($"the array has {lengths.Length} axes, and the limit is {MostAxes}.");
        }

        var layout = new TraceLayout(new(lengths[^1]))
        {
            Space = [.. lengths[..^1].Select(length => new Axis(length))],
            IsVector = lengths.Length == 1,
            IsComplex = isComplex,
            Source = new(FileFormat.Npy, format, type.Groups[1].Value == ">" ? ByteOrder.Big : ByteOrder.Little),
        };
        bool transposed = order.Groups[1].Value == "True" && lengths.Length > 1;
        findings.Explain($"type {code}, {(transposed ? "Fortran" : "C")} order: from the header; the last axis is taken as time");
        TraceRecords records = TraceRecords.OfArray(source, textStart + textLength, layout, transposed ? options with { Salvage = false } : options, findings);
        return transposed ? FortranArray.InTraceOrder(records) : records;
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([^'"]*)['"]""")]
    private static partial Regex Descr();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex FortranOrder();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(([^()]*)\)""")]
    private static partial Regex ShapeTuple();
}
