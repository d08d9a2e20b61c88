using Microsoft.Win32.SafeHandles;

namespace Helicon.Formats.Storage;

/// <summary>A file read by position, from any thread.</summary>
internal sealed class ByteSource(FileStream stream, string name) : IDisposable
{
    private readonly SafeFileHandle _handle = stream.SafeFileHandle;

    /// <summary>What messages call the file.</summary>
    public string Name => name;

    public long Length { get; } = stream.Length;

    public static FileStream OpenStream(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception problem) when (problem is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FileNotFoundException($"{path}: there is no such file.", path, problem);
        }
        catch (UnauthorizedAccessException problem)
        {
            throw new IOException($"{path}: {(Directory.Exists(path) ? "this is a folder, not a file" : "there is no permission to read it")}.", problem);
        }
    }

    /// <summary>Whether a path leads to an ordinary file that is not empty. Pipes and devices report no length.</summary>
    public static bool HasContent(string path) =>
        File.Exists(path) && new FileInfo(path) is var file && (file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file) is { Exists: true, Length: > 0 };

    /// <summary>A file for scratch data that the system removes however the process ends.</summary>
    public static FileStream CreateTemporary(string? folder = null)
    {
        string path = Path.Combine(folder ?? Path.GetTempPath(), $".helicon-{Guid.NewGuid():N}");
        if (OperatingSystem.IsWindows())
        {
            return new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16, FileOptions.DeleteOnClose);
        }

        var file = new FileStream(path, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            BufferSize = 1 << 16,
            UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
        });
        File.Delete(path);
        return file;
    }

    /// <summary>Fills a temporary file, for data that cannot be read by position as they come.</summary>
    public static ByteSource Spool(string name, Action<Stream> fill, string? folder = null)
    {
        FileStream file = CreateTemporary(folder);
        try
        {
            fill(file);
            file.Flush();
            return new(file, name);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public void Read(long offset, Span<byte> destination)
    {
        while (!destination.IsEmpty)
        {
            int count = offset >= 0 ? RandomAccess.Read(_handle, destination, offset) : 0;
            destination = count > 0 ? destination[count..] : throw Error($"the file ends before byte {offset + destination.Length}.");
            offset += count;
        }
    }

    /// <summary>Reads up to <paramref name="count"/> bytes; fewer where the file ends.</summary>
    public byte[] Peek(long offset, int count)
    {
        byte[] bytes = new byte[Math.Clamp(Length - offset, 0, count)];
        Read(offset, bytes);
        return bytes;
    }

    public SeismicDataException Error(string problem) => new($"{name}: {problem}");

    public void Dispose() => stream.Dispose();
}
