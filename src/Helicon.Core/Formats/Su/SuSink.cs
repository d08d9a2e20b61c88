using Helicon.Data;
using Helicon.Formats.Storage;

namespace Helicon.Formats.Su;

internal sealed class SuSink(string path, TraceLayout layout, StoredAs stored) : TraceSink(path, layout, stored)
{
    private static readonly HeaderKey[] Times = [.. HeaderKeys.All.Where(key => key.Scalar == HeaderKeys.Scalt)];
    private readonly double _microseconds = Math.Round(layout.Time.Step * 1e6 ?? 0, 6);
    private readonly byte[] _bytes = new byte[TraceHeader.StandardLength];

    public override long? RecordBytes => base.RecordBytes + TraceHeader.StandardLength;

    public override void Begin()
    {
        if (Stored.Samples != NumberFormat.Float32)
        {
            throw new ArgumentException("SU holds only float32 samples.");
        }

        if (Layout.Time.Length > ushort.MaxValue)
        {
            throw new SeismicDataException($"{Path}: SU holds at most {ushort.MaxValue} samples a trace, not {Layout.Time.Length}. Write SEG-Y, or select a shorter time.");
        }

        if (Layout.Time.Step is null && Layout.Source?.Format.StoresHeaders() != true)
        {
            Findings.Warn("the sample interval is not known, so the headers hold 0. Give it with --dt.");
        }
        else if (FitsDt && !double.IsInteger(_microseconds))
        {
            Findings.Warn($"SU holds whole microseconds, so the interval of {_microseconds} is rounded. SEG-Y would keep it.");
        }

        base.Begin();
    }

    private bool FitsDt => _microseconds is >= 0.5 and <= ushort.MaxValue;

    protected override int WriteHeader(Trace trace)
    {
        TraceHeader source = trace.Header, header = new(_bytes, Stored.Order, HeaderDialect.Su);
        source.Bytes.AsSpan(0, _bytes.Length).CopyTo(_bytes);
        if (source.Order != Stored.Order)
        {
            SwapHeader(_bytes, source.Dialect);
        }

        if (source.Bytes.Length > _bytes.Length && Findings.IsFirst("extra"))
        {
            Findings.Warn("SU has no room for the extra trace headers of SEG-Y revision 2; they are left out.");
        }

        if (source.Resolution(HeaderKeys.Delrt) != 1)
        {
            // SU has no time scalar.
            header.Store(HeaderKeys.Scalt, 0);
            foreach (HeaderKey key in Times)
            {
                bool keptInF1 = key == HeaderKeys.Delrt && Layout.Time.Step is not null && !FitsDt;
                header[key] = keptInF1 ? 0 : source[key];
                if (!keptInF1 && header[key] != source[key] && Findings.IsFirst("times"))
                {
                    Findings.Warn($"SU holds whole milliseconds, so {key} of {source[key]} is rounded.");
                }
            }
        }

        header.Store(HeaderKeys.Ns, Layout.Time.Length);
        if (Layout.Time.Step is { } step)
        {
            // A step that dt cannot hold is taken for a depth or a frequency, which SU keeps in d1 and f1.
            bool inD1 = !FitsDt || (header[HeaderKeys.Dt] == 0 && header[SuParser.D1] == (float)step);
            header.Store(HeaderKeys.Dt, inD1 ? 0 : _microseconds);
            if (inD1)
            {
                header.Store(SuParser.D1, step);
                header.Store(SuParser.F1, Layout.Time.Origin);
            }
        }

        Send(_bytes);
        return Layout.Values;
    }
}
