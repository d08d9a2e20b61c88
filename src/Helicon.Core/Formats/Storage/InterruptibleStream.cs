namespace Helicon.Formats.Storage;

/// <summary>Reads a pipe so that a wait for data can be cancelled, which a plain read of one cannot.</summary>
internal sealed class InterruptibleStream(Stream pipe, int descriptor, CancellationToken cancellation) : Stream
{
    // An abandoned read may still finish, so it must not be given the caller's memory.
    private readonly byte[] _buffer = new byte[1 << 16];

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Opens a file as it is, and a pipe or "-" through this class.</summary>
    public static Stream Open(string path, CancellationToken cancellation)
    {
        Stream stream = path == "-" ? Console.OpenStandardInput() : ByteSource.OpenStream(path);
        if (stream.CanSeek || !cancellation.CanBeCanceled)
        {
            return stream;
        }

        int descriptor = stream is FileStream file ? (int)file.SafeFileHandle.DangerousGetHandle() : 0;
        LinuxPipes.Widen(descriptor);
        return new InterruptibleStream(stream, descriptor, cancellation);
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        // Only a wait that may be long is worth another thread.
        if (LinuxPipes.IsReady(descriptor))
        {
            return pipe.Read(buffer, offset, count);
        }

        int read = Task.Run(() => pipe.Read(_buffer, 0, Math.Min(count, _buffer.Length)), cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
        _buffer.AsSpan(0, read).CopyTo(buffer.AsSpan(offset));
        return read;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            pipe.Dispose();
        }

        base.Dispose(disposing);
    }
}
