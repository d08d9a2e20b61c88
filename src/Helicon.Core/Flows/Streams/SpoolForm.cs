using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;

namespace Helicon.Flows.Streams;

/// <summary>How traces lie in a scratch file: each has a header like the first one's, and then floats in that header's byte order.</summary>
internal readonly record struct SpoolForm(long Count, int HeaderLength, ByteOrder Order, HeaderDialect Dialect, int Values)
{
    public int RecordBytes => HeaderLength + (sizeof(float) * Values);

    public static SpoolForm Of(TraceHeader first, long count, int values) => new(count, first.Bytes.Length, first.Order, first.Dialect, values);

    public byte[] Encode(Trace trace)
    {
        byte[] record = new byte[RecordBytes];
        trace.Header.Bytes.AsSpan(0, Math.Min(HeaderLength, trace.Header.Bytes.Length)).CopyTo(record);
        if (trace.Header.Order != Order)
        {
            HeaderBytes.Swap(record.AsSpan(0, HeaderLength), trace.Header.Dialect);
        }

        SampleCodec.Encode(trace.Samples, NumberFormat.Float32, Order, record.AsSpan(HeaderLength));
        return record;
    }

    public TraceReader Open(ByteSource source, TraceLayout layout)
    {
        var stored = new StoredAs(Dialect == HeaderDialect.Su ? FileFormat.Su : FileFormat.Segy, NumberFormat.Float32, Order);
        return TraceReader.Over(new(source, layout with { Source = stored }, Count, new(0, HeaderLength, sizeof(float) * Values)));
    }
}
