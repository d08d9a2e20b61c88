using System.Buffers;
using System.Globalization;
using System.Text;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Formats.Tables;
using Helicon.Work;

namespace Helicon.Flows;

/// <summary>Lists trace headers as a table with a row for each trace, in real units.</summary>
public static class HeaderListing
{
    private const int TracesPerJob = 4096;

    /// <summary>Streams the table to a file, and returns the number of traces.</summary>
    /// <param name="input">The file; a pipe needs <paramref name="keys"/>, or <see cref="ReadOptions.RandomAccess"/>.</param>
    /// <param name="output">A <c>.csv</c>, <c>.tsv</c> or <c>.txt</c> file, or "-" for CSV on standard output.</param>
    /// <param name="keys">The columns; null for every standard key that is not zero throughout.</param>
    /// <param name="threads">The most threads to use; 0 is one for each processor.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static long Write(TraceReader input, string output, IReadOnlyList<HeaderKey>? keys = null, int threads = 0, CancellationToken cancellation = default)
    {
        char separator = TableWriter.SeparatorFor(output) is { } found && !output.EndsWith(".gslib", StringComparison.OrdinalIgnoreCase)
            ? found
            : throw new ArgumentException($"{output}: headers are listed as .csv, .tsv or .txt. To change them, give --set or --table.");
        HeaderKey[] columns = [.. keys is [_, ..] ? keys : Used(input, cancellation)];
        using var file = new OutputFile(output);
        file.Write(Encoding.UTF8.GetBytes(string.Join(separator, columns.Select(key => Cells.Protect(key.Name))) + "\n"));
        IEnumerable<IEnumerable<TraceHeader>> jobs = input.Count is { } count
            ? Enumerable.Range(0, (int)((count + TracesPerJob - 1) / TracesPerJob)).Select(job =>
                input.ReadHeaders((long)job * TracesPerJob, Math.Min(TracesPerJob, count - ((long)job * TracesPerJob))))
            : input.ReadHeaders().Chunk(TracesPerJob);
        long traces = 0;
        foreach (ArrayBufferWriter<byte> text in new Workers(threads, cancellation)
            .InOrder(jobs, headers => SeismicDataException.In(input.Name, () => Rows(headers, columns, separator))))
        {
            file.Write(text.WrittenSpan);
            traces += text.WrittenSpan.Count((byte)'\n');
        }

        cancellation.ThrowIfCancellationRequested();
        file.Commit();
        return traces;
    }

    private static IEnumerable<HeaderKey> Used(TraceReader input, CancellationToken cancellation)
    {
        _ = input.Count
            ?? throw new ArgumentException("Finding the keys in use reads the input twice; name the keys, or open the pipe with ReadOptions.RandomAccess.",
                nameof(input));
        var ranges = new HeaderRanges();
        foreach (TraceHeader header in input.ReadHeaders())
        {
            cancellation.ThrowIfCancellationRequested();
            ranges.Add(header);
        }

        return ranges.Ranges.Where(range => range is not (_, 0, 0)).Select(range => range.Key).DefaultIfEmpty(HeaderKeys.Tracl);
    }

    private static ArrayBufferWriter<byte> Rows(IEnumerable<TraceHeader> headers, HeaderKey[] keys, char separator)
    {
        const int LongestCell = 32;
        var text = new ArrayBufferWriter<byte>(1 << 16);
        foreach (TraceHeader header in headers)
        {
            for (int column = 0; column < keys.Length; column++)
            {
                // Nearly all words are whole numbers, which format several times faster as such.
                Span<byte> cell = text.GetSpan(LongestCell);
                double value = header[keys[column]];
                _ = value == (int)value ? ((int)value).TryFormat(cell, out int length, default, CultureInfo.InvariantCulture)
                    : value.TryFormat(cell, out length, default, CultureInfo.InvariantCulture);
                cell[length] = (byte)(column + 1 < keys.Length ? separator : '\n');
                text.Advance(length + 1);
            }
        }

        return text;
    }
}
