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
    private readonly bool _isKept;
    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _used;
    private bool _committed;

    /// <param name="path">The file to write.</param>
    /// <param name="partialOf">For a job that can be resumed, names the file that stands in for a target. That file is then taken as it is found, and left.</param>
    public OutputFile(string path, Func<string, string>? partialOf = null)
    {
        _name = path == "-" ? "standard output" : path;
        try
        {
            if (OpenDirectly(path) is { } direct)
            {
                _stream = direct;
                return;
            }

            string stem = Path.GetFileName(_target = TargetOf(path));
            _partial = partialOf?.Invoke(_target) ?? Path.Combine(Path.GetDirectoryName(_target)!, $".{stem[..Math.Min(stem.Length, 50)]}.{Guid.NewGuid().ToString("N")[..8]}.partial");
            _isKept = partialOf is not null;
            _stream = new FileStream(_partial, _isKept ? FileMode.OpenOrCreate : FileMode.CreateNew, FileAccess.Write, _isKept ? FileShare.ReadWrite : FileShare.None, bufferSize: 0);
        }
        catch (Exception problem) when (problem is DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw new IOException($"{path}: {(problem is DirectoryNotFoundException ? "its folder does not exist" : Directory.Exists(path) ? "this is a folder, not a file" : "there is no permission to write there")}.", problem);
        }
    }

    /// <summary>Whether earlier bytes can be rewritten.</summary>
    public bool CanRewrite => _partial is not null;

    /// <summary>The bytes written or skipped so far.</summary>
    public long Position => _stream.Position + _used;

    /// <summary>Following a link replaces the file that it names, and not the link.</summary>
    public static string TargetOf(string path) =>
        new FileInfo(path).LinkTarget is null ? Path.GetFullPath(path) : File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)!.FullName;

    /// <summary>Words a failed write, and says whether an older file of that name has survived it.</summary>
    public static IOException Failure(string name, Exception problem, bool isKept) =>
        new($"{name}: writing failed ({Cause(problem)}).{(isKept ? " Any file of that name is as it was." : "")}", problem);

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

    /// <summary>Passes over bytes that others have written.</summary>
    public void Skip(long bytes)
    {
        Flush();
        _stream.Position += bytes;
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
        if (!_committed && !_isKept && _partial is not null)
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
            throw Failure(_name, problem, CanRewrite);
        }
    }
}
