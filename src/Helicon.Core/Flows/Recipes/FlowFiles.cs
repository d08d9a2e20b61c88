using Helicon.Formats.Storage;

namespace Helicon.Flows.Recipes;

/// <summary>Checks the files that a flow names.</summary>
internal static class FlowFiles
{
    /// <summary>Returns the full paths of those that the flow itself will write.</summary>
    public static HashSet<string> Check(FlowFile flow, string input, string? output)
    {
        HashSet<string> written = [];
        IEnumerable<(FlowEntry Entry, (string Key, string Path, bool IsWritten) File)> uses =
            flow.Steps.SelectMany(entry => entry.Files.OrderBy(file => file.IsWritten).Select(file => (entry, file)))
            .Prepend((flow.Top, ("input", input, false))).Concat(output is null ? [] : [(flow.Top, ("output", output, true))]);
        foreach ((FlowEntry entry, (string key, string path, bool isWritten)) in uses.Where(use => use.File.Path != "-"))
        {
            string full = Path.GetFullPath(path), place = $"{entry.Flow}, line {entry.Lines.GetValueOrDefault(key, entry.Line)}";
            if (!isWritten && !written.Contains(full) && !File.Exists(path))
            {
                throw new FileNotFoundException($"{place}: there is no file {path}{(entry.Step is null ? "" : ", and no earlier step writes it")}.");
            }

            // The last output may replace the input, since that is renamed only when all has been read.
            if (isWritten && (!written.Add(full) || full == Path.GetFullPath(flow.Top.Flow) || (entry.Step is not null && full == Path.GetFullPath(input))))
            {
                throw entry.Mistake(key, $"{path} is the input, the flow file, or written by an earlier step. Choose another name.");
            }

            if (isWritten && (!Path.Exists(path) || Directory.Exists(path) || ByteSource.HasContent(path)))
            {
                try
                {
                    new OutputFile(path).Dispose();
                }
                catch (IOException problem)
                {
                    throw new IOException($"{place}: {problem.Message}", problem);
                }
            }
        }

        return written;
    }
}
