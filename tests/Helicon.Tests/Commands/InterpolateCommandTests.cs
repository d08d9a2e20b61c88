using System.Text.Json;

namespace Helicon.Tests.Commands;

public class InterpolateCommandTests : InFolder
{
    private static readonly Grid Gather = Waves(new(21, 100), 8, [1.2]), Cube = Waves(new(7, 9, 60), 8, [0.6, -0.8]);

    [Fact]
    public void Segyio_opens_a_refined_cube_with_absent_traces_as_regular()
    {
        SegyBuilder file = CubeFile();
        file.Traces.RemoveAt(31);
        file.Traces.RemoveAt(0);
        Assert.Contains("cube of 7 x 9", Run("interpolate", Put("in.sgy", file.Segy), At("out.sgy"), "--factor", "2,3").Output);
        Assert.Equal("(13, 25, 60) 100 112 2000 2048 True True True 264", Surroundings.Python(Folder, """
            f = segyio.open('out.sgy')
            word = lambda byte: f.attributes(byte)[:].reshape(13, 25)
            line, trace = np.mgrid[:13, :25]
            x, y = word(181) / -word(71), word(185) / -word(71)
            print(segyio.tools.cube(f).shape, f.ilines[0], f.ilines[-1], f.xlines[0], f.xlines[-1],
                  abs(x - (500000 + 20 / 3 * trace - 7.5 * line)).max() < 0.06, abs(y - (6000000 + 5 * trace + 10 * line)).max() < 0.06,
                  (word(1).ravel() == word(21).ravel()).all() and (word(1).ravel() == np.arange(1, 326)).all(), (word(35) == 3).sum())
            """));
    }

    [Fact]
    public void Segyio_opens_refined_gathers_as_regular()
    {
        Assert.Equal("gathers", Json("interpolate", Put("in.sgy", Shots().Segy), At("out.sgy"), "--factor", "2").GetProperty("geometry").GetString());
        Assert.Equal("[7 8 9] True True True 41", Surroundings.Python(Folder, """
            f = segyio.open('out.sgy', iline=9, xline=13, strict=False)
            word = lambda byte: f.attributes(byte)[:].reshape(3, 41)
            print(word(9)[:, 0], (word(13) == np.arange(1, 42)).all(), (word(37) == 100 + 25 * np.arange(41)).all(),
                  (word(21) - word(21)[0, 0] == (word(73) + word(81) - 100) // 25).all(), f.bin[3213])
            """));
    }

    [Fact]
    public void Gathers_are_restored_apart_and_alike_on_any_number_of_threads()
    {
        string input = Put("in.sgy", Shots().Segy);
        Run("interpolate", input, At("one.sgy"), "--factor", "2", "--threads", "1");
        Run("interpolate", input, At("four.sgy"), "--factor", "2", "--threads", "4");
        Assert.Equal(File.ReadAllBytes(At("one.sgy")), File.ReadAllBytes(At("four.sgy")));
        Assert.Single(Load(At("one.sgy")).Samples.Chunk(41 * 100).DistinctBy(shot => string.Join(' ', shot)));
    }

    [Fact]
    public void Filling_dead_traces_changes_no_other_byte()
    {
        SegyBuilder file = Shots();
        Array.Clear(file.Traces[5].Samples);
        file.Set(file.Traces[30].Header, 29, 2, 2);
        file.Traces[50] = (new byte[240], new byte[400]);
        Run("interpolate", Put("in.sgy", file.Segy), At("out.sgy"));
        byte[] output = File.ReadAllBytes(At("out.sgy"));
        Assert.Equal(file.Head, output[..3600]);
        Assert.Equal([5, 30, 50], Enumerable.Range(0, 63).Where(i => !output.AsSpan(3600 + (640 * i), 640).SequenceEqual(file.Su.AsSpan(640 * i, 640))));
        Assert.Equal([5, 30, 50], Column(At("out.sgy"), "duse").Index().Where(entry => entry.Item == 3).Select(entry => entry.Index));
        Assert.Equal((9, 500, 1), (Column(At("out.sgy"), "fldr")[50], Column(At("out.sgy"), "offset")[50], Column(At("out.sgy"), "trid")[30]));
        AssertAbove(25, Snr(Gather, new(Gather.Shape, Load(At("out.sgy")).Samples[..2100]), trace => trace == 5));
    }

