namespace Helicon.Formats.Storage;

/// <summary>Reads a pipe so that a wait for data can be cancelled, which a plain read of one cannot.</summary>
internal sealed class InterruptibleStream(Stream pipe, CancellationToken cancellation) : Stream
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
        return stream.CanSeek || !cancellation.CanBeCanceled ? stream : new InterruptibleStream(stream, cancellation);
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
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
