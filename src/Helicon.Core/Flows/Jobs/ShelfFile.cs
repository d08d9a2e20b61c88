using Helicon.Formats.Storage;
using Helicon.Work;
using Microsoft.Win32.SafeHandles;

namespace Helicon.Flows.Jobs;

/// <summary>A shelf in a file. It opens on first use, by when the first rank has made it.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="open">Opens the file.</param>
/// <param name="isRemote">Whether other machines use it too. A network file system may keep a failed write to itself until the data are flushed.</param>
internal sealed class ShelfFile(string name, Func<FileStream> open, bool isRemote) : IShelf
{
    private readonly Lazy<(FileStream File, SafeFileHandle Handle)> _file = new(() =>
    {
        FileStream file = open();
        return (file, file.SafeFileHandle);
    });

    public static FileStream Open(string path, bool create)
    {
        try
        {
            return new(path, create ? FileMode.OpenOrCreate : FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception problem) when (!create && problem is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new IOException($"{path}: the first rank's file is not to be seen. All ranks need the same file system.", problem);
        }
    }

    /// <summary>Refuses work that would fill the disk, before any of it is done.</summary>
    public static void RequireRoom(string name, string folder, long bytes)
    {
        // A file system that does not report its size is given the benefit of the doubt.
        if (bytes > 1 << 26 && new DriveInfo(folder) is { TotalSize: > 0 } disk && bytes > disk.AvailableFreeSpace)
        {
            throw new IOException($"{name}: this needs {bytes / 1e9:G3} GB of disk, and only {disk.AvailableFreeSpace / 1e9:G3} GB are free there.");
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(_file.Value.Handle, bytes, offset);
        }
        catch (Exception problem) when (_file.IsValueCreated && problem is IOException or ArgumentOutOfRangeException)
        {
            throw OutputFile.Failure(name, problem, isKept: true);
        }
    }

    public bool TryRead(long offset, Span<byte> bytes)
    {
        for (int count; !bytes.IsEmpty && (count = RandomAccess.Read(_file.Value.Handle, bytes, offset)) > 0; offset += count)
        {
            bytes = bytes[count..];
        }

        return bytes.IsEmpty;
    }

    public void Publish()
    {
        try
        {
            if (isRemote)
            {
                RandomAccess.FlushToDisk(_file.Value.Handle);
            }
        }
        catch (IOException problem)
        {
            throw OutputFile.Failure(name, problem, isKept: true);
        }
    }

    public void Dispose()
    {
        if (_file.IsValueCreated)
        {
            _file.Value.File.Dispose();
        }
    }
}
