using Microsoft.Win32.SafeHandles;

namespace Helicon.Formats.Storage;

internal static class StandardOutput
{
    /// <summary>The console's own stream ignores a closed pipe, so a long job would run on with nobody reading.</summary>
    public static Stream Open(bool errors = false)
    {
        if (!OperatingSystem.IsWindows())
        {
            var direct = new FileStream(new SafeFileHandle(errors ? 2 : 1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!direct.CanSeek)
            {
                LinuxPipes.Widen(errors ? 2 : 1);
                return direct;
            }

            // On a redirected file, only the console's stream advances the position that the shell shares.
            direct.Dispose();
        }

        return errors ? Console.OpenStandardError() : Console.OpenStandardOutput();
    }
}
