namespace Helicon.Data;

/// <summary>The least and greatest value of every standard key, over the headers added.</summary>
internal sealed class HeaderRanges
{
    private static readonly HeaderKey[] Keys = [.. HeaderKeys.All];
    private readonly double[] _least = [.. Keys.Select(_ => double.PositiveInfinity)], _most = [.. Keys.Select(_ => double.NegativeInfinity)];
    private TraceHeader? _previous;

    public IEnumerable<(HeaderKey Key, double Least, double Most)> Ranges => Keys.Zip(_least, _most).Where(range => range.Second <= range.Third);

    public void Add(TraceHeader header)
    {
        // Most words are the same as on the previous trace, and comparing bytes is far cheaper than decoding them.
        ReadOnlySpan<byte> now = header.Bytes, before = _previous is null || header.HasExtension ? [] : _previous.Bytes;
        for (int k = 0; k < Keys.Length; k++)
        {
            HeaderKey key = Keys[k];
            if ((before.IsEmpty || Differs(now, before, key) || (key.Scalar is { } scalar && Differs(now, before, scalar))) && !header.HoldsSuFloat(key))
            {
                double value = header[key];
                (_least[k], _most[k]) = (Math.Min(_least[k], value), Math.Max(_most[k], value));
            }
        }

        _previous = header;
    }

    public void Add(HeaderRanges other)
    {
        for (int k = 0; k < Keys.Length; k++)
        {
            (_least[k], _most[k]) = (Math.Min(_least[k], other._least[k]), Math.Max(_most[k], other._most[k]));
        }
    }

    // Four bytes cover any standard word; taking in a neighbour only costs a needless decoding.
    private static bool Differs(ReadOnlySpan<byte> now, ReadOnlySpan<byte> before, HeaderKey key) =>
        BitConverter.ToInt32(now[(key.FirstByte - 1)..]) != BitConverter.ToInt32(before[(key.FirstByte - 1)..]);
}
