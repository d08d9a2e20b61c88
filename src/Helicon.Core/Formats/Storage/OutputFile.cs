namespace Helicon.Formats.Storage;

/// <summary>
/// A file that appears only when it is whole: it is written beside its target under another name, and renamed
/// by <see cref="Commit"/>. Disposing without that removes it. Pipes and devices are written directly.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const int BufferBytes = 1 << 18;
    private readonly string _name;
    private readonly string? _target, _partial;
    private readonly Stream _stream;
    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _used;
    private bool _committed;

    public OutputFile(string path)
    {
        _name = path == "-" ? "standard output" : path;
        try
        {
            if (OpenDirectly(path) is { } direct)
            {
                _stream = direct;
                return;
            }

            // Following a link replaces the file that it names, and not the link.
            _target = new FileInfo(path).LinkTarget is null ? Path.GetFullPath(path) : File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)!.FullName;
            string stem = Path.GetFileName(_target);
            _partial = Path.Combine(Path.GetDirectoryName(_target)!, $".{stem[..Math.Min(stem.Length, 50)]}.{Guid.NewGuid().ToString("N")[..8]}.partial");
            _stream = new FileStream(_partial, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        }
        catch (Exception problem) when (problem is DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw new IOException($"{path}: {(problem is DirectoryNotFoundException ? "its folder does not exist" : Directory.Exists(path) ? "this is a folder, not a file" : "there is no permission to write there")}.", problem);
        }
    }

    /// <summary>Whether earlier bytes can be rewritten.</summary>
    public bool CanRewrite => _partial is not null;

    /// <summary>Writes a small file whole.</summary>
    public static void WriteAll(string path, ReadOnlySpan<byte> bytes)
    {
        using var file = new OutputFile(path);
        file.Write(bytes);
        file.Commit();
    }

    /// <summary>.NET reports a file-size limit as an argument out of range, and appends a temporary file's name to other causes.</summary>
    public static string Cause(Exception problem) => problem is ArgumentOutOfRangeException ? "File too large" : problem.Message.Split(" : ")[0].TrimEnd('.');

    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > BufferBytes - _used)
        {
            Flush();
        }

        if (bytes.Length > BufferBytes)
        {
            Send(bytes);
            return;
        }

        bytes.CopyTo(_buffer.AsSpan(_used));
        _used += bytes.Length;
    }

    /// <summary>Replaces the start of the file. Nothing may be written afterwards.</summary>
    public void RewriteStart(ReadOnlySpan<byte> bytes)
    {
        Flush();
        _stream.Position = 0;
        Send(bytes);
    }

    public void Flush()
    {
        Send(_buffer.AsSpan(0, _used));
        _used = 0;
    }

    public void Commit()
    {
        Flush();
        _stream.Dispose();
        if (_partial is not null)
        {
            if (!OperatingSystem.IsWindows() && File.Exists(_target))
            {
                File.SetUnixFileMode(_partial, File.GetUnixFileMode(_target));
            }

            File.Move(_partial, _target!, overwrite: true);
        }

        _committed = true;
    }

    public void Dispose()
    {
        _stream.Dispose();
        if (!_committed && _partial is not null)
        {
            File.Delete(_partial);
        }
    }

    private static Stream? OpenDirectly(string path)
    {
        if (path == "-")
        {
            return StandardOutput.Open();
        }

        if (!Path.Exists(path))
        {
            return null;
        }

        // Opening also refuses a folder or a write-protected file, which a rename would not.
        var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        if (!existing.CanSeek || (existing.Length == 0 && IsDevice(existing)))
        {
            return existing;
        }

        existing.Dispose();
        return null;
    }

    /// <summary>A device such as /dev/null looks like an empty file, but cannot be given a length.</summary>
    private static bool IsDevice(FileStream empty)
    {
        try
        {
            empty.SetLength(0);
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _stream.Write(bytes);
        }
        catch (Exception problem) when (problem is IOException or ArgumentOutOfRangeException)
        {
            throw new IOException($"{_name}: writing failed ({Cause(problem)}).{(CanRewrite ? " Any file of that name is as it was." : "")}", problem);
        }
    }
}
