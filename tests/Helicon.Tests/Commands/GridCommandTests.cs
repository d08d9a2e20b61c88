using System.Text.Json;
using Helicon.Formats.Esri;
using Helicon.Formats.Tables;
using Helicon.Gridding;
using static Helicon.Tests.Gridding.Surfaces;

namespace Helicon.Tests.Commands;

public class GridCommandTests : InFolder
{
    // The plane 10 + x + 100 y.
    private const string Plane = "0,0,10\n3,0,13\n0,2,210\n3,2,213\n1,1,111\n", Axes = "--x 0:3:1 --y 0:2:1";
    private static readonly double[] PlaneNodes = [10, 11, 12, 13, 110, 111, 112, 113, 210, 211, 212, 213];

    [Fact]
    public void The_default_is_as_good_as_the_thin_plate_spline_on_Jacksboro_and_knows_it()
    {
        JsonElement result = Json("grid", Surroundings.Shared("data/surfaces/jacksboro_points.csv"), At("map.npy"), "--x", "0:402:1", "--y", "0:343:1");
        double error = Distance(Load(Surroundings.Shared("data/surfaces/jacksboro_dem.npy")), Load(At("map.npy")));
        Assert.InRange(error, 0, 1.01 * 26.8);
        Assert.Equal(1, result.GetProperty("expectedError").GetDouble() / error, 0.12);
    }

    [Fact]
    public void Kriging_the_Meuse_samples_reports_its_cross_validation_and_the_variogram_command_agrees()
    {
        string meuse = Surroundings.Shared("data/surfaces/meuse.txt");
        Fails(1, ["cadmium", "--value"], "grid", meuse, At("zinc.npy"));
        JsonElement kriged = Json("grid", meuse, At("zinc.npy"), "--value", "zinc", "--method", "kriging"), validation = kriged.GetProperty("crossValidation");
        Assert.Equal(155, validation.GetProperty("points").GetInt32());
        Assert.InRange(validation.GetProperty("rmsError").GetDouble(), 200, 235);
        Assert.InRange(validation.GetProperty("varianceRatio").GetDouble(), 0.7, 1.3);
        JsonElement fitted = Json("variogram", meuse, At("lags.csv"), "--value", "zinc", "--picture", At("lags.png"));
        Assert.Equal(kriged.GetProperty("variogram").ToString(), fitted.GetProperty("variogram").ToString());
        Assert.Equal([0, 45, 90, 135], Table.Read(At("lags.csv"))["azimuth"].Values.Distinct());
    }

    [Theory]
    [InlineData("", "{0},{1},{2}", "")]
    [InlineData("x,y,z\n", "{0},{1},{2}", "")]
    [InlineData("id;Depth (m);Northing;Easting\n", "7;{2},0;{1};{0}", "")]
    [InlineData("well lat lon top base\n", "A {1} {0} {2} 5", " --value top")]
    [InlineData("a,b,c,d\n", "{2},9,{0},{1}", " --columns 3,d,a")]
    public void Columns_are_found_by_heading_or_order_and_x_is_the_last_axis(string heading, string row, string options)
    {
        Put("in.csv", heading + string.Concat(Plane.Split('\n')[..^1].Select(line => string.Format(row, line.Split(',')) + "\n")));
        Do($"grid in.csv out.npy {Axes}{options}");
        Assert.Equal(new Shape(3, 4), Load(At("out.npy")).Shape);
        AssertClose(PlaneNodes, Load(At("out.npy")).Samples, 1e-6);
    }

    [Fact]
    public void Missing_values_are_skipped_with_a_warning_and_a_likely_null_is_pointed_out()
    {
        Put("in.csv", $"x,y,z\n{Plane}2,1,\n,1,5\n2,2,-9999\n");
        Assert.Contains("--missing -9999", Do($"grid in.csv out.csv {Axes}").Error);
        Assert.Contains("skipped 3 points", Do($"grid in.csv out.csv {Axes} --missing -9999").Error);
        Table nodes = Table.Read(At("out.csv"));
        Assert.All(Enumerable.Range(0, 12), row => Assert.Equal(10 + nodes["x"].Values[row] + (100 * nodes["y"].Values[row]), nodes["value"].Values[row], 1e-3));
    }

