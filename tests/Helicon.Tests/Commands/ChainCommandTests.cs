using Helicon.Formats.Tables;

namespace Helicon.Tests.Commands;

public class ChainCommandTests : InFolder
{
    /// <summary>Two reflections on a short line, in shot order.</summary>
    public static Survey Shots() => Recording(Line(12, 24), Seconds(400, 0.004), 25, header =>
        [(double.Hypot(0.4, header.Word("offset") / 1500), 1), (double.Hypot(0.9, header.Word("offset") / 1800), -1)], noise: 0.05);

    [Theory]
    [InlineData("bandpass --band 5,10,40,60 --phase minimum")]
    [InlineData("notch --frequencies 50")]
    [InlineData("rotate --degrees 30")]
    [InlineData("hilbert")]
    [InlineData("envelope")]
    [InlineData("convolve --wavelet ricker.su")]
    [InlineData("convolve --wavelet ricker.su --to-minimum-phase")]
    [InlineData("correlate --with ricker.su")]
    [InlineData("vibroseis --sweep 10,60,2 --correlated --phase minimum")]
    [InlineData("gain --power 2 --exponential 3 --velocity 0:1500,1:2000")]
    [InlineData("agc")]
    [InlineData("equalize --gate 0.3:1 --gate-velocity 1500")]
    [InlineData("constant-q --q 50 --inverse")]
    [InlineData("mute --top 0:0.1,300:0.3")]
    [InlineData("edit --reverse tracf==3 --kill fldr==2 --despike 5 --clip 0.5")]
    [InlineData("decon --method burg")]
    [InlineData("decon --method frequency")]
    [InlineData("decon --gap 0.03")]
    [InlineData("whiten --band 5,10,60,80")]
    [InlineData("colour --exponent 0.5")]
    [InlineData("shift --time 0.003")]
    [InlineData("nmo --velocity 1600")]
    [InlineData("surface-gain")]
    [InlineData("surface-decon")]
    [InlineData("residual-statics --velocity 0.4:1500,0.9:1800")]
    public void Dead_and_auxiliary_traces_survive_and_threads_change_nothing(string step)
    {
        Survey shots = Shots();
        shots.Data.Trace(3).Clear();
        (shots.Data.Trace(4)[7], shots.Headers[5][HeaderKey.Parse("trid")], shots.Headers[6][HeaderKey.Parse("trid")]) = (float.NaN, 2, 6);
        shots.Save(At("in.sgy"));
        Do("wavelet ricker.su --ricker 30 --dt 0.004");
        Assert.Contains("NaN or infinity in trace 5", Do($"{step} in.sgy one.sgy --threads 1").Error);
        Do($"{step} in.sgy three.sgy --threads 3");
        Assert.Equal(File.ReadAllBytes(At("one.sgy")), File.ReadAllBytes(At("three.sgy")));
        Grid result = Load(At("one.sgy"));
        Assert.Equal(new float[800], result.Samples[1200..2000]);
        Assert.Equal(shots.Data.Samples[2000..2800], result.Samples[2000..2800]);
        Assert.NotEqual(shots.Data.Samples[2800..], result.Samples[2800..]);
        Assert.Equal(shots["gx"], Column(At("one.sgy"), "gx"));
    }

