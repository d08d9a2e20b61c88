using Helicon.Formats;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;

namespace Helicon.Flows.Steps;

/// <summary>An input that is a well log, or a table held as a log with nothing but curves.</summary>
internal sealed record TextInput(FileFormat Format, WellLog Log)
{
    /// <summary>Reads the file if it is one of those, and otherwise returns null.</summary>
    public static TextInput? Open(Invocation run, string path)
    {
        if (FormatDetection.TextFormat(path, CommonSettings.Reading(run)) is not { } format)
        {
            run.Refuse("applies only to tables and well logs", CommonSettings.ForText);
            return null;
        }

        WellLog log = format == FileFormat.Las ? WellLog.Read(path, CommonSettings.Text(run)) : new(Table.Read(path, CommonSettings.Text(run)));
        run.Warn(log.Curves.Warnings);
        return new(format, log);
    }
}
