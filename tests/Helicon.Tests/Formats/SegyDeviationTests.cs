using System.Text;
using System.Text.Json;
using Helicon.Formats;

namespace Helicon.Tests.Formats;

/// <summary>The ways in which real SEG-Y and SU files depart from the standard, one small file each.</summary>
public class SegyDeviationTests : InFolder
{
    private static readonly Grid Data = new(new Shape(5, 30), WhiteNoise(150));

    [Fact]
    public void Counts_and_intervals_above_32767_are_unsigned()
    {
        JsonElement info = Json("info", Put("in.sgy", new SegyBuilder(40000, interval: 50000).Add(WhiteNoise(40000)).Segy));
        Assert.Equal((40000, 0.05), (info.GetProperty("samples").GetInt32(), info.GetProperty("interval").GetDouble()));
    }

    [Theory]
    [InlineData(30, 77)]
    [InlineData(77, 30)]
    [InlineData(0, 30)]
    [InlineData(30, 0)]
    [InlineData(15, 30)]
    [InlineData(390, 30)]
    public void Of_two_sample_counts_the_one_that_fits_is_taken_with_one_warning(int inBinary, int inTraces)
    {
        // 15 and 390 also divide the file into whole traces, but put headers among the samples or leave one trace.
        string path = Put("in.sgy", SegyBuilder.Of(Data).Binary(3221, 2, inBinary).EveryTrace(115, 2, inTraces).Segy);
        using var reader = TraceReader.Open(path);
        Assert.Equal(Data.Samples, reader.ReadGrid().Samples);
        Assert.Contains($"gives {inBinary} samples a trace and the trace headers {inTraces}", Assert.Single(reader.Warnings));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2000, 4000)]
    public void An_absent_or_disputed_interval_is_never_defaulted(int inBinary, int inTraces)
    {
        string path = Put("in.sgy", SegyBuilder.Of(Data).Binary(3217, 2, inBinary).EveryTrace(117, 2, inTraces).Segy);
        Assert.Equal(JsonValueKind.Null, Json("info", path).GetProperty("interval").ValueKind);
        AssertCopies(path);
        Fails(1, ["in.sgy", "--dt"], "select", path, At("part.sgy"), "--time", "0:0.01");
        Run("select", path, At("part.sgy"), "--time", "0:0.01", "--dt", "0.001");
        Assert.Equal(new Axis(11, 0.001, 0, "Time", "s"), Load(At("part.sgy")).Axes[1]);
    }

    [Fact]
    public void Little_endian_files_need_no_mark_and_no_known_revision()
    {
        string path = Put("in.sgy", SegyBuilder.Of(Data, x => [(21, 700 + x)], little: true).Binary(3501, 2, 0x6309).Segy);
        Assert.Equal(Data.Samples, Load(path).Samples);
        Assert.Equal([700, 701, 702, 703, 704], Column(path, "cdp"));
        AssertCopies(path);
    }

    [Fact]
    public void Bytes_swapped_in_pairs_are_read_and_kept()
    {
        byte[] bytes = SegyBuilder.Of(Data, x => [(21, 70000 + x)]).Binary(3297, 4, 0x01020304).Segy;
        string path = Put("in.sgy", [.. bytes[..3200], .. bytes[3200..].Chunk(2).SelectMany(pair => pair.Reverse())]);
        Assert.Equal(Data.Samples, Load(path).Samples);
        Assert.Equal(70004, Column(path, "cdp")[4]);
        AssertCopies(path);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Junk_in_later_revisions_words_is_ignored(int revision)
    {
        SegyBuilder file = SegyBuilder.Of(Data).Binary(3501, 1, revision).Binary(3269, 4, 51488)
            .Binary(3505, 2, 77).Binary(3507, 4, 3).Binary(3521, 8, 123456789).Binary(3529, 4, 9);
        Assert.Equal(Data.Samples, Load(Put("in.sgy", file.Segy)).Samples);
        Run("convert", At("in.sgy"), At("copy.sgy"));

        // Only in revision 2 is the extended count a sample count, for the writer to put right.
        Assert.Equal(file.Binary(3269, 4, revision == 2 ? 30 : 51488).Segy, File.ReadAllBytes(At("copy.sgy")));
    }

    [Theory]
    [InlineData(0, 4)]
    [InlineData(1, 2)]
    public void Revision_2_extensions_are_read_and_kept(int minor, int countBytes)
    {
        SegyBuilder file = SegyBuilder.Of(Data).Binary(3501, 1, 2).Binary(3502, 1, minor)
            .Binary(3221, 2, 0).Binary(3269, 4, 30).Binary(3505, 2, -1).Binary(3507, countBytes, 2)
            .Binary(3273, 8, BitConverter.DoubleToInt64Bits(62.5)).EveryTrace(117, 2, 62).Binary(3513, 8, 5).Binary(3529, 4, 1);
        file.ExtendedText.AddRange(Encoding.ASCII.GetBytes("((A: B)) first".PadRight(3200) + "((seg: endtext))".PadRight(3200)));
        for (int x = 0; x < 5; x++)
        {
            byte[] header = [.. file.Traces[x].Header, .. new byte[232], .. "SEG00001"u8, .. new byte[232], .. "PRIVATE1"u8];
            file.Set(header, 240 + 97, 8, BitConverter.DoubleToInt64Bits(1234.56789 + x)).Set(header, 481, 2, x);
            file.Traces[x] = (header, file.Traces[x].Samples);
        }

        string path = Put("in.sgy", [.. file.Segy, .. Encoding.ASCII.GetBytes("A TRAILER".PadRight(3200))]);
        Assert.Equal(Data.Samples, Load(path).Samples);
        Assert.Equal((6.25e-5, 1234.56789, 4), (Load(path).Axes[1].Step, Column(path, "sx")[0], Column(path, "481:int16")[4]));
        AssertCopies(path);
        Run("select", path, At("two.sgy"), "--traces", "4:", "--time", ":0.001", "--out-endian", "little");
        Assert.Equal((new Shape(2, 17), 1237.56789), (Load(At("two.sgy")).Shape, Column(At("two.sgy"), "sx")[0]));
        Assert.Equal("", Run("info", At("two.sgy")).Error);
        Assert.Contains("((A: B)) first", Run("info", At("two.sgy"), "--text").Output);
    }

    [Fact]
    public void Text_with_control_bytes_is_shown_whole_and_written_back()
    {
        SegyBuilder file = SegyBuilder.Of(Data);
        Encoding.ASCII.GetBytes("\0\0C 1 FIRST\0\u001b[31m".PadRight(3120, '\0') + "C40 LAST".PadRight(80, '\0')).CopyTo(file.Head, 0);
        string shown = Run("info", Put("in.sgy", file.Segy), "--text").Output;
        Assert.Matches(@"(?s)C 1 FIRST  \[31m.*C40 LAST", shown);
        AssertCopies(At("in.sgy"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(99)]
    public void An_impossible_format_code_lists_those_that_fit(int code)
    {
        string path = Put("in.sgy", SegyBuilder.Of(new(new Shape(7, 30), WhiteNoise(210))).Binary(3225, 2, code).Segy);
        Fails(1, [$"code {code}", "1 (ibm)", "5 (float32)", "--sample-format"], "info", path);
        Run("convert", path, At("out.sgy"), "--sample-format", "5");
        Assert.Equal(WhiteNoise(210), Load(At("out.sgy")).Samples);
    }

    [Fact]
    public void IEEE_samples_labelled_IBM_and_the_reverse_are_warned_of()
    {
        SegyBuilder file = SegyBuilder.Of(new(new Shape(8, 500), WhiteNoise(4000)));
        Run("convert", Put("ieee.sgy", file.Segy), At("ibm.sgy"), "--out-sample-format", "ibm");
        Assert.Equal(("", ""), (Run("info", At("ieee.sgy")).Error, Run("info", At("ibm.sgy")).Error));
        Assert.Contains("--sample-format float32", Run("info", Put("a.sgy", file.Binary(3225, 2, 1).Segy)).Error);
        Assert.Contains("--sample-format ibm", Run("info", Put("b.sgy", [.. file.Binary(3225, 2, 5).Head, .. File.ReadAllBytes(At("ibm.sgy"))[3600..]])).Error);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(130)]
    [InlineData(300)]
    public void A_cut_off_file_names_the_trace_and_byte_and_can_be_salvaged(int lost)
    {
        foreach ((string name, byte[] bytes, int start) in new[] { ("in.sgy", SegyBuilder.Of(Data).Segy, 5041), ("in.su", SegyBuilder.Of(Data).Su, 1441) })
        {
            Fails(1, [name, "trace 5", $"byte {start}", "--salvage"], "convert", Put(name, bytes[..^lost]), At("out.npy"));
            Assert.Contains("kept the 4 whole traces", Run("convert", At(name), At("out.npy"), "--salvage").Error);
            Assert.Equal(Data.Samples[..120], Load(At("out.npy")).Samples);
        }
    }

    [Fact]
    public void Traces_of_varying_length_are_padded()
    {
        SegyBuilder file = new SegyBuilder(2).Add([1, 2]).Add([3, 4, 5, 6]).Add([7]);
        Assert.All(new[] { Put("in.sgy", file.Segy), Put("in.su", file.Su) }, path => Assert.Equal([1, 2, 0, 0, 3, 4, 5, 6, 7, 0, 0, 0], Load(path).Samples));
        AssertCopies(At("in.sgy"));
        Assert.Equal([1, 2, 0, 0, 3, 4, 5, 6], Load(Put("cut.sgy", file.Segy[..^2]), new() { Salvage = true }).Samples);
    }

    [Fact]
    public void NaN_and_infinity_are_converted_as_they_are_and_named_by_info()
    {
        float[] odd = [BitConverter.Int32BitsToSingle(0x7FC00123), float.NegativeInfinity, -0f];
        Run("convert", Put("in.sgy", new SegyBuilder(3).Add([1, 2, 3]).Add(odd).Add([0, 0, 0]).Segy), At("out.npy"));
        Assert.Equal(Bits(odd), Bits(Load(At("out.npy")).Trace(1)));
        Assert.Matches(@"1 all zero: trace 3\s+1 with NaN or infinity: trace 2", Run("info", At("in.sgy")).Output);
    }

    [Theory]
    [InlineData(100, 0, 0.1)]
    [InlineData(-20, 1, -0.02)]
    [InlineData(125, -10, 0.0125)]
    [InlineData(40, 1000, 40)]
    [InlineData(100, 77, 0.1)]
    public void The_start_time_follows_its_scalar_whatever_the_date(int delay, int scalar, double start)
    {
        SegyBuilder file = SegyBuilder.Of(Data).EveryTrace(109, 2, delay).EveryTrace(215, 2, scalar).EveryTrace(157, 2, -1).EveryTrace(159, 2, 999).EveryTrace(161, 2, 77);
        Assert.Equal(start, Json("info", Put("in.sgy", file.Segy)).GetProperty("start").GetDouble());
        Assert.Equal(delay / 1000.0, Json("info", Put("in.su", file.Su)).GetProperty("start").GetDouble());
    }

    [Theory]
    [InlineData(-100, 20000000.5, false)]
    [InlineData(0, 2000000050, false)]
    [InlineData(10, 20000000500, false)]
    [InlineData(-4, 500000012.5, true)]
    public void Coordinates_follow_their_scalar_in_double_precision(int scalar, double x, bool warned)
    {
        string path = Put("in.sgy", SegyBuilder.Of(Data, _ => [(181, 2000000050)]).EveryTrace(71, 2, scalar).Segy);
        Assert.Equal((x, warned), (Column(path, "cdpx")[0], Run("info", path).Error.Contains("scalco", StringComparison.Ordinal)));
    }

    [Fact]
    public void Words_in_other_places_and_types_are_reached_by_byte()
    {
        string path = Put("in.sgy", SegyBuilder.Of(Data, x => [(221, 500 + x), (233, unchecked((int)0xC276A000))]).Segy);
        Run("headers", path, At("list.csv"), "--keys", "line@221:int32,233:ibm");
        Assert.StartsWith("line,233:ibm\n500,-118.625\n501,", File.ReadAllText(At("list.csv")));
        Fails(1, ["beyond the 240 bytes"], "headers", path, At("list.csv"), "--keys", "239:int32");
    }

    [Theory]
    [InlineData("in.sgy", 30, false)]
    [InlineData("nameless", 30, true)]
    [InlineData("in.su", 257, false)]
    [InlineData("in.su", 257, true)]
    [InlineData("in.segy", 1028, true)]
    public void SU_is_told_by_its_content_in_either_byte_order(string name, int samples, bool little)
    {
        var data = new Grid(new Shape(6, samples), WhiteNoise(6 * samples));
        using var reader = TraceReader.Open(Put(name, SegyBuilder.Of(data, little: little).Su));
        Assert.Equal((FileFormat.Su, 0.004), (reader.Format, reader.Layout.Time.Step));
        Assert.Equal(data.Samples, reader.ReadGrid().Samples);
    }

    [Fact]
    public void A_file_may_hold_more_than_two_billion_samples()
    {
        Surroundings.Require(OperatingSystem.IsLinux(), "This test needs sparse files.");
        const long Count = 40_000;
        SegyBuilder file = new SegyBuilder(60_000).Add(WhiteNoise(60_000), (21, 7));
        using (FileStream sparse = File.Create(At("huge.sgy")))
        {
            sparse.Write(file.Segy);
            sparse.Position = 3600 + ((Count - 1) * 240_240);
            sparse.Write(file.Su);
        }

        using var reader = TraceReader.Open(At("huge.sgy"));
        Assert.Equal((Count, 7), (reader.Count, reader.ReadHeader(Count - 1)[HeaderKeys.Cdp]));
        Assert.Equal(WhiteNoise(60_000), reader.Read(Count - 1).Samples.ToArray());
        Assert.Equal(Count - 2, Json("info", At("huge.sgy")).GetProperty("dead").GetInt64());
        Assert.Throws<SeismicDataException>(reader.ReadGrid);
    }

    private void AssertCopies(string path)
    {
        Run("convert", path, At("copy.sgy"));
        Assert.Equal(File.ReadAllBytes(path), File.ReadAllBytes(At("copy.sgy")));
    }
}
