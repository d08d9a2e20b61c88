using Helicon.Formats.Storage;

namespace Helicon.Formats.Npy;

internal sealed class NpySink(string path, TraceLayout layout, StoredAs stored) : TraceSink(path, layout, stored)
{
    public override void Begin()
    {
        byte[] placeholder = Header();
        RequireRewritable();
        File.Write(placeholder);
    }

    protected override void Finish()
    {
        File.RewriteStart(Header());
        base.Finish();
    }

    private byte[] Header() =>
        NpyHeader.Create([.. Layout.AxesFor(Count).Append(Layout.Time).Select(axis => (long)axis.Length)], Stored.Samples, Stored.Order, Layout.IsComplex);
}
