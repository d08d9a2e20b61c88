using System.Text;
using Helicon.Flows;
using Helicon.Formats;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Numerics;

namespace Helicon.Tests.Formats;

/// <summary>Damaged files may be read or refused, but only with our own exception and never slowly. HELICON_FUZZ sets the number of files of each kind.</summary>
public class FuzzTests : InFolder
{
    private static readonly string[] Insertions = ["\n", "\"", "-", "e99", "9999999999", "~A\n", "=", ",", ";", ":", ".", "#", " ", "(", "NaN", "\f\f\u0004", "\0"];

    // The offsets, from 0, of the words that steer a SEG-Y or SU reader.
    private static readonly int[] Steering = [114, 116, 180, 3216, 3220, 3224, 3268, 3270, 3272, 3296, 3500, 3504, 3506, 3508, 3518, 3526, 3530, 3670, 3708, 3714, 3716, 3814];

    [Theory]
    [InlineData("segy")]
    [InlineData("revision2")]
    [InlineData("su")]
    [InlineData("npy")]
    [InlineData("rsf")]
    [InlineData("seg2")]
    [InlineData("las")]
    [InlineData("csv")]
    [InlineData("gslib")]
    public async Task Only_our_own_error_escapes(string kind)
    {
        byte[] original = Original(kind);
        int rounds = int.Parse(Environment.GetEnvironmentVariable("HELICON_FUZZ") ?? "1500"), read = 0;
        for (int seed = 0; seed < rounds; seed++)
        {
            string path = Put("damaged", Mutated(original, new(seed)));
            Exception escaped = await Record.ExceptionAsync(() => Task.Run(() => Consume(path, kind)).WaitAsync(TimeSpan.FromSeconds(60)));
            Assert.True(escaped is null or SeismicDataException, $"Seed {seed}: {escaped}");
            read += escaped is null ? 1 : 0;
        }

        // Both outcomes must be common, or the mutations are not reaching the parser.
        Assert.InRange(read, rounds / 50, rounds - (rounds / 50));
    }

    private static byte[] Mutated(byte[] original, SeededRandom random)
    {
        List<byte> bytes = [.. original];
        for (int edits = 1 + random.Below(4); edits > 0 && bytes.Count > 1; edits--)
        {
            int aimed = Steering[random.Below(Steering.Length)] + random.Below(2), at = aimed < bytes.Count
                && original.Length > 1000 && random.Below(2) == 0 ? aimed : random.Below(bytes.Count);
            switch (random.Below(8))
            {
                case 0:
                    bytes.RemoveRange(at, random.Below(2) == 0 ? bytes.Count - at : Math.Min(bytes.Count - at, random.Below(12)));
                    break;
                case 1:
                    bytes.InsertRange(at, Encoding.ASCII.GetBytes(Insertions[random.Below(Insertions.Length)]));
                    break;
                case 2:
                    bytes.InsertRange(random.Below(bytes.Count), bytes.GetRange(at, Math.Min(bytes.Count - at, random.Below(40))));
                    break;
                case 3 or 4:
                    bytes[at] = new byte[] { 0, 1, 2, 0x7F, 0x80, 0xFF }[random.Below(6)];
                    break;
                default:
                    bytes[at] = random.Below(2) == 0 ? (byte)random.Below(256) : original[random.Below(original.Length)];
                    break;
            }
        }

        return [.. bytes];
    }

    private void Consume(string path, string kind)
    {
        if (kind is "las" or "csv" or "gslib")
        {
            WellLog log = kind == "las" ? WellLog.Read(path) : new(Table.Read(path));
            log.Curves.Write(At("out.csv"));
            log.Write(At("out.las"));
            return;
        }

        using var reader = TraceReader.Open(path, new() { Salvage = new FileInfo(path).Length % 2 == 1 });
        SurveySummary.Of(reader, threads: 1);
        Assert.All(new[] { "out.npy", "out.rsf", "out.sgy", "out.su" }, name =>
            Assert.True(Record.Exception(() => TraceCopying.Convert(reader, At(name))) is null or SeismicDataException, name));
    }

    private byte[] Original(string kind)
    {
        var data = new Grid([new(2), new(3, 12.5), new(8, 0.004)], WhiteNoise(48));
        SegyBuilder segy = SegyBuilder.Of(data, x => [(189, 1 + (x / 3)), (193, 1 + (x % 3))]);
        switch (kind)
        {
            case "revision2":
                segy.Binary(3501, 1, 2).Binary(3507, 4, 1).Binary(3269, 4, 8).Binary(3513, 8, 6);
                return [.. segy.Head, .. segy.Traces.SelectMany(trace => (byte[])[.. trace.Header, .. new byte[232], .. "SEG00001"u8, .. trace.Samples])];
            case "npy" or "rsf":
                TraceWriter.WriteGrid(At($"seed.{kind}"), data, new() { Packed = true });
                return Encoding.Latin1.GetBytes(System.Text.RegularExpressions.Regex.Replace(File.ReadAllText(At($"seed.{kind}"), Encoding.Latin1), "\n{3,}", "\n"));
            default:
                return kind switch
                {
                    "segy" => segy.Segy,
                    "su" => segy.Su,
                    "seg2" => ArrayFormatTests.Seg2(3, new byte[10]),
                    "las" => Encoding.ASCII.GetBytes(LasTests.Log),
                    "csv" => "A title\nx (m);y;name\n1,5;2;\"a;b\"\n3;4,25;c\n5;;d\n"u8.ToArray(),
                    _ => "Title\n2\nx\ny\n1 2\n3.5 4\n5 1e21\n"u8.ToArray(),
                };
        }
    }
}
