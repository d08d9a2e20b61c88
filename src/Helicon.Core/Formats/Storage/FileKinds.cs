using System.Runtime.InteropServices;

namespace Helicon.Formats.Storage;

internal static partial class FileKinds
{
    /// <summary>Whether a path is a pipe or a device, which cannot be read twice or written by position. It is not opened, since that would disturb a pipe.</summary>
    public static unsafe bool IsStream(string path)
    {
        if (path == "-" || path.StartsWith("/dev/std", StringComparison.Ordinal) || path.StartsWith("/dev/fd/", StringComparison.Ordinal))
        {
            return true;
        }

        if (!File.Exists(path) || ByteSource.HasContent(path))
        {
            return false;
        }

        // .NET does not tell an empty file from a pipe. In the result of statx, which is alike on every processor, the mode is at byte 28.
        const int WorkingFolder = -100, WantType = 1, TypeBits = 0xF000, Regular = 0x8000;
        ushort* status = stackalloc ushort[128];
        return !OperatingSystem.IsLinux() || (Status(WorkingFolder, path, 0, WantType, status) == 0 && (status[14] & TypeBits) != Regular);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static unsafe partial int Status(int folder, string path, int flags, uint wanted, void* status);
}