    [Theory]
    [InlineData("1,1,5\n", "out.npy", 1, "only 1 place")]
    [InlineData("1,1,5\n1,1,6\n2,3,7\n", "out.npy", 1, "only 2 places")]
    [InlineData("0.1,0.3,5\n0.2,0.6,6\n0.7,2.1,7\n0.9,2.7,1\n", "out.npy --method tension", 1, "one line")]
    [InlineData("0,1,5\n2,1,6\n", "out.npy --method bin", 1, "Give --y")]
    [InlineData("x,y,z\n0,1,NaN\n2,,6\n", "out.npy", 1, "no point has both")]
    [InlineData(Plane + "1,2,1e38\n", "out.npy", 1, "--missing")]
    [InlineData(Plane, "out.npy --x 50:60:1 --y 0:2:1", 1, "no point lies in the grid")]
    [InlineData(Plane, "out.npy --method kriging", 1, "too few pairs")]
    [InlineData(Plane, "out.npy --spacing 1e-6", 2, "too large")]
    [InlineData(Plane, "out.npy --method steering", 2, "needs slopes")]
    [InlineData(Plane, "out.npy --tension 0.3", 2, "is for --method tension")]
    [InlineData(Plane, "out.npy --method kriging --range 5", 2, "--sill")]
    [InlineData(Plane, "out.npy --method bin --realizations 2", 2, "no realizations")]
    [InlineData(Plane, "out.npy --realizations 2 --mean out.npy", 2, "name of its own")]
    [InlineData(Plane, "out.npy --variance v.tif", 2, "a grid is written as")]
    [InlineData(Plane, "out.npy --variance none/v.npy", 1, "no such folder")]
    [InlineData(Plane, "out.asc --realizations 2", 2, "holds one map")]
    public void What_cannot_be_gridded_is_refused_and_nothing_is_written(string points, string rest, int status, string phrase)
    {
        Put("in.csv", points);
        Fails(status, [phrase], Words($"grid in.csv {rest}"));
        Assert.Equal(["in.csv"], Files);
    }

    [Fact]
    public void GDAL_finds_each_value_of_an_ESRI_grid_at_its_place()
    {
        Surroundings.Require(File.Exists("/usr/bin/gdal_translate"), "gdal-bin is not installed.");
        Put("in.csv", "x,y,z\n500010,7000020,1.5\n500030,7000020,-9999\n500010,7000040,-2e-7\n");
        Do("grid in.csv out.asc --method bin --spacing 10");
        Assert.Equal(0, Surroundings.Run(Folder, "/usr/bin/gdal_translate", "-q", "-of", "XYZ", "out.asc", "nodes.xyz").Status);
        Table nodes = Table.Read(At("nodes.xyz"));
        Assert.Equal([(500010, 7000040, -2e-7f), (500010, 7000020, 1.5f), (500030, 7000020, -9999f)], Enumerable.Range(0, 9)
            .Select(row => (nodes.Columns[0].Values[row], nodes.Columns[1].Values[row], (float)nodes.Columns[2].Values[row])).Where(node => node.Item3 > -1e38));
    }

    [Fact]
    public void An_ESRI_grid_is_read_back_and_its_holes_are_filled()
    {
        Put("in.asc", "NCOLS 4\r\nNROWS 3\r\nXLLCENTER 0\r\nYLLCORNER -0,5\r\nCELLSIZE 1\r\nNODATA_value -1\r\n210 211 -1 213\r\n110 -1\r\n112,0 113\r\n10 11 12 -1\r\n");
        Do("grid in.asc out.asc --picture out.png");
        Grid filled = Load(At("out.asc"));
        AssertClose(PlaneNodes, filled.Samples, 1e-6);
        Assert.Equal([new(3, 1, 0, "y"), new Axis(4, 1, 0, "x")], filled.Axes);
        Do("plot out.asc map.png");
        Assert.Contains("not square", Assert.Single(EsriGrid.Write(At("flipped.asc"), new([new(2, -3, 9), new(2, -1, 5)], [1, 2, 3, float.NaN]))));
        Assert.Equal([float.NaN, 3, 2, 1], Load(At("flipped.asc")).Samples);
        Fails(1, ["3 rows of 4", "11 follow"], "info", Put("cut.asc", File.ReadAllText(At("in.asc"))[..^4]));
        Fails(1, ["line 8", "'11o'"], "info", Put("typo.asc", File.ReadAllText(At("in.asc")).Replace("110", "11o")));
    }

