using System.Buffers.Binary;
using Helicon.Numerics;

namespace Helicon.Tests.Data;

public class NumberTests
{
    [Theory]
    [InlineData(0x41F00000u, 15)]
    [InlineData(0xC276A000u, -118.625)]
    [InlineData(0x46000001u, 1)]
    [InlineData(0x61100000u, float.PositiveInfinity)]
    [InlineData(0xFFFFFFFFu, float.NegativeInfinity)]
    [InlineData(0x7F000000u, 0)]
    public void IBM_floats_have_their_published_values(uint word, float value) =>
        Assert.All(Decode([.. Enumerable.Repeat(word, 19)]), decoded => Assert.Equal(value, decoded));

    [Fact]
    public void IBM_floats_of_every_exponent_match_a_double_computation_bit_for_bit()
    {
        var random = new SeededRandom(1);
        uint[] words = [.. Enumerable.Range(0, 256 * 501).Select(i => ((uint)(i % 256) << 24) | ((uint)random.Below(1 << 24) >> random.Below(25))).Append(1u)];
        float Exact(uint word) => (float)((word >> 31 == 0 ? 1.0 : -1.0) * ((word & 0xFFFFFF) / 16777216.0) * Math.Pow(16, ((int)(word >> 24) & 0x7F) - 64));
        Assert.Equal(Bits([.. words.Select(Exact)]), Bits(Decode(words)));
    }

    [Fact]
    public void Writing_IBM_floats_rounds_to_the_nearest()
    {
        float[] values = [.. WhiteNoise(5000).Select((value, i) => value * MathF.Pow(10, (i % 70) - 35)), 15, 0, 0.99999997f], back = new float[5003];
        byte[] bytes = new byte[4 * values.Length];
        Assert.Equal(0, SampleCodec.Encode(values, NumberFormat.Ibm, ByteOrder.Big, bytes));
        SampleCodec.Decode(bytes, NumberFormat.Ibm, ByteOrder.Big, back);
        Assert.All(values.Zip(back), pair => Assert.InRange(Math.Abs((double)pair.First - pair.Second), 0, Math.Abs(pair.First) * Math.ScaleB(1, -21)));
        Assert.Equal(0x41F00000u, BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(20000)));
    }

    private static float[] Decode(uint[] words)
    {
        float[] values = new float[words.Length];
        SampleCodec.Decode([.. words.SelectMany(BitConverter.GetBytes)], NumberFormat.Ibm, SampleCodec.Native, values);
        return values;
    }
}
