using System.Text.Json;
using Helicon.Formats.Tables;
using Helicon.Tests.Imaging;
using static Helicon.Tests.Imaging.Sections;

namespace Helicon.Tests.Commands;

public class MigrateCommandTests : InFolder
{
    private static readonly Grid Stack = Diffraction(240, Metres(81), Times(140));

    public MigrateCommandTests() => Put("stack.npy", Stack);

    [Theory]
    [InlineData("--method stolt --velocity 2000", 60)]
    [InlineData("--method finite-difference --velocity 0:2000,1:2000", 60)]
    [InlineData("--velocity picks.csv", 60)]
    [InlineData("--method kirchhoff --velocity rms.npy", 60)]
    [InlineData("--velocity depth.npy --dz 8", 30)]
    [InlineData("--velocity coarse.rsf --to 0:400:5 --method kirchhoff", 48)]
    [InlineData("--velocity 2000 --method split-step --to 0:400:5", 48)]
    public void Velocities_come_in_any_form(string options, int apex)
    {
        Put("picks.csv", "cdp,time,velocity\n1,0.3,1500\n31,0.3,2000\n51,0.3,2000\n81,0.3,2600\n");
        Put("rms.npy", Uniform(Speed, Metres(81), Times(140)));
        Put("depth.npy", Uniform(Speed, Metres(81), Metres(50)));
        Put("coarse.rsf", Uniform(Speed, Metres(9, 100), Metres(5, 100)));
        Do($"migrate stack.npy out.npy --dt 0.004 --dx 10 {options}");
        Grid image = Load(At("out.npy"));
        AssertAbove(0.9, Focus(new([Metres(81, 1), Metres(image.Shape.Samples, 1)], image.Samples), [40, apex], [5, 12]));
    }

    [Fact]
    public void A_stack_keeps_its_headers_and_its_late_start()
    {
        Grid late = Fill([Metres(81), Times(110) with { Origin = 0.12 }], at => Stack.Trace((int)(at[0] / 10))[(int)Math.Round(at[1] / 0.004)]);
        new Survey(late, [.. Enumerable.Range(0, 81).Select(i => Header(("cdp", 500 - i), ("cdpx", 7000 + (6 * i)), ("cdpy", 9000 - (8 * i)), ("delrt", 120), ("trid", i == 70 ? 2 : 1)))]).Save(At("late.sgy"));
        Assert.Contains("10 apart", Do("migrate late.sgy out.sgy --velocity 2000").Output);
        Assert.Equal(Column(At("late.sgy"), "cdp"), Column(At("out.sgy"), "cdp"));
        Assert.Equal(Column(At("late.sgy"), "delrt"), Column(At("out.sgy"), "delrt"));
        AssertAbove(0.9, Focus(new(late.Axes, Load(At("out.sgy")).Samples), [400, 0.24], [50, 0.05]));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(" --to 0:400:5", " --to 0:0.556:0.004")]
    public void Modelling_undoes_migration(string depths, string times)
    {
        Do($"migrate stack.npy image.rsf --dt 0.004 --dx 10 --velocity 2000{depths}");
        Do($"migrate image.rsf back.npy --velocity 2000 --inverse{times}");
        AssertAbove(0.95, Correlation(Stack.Samples, Load(At("back.npy")).Samples));
    }

    [Theory]
    [InlineData("--dx 10 --velocity 2", 1, "one unit of length")]
    [InlineData("--dx 0.01 --velocity 2000", 1, "one unit of length")]
    [InlineData("--velocity 2000", 1, "--dx")]
    [InlineData("--dx 10", 2, "--velocity")]
    [InlineData("--dx 10 --velocity 0.2:3000,0.3:1500", 1, "no layer could cause")]
    [InlineData("--dx 10 --velocity depth.npy", 1, "--dz")]
    [InlineData("--dx 10 --velocity depth.sgy", 1, "--dz 10")]
    [InlineData("--dx 10 --velocity depth.npy --dz 8 --kind rms", 2, "interval")]
    [InlineData("--dx 10 --velocity 2000 --angles 0:30:10", 2, "prestack")]
    [InlineData("--dx 10 --velocity 2000 --method stolt --aperture 100", 2, "--aperture")]
    [InlineData("--dx 10 --velocity 2000 --two-pass", 2, "cube")]
    [InlineData("--dx 10 --velocity 2000 --to 100:200:5", 2, "start at 0")]
    public void Mistakes_are_refused(string options, int status, string phrase)
    {
        Put("depth.npy", Uniform(Speed, Metres(81), Metres(50)));
        Put("depth.sgy", Uniform(Speed, Metres(81), Metres(50)));
        Fails(status, [phrase], Words($"migrate stack.npy out.npy --dt 0.004 {options}"));
        Assert.DoesNotContain("out.npy", Files);
    }

