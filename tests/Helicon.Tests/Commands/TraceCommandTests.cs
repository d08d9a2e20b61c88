using System.Text.Json;

namespace Helicon.Tests.Commands;

/// <summary>info, headers, select, sort, merge and compare.</summary>
public class TraceCommandTests : InFolder
{
    private static readonly Grid Data = Make(new(12, 20), at => (100 * at[0]) + at[1]);

    private string Shots =>
        Put("shots.sgy", SegyBuilder.Of(Data, i =>
            [(9, 1 + (i / 4)), (13, 1 + (i % 4)), (21, (i / 4) + (i % 4)), (73, 125 * (i / 4)), (81, 1000 + (250 * (i % 4)))]).EveryTrace(71, 2, -10).Segy);

    [Fact]
    public void Info_reports_sampling_ranges_geometry_and_reasons()
    {
        JsonElement info = Json("info", Shots);
        Assert.Equal([12, 20, 0.004, 0, 1119], "traces samples interval start peak".Split(' ').Select(name => info.GetProperty(name).GetDouble()));
        Assert.Equal(Math.Sqrt(Data.Samples.Average(value => (double)value * value)), info.GetProperty("rms").GetDouble(), 1e-9);
        Assert.Equal([100, 175], info.GetProperty("headers").GetProperty("gx").EnumerateArray().Select(value => value.GetDouble()));
        Assert.Matches(@"(?s)gathers: fldr.*big-endian: the format code", Run("info", Shots).Output);
    }

    [Fact]
    public void Headers_are_listed_in_real_units_and_a_listing_can_be_set_back()
    {
        Run("headers", Shots, At("list.csv"));
        Assert.Equal(["tracl,fldr,tracf,cdp,trid,scalco,sx,gx,ns,dt", "6,2,2,2,1,-10,12.5,125,20,4000"], File.ReadAllLines(At("list.csv")).Where((_, line) => line is 0 or 6));
        Run("headers", Put("bare.sgy", SegyBuilder.Of(Data).Segy), At("out.sgy"), "--table", At("list.csv"));
        Assert.Equal(File.ReadAllBytes(Shots), File.ReadAllBytes(At("out.sgy")));
    }

    [Fact]
    public void Formulas_run_in_turn_after_a_matched_table()
    {
        string table = Put("stations.csv", "FLDR;SX;remark\n1;0,25;a\n3;-50;b\n");
        Outcome outcome = Run("headers", Shots, At("out.su"), "--table", table, "--match", "fldr", "--set", "offset = gx - sx", "--set", "233:float32=offset/8");
        Assert.Equal([0.25, 12.5, -50], Column(At("out.su"), "sx").Distinct());
        Assert.Equal([100, 125, 150, 175, 88], Column(At("out.su"), "offset")[..5]);
        Assert.Equal(12.5, Column(At("out.su"), "233:float32")[0]);
        Assert.Matches("(?s)'remark'.*no row for traces 5, 6, 7, 8", outcome.Error);
        Assert.Equal(Data.Samples, Load(At("out.su")).Samples);
    }

    [Fact]
    public void Header_edits_that_cannot_be_right_are_refused()
    {
        Fails(1, ["trace 4", "40000", "nvs"], "headers", Shots, At("out.sgy"), "--set", "nvs=10000*trace");
        Fails(1, ["trace 1", "Infinity"], "headers", Shots, At("out.sgy"), "--set", "offset=1/cdp");
        Fails(1, ["12 traces", "1 row", "--match"], "headers", Shots, At("out.sgy"), "--table", Put("one.csv", "sx,sy\n1,2\n"));
        Fails(1, ["Rows 1 and 2"], "headers", Shots, At("out.sgy"), "--table", Put("twice.csv", "fldr,sy\n1,2\n1,3\n"), "--match", "fldr");
        Fails(2, ["--dt"], "headers", Shots, At("out.sgy"), "--set", "dt=2000");
        Fails(2, ["no trace headers"], "headers", Shots, At("out.npy"), "--set", "cdp=1");
        Fails(2, ["--set"], "headers", Shots, At("out.sgy"));
        Assert.DoesNotContain("out.sgy", Files);
    }

    [Theory]
    [InlineData("--traces ::5", new[] { 1, 6, 11 })]
    [InlineData("--traces 11:", new[] { 11, 12 })]
    [InlineData("--key fldr=2 --key tracf=2:4:2", new[] { 6, 8 })]
    [InlineData("--key sx=12.5:25 --where gx-sx<100", new[] { 5, 9 })]
    public void Select_keeps_the_traces_that_pass_every_test(string options, int[] kept)
    {
        Run(["select", Shots, At("out.sgy"), .. options.Split(' ')]);
        Assert.Equal(kept.Select(number => 100f * (number - 1)), Traces(At("out.sgy")).Select(trace => trace.Samples[0]));
    }

