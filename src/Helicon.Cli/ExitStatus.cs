namespace Helicon.Cli;

internal static class ExitStatus
{
    public const int Success = 0, BadData = 1, BadUsage = 2, Interrupted = 130;

    /// <summary>Prints an error, with the command whose help would put it right, and returns the status.</summary>
    public static int Fail(TextWriter error, int status, string message, string? command = null)
    {
        error.WriteLine($"error: {Spelling.Printable(message)}");
        if (command is not null)
        {
            error.WriteLine($"See {command} --help.");
        }

        return status;
    }
}
