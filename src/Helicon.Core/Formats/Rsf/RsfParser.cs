using System.Globalization;
using System.Text;
using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Rsf;

/// <summary>Opens Madagascar and SEPlib data, with the samples beside the header or after it.</summary>
internal static class RsfParser
{
    public static TraceRecords Open(ByteSource header, FileFormat format, ReadOptions options, Findings findings)
    {
        byte[] text = header.Peek(0, FormatDetection.HeadBytes);
        text = text.AsSpan().IndexOf(RsfHeader.EndMark) >= 0 ? text : header.Peek(0, RsfHeader.MostBytes);
        int mark = text.AsSpan().IndexOf(RsfHeader.EndMark);
        Dictionary<string, string> values = RsfHeader.Parse(mark >= 0 ? text.AsSpan(0, mark) : text);
        if (values.GetValueOrDefault("hff", "-1") != "-1")
        {
            throw header.Error("this is irregular SEP3D data, with a header file (hff); only regular grids are read. Convert it to SEG-Y or SU with SEPlib.");
        }

        string Required(string key) => values.GetValueOrDefault(key) ?? throw header.Error($"the header does not set {key}.");
        double? Number(string key) => !values.TryGetValue(key, out string? word) ? null
            : Spelling.Number(word) ?? throw header.Error($"{key} is {Spelling.Quote(word)}, which is not a number.");
        Axis ReadAxis(int n) => new(
            (Number($"n{n}") ?? 1) is var length && double.IsInteger(length) && Math.Abs(length) <= int.MaxValue
                ? (int)length
                : throw header.Error($"n{n} is {values[$"n{n}"]}; an axis may be 1 to {int.MaxValue} long."),
            Number($"d{n}") is not 0 and var step ? step : null,
            Number($"o{n}") ?? 0,
            values.GetValueOrDefault($"label{n}", ""),
            values.GetValueOrDefault($"unit{n}", ""));

        _ = Required("n1");
        List<Axis> axes =
            [.. Enumerable.Range(1, RsfHeader.MostAxes).Select(ReadAxis).Reverse().SkipWhile((axis, index) => axis.Length == 1 && index < RsfHeader.MostAxes - 1)];
        (NumberFormat samples, ByteOrder order, bool isComplex, bool isText) = SampleType(values.GetValueOrDefault("data_format"), Number("esize"), header);
        string location = Required("in");
        bool packed = location == "stdin";
        if (packed && mark < 0)
        {
            throw header.Error("the header says that the samples follow it, but its end mark is missing.");
        }

        findings.Explain($"{(isText ? "text" : samples.Name())} samples{(isComplex ? ", complex" : "")}, {(packed ? "after the header" : $"in {Spelling.Printable(location)}")}: from the header");
        ByteSource source = packed ? header : OpenSamples(header, location);
        long start = packed ? mark + RsfHeader.EndMark.Length : 0;
        try
        {
            if (isText)
            {
                using ByteSource numbers = source;
                (source, start) = (ByteSource.Spool(numbers.Name, output => ParseText(numbers, start, output)), 0);
            }

            if (axes is [{ Length: -1 } open])
            {
                axes[0] = open with { Length = (int)Math.Min((source.Length - start) / samples.Size() / (isComplex ? 2 : 1), int.MaxValue) };
            }

            // Times are seconds everywhere else.
            Axis time = axes[^1].Unit is "ms" or "msec" ? axes[^1] with { Step = axes[^1].Step / 1000, Origin = axes[^1].Origin / 1000, Unit = "s" } : axes[^1];
            var layout = new TraceLayout(time)
            {
                Space = axes[..^1],
                IsVector = axes.Count == 1,
                Pair = packed ? null : (Path.GetFullPath(header.Name), Path.GetFullPath(source.Name)),
                IsComplex = isComplex,
                Source = new(format, samples, isText ? order : options.ByteOrder ?? order),
            };
            return TraceRecords.OfArray(source, start, layout, options, findings);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    private static (NumberFormat, ByteOrder, bool IsComplex, bool IsText) SampleType(string? name, double? size, ByteSource header)
    {
        // SEPlib leaves out data_format for xdr_float, and tells complex data by their size alone.
        name ??= size is null ? throw header.Error("the header sets neither data_format nor esize.") : "xdr_float";
        bool Has(string part) => name.Contains(part, StringComparison.Ordinal);
        bool isFloat = Has("float") || name is "native" or "xdr";
        if (Has("ascii") || size == 0)
        {
            return (NumberFormat.Float32, SampleCodec.Native, Has("complex"), true);
        }

        NumberFormat format = isFloat && size == 1 ? NumberFormat.UInt8
            : isFloat || Has("complex") ? NumberFormat.Float32
            : Has("double") ? NumberFormat.Float64
            : Has("int") ? NumberFormat.Int32
            : Has("short") ? NumberFormat.Int16
            : Has("long") ? NumberFormat.Int64
            : Has("uchar") || Has("byte") ? NumberFormat.UInt8
            : Has("char") ? NumberFormat.Int8
            : throw header.Error($"data_format is {Spelling.Quote(name)}, which does not hold samples.");
        return (format, Has("xdr") ? ByteOrder.Big : ByteOrder.Little, Has("complex") || (isFloat && size == 8), false);
    }

    private static ByteSource OpenSamples(ByteSource header, string location)
    {
        // Data are often moved with their header, which then names a path that has gone.
        string folder = Path.GetDirectoryName(header.Name) ?? "";
        string[] places = location.Contains('\0') ? [] : [Path.Combine(folder, location), location, Path.Combine(folder, Path.GetFileName(location))];
        string path = Array.Find(places, ByteSource.HasContent)
            ?? throw header.Error($"its samples should be in {Spelling.Printable(location)}, but that file is missing or empty, there and beside the header.");
        return new(ByteSource.OpenStream(path), path);
    }

    private static void ParseText(ByteSource source, long start, Stream output)
    {
        const int Block = 1 << 16, LongestWord = 100;
        var word = new StringBuilder();
        long count = 0;
        for (long offset = start; offset <= source.Length; offset += Block)
        {
            byte[] bytes = source.Peek(offset, Block);
            foreach (byte letter in bytes.Length < Block ? [.. bytes, (byte)' '] : bytes)
            {
                if (letter > ' ' && word.Length < LongestWord)
                {
                    word.Append((char)letter);
                }
                else if (word.Length > 0)
                {
                    // A complex value is written "1.5 -2i".
                    count++;
                    output.Write(float.TryParse(word.ToString().TrimEnd('i'), NumberStyles.Float, CultureInfo.InvariantCulture, out float value) && letter <= ' '
                        ? BitConverter.GetBytes(value)
                        : throw source.Error($"value {count} is {Spelling.Quote(word.ToString())}, which is not a number."));
                    word.Clear();
                }
            }
        }
    }
}
