using System.Text;

namespace Helicon.Tests.Support;

/// <summary>Assembles SEG-Y and SU files byte by byte from the standard's positions, without the library's writer.</summary>
public sealed class SegyBuilder
{
    private readonly bool _little;

    public SegyBuilder(int samples, int format = 5, int interval = 4000, bool little = false)
    {
        (_little, Samples, Interval) = (little, samples, interval);
        CodePagesEncodingProvider.Instance.GetEncoding(37).GetBytes("C 1 A TEST FILE".PadRight(3200)).CopyTo(Head, 0);
        Set(Head, 3217, 2, interval).Set(Head, 3221, 2, samples).Set(Head, 3225, 2, format);
    }

    public int Samples { get; }

    public int Interval { get; }

    public byte[] Head { get; } = new byte[3600];

    public List<byte> ExtendedText { get; } = [];

    public List<(byte[] Header, byte[] Samples)> Traces { get; } = [];

    public byte[] Su => [.. Traces.SelectMany(trace => trace.Header.Concat(trace.Samples))];

    public byte[] Segy => [.. Head, .. ExtendedText, .. Su];

    /// <summary>One trace for each of a grid's, with 4-byte header words given as (byte, value).</summary>
    public static SegyBuilder Of(Grid data, Func<int, (int Byte, int Value)[]> words = null, bool little = false)
    {
        var file = new SegyBuilder(data.Shape.Samples, little: little);
        for (int trace = 0; trace < data.Shape.Traces; trace++)
        {
            file.Add(data.Trace(trace).ToArray(), words?.Invoke(trace) ?? []);
        }

        return file;
    }

    public SegyBuilder Set(byte[] bytes, int firstByte, int size, long value)
    {
        Word(value, size).CopyTo(bytes, firstByte - 1);
        return this;
    }

    public SegyBuilder Binary(int firstByte, int size, long value) => Set(Head, firstByte, size, value);

    public SegyBuilder EveryTrace(int firstByte, int size, long value)
    {
        Traces.ForEach(trace => Set(trace.Header, firstByte, size, value));
        return this;
    }

    public byte[] Word(long value, int size) => [.. Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * (_little ? i : size - 1 - i))))];

    public SegyBuilder Add(float[] samples, params (int Byte, int Value)[] words) =>
        AddStored([.. samples.SelectMany(value => Word(BitConverter.SingleToInt32Bits(value), 4))], samples.Length, words);

    public SegyBuilder AddStored(byte[] samples, int count, params (int Byte, int Value)[] words)
    {
        byte[] header = new byte[240];
        Set(header, 1, 4, Traces.Count + 1).Set(header, 29, 2, 1).Set(header, 115, 2, count).Set(header, 117, 2, Interval);
        Array.ForEach(words, word => Set(header, word.Byte, 4, word.Value));
        Traces.Add((header, samples));
        return this;
    }
}
