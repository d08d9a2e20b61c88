using System.Text.Json;
using Helicon.Formats.Tables;
using Helicon.Interpolation;
using Helicon.Numerics;
using Helicon.Tests.Interpolation;

namespace Helicon.Tests.Commands;

public class PrestackCommandTests : InFolder
{
    /// <summary>Three reflectors and a dozen diffractors under cables along x, with positions 12.5 apart where the steps are 1.</summary>
    private static Survey Cables(int shotStep, int cableStep)
    {
        var random = new SeededRandom(1);
        (double X, double Y, double Z)[] points =
            [.. Enumerable.Range(0, 12).Select(_ => ((1100 * random.Uniform()) - 300, (800 * random.Uniform()) - 400, 200 + (450 * random.Uniform())))];
        TraceHeader[] headers =
        [
            .. from shot in Enumerable.Range(0, (18 / shotStep) + 1)
               from cable in Enumerable.Range(0, (20 / cableStep) + 1)
               from channel in Enumerable.Range(0, 32)
               let x = 100 + (12.5 * channel)
               let y = (12.5 * cable * cableStep) - 125
               select Header(("fldr", 101 + shot), ("tracf", 1 + (32 * cable) + channel), ("scalco", -10),
                   ("sx", 12.5 * shot * shotStep), ("gx", (12.5 * shot * shotStep) + x), ("gy", y),
                   ("offset", Math.Round(double.Hypot(x, y), MidpointRounding.AwayFromZero))),
        ];
        return Recording(headers, Seconds(300, 0.004), 22, header => (header.Word("sx"), header.Word("gx"), header.Word("gy")) is var (sx, gx, gy)
            ? points.Select(at => ((double.Hypot(double.Hypot(sx - at.X, at.Y), at.Z) + double.Hypot(double.Hypot(gx - at.X, gy - at.Y), at.Z)) / 1500, 0.4))
                .Concat(Enumerable.Range(1, 3).Select(k => (double.Hypot((0.3 * k) + (1e-4 * sx), double.Hypot(gx - sx, gy) / (1300 + (200 * k))), 1.0)))
            : []);
    }

    [Fact]
    public void Shots_are_tripled_and_cables_quadrupled_with_their_geometry()
    {
        (Survey truth, _) = (Cables(1, 1), Cables(3, 4).Save(At("in.sgy")));
        Assert.Equal("volume", Json(Words("interpolate in.sgy out.sgy --keys sx,offy,offx --factor 3,4,1 --confidence trust.csv")).GetProperty("geometry").GetString());
        Assert.All((string[])["sx", "gx", "gy", "offset", "fldr", "tracf"], key => Assert.Equal(truth[key], Column(At("out.sgy"), key)));
        (double[] marks, IReadOnlyList<double> trust) = (Column(At("out.sgy"), "duse"), Table.Read(At("trust.csv"))["confidence"].Values);
        double score = Snr(truth.Data, Load(At("out.sgy")), trace => marks[trace] == 3);
        Report($"Shots x3 and cables x4: {score:F1} dB");
        AssertAbove(10, score);
        Assert.Equal(marks.Select(mark => mark == 0), trust.Select(value => value == 1));
        Fails(1, ["one or two spatial axes"], Words("interpolate in.sgy out.sgy --keys sx,offy,offx --factor 2 --method pef"));
        Fails(2, ["3 spatial axes"], Words("interpolate in.sgy out.sgy --keys sx,offy,offx --method fx --filter 3,3"));
    }

    [Fact]
    public void A_volume_keeps_its_axes_and_absent_midpoints_and_offsets_are_filled()
    {
        Grid truth = Waves(new(5, 5, 7, 9, 64), 8, [0.5, -0.3, 0.4, 0.2]);
        Put("in.rsf", new Grid([new(3, 50, 100), new(3, 20), new(4, 10), new(9, 5), Seconds(64)], Decimate(truth, 2, 2, 2, 1).Samples));
        Do("interpolate in.rsf out.rsf --factor 2,2,2,1");
        Assert.Equal([(5, 25, 100), (5, 10, 0), (7, 5, 0), (9, 5, 0)], Load(At("out.rsf")).Axes[..4].Select(axis => (axis.Length, axis.Step.Value, axis.Origin)));
        AssertAbove(15, Snr(truth, Load(At("out.rsf"))));

        TraceHeader[] headers = [.. Enumerable.Range(0, truth.Shape.Traces).Select(truth.Shape.Spatial.Position).Select(at =>
            Header(("sx", 1000 + (25 * at[0]) - (50 * at[2])), ("gx", 1000 + (25 * at[0]) + (50 * at[2])),
                ("sy", 500 + (25 * at[1]) - (40 * at[3])), ("gy", 500 + (25 * at[1]) + (40 * at[3]))))];
        int[] kept = [.. Enumerable.Range(0, headers.Length).Where(trace => trace % 11 is not (3 or 4 or 8))];
        new Survey(new([new(kept.Length), Seconds(64)], truth.Picked(kept, new(kept.Length)).Samples), [.. kept.Select(trace => headers[trace])]).Save(At("in.sgy"));
        Do("interpolate in.sgy out.sgy --keys midx,midy,offx,offy");
        Assert.All((string[])["sx", "sy", "gx", "gy"], key => Assert.Equal(headers.Select(header => header.Word(key)), Column(At("out.sgy"), key)));
        AssertAbove(25, Snr(truth, Load(At("out.sgy"))));
    }