    [Fact]
    public void Unnormalized_IBM_samples_keep_their_bytes_and_their_byte_order()
    {
        var file = new SegyBuilder(50, format: 1, little: true);
        for (int x = 0; x < 8; x++)
        {
            file.AddStored([.. Enumerable.Range(0, 50).SelectMany(t => file.Word(0x46001000 + (int)(4000 * Ricker(t - 20 - x, 10)), 4))], 50);
        }

        Run("interpolate", Put("in.sgy", file.Segy), At("out.sgy"), "--factor", "2");
        byte[] output = File.ReadAllBytes(At("out.sgy"));
        Assert.All(Enumerable.Range(0, 8), x => Assert.Equal(file.Traces[x].Samples, output.AsSpan(3600 + (880 * x) + 240, 200).ToArray()));
        Assert.Equal(4096 + (4000 * Ricker(0.5, 10)), Load(At("out.sgy")).Trace(7)[23], 150.0);
    }

    [Fact]
    public void Half_metre_positions_get_one_finer_scalar_on_every_trace()
    {
        Run("interpolate", Put("in.sgy", SegyBuilder.Of(Gather, x => [(21, 10 + x), (181, 25 * x)]).Segy), At("out.sgy"), "--factor", "2");
        Assert.Equal(Enumerable.Range(0, 41).Select(x => 12.5 * x), Column(At("out.sgy"), "cdpx"));
        Assert.Equal(Enumerable.Range(10, 41).Select(x => (double)x), Column(At("out.sgy"), "cdp"));
        Assert.Equal([-10], Column(At("out.sgy"), "scalco").Distinct());
    }

    [Fact]
    public void A_cube_sorted_by_crossline_keeps_its_order_and_its_falling_numbers()
    {
        SegyBuilder file = CubeFile();
        List<(byte[], byte[])> sorted = [.. Enumerable.Range(0, 63).Select(i => file.Traces[(i % 7 * 9) + 8 - (i / 7)])];
        file.Traces.Clear();
        file.Traces.AddRange(sorted);
        Run("interpolate", Put("in.sgy", file.Segy), At("out.sgy"), "--factor", "2,1");
        Assert.Equal(Enumerable.Range(0, 13 * 9).Select(i => (100.0 + (i % 13), 2016.0 - (2 * (i / 13)))), Column(At("out.sgy"), "iline").Zip(Column(At("out.sgy"), "xline")));
    }

    [Theory]
    [InlineData("none", "section", 125)]
    [InlineData("fldr", "gathers", 123)]
    [InlineData("fldr,tracf", "cube", 205)]
    [InlineData("9:int32,13:int32", "cube", 205)]
    public void Keys_override_the_geometry(string keys, string geometry, int traces)
    {
        JsonElement result = Json("interpolate", Put("in.sgy", Shots().Segy), At("out.su"), "--factor", "2", "--keys", keys);
        Assert.Equal((geometry, traces), (result.GetProperty("geometry").GetString(), Traces(At("out.su")).Count));
    }

    [Fact]
    public void One_key_that_changes_with_every_trace_bins_a_section()
    {
        SegyBuilder file = SegyBuilder.Of(Gather, x => [(21, 100 + x)]);
        file.Traces.RemoveRange(8, 2);
        Run("interpolate", Put("in.sgy", file.Segy), At("out.npy"), "--keys", "cdp");
        AssertAbove(20, Snr(Gather, Load(At("out.npy")), trace => trace is 8 or 9));
    }

