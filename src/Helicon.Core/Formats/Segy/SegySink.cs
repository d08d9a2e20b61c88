using Helicon.Data;
using Helicon.Formats.Storage;
using static Helicon.Formats.Segy.SegyFileHeader;

namespace Helicon.Formats.Segy;

/// <summary>Writes SEG-Y. Bytes that came from a SEG-Y input change only where they would otherwise be wrong.</summary>
internal sealed class SegySink : TraceSink
{
    private readonly SegyFileHeader _header;
    private readonly double? _microseconds;
    private readonly bool _sameSampling;
    private byte[] _bytes = [];

    public SegySink(string path, TraceLayout layout, StoredAs stored)
        : base(path, layout, stored)
    {
        if (stored.Samples == NumberFormat.Float16)
        {
            throw new ArgumentException("SEG-Y has no float16 format.");
        }

        _microseconds = layout.Time.Step is > 0 and double step ? Math.Round(step * 1e6, 6) : null;
        _sameSampling = layout.Segy?.Sampling is { } found && (found.Length, found.Step) == (layout.Time.Length, layout.Time.Step);
        bool needsRevision2 = layout.Time.Length > ushort.MaxValue || (_microseconds is { } interval && (interval > ushort.MaxValue || !double.IsInteger(interval)));
        _header = layout.Segy is not { } input ? Fresh(needsRevision2 || stored.Samples is > NumberFormat.Float32 and not NumberFormat.Int8)
            : input.Order == stored.Order ? input.Copy() : input.In(stored.Order);
        SwapsPairs = _header.PairsSwapped;
        if (needsRevision2 && _header.Revision < 2 && !_sameSampling)
        {
            RaiseRevision();
        }

        SegyText.Append(_header.Bytes, layout.History);
        SetSampling();
        _header[FormatCode] = (int)stored.Samples;
    }

    public override long? RecordBytes => _header.Varies ? null : base.RecordBytes + (TraceHeader.StandardLength * (1 + _header.ExtraHeaders));

    public override void Begin()
    {
        if (_microseconds is null && Layout.Source?.Format.StoresHeaders() != true)
        {
            Findings.Warn("the sample interval is not known, so the headers hold 0. Give it with --dt.");
        }

        if (Layout.Time.Unit is not ("" or "s"))
        {
            Findings.Warn($"the samples are {Layout.Time.Step} {Layout.Time.Unit} apart, but SEG-Y has only times, so other programs will read seconds.");
        }

        if (_header.ExtraHeaders > 1 && Layout.Segy!.Order != Stored.Order)
        {
            Findings.Warn("extra trace headers other than SEG00001 have no known layout, so they keep their old byte order.");
        }

        if (_header.Revision == 2 && !File.CanRewrite)
        {
            _header[Traces] = 0;
        }

        File.Write(HeaderBytesToWrite());
    }

    protected override int WriteHeader(Trace trace)
    {
        TraceHeader source = trace.Header;
        bool ownLength = _header.Varies && _sameSampling;
        int length = TraceHeader.StandardLength * (1 + _header.ExtraHeaders), samples = ownLength ? trace.Stored?.Count ?? Layout.Values : Layout.Values;
        length = _header.Varies && source.HasExtension ? Math.Min(length, source.Bytes.Length) : length;
        _bytes = _bytes.Length == length ? _bytes : new byte[length];
        Array.Clear(_bytes);
        source.Bytes.AsSpan(0, Math.Min(length, source.Bytes.Length)).CopyTo(_bytes);
        if (source.Bytes.Length > length && Findings.IsFirst("extra"))
        {
            Findings.Warn("some traces have more extra headers than the first file declares; those are left out.");
        }

        if (source.Order != Stored.Order)
        {
            SwapHeader(_bytes, source.Dialect);
        }

        var header = new TraceHeader(_bytes, Stored.Order, HeaderDialect.Segy);
        if (source.Dialect == HeaderDialect.Su && header.Start != source.Start)
        {
            header.Store(HeaderKeys.Scalt, 0);
        }

        Correct(header, HeaderKeys.Ns, samples);
        if (_microseconds is { } interval)
        {
            Correct(header, HeaderKeys.Dt, interval);
        }

        Send(_bytes);
        return samples;
    }

    protected override void Finish()
    {
        File.Write(_header.Trailer);
        if (_header.Revision == 2 && _header[Traces] != 0 && _header[Traces] != Count)
        {
            _header[Traces] = Count;
            File.RewriteStart(HeaderBytesToWrite());
        }

        base.Finish();
    }

    /// <summary>Replaces a wrong word. A zero defers to the binary header, so it stays while the sampling does.</summary>
    private void Correct(TraceHeader header, HeaderKey key, double value)
    {
        double present = header[key];
        if (present == value || (_sameSampling && (present == 0 ? !_header.Varies : Math.Abs(present - value) < 1 || value > ushort.MaxValue)))
        {
            return;
        }

        header.Store(key, value <= ushort.MaxValue ? value : 0);
        if (header.HasExtension)
        {
            header.Store(key.Extended!, value);
        }
    }

    private SegyFileHeader Fresh(bool revision2)
    {
        var header = new SegyFileHeader([.. SegyText.Create(revision2 ? 2 : 1), .. new byte[Length - SegyText.Length]], Stored.Order);
        header[MajorRevision] = revision2 ? 2 : 1;
        header[FixedLength] = 1;
        header[ByteOrderMark] = revision2 || Stored.Order == ByteOrder.Little ? OrderMark : 0;
        return header;
    }

    private void RaiseRevision()
    {
        // Whatever stood in these unassigned bytes would now be read as counts.
        _header.Bytes.AsSpan(3260, 40).Clear();
        _header.Bytes.AsSpan(3506, 26).Clear();
        (_header[MajorRevision], _header[MinorRevision], _header[ByteOrderMark]) = (2, 0, OrderMark);
        (_header[TextRecords], _header[ExtraHeaders20]) = ((_header.Bytes.Length - Length) / SegyText.Length, _header.ExtraHeaders);
    }

    private void SetSampling()
    {
        void Set(HeaderKey narrow, HeaderKey wide, double value)
        {
            bool fits = value <= ushort.MaxValue;
            if (_sameSampling && _header[wide] == value)
            {
                return;
            }

            _header[narrow] = fits ? value : 0;
            if (_header.Revision == 2 && (_header[wide] != 0 || !fits || !double.IsInteger(value)))
            {
                _header[wide] = value;
            }
        }

        if (!_header.Varies || !_sameSampling)
        {
            Set(Samples, WideSamples, Layout.Time.Length);
        }

        if (_microseconds is { } interval)
        {
            Set(Interval, WideInterval, interval);
        }
    }

    private byte[] HeaderBytesToWrite()
    {
        byte[] bytes = [.. _header.Bytes];
        if (_header.PairsSwapped)
        {
            SwapPairs(bytes);
        }

        return bytes;
    }
}