    [Fact]
    public void Zeros_are_the_holes_of_a_grid_unless_it_has_others()
    {
        Grid truth = Make(new(6, 7), at => at[1] - at[0]);
        Put("nan.npy", truth.With([.. truth.Samples.Select((value, node) => node == 10 ? float.NaN : value)]));
        Assert.Equal(41, Json(Words("grid nan.npy out.npy")).GetProperty("points").GetInt32());
        Assert.Equal(36, Json("grid", Put("zero.npy", truth), At("out.npy")).GetProperty("points").GetInt32());
        Assert.InRange(Distance(truth, Load(At("out.npy"))), 0, 1e-5);
    }

    [Fact]
    public void Realizations_are_stacked_and_come_with_their_mean_and_spread()
    {
        ScatteredPoints points = Scatter(40, new(9, 7, 0), Hills, noise: 1);
        Put("in.csv", string.Concat(points.Places.Zip(points.Values, (place, value) => $"{place.X},{place.Y},{value}\n")));
        Do("grid in.csv all.npy --x 0:9:1 --y 0:7:1 --realizations 3 --seed 5 --mean mean.asc --spread spread.rsf --variance variance.npy");
        Grid all = Load(At("all.npy"));
        double[][] nodes = [.. Enumerable.Range(0, 80).Select(node => Enumerable.Range(0, 3).Select(index => (double)all.Samples[(80 * index) + node]).ToArray())];
        Assert.Equal(new Shape(3, 8, 10), all.Shape);
        AssertClose(nodes.Select(values => values.Average()), Load(At("mean.asc")).Samples, 1e-5);
        AssertClose(nodes.Select(values => Math.Sqrt(values.Sum(value => Math.Pow(value - values.Average(), 2)) / 2)), Load(At("spread.rsf")).Samples, 1e-4);
    }

    [Fact]
    public void Logs_are_steered_along_an_image_or_horizons_and_keep_its_headers()
    {
        Grid image = new([new(21, 25), new(100, 0.004, Unit: "s")], Waves(new(21, 100), 9, [0.7]).Samples);
        foreach (int trace in (int[])[3, 16])
        {
            Put($"w{trace}.las", "~V\nVERS. 2.0:\nWRAP. NO:\n~W\nNULL. -999.25:\n~C\nTIME.ms:\nAMP.:\n~A\n"
                + string.Concat(image.Trace(trace).ToArray().Select((value, t) => $"{4 * t} {value}\n")));
        }

        Put("wells.csv", "name,x,file\nA,75,w3.las\nB,400,w16.las\n");
        Put("picks.csv", "horizon,x,time (ms)\ntop,0,100\ntop,500,156\n");
        Put("image.sgy", image);
        Do("headers image.sgy line.sgy --set fldr=77");
        Do("grid wells.csv steered.sgy --value amp --image line.sgy --x 0:500:25 --picture steered.png");
        Do("grid wells.csv picked.npy --value amp --horizons picks.csv --x 0:500:25 --z 0:0.396:0.004");
        Assert.All(["steered.sgy", "picked.npy"], name => AssertAbove(15, Snr(image, Load(At(name)))));
        Assert.All(Column(At("steered.sgy"), "fldr"), record => Assert.Equal(77, record));
        Fails(1, ["w3.las", "no column 'gr'"], Words("grid wells.csv out.npy --value gr"));
    }

    [Theory]
    [InlineData(",", "17.5,,NaN", true)]
    [InlineData(" ", "  1e3\t-2 +.5", true)]
    [InlineData(";", "1;2;-999", true)]
    [InlineData(",", ",,", false)]
    [InlineData(",", "1,NA,\"3\"", false)]
    public void A_long_table_reads_as_a_short_one_does(string separator, string oddRow, bool isPlain)
    {
        string Rows(int count) => string.Concat(Enumerable.Range(0, count).Select(i => string.Join(separator, 1000 + (i * 0.25), -i, i % 7) + "\r\n"));
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes($"{string.Join(separator, "x", "y", "z(m)")}\r\n{Rows(18000)}{oddRow}\r\n\r\n{Rows(3)}");
        var options = new TextOptions { Missing = [-999] };
        (Table slow, Table read) = (TableParser.Parse(TextFile.Of("t", bytes, options)).Table, Table.Read(Put("long.csv", bytes), options));
        Assert.Equal(isPlain, LongTables.TryParse("t", bytes, options) is not null);
        Assert.All(slow.Columns.Zip(read.Columns), pair =>
            Assert.True(pair.First.Values.SequenceEqual(pair.Second.Values) && (pair.First.Name, pair.First.Unit) == (pair.Second.Name, pair.Second.Unit)));
    }
}