    [Fact]
    public void A_time_window_moves_the_start_and_a_grid_stays_a_grid()
    {
        Assert.Contains("aliased", Run("select", Shots, At("out.sgy"), "--time", "0.01:0.028:0.008").Error);
        Assert.Equal(new Axis(3, 0.008, 0.012, "Time", "s"), Load(At("out.sgy")).Axes[1]);
        Assert.Equal([103, 105, 107], Load(At("out.sgy")).Trace(1).ToArray());
        Run("select", Put("cube.rsf", new Grid([new(3, 50), new(4, 10, 5), new(20, 0.004)], Data.Samples)), At("out.rsf"), "--key", "xline=2::2");
        Assert.Equal([new(3, 50), new(2, 20, 15), new Axis(20, 0.004)], Load(At("out.rsf")).Axes.AsEnumerable());
        Fails(1, ["none of the 12 traces"], "select", Shots, At("none.sgy"), "--key", "fldr=9");
        Fails(1, ["0 to 0.076"], "select", Shots, At("none.sgy"), "--time", "500:1000");
        Fails(2, ["multiple"], "select", Shots, At("none.sgy"), "--time", "::0.006");
    }

    [Theory]
    [InlineData("1G")]
    [InlineData("20K")]
    [InlineData("0.1K")]
    public void Sorting_is_stable_and_the_same_in_any_memory(string memory)
    {
        int[] a = [.. WhiteNoise(500, 1).Select(value => (int)(3 * value))], b = [.. WhiteNoise(500, 2).Select(value => (int)(2 * value))];
        SegyBuilder file = SegyBuilder.Of(new(new Shape(500, 9), WhiteNoise(4500)), i => [(21, a[i]), (37, b[i])]);
        Run("sort", Put("in.sgy", file.Segy), At("in.sgy"), "--keys", "cdp,-offset", "--memory", memory);
        IEnumerable<int> order = Enumerable.Range(0, 500).OrderBy(i => a[i]).ThenByDescending(i => b[i]);
        Assert.Equal([.. file.Head, .. order.SelectMany(i => file.Traces[i].Header.Concat(file.Traces[i].Samples))], File.ReadAllBytes(At("in.sgy")));
        Assert.Equal(["in.sgy"], Files);
    }

    [Fact]
    public void Merging_joins_any_formats_of_one_sampling()
    {
        Run("convert", Shots, At("short.sgy"), "--out-sample-format", "int16", "--out-endian", "little");
        Run("merge", At("short.sgy"), Put("fine.su", SegyBuilder.Of(new(new Shape(1, 20), WhiteNoise(20)), _ => [(9, 77)]).Su), At("all.sgy"));
        Assert.Equal([.. Data.Samples, .. WhiteNoise(20)], Load(At("all.sgy")).Samples);
        Assert.Equal([1, 2, 3, 77], Column(At("all.sgy"), "fldr").Distinct());
        Fails(1, ["other.su", "5 samples", "20 samples"], "merge", Shots, Put("other.su", new SegyBuilder(5).Add(WhiteNoise(5)).Su), At("bad.sgy"));
        Fails(2, ["short.sgy", "--overwrite"], "merge", Shots, At("short.sgy"));
    }

    [Fact]
    public void Compare_gives_the_ratio_and_the_difference()
    {
        string reference = Put("a.npy", new Grid(new Shape(3, 2), [3, 4, 30, 40, 1, 1])), other = Put("b.npy", new Grid(new Shape(3, 2), [3, 4, 33, 36, 1, float.NaN]));
        JsonElement result = Json("compare", reference, other, At("d.npy"), "--where", "trace == 2");
        Assert.Equal([20, 4, 1], "snr peakDifference traces".Split(' ').Select(name => result.GetProperty(name).GetDouble()));
        Assert.Equal([-3, 4], Load(At("d.npy")).Samples);
        result = Json("compare", reference, other);
        Assert.Equal([10 * Math.Log10(2526 / 25.0), 2, 1], "snr differingTraces notFinite".Split(' ').Select(name => result.GetProperty(name).GetDouble()));
        Assert.Contains("are the same", Run("compare", other, other).Output);
        Fails(1, ["3 traces of 2", "12 of 20"], "compare", reference, Shots);
    }
}
