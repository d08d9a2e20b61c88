using System.Text.Json;
using Helicon.Formats.Las;
using Helicon.Formats.Tables;
using Helicon.Tests.Modeling;

namespace Helicon.Tests.Commands;

public class ModelingCommandTests : InFolder
{
    private string Log(string name, string[] curves, IEnumerable<double[]> rows) => Put(name,
        $"~Version\nVERS. 2.0 :\nWRAP. NO :\n~Well\nNULL. -999.25 :\n~Curves\n{string.Concat(curves.Select(curve => $"{curve} :\n"))}~ASCII\n{string.Join('\n', rows.Select(row => string.Join(' ', row)))}\n");

    [Theory]
    [InlineData("DEPT.M DT.US/M RHOB.K/M3", 1, 1, 1)]
    [InlineData("DEPTH.FT DTCO.US/F RHOZ.G/CC", 0.3048, 0.3048, 1000)]
    [InlineData("MD.F AC.USEC/M DEN.G/CM3", 0.3048, 1, 1000)]
    public void A_two_layer_log_gives_its_coefficient_at_its_time(string curves, double depthUnit, double sonicUnit, double densityUnit)
    {
        Log("well.las", curves.Split(' '), Enumerable.Range(0, 1300).Select(row => (double[])[(950 + (0.5 * row)) / depthUnit,
            row < 100 ? -999.25 : 1e6 * sonicUnit / (row < 700 ? 2000 : 3000), (row < 700 ? 2000 : 2400) / densityUnit]));
        Do("synthetic well.las out.sgy --dt 0.002 --ricker 30");
        Grid trace = Load(At("out.sgy"));
        AssertAbove(70, Snr(Timed(1, trace.Axes[1], (_, t) => 3.2 / 11.2 * Ricker(t - 0.3, 1 / 30.0)), trace));
        Do("synthetic well.las bare.npy --reflectivity");
        Assert.Equal(3.2 / 11.2, Load(At("bare.npy")).Samples[150], 1e-4);
    }

    [Theory]
    [InlineData("DEPT.M GR.API", 1, "synthetic well.las out.sgy", "--sonic")]
    [InlineData("DEPT.M DT.", 1, "synthetic well.las out.sgy", "no unit")]
    [InlineData("DEPT.M DT.S/M", 1, "synthetic well.las out.sgy", "Check its unit")]
    [InlineData("TIME.S DT.US/M", 1, "synthetic well.las out.sgy", "must be depth")]
    [InlineData("DEPT.M DT.US/M", 2, "synthetic well.las out.sgy --wave ps", "--offsets")]
    [InlineData("DEPT.M DT.US/M", 2, "synthetic well.las out.sgy --offsets 0:100:10 --response multiples", "no multiples")]
    [InlineData("DEPT.M DT.US/M", 2, "synthetic well.las out.sgy --gardner 0.23,0.25", "kg/m3")]
    [InlineData("DEPT.M DT.US/M", 2, "substitute well.las out.las --to gas --porosity 25", "fraction")]
    [InlineData("DEPT.M DT.US/M", 1, "substitute well.las out.las --to gas --porosity PHIE", "PHIE")]
    public void Mistakes_in_logs_are_named(string curves, int status, string line, string hint)
    {
        Log("well.las", curves.Split(' '), Enumerable.Range(0, 50).Select(row => (double[])[row, 400]));
        Fails(status, [hint], Words(line));
        Assert.Equal(["well.las"], Files);
    }

    [Theory]
    [InlineData("L-30.las", "--response multiples --q 150")]
    [InlineData("F03-02.las", "--offsets 0:1500:250")]
    [InlineData("P-135_out.LAS", "--offsets 0:600:100 --wave ps")]
    public void Field_logs_give_seismograms_of_a_believable_size(string name, string options)
    {
        Run(["synthetic", Surroundings.Shared($"data/wells/{name}"), At("out.su"), .. options.Split(' ')]);
        Assert.InRange(Rms(Doubles(Load(At("out.su")).Samples)), 0.003, 0.1);
    }

