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
        (TraceHeader? model, long count) = (null, 0);
        ByteSource source = ByteSource.Spool(stream.Name, file =>
        {
            float[] samples = new float[stream.Layout.Values];
            byte[] bytes = new byte[sizeof(float) * samples.Length];
            foreach (Trace trace in stream.Traces())
            {
                // A record has the first header's length and byte order.
                model ??= trace.Header;
                byte[] header = [.. trace.Header.Bytes.Take(model.Bytes.Length), .. new byte[Math.Max(0, model.Bytes.Length - trace.Header.Bytes.Length)]];
                if (trace.Header.Order != model.Order)
                {
                    HeaderBytes.Swap(header, trace.Header.Dialect);
                }

                trace.CopyTo(samples);
                SampleCodec.Encode(samples, NumberFormat.Float32, model.Order, bytes);
                file.Write(header);
                file.Write(bytes);
                count++;
            }
        }, stream.Context.Scratch);
        model ??= new();
        var stored = new StoredAs(model.Dialect == HeaderDialect.Su ? FileFormat.Su : FileFormat.Segy, NumberFormat.Float32, model.Order);
        return TraceReader.Over(new(source, stream.Layout with { Source = stored }, count, new(0, model.Bytes.Length, sizeof(float) * stream.Layout.Values)));
    }

    /// <summary>The traces of a file, with all their headers in memory.</summary>
    public static TraceSource AsSource(this TraceReader file, TraceStream stream) =>
        new([.. file.ReadHeaders()], stream.Places, (trace, samples) => file.ReadSamples(trace, samples), stream.Context.Workers);
}