    /// <summary>The interface lies halfway between the samples at 190 and 200 m.</summary>
    [Fact]
    public void Modelled_shots_are_imaged_in_any_order()
    {
        Put("earth.rsf", Fill([Metres(81), Metres(30)], at => at[1] < 195 ? Speed : 2300));
        Do("model earth.rsf raw.sgy --ricker 20 --source-x 100:700:40 --offsets -100:100:20 --duration 0.35");
        Put("uniform.rsf", Uniform(Speed, Metres(81), Metres(30)));
        Do("mute raw.sgy shots.sgy --top 0:0.14");
        Do("sort shots.sgy sorted.sgy --keys cdp,offset");
        foreach (string options in (string[])["shots.sgy out.sgy", "sorted.sgy out.sgy --method ffd", "sorted.sgy out.sgy --survey-sinking"])
        {
            Assert.True(Json(Words($"migrate {options} --velocity uniform.rsf --line-source")).GetProperty("prestack").GetBoolean());
            Assert.Equal(195, Peak(new([Metres(81), Metres(30)], Load(At("out.sgy")).Samples), 40).Place, 3.0);
            Assert.Equal(400, Column(At("out.sgy"), "cdpx")[40]);
        }

        Do("migrate sorted.sgy gathers.su --velocity 2000 --offsets 0:100:50 --line-source");
        Assert.Equal([0, 50, 100, 0], Column(At("gathers.su"), "offset")[..4]);
        Assert.Equal([50, 50, 50, 60], Column(At("gathers.su"), "sx")[..4]);
    }

    [Fact]
    public void The_salt_dome_gets_sharper()
    {
        Run("convert", Surroundings.Shared("data/field/masha_field_800_1000.bin"), At("salt.rsf"), "--shape", "1000,800", "--dt", "0.004", "--dx", "13.33");
        Do("migrate salt.rsf image.rsf --velocity 0:1550,1:1800,2:2050,4:2500 --method stolt");

        // Kurtosis grows as the diffractions from the top of the salt shrink to points.
        static double Kurtosis(Grid section) => Enumerable.Range(340, 120).SelectMany(trace => section.Trace(trace)[220..360].ToArray()).ToArray() is var values
            ? values.Average(value => Math.Pow(value, 4)) / Math.Pow(values.Average(value => (double)value * value), 2) : 0;
        AssertAbove(1.3 * Kurtosis(Load(At("salt.rsf"))), Kurtosis(Load(At("image.rsf"))));
    }

    [Fact]
    public void Passive_records_lead_to_their_source()
    {
        Put("noise.npy", new Grid(new Shape(2, 70, 400), [.. Enumerable.Range(1, 2).SelectMany(seed => PassiveTests.Record(seed, 400, x => [(double.Hypot(x - 900, 500), 1)]).Samples)]));
        JsonElement result = Json(Words("correlograms noise.npy virtual.sgy --dt 0.004 --dx 30 --max-lag 0.4 --every 5"));
        Assert.Equal((2, 14 * 70), (result.GetProperty("records").GetInt32(), result.GetProperty("traces").GetInt32()));
        Do("migrate virtual.sgy image.npy --passive sources --velocity 2000 --x 0:2000:50 --to 0:1000:20 --max-frequency 50");
        Grid image = Load(At("image.npy"));
        Assert.Equal([18, 25], image.Shape.Position(Array.IndexOf(image.Samples, image.Samples.Max())));
    }

    /// <summary>The plane z = 500 + x tan 30° is (500 cos 30° + x sin 30°) from the surface.</summary>
    [Theory]
    [InlineData("picks.csv", "2000")]
    [InlineData("map.asc", "2000")]
    [InlineData("map.asc", "cube.rsf")]
    public void Picks_and_maps_land_on_their_plane(string input, string velocity)
    {
        static double Time(double x) => 2 * ((500 * Math.Sqrt(0.75)) + (x / 2)) / Speed;
        Put("picks.csv", "x,time (ms),horizon\n" + string.Concat(Enumerable.Range(0, 9).Select(i => $"{i * i * 20},{1000 * Time(i * i * 20)},top\n")));
        Put("cube.rsf", Uniform(Speed, Metres(4, 200), Metres(14, 200) with { Origin = -600 }, Metres(9, 200)));
        Put("map.asc", "ncols 20\nnrows 4\nxllcenter 0\nyllcenter 100\ncellsize 50\n" + string.Concat(Enumerable.Repeat(string.Join(' ', Metres(20, 50).Values.Select(Time)) + "\n", 4)));
        Do($"migrate-picks {input} out.csv --velocity {velocity}");
        var table = Table.Read(At("out.csv"));
        AssertClose(table["x"].Values.Select(x => 500 + (x / Math.Sqrt(3))), table["depth"].Values.Select(depth => (float)depth), 0.1);
        Assert.All(table["dip"].Values, dip => Assert.Equal(30, dip, 0.01));
        if (input == "map.asc")
        {
            Do($"migrate-picks map.asc depth.asc --velocity {velocity}");
            float[] row = Load(At("depth.asc")).Trace(1).ToArray();
            AssertClose(Metres(10, 50).Values.Select(x => 500 + (x / Math.Sqrt(3))), row[..10], 0.5);
            Assert.Equal(float.NaN, row[^1]);
        }
    }
}