    [Theory]
    [InlineData("0:4", 0.3)]
    [InlineData("0.9:1.6", 0.6)]
    [InlineData("1.9:2.6", 0.7)]
    public void L30_ties_the_Penobscot_line(string gate, double least)
    {
        JsonElement tie = Json("synthetic", Surroundings.Shared("data/wells/L-30.las"), At("well.sgy"),
            "--tie", Surroundings.Shared("data/field/penobscot_xl1155.sgy"), "--gate", gate, "--picture", At("tie.png"));
        Report($"L-30, {gate}: {string.Join(", ", ((string[])["trace", "start", "degrees", "correlation"]).Select(key => $"{key} {tie.GetProperty(key).GetDouble():G3}"))}");

        // The well is at inline 1190, which is trace 191.
        Assert.InRange(tie.GetProperty("trace").GetInt32(), 166, 216);
        Assert.InRange(tie.GetProperty("correlation").GetDouble(), least, 1);
        Assert.Equal(0.425, tie.GetProperty("start").GetDouble(), 0.015);
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(At("tie.png"))[1..4]);
    }

    [Fact]
    public void Brine_oil_and_gas_in_a_channel_are_ever_brighter_and_gas_brightens_with_offset()
    {
        // A lens of sand 50 m thick, 100 m down in shale, as in Gratwick and Rosales. Its shear velocity is Castagna's.
        Grid Section(double shale, double sand) => new([new(201, 2), new(91, 2)], [.. Enumerable.Range(0, 201 * 91).Select(i =>
            (float)(i % 91 > 50 && i % 91 <= 50 + (25 * Math.Sqrt(Math.Max(0, 1 - Math.Pow(((i / 91) - 100) / 95.0, 2)))) ? sand : shale))]);
        Put("brine-vp.rsf", Section(2850, 2700));
        Put("brine-vs.rsf", Section((0.76969 * 2850) - 867.35, (0.80416 * 2700) - 855.88));
        Put("brine-rho.rsf", Section(2300, 2200));
        Put("porosity.rsf", Section(0, 0.28));
        double[] Brightness(string fluid)
        {
            if (fluid != "brine")
            {
                Do($"substitute brine-vp.rsf {fluid}-vp.rsf --shear brine-vs.rsf --density brine-rho.rsf --porosity porosity.rsf --to {fluid} --save-shear {fluid}-vs.rsf --save-density {fluid}-rho.rsf");
            }

            Do($"model {fluid}-vp.rsf shot.su --shear {fluid}-vs.rsf --density {fluid}-rho.rsf --ricker 130 --dt 0.00025 --duration 0.11 --source-x 170 --offsets 20:140:120");
            return [.. Traces(At("shot.su")).Select(trace => double.Hypot(202, trace.Header.Word("offset")) is var path
                ? -Math.Sqrt(path) * trace.Samples.Slice((int)(path / 2850 / 0.00025) - 8, 20).ToArray().Min()
                : 0)];
        }

        double[][] peaks = [Brightness("brine"), Brightness("oil"), Brightness("gas")];
        Report($"Channel top, near and far, against brine's near: {string.Join("; ", peaks.Select(pair => $"{pair[0] / peaks[0][0]:F2} {pair[1] / peaks[0][0]:F2}"))}");
        Assert.True(peaks[0][0] > 0 && peaks[1][0] > 2 * peaks[0][0] && peaks[2][0] > 1.2 * peaks[1][0]);
        AssertAbove(1.1 * peaks[2][0], peaks[2][1]);
    }

    [Fact]
    public void A_substituted_log_has_its_moduli_and_its_gather_its_gradient()
    {
        Log("well.las", ["DEPT.M", "VP.M/S", "VS.M/S", "RHOB.G/CC", "PHI.%"], Enumerable.Range(0, 400).Select(row =>
            row < 290 ? (double[])[row, 2900, 1330, 2.29, 0] : [row, 2800, 1450, 2.2, 26]));
        Do("substitute well.las gas.las --porosity PHI --to gas");
        Do("rock gas.las moduli.csv");
        (Table gas, var moduli) = (WellLog.Read(At("gas.las")).Curves, Table.Read(At("moduli.csv")));
        Assert.Equal((2900, 2200 - (0.26 * 884)), (gas["VP"].Values[0], gas["RHOB"].Values[^1]));
        Assert.Equal(2200 * 1450.0 * 1450 / 1e9, moduli["MU"].Values[^1], 1e-4);
        Do("synthetic gas.las gather.su --angles 0:15:1");
        Do("avo gather.su intercept.su --gradient gradient.su --angle-gathers");
        Do($"zoeppritz table.csv --upper 2900,1330,2290 --lower {string.Join(',', ((string[])["VP", "VS", "RHOB"]).Select(name => gas[name].Values[^1]))} --angles 0:10:10 --picture avo.png");
        IReadOnlyList<double> exact = Table.Read(At("table.csv"))["rpp"].Values;
        AssertClose([exact[0], (exact[1] - exact[0]) / Math.Pow(double.SinPi(1 / 18.0), 2)], [Load(At("intercept.su")).Samples[100], Load(At("gradient.su")).Samples[100]], 0.005);
    }

    [Fact]
    public void A_modelled_survey_has_headers_that_take_it_to_a_stack()
    {
        Put("v.npy", WaveTests.Model(10, [151, 61], z => z < 405 ? 2000 : 2600));
        Assert.Contains("beyond the model", Do("model v.npy shots.sgy --dx 10 --ricker 20 --source-x 300:1200:100 --source-z 5 --offsets -400:400:50").Error);
        Assert.Equal([-300, 400, 1500, 5, -5], [Column(At("shots.sgy"), "offset")[0], Column(At("shots.sgy"), "offset")[14],
            Column(At("shots.sgy"), "gx").Max(), Column(At("shots.sgy"), "sdepth")[0], Column(At("shots.sgy"), "gelev")[0]]);
        Assert.All(Traces(At("shots.sgy")), trace => Assert.Equal((trace.Header.Word("sx") + trace.Header.Word("gx")) / 2, 150 + (25 * (trace.Header.Word("cdp") - 1))));
        Do("mute shots.sgy muted.sgy --velocity 2000 --intercept 0.1");
        Do("nmo muted.sgy flat.sgy --velocity 2000");
        Do("stack flat.sgy stack.sgy");
        Assert.All(Traces(At("stack.sgy")), trace => Assert.InRange(trace.Samples.ToArray().Index().MaxBy(entry => entry.Item).Index, 100, 102));
        Fails(2, ["unstable"], Words("model v.npy out.sgy --dx 10 --time-step 0.004"));
        Fails(1, ["--dx"], Words("model v.npy out.sgy"));
        Put("km.npy", WaveTests.Model(10, [151, 61], _ => 1.2));
        Fails(1, ["one unit"], Words("model v.npy out.sgy --dx 10 --shear km.npy"));
        Fails(1, ["Check the units"], Words("model km.npy out.sgy --dx 10"));
        Assert.Contains("times finer", Do("model v.npy out.sgy --dx 10 --ricker 45 --duration 0.2").Error);
    }

    [Fact]
    public void A_cube_is_modelled_on_moving_cables_and_has_traveltimes_and_rays()
    {
        Put("v.rsf", WaveTests.Model(20, [11, 21, 11], _ => 2000));
        Do("model v.rsf shots.rsf --ricker 12 --source-x 0:100:100 --offsets 100:300:100 --offsets-y -60:60:120");
        Assert.Equal([2, 2, 3], Load(At("shots.rsf")).Shape.Lengths[..3].AsEnumerable());
        Assert.Equal(1 / (4 * Math.PI * double.Hypot(300, 60)), Load(At("shots.rsf")).Trace(11).ToArray().Max(), 1e-5);
        Do("traveltime v.rsf times.npy --source 0,0,0");
        Assert.Equal(Math.Sqrt(24) * 100 / 2000, Load(At("times.npy")).Samples[^1], 1e-5);
        Do("rays v.rsf rays.csv --source 0,0,0 --angles 45 --azimuths 30 --picture rays.png");
        AssertClose([200 * Math.Sqrt(0.75), 100, 200], ((string[])["x", "y", "depth"]).Select(name => (float)Table.Read(At("rays.csv"))[name].Values[0]), 1e-3);
    }

    [Fact]
    public void Layers_give_a_table_of_times_and_the_calculators_their_figures()
    {
        Put("layers.csv", "depth,velocity,shear\n0,2000,1000\n600,3000,1600\n");
        Do("rays layers.csv times.csv --path P:600,P:0 --offsets 0:1600:1600 --save-paths paths.csv");
        AssertClose([0.6, 1], Table.Read(At("times.csv"))["time"].Values.Select(value => (float)value), 1e-6);
        Assert.Equal([0, 600, 0, 0, 600, 0], Table.Read(At("paths.csv"))["depth"].Values);
        Fails(1, ["--path"], Words("rays layers.csv times.csv"));
        Put("mixed.csv", "depth (m),velocity (km/s),gradient\n0,1.8,0.6\n");
        Do("rays mixed.csv times.csv --offsets 0:2000:2000");
        AssertClose([0, 2 / 0.6 * Math.Asinh(0.6 * 1000 / 1800)], Table.Read(At("times.csv"))["time"].Values.Select(value => (float)value), 1e-5);
        Assert.Equal(4618.8, Json(Words("stacking-velocity --velocity 4000 --dip 30")).GetProperty("stackingVelocity").GetDouble(), 0.1);
        JsonElement limits = Json(Words("resolution --velocity 4000 --frequency 60 --depth 3000 --aperture 5000 --duration 3 --dx 20 --dip 30 --array 6,5 --apparent-velocity 900 --picture limits.png"));
        AssertClose([56.443, 100, 22.5, 30, -120], ((string[])["aliasingAngle", "aliasingFrequency", "eventAliasingFrequency", "arrayNotch", "arrayEvent"])
            .Select(key => limits.GetProperty(key).GetSingle()), 1e-3);
    }

    [Theory]
    [InlineData("planes --shape 3,4,5,6,64")]
    [InlineData("hyperbolas --shape 3,20,200")]
    [InlineData("diffractors --shape 30,200")]
    [InlineData("quarter-dome --shape 6,8,60")]
    [InlineData("faulted --shape 40,100")]
    [InlineData("marine --shape 3,12,300 --near 100")]
    public void Patterns_have_their_shape_and_seeded_noise_of_its_size(string options)
    {
        Do($"generate clean.npy --pattern {options}");
        Do($"generate noisy.sgy --pattern {options} --noise-level 0.1");
        Assert.Equal(options.Split(' ')[2], string.Join(',', Load(At("clean.npy")).Shape.Lengths));
        Assert.Equal(20, Snr(Load(At("clean.npy")), Load(At("noisy.sgy"))), 0.4);
    }
}
