namespace Helicon.Data;

/// <summary>What bytes 181 to 240 of a trace header mean.</summary>
internal enum HeaderDialect
{
    Segy,
    Su,
}

/// <summary>The widths of the words in trace headers, which changing the byte order needs.</summary>
internal static class HeaderBytes
{
    private const int NameStart = 232;

    // Runs of (bytes in a word, number of words).
    private static readonly (int, int)[] Common = [(4, 7), (2, 4), (4, 8), (2, 2), (4, 4), (2, 46)];
    private static readonly (int, int)[] Segy = [.. Common, (4, 5), (2, 2), (4, 1), (2, 8), (4, 1), (2, 2)];
    private static readonly (int, int)[] Su = [.. Common, (4, 7), (2, 16)];
    private static readonly (int, int)[] Extension = [(8, 17), (4, 2), (8, 1), (4, 1), (2, 2), (8, 2)];

    private static ReadOnlySpan<byte> EbcdicSeg0000 => [0xE2, 0xC5, 0xC7, 0xF0, 0xF0, 0xF0, 0xF0];

    /// <summary>Whether an extra header is named SEG00001.</summary>
    public static bool NamesExtension(ReadOnlySpan<byte> header) => IsNamed(header) && header[NameStart + 7] is (byte)'1' or 0xF1;

    /// <summary>Reverses each word. Extra headers other than the standard extension have no known layout and stay as they are.</summary>
    public static void Swap(Span<byte> bytes, HeaderDialect dialect)
    {
        Swap(bytes, dialect == HeaderDialect.Su ? Su : Segy);
        if (dialect == HeaderDialect.Segy && !IsNamed(bytes))
        {
            // Unnamed, the last eight bytes are by custom two free 4-byte words.
            Swap(bytes[NameStart..], [(4, 2)]);
        }

        if (bytes.Length > TraceHeader.StandardLength && NamesExtension(bytes[TraceHeader.StandardLength..]))
        {
            Swap(bytes[TraceHeader.StandardLength..], Extension);
        }
    }

    public static void Swap(Span<byte> bytes, ReadOnlySpan<(int Width, int Count)> runs)
    {
        foreach ((int width, int count) in runs)
        {
            for (int word = 0; word < count; word++, bytes = bytes[width..])
            {
                bytes[..width].Reverse();
            }
        }
    }

    private static bool IsNamed(ReadOnlySpan<byte> header) => header[NameStart..].StartsWith("SEG0000"u8) || header[NameStart..].StartsWith(EbcdicSeg0000);
}