    [Fact]
    public void Auxiliary_traces_and_a_dead_gather_pass_through()
    {
        SegyBuilder file = Shots();
        file.Set(file.Traces[0].Header, 29, 2, 6);
        file.Traces[21..42].ForEach(trace => file.Set(trace.Header, 29, 2, 2));
        Assert.Contains("fewer than two live traces in 1 of 3 gathers", Run("interpolate", Put("in.sgy", file.Segy), At("out.sgy")).Error);
        Assert.Equal(file.Segy, File.ReadAllBytes(At("out.sgy")));
    }

    [Fact]
    public void NaN_traces_are_named_and_noise_is_warned_of()
    {
        var noise = new Grid(new Shape(40, 200), WhiteNoise(8000));
        noise.Trace(6)[3] = float.NaN;
        Outcome outcome = Run("interpolate", Put("in.npy", noise), At("out.npy"));
        Assert.Contains("NaN or infinity in trace 7", outcome.Error);
        Assert.Contains("too noisy or too aliased", outcome.Error);
        Assert.All(Load(At("out.npy")).Samples, value => Assert.True(float.IsFinite(value)));
    }

    [Fact]
    public void Hopeless_input_is_refused_and_an_existing_output_survives()
    {
        string output = Put("out.sgy", "precious");
        Fails(1, ["dead.sgy", "every trace is dead"], "interpolate", Put("dead.sgy", SegyBuilder.Of(new(new Shape(5, 50))).Segy), output);
        Fails(1, ["one.sgy", "only one live trace"], "interpolate", Put("one.sgy", new SegyBuilder(3).Add([1, 2, 3]).Segy), output, "--factor", "2");
        Fails(1, ["cut.sgy", "trace 63", "--salvage"], "interpolate", Put("cut.sgy", Shots().Segy[..^7]), output);
        Fails(1, ["twice.sgy", "trace 22", "no cell of its own"], "interpolate", Put("twice.sgy", Shots().Segy), output, "--keys", "tracf,offset");
        Fails(2, ["one factor"], "interpolate", At("twice.sgy"), output, "--factor", "2,2");
        Fails(2, ["--filter", "--method pef"], "interpolate", At("twice.sgy"), output, "--filter", "3,5");
        Fails(1, ["--dt"], "interpolate", Put("bare.npy", Gather), output, "--method", "wiener", "--window", "0.2");
        Assert.Equal("precious", File.ReadAllText(output));
        Assert.Equal(["bare.npy", "cut.sgy", "dead.sgy", "one.sgy", "out.sgy", "twice.sgy"], Files);
    }

    [Fact]
    public void The_field_cases_meet_their_targets()
    {
        Outcome outcome = Surroundings.Run(Folder, "python3", Surroundings.Shared("tools/score-interpolation"), Surroundings.Executable);
        Assert.True(outcome.Status == 0, outcome.Output + outcome.Error);
        Assert.Contains("of 25, 0 failed", outcome.Output);
    }

    private static SegyBuilder Shots() => SegyBuilder.Of(
        new(new Shape(63, 100), [.. Gather.Samples, .. Gather.Samples, .. Gather.Samples]),
        i => [(9, 7 + (i / 21)), (13, 1 + (i % 21)), (21, 1 + (2 * (i / 21)) + (i % 21)),
            (37, 100 + (50 * (i % 21))), (73, 50 * (i / 21)), (81, 100 + (50 * (i / 21)) + (50 * (i % 21)))]).Binary(3213, 2, 21);

    private static SegyBuilder CubeFile() => SegyBuilder.Of(
        Cube, i => [(21, i + 1), (189, 100 + (i / 9)), (193, 2000 + (2 * (i % 9))),
            (181, 500000 + (20 * (i % 9)) - (15 * (i / 9))), (185, 6000000 + (15 * (i % 9)) + (20 * (i / 9)))]);
}