    [Theory]
    [InlineData(2, "bandpass in.sgy out.sgy", "--band")]
    [InlineData(2, "bandpass in.sgy out.sgy --band 10,5,60,80", "rise")]
    [InlineData(2, "bandpass in.sgy out.sgy --band 200,300,400,500", "125 Hz")]
    [InlineData(2, "decon in.sgy out.sgy --length 100", "seconds")]
    [InlineData(2, "decon in.sgy out.sgy --method burg --gap 0.02", "--gap")]
    [InlineData(2, "decon in.sgy out.sgy --gate 500:900", "0 to 1.596")]
    [InlineData(2, "nmo in.sgy out.sgy --velocity 0", "above zero")]
    [InlineData(2, "nmo in.sgy out.sgy --velocity 1500:0,2000:1", "above zero")]
    [InlineData(1, "nmo in.sgy out.sgy --velocity ms.csv", "milliseconds")]
    [InlineData(1, "nmo in.sgy out.sgy --velocity twice.csv", "repeated")]
    [InlineData(1, "nmo in.sgy out.sgy --velocity blank.csv", "row 2")]
    [InlineData(1, "nmo bare.sgy out.sgy --velocity 2000", "offsets are all zero")]
    [InlineData(1, "nmo bare.npy out.sgy --velocity 2000", "--dt")]
    [InlineData(1, "nmo bare.npy out.sgy --velocity 2000 --dt 0.004", "--dx")]
    [InlineData(2, "nmo in.sgy out.sgy --velocity 2000 --stretch 30", "fraction")]
    [InlineData(2, "agc in.sgy out.sgy --window 500", "seconds")]
    [InlineData(2, "stack in.sgy out.sgy --keys cpd", "'cdp'")]
    [InlineData(1, "pick bare.sgy out.csv", "offsets")]
    [InlineData(1, "gain in.sgy out.sgy --exponential 900", "too large")]
    [InlineData(1, "shift in.sgy out.sgy --time 12", "seconds")]
    [InlineData(1, "shift in.sgy out.sgy --table far.csv", "no trace has the coordinates")]
    [InlineData(1, "datum in.sgy out.sgy --velocity 2000", "no elevations")]
    [InlineData(1, "surface-gain bare.sgy out.sgy", "geometry")]
    [InlineData(1, "bin bare.sgy out.sgy", "geometry")]
    [InlineData(1, "convolve in.sgy out.sgy --wavelet in.sgy", "one is needed")]
    [InlineData(2, "vibroseis in.sgy out.sgy --sweep 10,60,8", "correlated already")]
    [InlineData(2, "wavelet out.sgy --ricker 400", "250 Hz")]
    public void Mistakes_are_named_and_write_nothing(int status, string line, string hint)
    {
        Put("bare.npy", Shots().Data);
        Put("bare.sgy", Load(Shots().Save(At("in.sgy"))));
        Put("ms.csv", "time,velocity\n400,1500\n900,1800\n");
        Put("twice.csv", "place,time,velocity\n1,0.4,1500\n2,0.4,1800\n");
        Put("blank.csv", "time,velocity\n0.4,1500\n0.9,\n");
        Put("far.csv", "term,x,static\nsource,-77,0.01\n");
        string[] before = Files;
        Fails(status, [hint], Words(line));
        Assert.Equal(before, Files);
    }

    [Theory]
    [InlineData("velocity,time\n1800,0.9\n1500,0.4\n")]
    [InlineData("0.4 1500\n0.9 1800\n")]
    [InlineData("CDP;Time (ms);Velocity (km/s)\n1;400;1,5\n1;900;1,8\n99;400;1,5\n99;900;1,8\n")]
    public void Shots_stack_without_sorting_with_any_form_of_velocity_table(string table)
    {
        Survey shots = Shots();
        shots.Save(At("in.sgy"));
        Put("v.txt", table);
        Do("nmo in.sgy flat.sgy --velocity v.txt");
        Do("stack flat.sgy stack.sgy");
        Assert.Equal(shots["cdp"].Distinct().Order(), Column(At("stack.sgy"), "cdp"));
        Assert.Equal(shots["cdp"].CountBy(cdp => cdp).OrderBy(entry => entry.Key).Select(entry => (double)entry.Value), Column(At("stack.sgy"), "nhs"));
        Assert.Equal(Column(At("stack.sgy"), "cdp").Select(cdp => 12.5 * cdp), Column(At("stack.sgy"), "sx"));
        Assert.All(Traces(At("stack.sgy")), trace => AssertClose([1, -1], [trace.Samples[100], trace.Samples[225]], 0.17));
    }

    [Fact]
    public void Arrays_take_offsets_from_their_spacing_and_stack_along_their_last_axis()
    {
        Put("in.npy", new Grid(new Shape(3, 20, 300), Timed(60, Seconds(300, 0.004), (trace, t) => Ricker(t - double.Hypot(0.6, ((trace % 20) + 4) * 25 / 1500.0), 0.04)).Samples));
        Do("nmo in.npy flat.npy --velocity 1500 --dt 0.004 --dx 25 --source -4");
        Do("stack flat.npy stack.npy");
        Assert.Equal(new Shape(3, 300), Load(At("stack.npy")).Shape);
        Assert.Equal(1, Load(At("stack.npy")).Trace(2)[150], 0.01);
    }