    [Fact]
    public void Gathers_take_velocities_training_data_and_repair_from_files()
    {
        Do("generate truth.sgy --pattern marine --shape 3,41,400 --multiples 0");
        Do("select truth.sgy in.sgy --where tracf%4==1");
        double Score(string options) => Do($"interpolate in.sgy out.sgy --factor 4 {options}") is not null ? Snr(Load(At("truth.sgy")), Load(At("out.sgy"))) : 0;
        double plain = Score("--method fx");
        AssertAbove(plain + 2, Score("--method fx --velocity 1500"));
        AssertAbove(plain + 2, Score("--method fx --train truth.sgy"));
        Fails(1, ["one for each of the output's"], Words("interpolate in.sgy out.sgy --factor 4 --train in.sgy"));
        Do("edit truth.sgy bad.sgy --reverse tracl==50");
        Assert.Contains("reversed in trace 50", Do("interpolate bad.sgy good.sgy --repair").Error);
        Assert.Equal(Load(At("truth.sgy")).Samples, Load(At("good.sgy")).Samples, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void One_reversed_trace_costs_under_half_a_decibel_on_the_field_cases()
    {
        string[][] cases = [.. File.ReadLines(Surroundings.Shared("interpolation/cases.csv")).Skip(1).Select(line => line.Split(','))];
        double[] costs = [.. cases.Select(row =>
        {
            var truth = new Grid(new Shape([.. row[2].Split('x').Select(int.Parse)]), Load(Surroundings.Shared($"interpolation/{row[1]}")).Samples);
            int factor = row[3] == "" ? 1 : int.Parse(row[3], System.Globalization.CultureInfo.InvariantCulture);
            Grid given = Decimate(Without(truth, trace => row[4][trace] == '0'), [.. Enumerable.Repeat(factor, truth.Shape.Rank - 1)]);
            double Score() => Snr(truth, Interpolator.Interpolate(given, options: new() { Factors = [factor] }).Data, trace => row[4][trace] == '0');

            // The live trace nearest the middle that has a missing neighbour.
            int bad = Enumerable.Range(given.Shape.Traces / 2, given.Shape.Traces / 2 - 1).Concat(Enumerable.Range(0, given.Shape.Traces / 2).Reverse())
                .First(trace => given.Trace(trace).ContainsAnyExcept(0) && (factor > 1 || !given.Trace(trace + 1).ContainsAnyExcept(0)));
            double clean = Score();
            System.Numerics.Tensors.TensorPrimitives.Negate(given.Trace(bad), given.Trace(bad));
            return clean - Score();
        })];
        Report($"One reversed trace: worst {costs.Max():F2} dB in {cases[Array.IndexOf(costs, costs.Max())][0]}, and nothing in {costs.Count(cost => Math.Abs(cost) < 0.005)} of {costs.Length}");
        Assert.InRange(costs.Max(), 0, 0.5);
    }

    [Fact]
    public void Ground_roll_at_the_source_is_not_taken_for_a_reversal() => Assert.DoesNotContain("reversed",
        Run("interpolate", Surroundings.Shared("data/field/east_texas_line.sgy"), At("out.sgy"), "--method", "fx").Error);

    [Fact]
    public void A_field_gather_with_a_gap_in_its_offsets_does_not_overshoot()
    {
        double Loudest(Grid gather) => gather.Samples.Chunk(gather.Shape.Samples).Max(trace => Rms(Doubles(trace)));
        Run("regularize", Surroundings.Shared("data/field/cdp700.su"), At("out.su"), "--axis", "offset");
        Assert.InRange(Loudest(Load(At("out.su"))) / Loudest(Load(Surroundings.Shared("data/field/cdp700.su"))), 0.5, 1.1);
    }

    [Fact]
    public void The_six_nearest_Viking_traces_come_back()
    {
        Run("convert", Surroundings.Shared("data/field/viking_small.segy"), At("all.sgy"));
        Do("select all.sgy far.sgy --key offset=:-400");
        JsonElement facts = Json(Words("near-offsets far.sgy whole.sgy"));
        Do("select whole.sgy back.sgy --key offset=:-250");
        double score = Snr(Load(At("all.sgy")), Load(At("back.sgy")), trace => trace % 120 >= 114);
        Report($"Viking: {score:F1} dB, expecting {facts.GetProperty("withheldSnr").GetDouble():F1}, at {facts.GetProperty("velocity").GetDouble():F0} m/s");
        AssertAbove(6, score);
        Assert.All((string[])["sx", "gx", "offset", "cdp", "tracf", "fldr"], key => Assert.Equal(Column(At("all.sgy"), key), Column(At("back.sgy"), key)));
        Assert.Equal(-12, Column(At("whole.sgy"), "offset")[129]);
    }

    [Fact]
    public void A_marine_line_loses_its_multiples_in_one_flow()
    {
        Do("generate all.sgy --pattern marine --shape 24,48,400 --dx 12.5");
        Do("generate primaries.sgy --pattern marine --shape 24,48,400 --dx 12.5 --multiples 0");
        Do("select all.sgy line.sgy --key offset=100:");
        Assert.Contains("near-offsets", Do("multiples line.sgy poor.sgy --flat").Error);
        Do("near-offsets line.sgy whole.sgy");
        Assert.All((string[])["sx", "gx", "cdp", "tracf", "tracl"], key => Assert.Equal(Column(At("all.sgy"), key), Column(At("whole.sgy"), key)));
        Do("multiples whole.sgy model.sgy");
        Do("subtract whole.sgy out.sgy --noise-model model.sgy --noise noise.sgy");
        AssertAbove(Snr(Load(At("primaries.sgy")), Load(At("all.sgy"))) + 6, Snr(Load(At("primaries.sgy")), Load(At("out.sgy"))));
        AssertAbove(100, Snr(Load(At("noise.sgy")), Load(At("whole.sgy")).Minus(Load(At("out.sgy")))));
        Do("pseudo-primaries line.sgy pseudo.sgy --channels 3");
        Assert.Equal([0, 12.5, 25, 12.5], Column(At("pseudo.sgy"), "gx")[..4]);
        Do("edit line.sgy bad.sgy --reverse tracf==9");
        Assert.Contains("reversed, spiky or noisy: traces 1, 41,", Do("near-offsets bad.sgy mended.sgy").Error);
        AssertAbove(60, Snr(Load(At("whole.sgy")), Load(At("mended.sgy")), trace => trace % 48 < 8));
        Fails(1, ["zero already"], Words("near-offsets all.sgy again.sgy"));
    }

    [Fact]
    public void Jittered_receivers_find_their_grid_and_reciprocity_fills_the_other_side()
    {
        var random = new SeededRandom(2);
        double[][] places = [.. Enumerable.Range(0, 60).Select(x => (double[])[Math.Round(x + (0.7 * (random.Uniform() - 0.5)), 2)])];
        new Survey(RegularizationTests.At(places),
            [.. places.Select(x => Header(("scalco", -100), ("sx", 900), ("gx", 1000 + (25 * x[0])), ("offset", Math.Round(100 + (25 * x[0])))))]).Save(At("in.sgy"));
        Assert.Contains("gx=1000:2475:25", Do("regularize in.sgy out.sgy --axis gx").Output);
        AssertAbove(20, Snr(RegularizationTests.At([.. Enumerable.Range(0, 60).Select(x => (double[])[x])]), Load(At("out.sgy"))));
        Assert.Equal(Enumerable.Range(0, 60).Select(x => 100.0 + (25 * x)), Column(At("out.sgy"), "offset"));
        Do("regularize in.sgy out.sgy --axis offset=100:1575:25 --method bin");
        Assert.Equal([900], Column(At("out.sgy"), "sx").Distinct());
        Fails(1, ["sy is the same"], Words("regularize in.sgy out.sgy --axis sy"));

        Recording(Line(12, 6, 1, offEnd: true), Seconds(100, 0.004), 25, header => [(0.1 + (1e-4 * (header.Word("sx") + header.Word("gx") - 2000)), 1)]).Save(At("line.sgy"));
        double first = Column(At("line.sgy"), "sx")[0];
        Do($"regularize line.sgy both.sgy --axis sx={first + 225}:{first + 275}:25 --axis offx=-225:225:25 --reciprocal --fold fold.npy --method bin");
        Assert.Equal(Enumerable.Range(0, 3 * 19).Select(cell => Math.Abs((cell % 19) - 9) < 4 ? 0f : 1), Load(At("fold.npy")).Samples);
        Assert.Equal(Column(At("both.sgy"), "gx").Zip(Column(At("both.sgy"), "sx"), (gx, sx) => gx - sx), Column(At("both.sgy"), "offset"));
    }
}
