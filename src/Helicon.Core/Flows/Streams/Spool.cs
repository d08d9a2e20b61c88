using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Statics;

namespace Helicon.Flows.Streams;

/// <summary>Keeps a stream's traces where they can be read in any order.</summary>
internal static class Spool
{
    /// <summary>Copies them to a file that the system removes however the process ends.</summary>
    public static TraceReader Hold(TraceStream stream)
    {
        SpoolForm form = default;
        ByteSource source = ByteSource.Spool(stream.Name, file => form = Copy(stream, record => file.Write(record)), stream.Context.Job.Scratch);
        return form.Open(source, stream.Layout);
    }

    public static SpoolForm Copy(TraceStream stream, Action<byte[]> write)
    {
        var form = SpoolForm.Of(new(), 0, stream.Layout.Values);
        foreach (Trace trace in stream.Traces())
        {
            form = form.Count == 0 ? SpoolForm.Of(trace.Header, 1, form.Values) : form with { Count = form.Count + 1 };
            write(form.Encode(trace));
        }

        return form;
    }

    /// <summary>The traces of a file, with all their headers in memory.</summary>
    public static TraceSource AsSource(this TraceReader file, TraceStream stream) =>
        new([.. file.ReadHeaders()], stream.Places, (trace, samples) => file.ReadSamples(trace, samples), stream.Context.Workers);
}