    [Fact]
    public void A_gather_that_comes_again_late_is_refused()
    {
        Recording([.. Enumerable.Range(0, 900).Select(trace => Header(("cdp", 1 + (trace / 10 % 80))))], Seconds(20), 30, _ => [], 1).Save(At("in.su"));
        Fails(1, ["cdp 1 comes again at trace 801", "sort --keys cdp"], Words("stack in.su out.su"));
    }

    [Fact]
    public void Picks_convert_to_layers_and_a_section_goes_to_depth()
    {
        Recording(Line(30, 96), Seconds(400, 0.004), 25, header =>
            [(double.Hypot(0.6, header.Word("offset") / 1500), 1), (double.Hypot(1.2, header.Word("offset") / 1800), -1)], 0.1).Save(At("in.sgy"));
        Do("select in.sgy part.sgy --key cdp=200:239");
        Do("pick part.sgy picks.csv");
        Do("velocity picks.csv layers.csv --to interval");
        var layers = Table.Read(At("layers.csv"));
        Assert.Equal([202, 202, 212, 212, 222, 222, 232, 232], layers["cdp"].Values);
        Assert.All(layers["velocity"].Values.Chunk(2), pair => AssertClose([1500, Math.Sqrt((2 * 1800 * 1800) - (1500 * 1500))], pair.Select(value => (float)value), 30));
        Do("semblance part.sgy panels.sgy --velocities 1400:2000:100 --supergather 5 --every 20");
        Assert.Equal([1800, 1800], Traces(At("panels.sgy")).Chunk(7).Select(panel => panel.MaxBy(trace => trace.Samples[300]).Header.Word("offset")));
        Do("select in.sgy near.sgy --key offset=25");
        Do("depth near.sgy depth.su --velocity layers.csv --to 0:1200:5");
        Assert.All(Traces(At("depth.su")), trace => Assert.Equal(90, trace.Samples.ToArray().Index().MaxBy(entry => entry.Item).Index, 1.1));
        Fails(1, ["agree with --kind"], Words("depth near.sgy depth.su --velocity layers.csv --kind rms"));
        Assert.Equal(5, Json("info", At("depth.su")).GetProperty("interval").GetDouble());
    }

    [Fact]
    public void Geometry_comes_from_a_pattern_and_tables_and_then_is_binned()
    {
        Recording([.. Enumerable.Range(0, 12).Select(trace => Header(("fldr", 7 + (trace / 4)), ("tracf", 1 + (trace % 4))))], Seconds(20), 30, _ => [], 1).Save(At("in.sgy"));
        Put("shots.csv", "fldr,selev\n7,11\n8,12\n9,13.5\n");
        Do("geometry in.sgy placed.sgy --shots 1000,25 --channels -100,-12.5 --sources shots.csv");
        Do("bin placed.sgy binned.sgy");
        Assert.Equal([900, 887.5, 875, 862.5, 925], Column(At("binned.sgy"), "gx")[..5]);
        Assert.Equal([-100, -113, -125, -138, -100], Column(At("binned.sgy"), "offset")[..5]);
        Assert.Equal([4, 3, 2, 1, 8, 7, 6, 5, 12, 11, 10, 9], Column(At("binned.sgy"), "cdp"));
        Assert.Equal([11, 12, 13.5], Column(At("binned.sgy"), "selev").Distinct());
        Assert.Equal(Load(At("in.sgy")).Samples, Load(At("binned.sgy")).Samples);
    }

    [Fact]
    public void Each_trace_is_gained_and_muted_at_its_own_times()
    {
        new Survey(Timed(2, Seconds(100, 0.004), (_, _) => 1), [Header(), Header(("delrt", 200))]).Save(At("in.su"));
        Do("gain in.su gained.su --power 1");
        Do("mute gained.su out.su --top 0.3 --taper 0");
        Grid result = Load(At("out.su"));
        AssertClose([0, 0.3, 0, 0.3], [result.Trace(0)[74], result.Trace(0)[75], result.Trace(1)[24], result.Trace(1)[25]], 1e-6);
        Fails(1, ["start at different times"], Words("stack in.su stack.su"));
    }

