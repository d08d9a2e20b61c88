using System.Runtime.InteropServices;
using System.Text;
using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Seg2;

/// <summary>Opens SEG-2, the format of engineering seismographs (Pullan, 1990), and turns its keywords into trace headers.</summary>
internal static class Seg2Parser
{
    private const int BlockBytes = 32, TraceMark = 0x4422, TwentyBit = 3;

    public static bool HasSignature(ReadOnlySpan<byte> head) => head is [0x55, 0x3A, <= 2, 0, ..] or [0x3A, 0x55, 0, <= 2, ..];

    public static TraceRecords Open(ByteSource source, ReadOptions options, Findings findings)
    {
        byte[] head = source.Peek(0, BlockBytes);
        if (head.Length < BlockBytes || !HasSignature(head))
        {
            throw source.Error("the file does not start with a SEG-2 descriptor block.");
        }

        ByteOrder order = head[0] == 0x55 ? ByteOrder.Little : ByteOrder.Big;
        int U2(byte[] bytes, int at) => (int)NumberCodec.Read(bytes.AsSpan(at), NumberFormat.UInt16, order);
        long U4(byte[] bytes, int at) => (long)NumberCodec.Read(bytes.AsSpan(at), NumberFormat.UInt32, order);
        int count = U2(head, 6);
        byte[] pointers = source.Peek(BlockBytes, 4 * count);
        if (count == 0 || pointers.Length < 4 * count)
        {
            throw source.Error($"the descriptor block promises {count} traces, but the file has no pointers to them.");
        }

        Dictionary<string, string> common = Keywords(source.Peek(BlockBytes + U2(head, 4), (int)Math.Clamp(U4(pointers, 0) - BlockBytes - U2(head, 4), 0, 1 << 16)), order);
        var traces = new List<StoredTrace>();
        for (int index = 0; index < count; index++)
        {
            long offset = U4(pointers, 4 * index);
            byte[] block = source.Peek(offset, BlockBytes);
            if (block.Length == BlockBytes
                && (U2(block, 0) != TraceMark || U2(block, 2) < BlockBytes || block[12] is < 1 or > 5 || U4(block, 8) is 0 or > TraceLayout.MostSamples))
            {
                throw source.Error($"trace {index + 1} has no valid descriptor at byte {offset + 1}.");
            }

            StoredTrace? trace = block.Length < BlockBytes ? null : new(offset + U2(block, 2), (int)U4(block, 8), block[12], []);
            if (trace is null || trace.Offset + trace.Bytes > source.Length)
            {
                findings.CutOff(index, offset, source.Length, options.Salvage);
                break;
            }

            traces.Add(trace with { Keywords = Keywords(source.Peek(offset + BlockBytes, U2(block, 2) - BlockBytes), order) });
        }

        if (traces.Sum(trace => (long)trace.Bytes) > source.Length)
        {
            throw source.Error("the trace pointers overlap.");
        }

        findings.Explain($"{order.Name()}: by the block mark");
        var keywords = new Seg2Keywords(common, [.. traces.Select(trace => trace.Keywords)], source);
        Axis time = keywords.Time(traces.Max(trace => trace.Samples), findings);
        TraceHeader[] headers = [.. traces.Select((trace, index) => keywords.Header(index, trace.Samples))];
        bool uniform = traces.TrueForAll(trace => trace.Code == traces[0].Code && trace.Code != TwentyBit);
        var layout = new TraceLayout(time)
        {
            Source = uniform
            ? new(FileFormat.Seg2, traces[0].Format, order)
            : new(FileFormat.Seg2, NumberFormat.Float32, SampleCodec.Native)
        };
        List<Record> records = uniform ? [.. traces.Select(trace => new Record(trace.Offset, 0, trace.Bytes))] : [];
        ByteSource samples = uniform ? source : ByteSource.Spool(source.Name, output => traces.ForEach(trace =>
        {
            records.Add(new(output.Position, 0, 4 * trace.Samples));
            output.Write(MemoryMarshal.AsBytes(trace.Decode(source.Peek(trace.Offset, trace.Bytes), order).AsSpan()));
        }));
        return new(samples, layout, records.Count, records[0]) { Listed = records, MakeHeader = index => headers[index].Copy() };
    }

    /// <summary>Each string is its own length in two bytes, then a keyword and a value.</summary>
    private static Dictionary<string, string> Keywords(ReadOnlySpan<byte> bytes, ByteOrder order)
    {
        var keywords = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        while (bytes.Length > 2 && (int)NumberCodec.Read(bytes, NumberFormat.UInt16, order) is > 2 and int length && length <= bytes.Length)
        {
            if (Spelling.Printable(Encoding.Latin1.GetString(bytes[2..length]).Split('\0')[0]).Trim().Split(' ', 2) is [string keyword, string value])
            {
                keywords[keyword] = value.Trim();
            }

            bytes = bytes[length..];
        }

        return keywords;
    }

    private sealed record StoredTrace(long Offset, int Samples, int Code, Dictionary<string, string> Keywords)
    {
        public NumberFormat Format => Code switch { 1 => NumberFormat.Int16, 2 => NumberFormat.Int32, 5 => NumberFormat.Float64, _ => NumberFormat.Float32 };

        public int Bytes => Code == TwentyBit ? (Samples + 3) / 4 * 10 : Samples * Format.Size();

        public float[] Decode(byte[] bytes, ByteOrder order)
        {
            float[] values = new float[Samples];
            if (Code != TwentyBit)
            {
                SampleCodec.Decode(bytes, Format, order, values);
                return values;
            }

            // Four samples take five words: their 4-bit exponents, lowest first, then four one's-complement mantissas.
            for (int i = 0; i < values.Length; i++)
            {
                int exponent = ((int)NumberCodec.Read(bytes.AsSpan(i / 4 * 10), NumberFormat.UInt16, order) >> (4 * (i % 4))) & 0xF;
                double mantissa = NumberCodec.Read(bytes.AsSpan((i / 4 * 10) + 2 + (2 * (i % 4))), NumberFormat.Int16, order);
                values[i] = (float)Math.ScaleB(mantissa < 0 ? mantissa + 1 : mantissa, exponent);
            }

            return values;
        }
    }
}
