using Helicon.Formats;

namespace Helicon.Tests.Commands;

public class DamagedInputTests : InFolder
{
    private static readonly Grid Data = Waves(new(48, 120), 10, [0.7]);

    [Theory]
    [InlineData(23)]
    [InlineData(24)]
    public void A_wiped_trace_at_the_border_of_two_gathers_joins_its_own(int wiped)
    {
        string path = Put("in.sgy",
            SegyBuilder.Of(Without(Data, x => x == wiped), x => x == wiped ? [] : [(9, 1 + (x / 24)), (13, 1 + (x % 24)), (37, 100 + (25 * (x % 24)))]).Segy);
        Run("interpolate", path, At("out.sgy"));
        Assert.Equal(Enumerable.Range(0, 48).Select(x => 1.0 + (x / 24)), Column(At("out.sgy"), "fldr"));
        Assert.Equal(Enumerable.Range(0, 48).Select(x => 100.0 + (25 * (x % 24))), Column(At("out.sgy"), "offset"));
    }

    [Fact]
    public void A_dead_trace_that_kept_its_number_but_lost_its_position_gets_one()
    {
        Run("interpolate", Put("in.sgy", SegyBuilder.Of(Without(Data, x => x == 9), x => [(21, 1 + x), (181, x == 9 ? 0 : 1000 + (25 * x))]).Segy), At("out.sgy"));
        Assert.Equal(1225, Column(At("out.sgy"), "cdpx")[9]);
    }

    [Fact]
    public void A_spike_is_named_and_copied_but_does_not_spread()
    {
        Grid spiked = Without(Data, x => x == 11);
        spiked.Trace(10)[50] = 1e6f;
        Assert.Contains("trace 11", Run("interpolate", Put("in.npy", spiked), At("out.npy")).Error);
        Assert.Equal(1e6f, Load(At("out.npy")).Trace(10)[50]);
        AssertAbove(20, Snr(Data, Load(At("out.npy")), x => x == 11));
    }

    [Fact]
    public void A_stack_with_absent_midpoints_gets_a_warning() =>
        Assert.Contains("--keys cdp", Run("interpolate",
            Put("in.sgy", SegyBuilder.Of(Data, x => [(21, x < 20 ? x + 1 : x + 9)]).Segy), At("out.sgy"), "--factor", "2", "--keys", "none").Error);

    [Fact]
    public void Traces_that_start_at_different_times_are_cut_to_the_same_times()
    {
        using (var writer = TraceWriter.Create(At("in.sgy"), new TraceLayout(new(120, 0.004))))
        {
            writer.Write(new(new(), [.. Data.Trace(0)]));
            writer.Write(new(new() { [HeaderKeys.Delrt] = 40 }, [.. Data.Trace(1)]));
            writer.Complete();
        }

        Assert.Contains("different times", Run("select", At("in.sgy"), At("out.sgy"), "--time", "0.1:0.2").Error);
        Assert.Equal([100, 100], Column(At("out.sgy"), "delrt"));
        Assert.Equal(Data.Trace(1)[15], Load(At("out.sgy")).Trace(1)[0]);
        Assert.Contains("one start time", Run("convert", At("in.sgy"), At("out.rsf")).Error);
    }

    [Fact]
    public void Milliseconds_in_a_Madagascar_header_become_seconds()
    {
        Put("in.bin", new byte[40]);
        Assert.Equal(0.004, Load(Put("in.rsf", $"n1=5 d1=4 o1=100 unit1=ms n2=2 esize=4 data_format=native_float in=\"{At("in.bin")}\"\n")).Axes[^1].Step);
    }

    [Fact]
    public void Output_does_not_overwrite_the_samples_of_a_renamed_input()
    {
        File.Move(Put("a.rsf", Data), At("b.rsf"));
        Fails(2, ["holds the samples"], "select", At("b.rsf"), At("a.rsf"), "--time", "0:10", "--dt", "1");
        Assert.Equal(Data.Samples, Load(At("b.rsf")).Samples);
    }

    [Fact]
    public void A_wiped_first_header_in_an_SU_file_needs_only_the_sample_count()
    {
        byte[] bytes = File.ReadAllBytes(Put("in.su", new Grid([new(48), new(120, 0.004)], Data.Samples)));
        Array.Clear(bytes, 0, 240);
        Fails(1, ["--samples"], "info", Put("in.su", bytes));
        Assert.Equal(Data.Samples, Load(At("in.su"), new() { Samples = 120 }).Samples);
    }

    [Fact]
    public void A_name_that_starts_with_a_hash_is_a_row()
    {
        Run("convert", Put("in.csv", "well,x\n#1,5\nA2,6\n#3,7\n"), At("out.csv"));
        Assert.Equal(4, File.ReadAllLines(At("out.csv")).Length);
    }
}