    [Fact]
    public void A_section_is_matched_to_the_traces_at_a_well()
    {
        Survey section = Recording([.. Enumerable.Range(1, 5).Select(cdp => Header(("cdp", cdp)))], Seconds(500), 30, header =>
            [(0.3, 1), (0.42, -0.6), (0.5 + (0.03 * header.Word("cdp")), 0.8)]);
        section.Save(At("true.sgy"));
        Do("select true.sgy well.sgy --key cdp=4");
        Do("rotate true.sgy turned.sgy --degrees 70");
        Do("shift turned.sgy in.sgy --time 0.011");
        Assert.Equal(-70, Json(Words("match in.sgy out.sgy --to well.sgy --where cdp==4")).GetProperty("degrees").GetDouble(), 1.0);
        AssertAbove(35, Snr(section.Data, Load(At("out.sgy"))));
        Assert.All(Column(At("out.sgy"), "tstat"), total => Assert.Equal(0, total));
        Do("match in.sgy filtered.sgy --to well.sgy --where cdp==4 --method filter --save-filter filter.sgy");
        Do("convolve in.sgy again.sgy --wavelet filter.sgy");
        AssertAbove(25, Snr(section.Data, Load(At("again.sgy"))));
    }

    [Fact]
    public void Field_first_breaks_agree_with_the_published_picks_and_give_statics()
    {
        string folder = Surroundings.Shared("data/field/refrapy_line");
        Run(["merge", .. Directory.GetFiles(folder, "*.dat").Order(), At("line.sgy")]);
        Do("first-breaks line.sgy breaks.csv");
        double[][] rows = [.. File.ReadLines(Path.Combine(folder, "field_example_02.sgt")).Where(line =>
            !line.Contains('#')).Select(line => line.Split(' ').Select(double.Parse).ToArray())];
        var ours = Table.Read(At("breaks.csv"));
        double Ours(double[] pick) =>
            ours["time"].Values.Where((_, row) => (ours["sx"].Values[row], ours["gx"].Values[row]) == (rows[(int)pick[0] - 1][0], rows[(int)pick[1] - 1][0])).Single();
        double[] errors = [.. rows.Where(row => row.Length == 3).Select(pick => 1000 * Math.Abs(Ours(pick) - pick[2])).Order()];
        Report($"{errors.Length} first breaks: median {errors[errors.Length / 2]:F2} ms, rms {Rms(errors):F2} ms, {errors.Count(error => error <= 5)} within 5 ms, worst {errors[^1]:F1} ms");
        Assert.InRange(errors[errors.Length / 2], 0, 2);
        Assert.InRange(Json(Words("refraction breaks.csv statics.csv")).GetProperty("refractorVelocity").GetDouble(), 1500, 3500);
        Do("shift line.sgy level.sgy --table statics.csv");
        Assert.All(Column(At("level.sgy"), "tstat"), total => Assert.InRange(total, -80, -5));
    }

    [Fact]
    public void Steps_mix_with_Seismic_Unix_in_a_pipe()
    {
        Surroundings.Optional(Surroundings.Shell(Folder, "command -v sunmo sustack sufilter susort").Output.Split('\n').Length > 4, "Seismic Unix is not on PATH.");
        Shots().Save(At("in.su"));
        Outcome outcome = Surroundings.Shell(Folder, """
            set -eo pipefail
            susort < in.su cdp | $helicon bandpass - - --band 5,10,40,60 | sunmo vnmo=1500 lmute=1 sscale=0 | $helicon stack - mixed.su
            $helicon sort in.su - --keys cdp | sufilter f=5,10,40,60 | $helicon nmo - - --velocity 1500 --taper 0 | sustack > other.su
            """);
        Assert.True(outcome.Status == 0, outcome.Error);
        AssertAbove(25, Snr(Load(At("mixed.su")), Load(At("other.su"))));
    }
}
