using System.Runtime.InteropServices;

namespace Helicon.Data;

/// <summary>The least and greatest value of every standard key, over the headers added.</summary>
internal sealed class HeaderRanges
{
    private static readonly HeaderKey[] Keys = [.. HeaderKeys.All];

    // For each four bytes of the header, the keys that lie there or whose scalar does.
    private static readonly int[][] KeysOfWord =
    [
        .. Enumerable.Range(0, TraceHeader.StandardLength / 4)
            .Select(word => Enumerable.Range(0, Keys.Length).Where(k => (Keys[k].FirstByte - 1) / 4 == word || (Keys[k].Scalar?.FirstByte - 1) / 4 == word).ToArray()),
    ];

    private readonly double[] _least = [.. Keys.Select(_ => double.PositiveInfinity)], _most = [.. Keys.Select(_ => double.NegativeInfinity)];
    private TraceHeader? _previous;

    public IEnumerable<(HeaderKey Key, double Least, double Most)> Ranges => Keys.Zip(_least, _most).Where(range => range.Second <= range.Third);

    public void Add(TraceHeader header)
    {
        // Most words are the same as on the previous trace, and comparing bytes is far cheaper than decoding them.
        ReadOnlySpan<int> now = MemoryMarshal.Cast<byte, int>(header.Bytes),
            before = MemoryMarshal.Cast<byte, int>(_previous is null || header.HasExtension ? [] : _previous.Bytes);
        for (int word = 0; word < KeysOfWord.Length; word++)
        {
            if (before.IsEmpty || now[word] != before[word])
            {
                foreach (int k in KeysOfWord[word])
                {
                    double value = header.HoldsSuFloat(Keys[k]) ? 0 : header[Keys[k]];
                    (_least[k], _most[k]) = (Math.Min(_least[k], value), Math.Max(_most[k], value));
                }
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
}
