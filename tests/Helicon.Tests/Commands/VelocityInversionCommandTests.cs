using System.Text.Json;
using Helicon.Formats.Tables;
using Helicon.Modeling;
using Helicon.Tests.Tomography;
using static Helicon.Tests.Imaging.Sections;
using static Helicon.Tests.Tomography.Models;

namespace Helicon.Tests.Commands;

public class VelocityInversionCommandTests : InFolder
{
    private static readonly Axis Depths = new(26, 20, 0, "Depth", "m");

    [Fact]
    public void Dix_takes_and_gives_the_columns_time_and_velocity()
    {
        var picks = DixTests.Picks(time => 1500 + (800 * time), new(40, 0.05, 0.05), 0.01, new(4));
        Put("picks.csv", "time,velocity\n" + string.Join('\n', picks.Times.Zip(picks.Velocities, (time, speed) => $"{time},{speed}")));
        Assert.Contains("--kind interval", Do("dix picks.csv out.csv").Output);
        Table table = Table.Read(At("out.csv"));
        Assert.Equal(["time", "velocity"], table.Columns.Select(column => column.Name));
        Assert.InRange(Rms(table["time"].Values.Zip(table["velocity"].Values, (time, speed) => (speed / (1500 + (800 * time))) - 1)), 0, 0.03);
    }

    [Fact]
    public void The_interval_velocities_of_a_line_are_read_back_as_such()
    {
        Put("picks.csv", "cdp,time,velocity\n10,0.5,1600\n10,1,1800\n10,1.5,2000\n30,0.5,1650\n30,1,1850\n30,1.5,2050\n");
        Do("dix picks.csv out.csv --dt 0.1 --every 10 --pick-error 0.001");
        Do("velocity out.csv back.csv --to rms");
        Table back = Table.Read(At("back.csv"));
        Assert.Equal(1825, back["velocity"].Values[Enumerable.Range(0, back.Rows).Single(row => back["cdp"].Values[row] == 20 && back["time"].Values[row] == 1)], 8.0);
        Fails(1, ["out.csv", "not rms"], Words("dix out.csv again.csv"));

        Do("dix picks.csv drawn.su --dt 0.1 --realizations 2");
        Assert.Equal([10, 30, 10, 30], Column(At("drawn.su"), "cdp"));
    }

    [Fact]
    public void Toldi_inverts_what_it_models_along_horizons()
    {
        Grid truth = Fill([Metres(31, 50), Depths], at => 2000 + (60 * Bell(at[0] - 750, 200) * Bell(at[1] - 200 - (0.05 * at[0]), 50)));
        Put("true.rsf", truth);
        Put("start.rsf", Uniform(2000, [.. truth.Axes]));
        Put("horizons.csv", "horizon,x,z\n1,0,200\n1,1500,275\n");
        Do("toldi true.rsf picks.csv --inverse --offsets 0:800:100 --depths 100:500:100");
        Do("toldi picks.csv found.rsf --offsets 0:800:100 --velocity start.rsf --horizons horizons.csv --epsilon 0.02");
        Assert.InRange(Error(truth, Load(At("found.rsf"))), 0, 0.4 * Error(truth, Load(At("start.rsf"))));
    }

    [Fact]
    public void Tomography_reports_each_round_and_writes_its_gathers_and_events()
    {
        PutShots();
        JsonElement[] rounds = [.. Json(Words("tomography shots.su out.rsf --velocity 2150 --to 0:500:20 --rounds 1 --save-gathers gathers.su --save-table events.csv")).GetProperty("rounds").EnumerateArray()];
        Assert.Equal(2, rounds.Length);
        AssertAbove(rounds[0].GetProperty("flatness").GetDouble(), rounds[1].GetProperty("flatness").GetDouble());
        Grid found = Load(At("out.rsf"));
        Assert.Equal(Speed, Doubles(found.Trace(found.Shape.Traces / 2)[..17]).Average(), 50.0);
        Assert.Equal(12 * found.Shape.Traces, Traces(At("gathers.su")).Count);
        Assert.Equal(rounds.Sum(round => round.GetProperty("events").GetInt32()), Table.Read(At("events.csv")).Rows);
    }

    [Fact]
    public void Wemva_applies_the_operator_and_its_adjoint_to_files()
    {
        PutShots();
        Grid change = Fill([Metres(41, 40), Depths], at => 1e-5 * Bell(double.Hypot(at[0] - 800, at[1] - 200), 80));
        Put("model.rsf", Uniform(Speed, [.. change.Axes]));
        Put("change.rsf", change);
        Do("wemva shots.su image.rsf --velocity model.rsf --slowness-change change.rsf");
        Do("wemva shots.su back.rsf --velocity model.rsf --image-change image.rsf");
        double energy = Load(At("image.rsf")).Samples.Sum(value => (double)value * value);
        Assert.Equal(1, change.Samples.Zip(Load(At("back.rsf")).Samples, (a, b) => (double)a * b).Sum() / energy, 1e-3);
        Fails(1, ["shots.su", "call for 41 of 26"], Words("wemva shots.su out.rsf --velocity model.rsf --target shots.su"));
    }

    [Theory]
    [InlineData(1, "above zero", "dix negative.csv out.csv")]
    [InlineData(2, "--steering-range", "dix picks.csv out.csv --steering-range 10")]
    [InlineData(2, "fraction", "dix picks.csv out.csv --pick-error 1")]
    [InlineData(2, "--inverse", "toldi picks.csv out.rsf --offsets 0:800:100 --depths 100:500:100")]
    [InlineData(2, "--slowness-change", "wemva picks.csv out.rsf --velocity 2000 --slowness-change picks.csv --image-change picks.csv")]
    public void Bad_input_is_refused(int status, string phrase, string line)
    {
        Put("picks.csv", "time,velocity\n0.5,1500\n1,1800\n");
        Put("negative.csv", "time,velocity\n0.5,1500\n1,-1800\n");
        Fails(status, [phrase], Words(line));
    }

    private void PutShots()
    {
        Shot[] shots = Spread(new(14, 80), new(14, 40, 40));
        double[] paths = [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => double.Hypot(receiver.X - shot.Source.X, 680)))];
        new Survey(Timed(paths.Length, Seconds(45, 0.016), (trace, time) => Ricker(time - (paths[trace] / Speed), 0.09)),
            [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => Header(("sx", shot.Source.X), ("gx", receiver.X))))]).Save(At("shots.su"));
    }
}
