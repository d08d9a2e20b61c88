using System.Runtime.InteropServices;

namespace Helicon.Formats.Storage;

/// <summary>Two system calls that make pipes several times faster, and that .NET does not offer. Elsewhere they do nothing.</summary>
internal static partial class LinuxPipes
{
    private const int SetPipeSize = 1031, Capacity = 1 << 20;
    private const short Readable = 1;

    /// <summary>A pipe holds 64 KB unless asked, which makes its two ends take turns. A refusal costs only speed.</summary>
    public static void Widen(int descriptor) => _ = OperatingSystem.IsLinux() ? Control(descriptor, SetPipeSize, Capacity) : 0;

    /// <summary>Whether a read would return at once, after waiting a tenth of a second at most.</summary>
    public static bool IsReady(int descriptor)
    {
        var request = new PollRequest { Descriptor = descriptor, Wanted = Readable };
        return OperatingSystem.IsLinux() && Poll(ref request, 1, 100) > 0;
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command, int value);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Happened;
    }
}
