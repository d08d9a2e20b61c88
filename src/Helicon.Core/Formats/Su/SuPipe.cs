using Helicon.Data;
using Helicon.Formats.Segy;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Su;

/// <summary>Reads SU traces from a pipe as they arrive.</summary>
internal sealed class SuPipe : IDisposable
{
    // Enough to reach the second header whichever byte order is right.
    private const int LookAhead = (2 * TraceHeader.StandardLength) + (4 * ushort.MaxValue);
    private readonly BufferedStream _stream;
    private readonly string _name;
    private readonly bool _salvage;
    private readonly Findings _findings;
    private ReadOnlyMemory<byte> _ahead;
    private bool _started;

    private SuPipe(Stream stream, string name, byte[] head, TraceLayout layout, bool salvage, Findings findings) =>
        (_stream, _name, _ahead, Layout, _salvage, _findings) = (new(stream, 1 << 16), name, head, layout, salvage, findings);

    public TraceLayout Layout { get; }

    /// <summary>Returns null, and the bytes already taken, unless the pipe is plainly a long run of SU traces of one length.</summary>
    public static SuPipe? TryOpen(Stream stream, string name, ReadOptions options, Findings findings, out byte[] consumed)
    {
        byte[] head = new byte[LookAhead];
        consumed = head[..stream.ReadAtLeast(head, LookAhead, throwOnEndOfStream: false)];
        bool other = options.Format is null
            ? options.Shape is not null || FormatDetection.BySignature(head, name) is not null || SegyText.IsText(head)
            : options.Format != FileFormat.Su;
        if (other || options.RandomAccess || consumed.Length < LookAhead)
        {
            return null;
        }

        int Samples(int offset, ByteOrder order) => (int)NumberCodec.Read(head.AsSpan(offset + HeaderKeys.Ns.FirstByte - 1), NumberFormat.UInt16, order);
        ByteOrder[] orders =
        [
            .. Enum.GetValues<ByteOrder>().Where(order => order == (options.ByteOrder ?? order)
                && Samples(0, order) is > 0 and int samples && Samples(TraceHeader.StandardLength + (4 * samples), order) == samples),
        ];
        if (orders.Length == 0)
        {
            return null;
        }

        ByteOrder chosen = orders.MaxBy(order => SuParser.Plausibility(head, order));
        findings.Explain($"SU, {chosen.Name()}: the sample count recurs in the second header");
        TraceLayout layout = SuParser.Describe(Samples(0, chosen), [head[..TraceHeader.StandardLength]], chosen, options, findings);
        return new(stream, name, head, layout, options.Salvage, findings);
    }

    public IEnumerable<Trace> ReadAll()
    {
        _started = !_started ? true : throw new InvalidOperationException("A pipe can be read only once.");
        ByteOrder order = Layout.Source!.Order;
        for (long index = 0, offset = 0; ; index++)
        {
            var header = new TraceHeader(new byte[TraceHeader.StandardLength], order, HeaderDialect.Su);
            int read = Fill(header.Bytes);
            if (read == 0)
            {
                yield break;
            }

            int samples = read < TraceHeader.StandardLength || header[HeaderKeys.Ns] == 0 ? Layout.Time.Length : (int)header[HeaderKeys.Ns];
            if (samples > Layout.Time.Length)
            {
                throw new SeismicDataException($"{_name}: trace {index + 1} has {samples} samples, more than the first trace's {Layout.Time.Length}. Save the stream to a file, where lengths may vary freely.");
            }

            if (samples < Layout.Time.Length && _findings.IsFirst("short"))
            {
                _findings.Warn($"trace {index + 1} has only {samples} samples; short traces are padded with zeros.");
            }

            byte[] bytes = GC.AllocateUninitializedArray<byte>(4 * samples);
            read += Fill(bytes);
            if (read < TraceHeader.StandardLength + bytes.Length)
            {
                _findings.CutOff(index, offset, offset + read, _salvage);
                yield break;
            }

            offset += read;
            yield return new(header, new StoredSamples(bytes, NumberFormat.Float32, order), Layout.Time.Length);
        }
    }

    public void Dispose() => _stream.Dispose();

    private int Fill(Span<byte> bytes)
    {
        int early = Math.Min(bytes.Length, _ahead.Length);
        _ahead.Span[..early].CopyTo(bytes);
        _ahead = _ahead[early..];
        return early + _stream.ReadAtLeast(bytes[early..], bytes.Length - early, throwOnEndOfStream: false);
    }
}
