using Helicon.Formats;

namespace Helicon.Tests.Commands;

public class ProcessingCommandTests : InFolder
{
    private static readonly Grid Plane = Timed(Waves(new(40, 200), 10, [1.2])),
        Crossing = Timed(Waves(new(40, 200), 10, [-0.6], [1.7])), Gentle = Waves(new(40, 200), 10, [-0.6]);

    [Fact]
    public void Slopes_go_from_one_command_to_the_next()
    {
        Run("slope", Put("in.sgy", Plane), At("slope.sgy"));
        Assert.Equal(1.2, Load(At("slope.sgy")).Samples.Average(), 0.01);
        Run("smooth", At("in.sgy"), At("smooth.sgy"), "--slope", At("slope.sgy"));
        AssertAbove(20, Snr(Plane, Load(At("smooth.sgy"))));
        Run("steer", Put("wells.sgy", Without(Plane, trace => trace % 13 != 0)), At("steered.sgy"), "--slope", At("slope.sgy"));
        AssertAbove(15, Snr(Plane, Load(At("steered.sgy"))));
        Run("plot", At("in.sgy"), At("texture.png"), "--style", "texture");
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(At("texture.png"))[1..4]);
        Run("faults", At("in.sgy"), At("faults.sgy"));
        Assert.InRange(Load(At("faults.sgy")).Samples.Max(Math.Abs), 0, 0.01);
    }

    [Fact]
    public void Picks_steer_a_section()
    {
        string wells = Put("wells.sgy", Without(Plane, trace => trace % 13 != 0));
        Fails(1, ["--slope", "--picks"], "steer", wells, At("out.sgy"));
        Run("steer", wells, At("out.sgy"), "--picks", Put("picks.csv", "reflector,trace,time\ntop,1,0.1\nTop,40,0.2872\n"));
        Fails(1, ["typo.csv", "'tpo'"], "steer", wells, At("no.sgy"), "--picks", Put("typo.csv", "reflector,trace,time\ntop,1,0.1\ntpo,9,0.2\ntop,40,0.3\n"));
        AssertAbove(15, Snr(Plane, Load(At("out.sgy"))));
    }

    [Fact]
    public void Two_slopes_and_the_axes_of_a_cube_are_written()
    {
        Run("slope", Put("in.npy", Crossing), At("greater.npy"), "--second", At("lesser.npy"));
        Run("slope", Put("cube.npy", Waves(new(10, 12, 100), 10, [0.8, -1.3])), At("lines.npy"), "--axis", "lines");
        AssertClose([1.7, -0.6, 0.8], new[] { "greater.npy", "lesser.npy", "lines.npy" }.Select(name => Load(At(name)).Samples.Average()), 0.03);
    }

    [Theory]
    [InlineData("--method slopes")]
    [InlineData("--method ground-roll")]
    [InlineData("--method pef")]
    [InlineData("--method radial --velocity 900")]
    public void Signal_and_noise_sum_to_the_input_and_keep_its_headers(string options)
    {
        Run(["separate", Gathers(Crossing), At("signal.sgy"), At("noise.sgy"), .. options.Split(' ')]);
        AssertClose(Load(At("in.sgy")).Samples.Select(value => (double)value), Load(At("signal.sgy")).Samples.Zip(Load(At("noise.sgy")).Samples, (a, b) => a + b), 1e-5);
        Assert.Contains(Load(At("noise.sgy")).Samples, value => Math.Abs(value) > 0.01);
        Assert.Equal(Column(At("in.sgy"), "offset"), Column(At("signal.sgy"), "offset"));
    }

    [Fact]
    public void Denoise_names_a_trace_of_NaN_and_writes_what_it_removed()
    {
        Grid noisy = new(Plane.Axes, [.. Plane.Samples.Zip(WhiteNoise(8000), (value, noise) => value + (0.2f * noise))]);
        noisy.Trace(4)[9] = float.NaN;
        Assert.Contains("trace 5", Run("denoise", Put("in.npy", noisy), At("out.npy"), "--noise", At("noise.npy")).Error);
        AssertAbove(10, Snr(Plane, Load(At("out.npy")), trace => trace != 4));
        Assert.Equal(noisy.Samples[7000], Load(At("out.npy")).Samples[7000] + Load(At("noise.npy")).Samples[7000], 1e-6);
        Assert.All(Load(At("noise.npy")).Samples, value => Assert.True(float.IsFinite(value)));
    }

    [Theory]
    [InlineData("radon --curve linear --moveouts -0.2:0.4:0.005", 15)]
    [InlineData("radon --velocities 1200:6000:100 --iterations 40", 15)]
    [InlineData("radial --velocities 10:9000:10", 15)]
    public void A_transform_and_its_inverse_give_each_gather_back(string command, double least)
    {
        Grid gather = Timed(Make(new(40, 200), at => Ricker(at[1] - double.Hypot(100, 1.5 * (at[0] + 1)), 12)));
        string[] words = command.Split(' ');
        Run([words[0], Gathers(gather), At("model.sgy"), .. words[1..]]);
        Run([words[0], At("model.sgy"), At("back.sgy"), .. words[1..], "--inverse", At("in.sgy")]);
        AssertAbove(least, Snr(Load(At("in.sgy")), Load(At("back.sgy"))));
        Assert.Equal(Column(At("in.sgy"), "offset"), Column(At("back.sgy"), "offset"));
    }

    [Fact]
    public void Fan_takes_a_velocity_and_the_spacing_from_the_offsets()
    {
        // At 25 m and 4 ms, the slopes are 10,400 and 3,700 m/s.
        Run("fan", Gathers(Crossing), At("out.sgy"), "--velocity", "6000");
        AssertAbove(10, Snr(Gentle, new(Gentle.Shape, Load(At("out.sgy")).Samples[..8000])));
    }

    [Fact]
    public void Fourier_regularizes_offsets_and_writes_spectra()
    {
        Grid gather = Timed(Make(new(40, 200), at => Ricker(at[1] - 50 - (0.5 * at[0]), 12)));
        Run("fourier", Gathers(gather), At("out.sgy"), "--offsets", "50:1500:50");
        Assert.False(Load(At("out.sgy")).Trace(25).ContainsAnyExcept(0));
        AssertClose(gather.Trace(19).ToArray().Select(value => (double)value), Load(At("out.sgy")).Trace(9).ToArray(), 0.03);
        Run("fourier", Put("ones.npy", Make(new(4, 10), _ => 1)), At("helix.npy"), "--method", "helix");
        AssertClose([40, 0, 0, 0], Traces(At("helix.npy"))[0].Samples[..4].ToArray(), 1e-4);
    }

    [Fact]
    public void Resample_changes_the_interval_in_every_header()
    {
        Run("resample", Gathers(Plane), At("out.sgy"), "--interval", "0.002");
        Assert.Equal([2000], Column(At("out.sgy"), "dt").Distinct());
        Assert.Equal(Plane.Trace(3)[77], Load(At("out.sgy")).Trace(3)[154], 1e-4);
    }

    [Fact]
    public void Factorize_writes_the_filter_times_its_gain()
    {
        Run("factorize", Put("in.npy", new Grid(new Shape(5), [6, 35, 62, 35, 6])), At("out.npy"));
        AssertClose([6, 5, 1], Load(At("out.npy")).Samples, 0.01);
    }

    [Theory]
    [InlineData("separate a.sgy b.sgy --velocity 900", "--velocity")]
    [InlineData("separate a.sgy a.sgy", "same name")]
    [InlineData("separate a.sgy b.sgy --method ground-roll --frequency 300", "Nyquist")]
    [InlineData("slope a.sgy --order 99", "order")]
    [InlineData("slope a.sgy --axis lines", "cube")]
    [InlineData("radon a.sgy --moveouts 0:900:100", "units")]
    [InlineData("demultiple a.sgy --cut 50", "cut")]
    [InlineData("demultiple a.sgy --inversion adjoint", "fits the data")]
    [InlineData("smooth a.sgy --triangle 9", "--kernel")]
    [InlineData("radial a.sgy --velocities 0:3000:100 --source 3", "--dx")]
    public void Settings_that_cannot_work_are_refused_and_nothing_is_written(string command, string phrase)
    {
        string[] words = [.. command.Split(' ').Select(word => word.EndsWith(".sgy", StringComparison.Ordinal) ? At(word) : word)];
        Fails(2, [phrase], [words[0], Gathers(Plane), .. words[1..]]);
        Assert.Equal(["in.sgy"], Files);
    }

    [Fact]
    public void Demultiple_flattens_the_Gulf_of_Mexico_gather()
    {
        string path = Surroundings.Shared("data/field/gom_cdp_nmo.su");
        Run("demultiple", path, At("primaries.su"));

        // Below the first water-bottom multiple, at the far offsets.
        double Slope(string name)
        {
            Run("slope", name, At("slope.su"));
            return Traces(At("slope.su"))[50..80].Average(trace => trace.Samples[950..1500].ToArray().Average());
        }

        AssertAbove(1, Slope(path));
        Assert.InRange(Slope(At("primaries.su")), -0.4, 0.2);
    }

    [Fact]
    public void An_inverse_refuses_another_range_or_reference_offset()
    {
        string[] options = ["--curve", "linear", "--moveouts", "0:0.3:0.005"];
        Run(["radon", Gathers(Plane), At("model.sgy"), .. options]);
        Run("select", At("in.sgy"), At("near.sgy"), "--key", "offset=25:500");
        Fails(1, ["another range"], "radon", At("model.sgy"), At("out.sgy"), "--moveouts", "0.1:0.4:0.005", "--inverse", At("in.sgy"));
        Fails(1, ["--reference 1000"], ["radon", At("model.sgy"), At("out.sgy"), .. options, "--inverse", At("near.sgy")]);
        Run(["radon", At("model.sgy"), At("out.sgy"), .. options, "--inverse", At("near.sgy"), "--reference", "1000"]);
        AssertAbove(12, Snr(Load(At("near.sgy")), Load(At("out.sgy"))));
    }

    [Fact]
    public void Each_gather_is_transformed_from_its_own_start_time()
    {
        using (var writer = TraceWriter.Create(At("in.sgy"), new TraceLayout(new(200, 0.004))))
        {
            foreach ((int shot, int x) in Enumerable.Range(0, 48).Select(i => Math.DivRem(i, 24)))
            {
                float[] samples = Make(new(200), at => Ricker((100 * shot) + at[0] - double.Hypot(130, 25 * x / 1500.0 / 0.004), 10)).Samples;
                writer.Write(new(new() { [HeaderKeys.Fldr] = shot + 1, [HeaderKeys.Offset] = 25 * x, [HeaderKeys.Delrt] = 400 * shot }, samples));
            }

            writer.Complete();
        }

        Run("radon", At("in.sgy"), At("out.sgy"), "--velocities", "1000:3000:100");
        Assert.Equal([1500, 1500], Traces(At("out.sgy")).Chunk(21).Select(panel => panel.MaxBy(trace => trace.Samples.ToArray().Max()).Header[HeaderKeys.Offset]));
    }

    [Fact]
    public void One_well_is_spread_and_the_traces_it_fills_come_alive()
    {
        string wells = Put("wells.sgy", SegyBuilder.Of(Without(Plane, trace => trace != 20), x => [(27, x == 20 ? 1 : 2)]).Segy);
        Run("steer", wells, At("out.sgy"), "--slope", Put("slope.npy", Make(Plane.Shape, _ => 1.2)));
        AssertAbove(15, Snr(Plane, Load(At("out.sgy")), trace => trace is > 17 and < 23));
        Assert.Equal([1], Column(At("out.sgy"), "trid").Distinct());
        Fails(1, ["picks.csv", "pick 2"], "steer", wells, At("out.sgy"), "--picks", Put("picks.csv", "reflector,trace,time\na,1,0.1\na,9,-999.25\na,40,0.2\n"));
    }

    [Fact]
    public void A_companion_in_another_order_and_a_result_of_zeros_draw_warnings()
    {
        Run("sort", Gathers(Plane), At("sorted.sgy"), "--keys", "fldr,-offset");
        Assert.Contains("offset differs", Run("slope", At("in.sgy"), At("out.sgy"), "--mask", At("sorted.sgy")).Error);
        Assert.Contains("zero everywhere", Run("radon", At("in.sgy"), At("out.sgy"), "--velocities", "1.5:4:0.1").Error);
    }

    private static Grid Timed(Grid data) => new([new(data.Shape.Traces), new(data.Shape.Samples, 0.004)], data.Samples);

    /// <summary>Writes two copies of a gather, with offsets from 25 m.</summary>
    private string Gathers(Grid gather)
    {
        using var writer = TraceWriter.Create(At("in.sgy"), new TraceLayout(gather.Axes[^1]));
        for (int i = 0; i < 2 * gather.Shape.Traces; i++)
        {
            (int shot, int x) = Math.DivRem(i, gather.Shape.Traces);
            writer.Write(new(new() { [HeaderKeys.Fldr] = shot + 1, [HeaderKeys.Offset] = 25 * (x + 1) }, [.. gather.Trace(x)]));
        }

        writer.Complete();
        return At("in.sgy");
    }
}
