using Helicon.Formats.Storage;

namespace Helicon.Formats.Rsf;

/// <summary>Writes Madagascar or SEPlib data, with the samples after the header or in a file named as it is plus "@".</summary>
internal sealed class RsfSink(string path, TraceLayout layout, StoredAs stored, bool packed) : TraceSink(path, layout, stored)
{
    // A packed header is padded to this length, so that the number of traces can be filled in last.
    private const int PackedLength = 4096;
    private OutputFile? _header;

    public override string SamplesPath => packed ? Path : Path + "@";

    public override void Begin()
    {
        if (Layout.Pair is var (header, samples) && samples == System.IO.Path.GetFullPath(SamplesPath) && header != System.IO.Path.GetFullPath(Path))
        {
            throw new ArgumentException($"{SamplesPath} holds the samples of the input, which was renamed from {Path}. Choose another name.");
        }

        byte[] placeholder = Header();
        _header = packed ? null : new(Path, PartialOf);
        RequireRewritable();
        File.Write(packed ? placeholder : []);
    }

    public override void Dispose()
    {
        _header?.Dispose();
        base.Dispose();
    }

    protected override void Finish()
    {
        if (packed)
        {
            File.RewriteStart(Header());
        }

        // Both files are whole before either is renamed.
        _header?.Write(Header());
        _header?.Flush();
        base.Finish();
        _header?.Commit();
    }

    private byte[] Header()
    {
        // Madagascar looks for a relative path in the working folder, not beside the header.
        byte[] text = RsfHeader.Create([.. Layout.AxesFor(Count), Layout.Time], Stored, Layout.IsComplex, packed ? null : System.IO.Path.GetFullPath(SamplesPath));
        return packed ? [.. text, .. Enumerable.Repeat((byte)'\n', PackedLength - text.Length - RsfHeader.EndMark.Length), .. RsfHeader.EndMark] : text;
    }
}
