using Helicon.Formats;

namespace Helicon.Tests.Formats;

public class WritingTests : InFolder
{
    [Theory]
    [InlineData(20e-6, 3, 10, 20)]
    [InlineData(0.000249, 3, 10, 249)]
    [InlineData(0.004, 40000, 2, 4000)]
    public void Segyio_reads_what_is_written(double interval, int traces, int samples, int microseconds)
    {
        Put("out.sgy", new Grid([new(traces, 12.5, 6_500_000), new(samples, interval)], Make(new(traces, samples), at => at[0] + at[1]).Samples));
        Assert.Equal($"{traces} {samples} {microseconds} {traces + samples - 2}.0 6500012.5", Surroundings.Python(Folder, """
            f = segyio.open('out.sgy', ignore_geometry=True)
            print(f.tracecount, len(f.samples), f.bin[3217], f.trace[-1][-1], f.header[1][181] / -f.header[1][71])
            """));
    }

    [Fact]
    public void Counts_above_32767_are_written_unsigned()
    {
        byte[] bytes = File.ReadAllBytes(Put("out.sgy", new Grid([new(1), new(40000, 0.05)], new float[40000])));
        Assert.Equal([0xC3, 0x50, 0, 0, 0x9C, 0x40], bytes[3216..3222]);
        Assert.Equal([0x9C, 0x40, 0xC3, 0x50], bytes[3714..3718]);
    }

    [Theory]
    [InlineData(70000, 0.001)]
    [InlineData(10, 0.0000625)]
    [InlineData(10, 1e-10)]
    [InlineData(10, 12.5)]
    public void Sampling_that_revision_1_cannot_hold_is_written_as_revision_2(int samples, double interval)
    {
        using var reader = TraceReader.Open(Put("out.sgy", new Grid([new(2), new(samples, interval)], WhiteNoise(2 * samples))));
        Assert.Equal((samples, 2), (reader.Layout.Time.Length, File.ReadAllBytes(At("out.sgy"))[3500]));
        Assert.Equal(interval, reader.Layout.Time.Step.Value, 1e-9 * interval);
        Assert.Empty(reader.Warnings);
    }

    [Fact]
    public void The_writer_owns_the_count_the_interval_and_the_format()
    {
        string input = Put("in.sgy", SegyBuilder.Of(new(new Shape(3, 30), WhiteNoise(90))).EveryTrace(115, 2, 999).Segy);
        Run("select", input, At("out.sgy"), "--time", "0.02:0.06:0.008", "--out-sample-format", "ibm");
        Assert.Equal("6 8000 1 {6} {8000} 20.0", Surroundings.Python(Folder, """
            f = segyio.open('out.sgy', ignore_geometry=True)
            print(f.bin[3221], f.bin[3217], f.bin[3225], set(f.attributes(115)[:]), set(f.attributes(117)[:]), f.samples[0])
            """));
    }

    [Fact]
    public void Every_sample_format_is_written_and_read_in_both_byte_orders()
    {
        string input = Put("in.sgy", SegyBuilder.Of(new(new Shape(2, 3), [0, 1, 2, 100, 127, 64]), x => [(189, 70000 + x)]).Segy);
        foreach (NumberFormat format in Enum.GetValues<NumberFormat>().Where(format => format != NumberFormat.Float16))
        {
            Run("convert", input, At("little.sgy"), "--out-sample-format", format.Name(), "--out-endian", "little");
            Run("convert", At("little.sgy"), At("big.sgy"), "--out-endian", "big");
            Assert.All(new[] { At("little.sgy"), At("big.sgy") }, path => Assert.Equal([0, 1, 2, 100, 127, 64], Load(path).Samples));
            Assert.Equal(((byte)format, 70001.0), (File.ReadAllBytes(At("big.sgy"))[3225], Column(At("little.sgy"), "iline")[1]));
        }
    }

    [Fact]
    public void Loss_in_a_narrower_format_is_warned_of()
    {
        string warnings = Run("convert", Put("in.npy", new Grid(new Shape(1, 3), [1.5f, 1e6f, float.NaN])), At("out.sgy"), "--out-sample-format", "int16").Error;
        Assert.Equal([2, 32767, 0], Load(At("out.sgy")).Samples);
        Assert.All(new[] { "rounded to whole numbers", "2 samples did not fit int16", "interval is not known" }, phrase => Assert.Contains(phrase, warnings));
        Fails(1, ["65535"], "convert", Put("long.npy", new Grid(new Shape(1, 70000))), At("out.su"));
    }

    [Theory]
    [InlineData("big")]
    [InlineData("little")]
    public void Headers_and_samples_survive_a_trip_through_SU(string order)
    {
        SegyBuilder file = SegyBuilder.Of(new(new Shape(3, 30), WhiteNoise(90)), x => [(9, 70000), (73, -123456), (181, 999), (189, 5 + x)]);
        Run("convert", Put("in.sgy", file.Segy), At("mid.su"), "--out-endian", order);
        Run("convert", At("mid.su"), At("out.sgy"));
        Assert.Equal(file.Su, File.ReadAllBytes(At("out.sgy"))[3600..]);
        Assert.Equal("[5 6 7] 70000",
            Surroundings.Python(Folder, $"f = segyio.su.open('mid.su', endian='{order}', ignore_geometry=True); print(f.attributes(189)[:], f.header[0][9])"));
    }

    [Fact]
    public void A_depth_step_goes_to_d1_in_SU() =>
        Assert.Equal(new Axis(4, 12.5, 100), Load(Put("out.su", new Grid([new(2), new(4, 12.5, 100)], WhiteNoise(8)))).Axes[1]);
}
