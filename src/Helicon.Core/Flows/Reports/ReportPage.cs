using System.Text;
using System.Text.Json;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;

namespace Helicon.Flows.Reports;

/// <summary>
/// The file of a report: fixed markup, style and script, and the chapters as data. Nothing from outside is ever put in the markup, and the
/// script shows it only as text. The page is made from the finished output, so it is the same for any threads, ranks or resumed run.
/// </summary>
internal static class ReportPage
{
    private static readonly string[] Scripts = ["data.js", "frame.js", "viewer.js", "map.js", "main.js"];

    public static string RequireName(string path) => Path.GetExtension(path).ToUpperInvariant() is ".HTML" or ".HTM" ? path
        : throw new ArgumentException("a report is a web page, so the name must end in .html.");

    /// <summary>Refuses a page that could not be made, or that would replace another of the command's files. Only the rank that leads tries the disk.</summary>
    public static void RequireWritable(string page, string output, IEnumerable<string> others, bool leads)
    {
        if (FileKinds.IsStream(output))
        {
            throw new ArgumentException("--report reads the output back, so that must be a file and not a pipe.");
        }

        if (others.Any(other => other != "-" && OutputFile.TargetOf(other) == OutputFile.TargetOf(page)))
        {
            throw new ArgumentException($"--report would replace {page}, which is also read or written. Choose another name.");
        }

        (leads ? new OutputFile(page) : null)?.Dispose();
    }

    /// <summary>Opens an output that has just been written. A raw one says nothing of itself.</summary>
    public static TraceReader ReadBack(string output, Axis time, WriteOptions writing) => TraceWriter.FormatOf(output, writing) is var format && format == FileFormat.Raw
        ? TraceReader.Open(output, new() { Format = format, Samples = time.Length, Interval = time.Step > 0 ? time.Step : null, ByteOrder = writing.ByteOrder, SampleFormat = writing.SampleFormat })
        : TraceReader.Open(output, new() { Format = format });

    public static void Write(string path, string command, IEnumerable<byte[]> chapters)
    {
        string[] markup = Resource("page.html")
            .Replace("{style}", Resource("page.css"), StringComparison.Ordinal)
            .Replace("{script}", string.Concat(Scripts.Select(Resource)), StringComparison.Ordinal)
            .Split("{data}");
        using var file = new OutputFile(path);
        file.Write(Encoding.UTF8.GetBytes($$"""{{markup[0]}}{"version":"{{Product.Version}}","command":"{{JsonEncodedText.Encode(Encoding.UTF8.GetBytes(command))}}","chapters":["""));
        foreach ((int index, byte[] chapter) in chapters.Index())
        {
            file.Write(index > 0 ? ","u8 : []);
            file.Write(chapter);
        }

        file.Write(Encoding.UTF8.GetBytes($"]}}{markup[1]}"));
        file.Commit();
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
