using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Formats.Storage;
using Helicon.Formats.Tables;

namespace Helicon.Formats.Esri;

/// <summary>Reads an ESRI ASCII grid as rows of rising y, with NaN where there are no data.</summary>
internal static class EsriParser
{
    private static readonly string[] Keywords = ["NCOLS", "NROWS", "XLLCORNER", "YLLCORNER", "XLLCENTER", "YLLCENTER", "CELLSIZE", "DX", "DY", "NODATA_VALUE"];

    public static bool Resembles(string text) =>
        text.Split('\n', '\r').Take(40).Select(line => Entry(line)?.Keyword).Where(keyword => keyword is "NCOLS" or "NROWS").Distinct().Count() == 2;

    public static TraceRecords Open(ByteSource source, ReadOptions options, Findings findings)
    {
        TextFile file = source.Length <= TextFile.MostBytes
            ? TextFile.Of(source.Name, source.Peek(0, (int)source.Length), new())
            : throw source.Error("an ESRI grid may be up to 1 GB.");
        (Dictionary<string, double> header, int line) = ([], 0);
        for (; line < file.Lines.Length && (string.IsNullOrWhiteSpace(file.Lines[line]) || Entry(file.Lines[line]) is not null); line++)
        {
            if (Entry(file.Lines[line]) is var (keyword, text) && !header.TryAdd(keyword, Number(file, line, text)))
            {
                throw file.Error(line, $"{keyword.ToLowerInvariant()} is given twice.");
            }
        }

        Axis ReadAxis(string count, string name)
        {
            double Need(string keyword) => header.TryGetValue(keyword, out double value) && double.IsFinite(value)
                ? value
                : throw file.Error($"the header, which ends before line {line + 1}, lacks {keyword.ToLowerInvariant()}.");
            (double length, double step) = (Need(count), Need(header.ContainsKey($"D{name}") ? $"D{name}" : "CELLSIZE"));
            return length >= 1 && length <= source.Length && double.IsInteger(length) && step > 0
                ? new((int)length, step, header.ContainsKey($"{name}LLCENTER") ? Need($"{name}LLCENTER") : Need($"{name}LLCORNER") + (step / 2), name.ToLowerInvariant())
                : throw file.Error($"{count.ToLowerInvariant()} is {length} and the cell size {step}. "
                    + "The one must be a whole number that the file has room for, and the other above zero.");
        }

        (Axis x, Axis y) = (ReadAxis("NCOLS", "X"), ReadAxis("NROWS", "Y"));
        List<float> values = ReadValues(file, line, (float)header.GetValueOrDefault("NODATA_VALUE", -9999));
        if (values.Count != (long)x.Length * y.Length)
        {
            throw file.Error($"the header promises {y.Length} rows of {x.Length} values, but {values.Count} follow it.");
        }

        ByteSource binary = ByteSource.Spool(source.Name, output =>
        {
            for (int row = y.Length - 1; row >= 0; row--)
            {
                output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values).Slice(row * x.Length, x.Length)));
            }
        });
        source.Dispose();
        var layout = new TraceLayout(x) { Space = [y], Source = new(FileFormat.Esri, NumberFormat.Float32, SampleCodec.Native) };
        return TraceRecords.OfArray(binary, 0, layout, options, findings);
    }

    private static (string Keyword, string Value)? Entry(string line) =>
        line.AsSpan().TrimStart() is [>= 'A', ..] && Cells.Split(line, ' ') is [string word, string value] && Keywords.Contains(word.ToUpperInvariant())
            ? (word.ToUpperInvariant(), value) : null;

    private static List<float> ReadValues(TextFile file, int firstLine, float empty)
    {
        List<float> values = [];
        for (int line = firstLine; line < file.Lines.Length; line++)
        {
            foreach (string word in Cells.Split(file.Lines[line], ' '))
            {
                float value = (float)Number(file, line, word);
                values.Add(value == empty ? float.NaN : float.IsInfinity(value) ? throw file.Error(line, $"{Spelling.Quote(word)} is beyond single precision.") : value);
            }
        }

        return values;
    }

    /// <summary>The format has no thousands marks, so a comma is decimal, as ArcGIS writes it in some countries.</summary>
    private static double Number(TextFile file, int line, string word) =>
        Spelling.Number(word.Replace(',', '.')) ?? (NumberText.IsMissing(word) ? double.NaN : throw file.Error(line, $"{Spelling.Quote(word)} is not a number."));
}
