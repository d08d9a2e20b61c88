using System.Text.Json;
using Helicon.Flows;

namespace Helicon.Tests.Commands;

public class FlowTests : InFolder
{
    private const string Top = "input = \"in.sgy\"\noutput = \"out.sgy\"\n";

    public FlowTests() => ChainCommandTests.Shots().Save(At("in.sgy"));

    [Fact]
    public void The_stored_flow_of_version_1_gives_what_its_commands_give()
    {
        string flow = Put("flow.toml", File.ReadAllBytes(Path.Combine(Surroundings.Root, "tests", "Helicon.Tests", "Fixtures", "flow-1.toml")));
        Run("run", flow, "--threads", "3");
        Assert.Equal(["flat.su", "flat.su.history", "flow.toml", "in.sgy", "out.sgy", "picks.csv", "stack.png"], Files);
        File.Copy(At("in.sgy"), At("by-hand.sgy"));
        string[] steps =
        [
            "headers --set selev=10 --set gelev=gx/100", "select --key fldr=2:11 --time 0:1.4", "bandpass --band 5,10,50,70", "mute --top 0:0.1,300:0.25", "denoise --method fx",
            "datum --velocity 5000", "surface-gain", "sort --keys cdp,offset", "pick", $"nmo --velocity {At("again.csv")} --stretch none", "stack", "resample --interval 0.008",
        ];
        Array.ForEach(steps, step => Run([.. step.Split(' '), At("by-hand.sgy"), At(step == "pick" ? "again.csv" : "by-hand.sgy"), "--threads", "1"]));
        Assert.Equal(File.ReadAllText(At("again.csv")), File.ReadAllText(At("picks.csv")));
        Assert.Equal(File.ReadAllBytes(At("by-hand.sgy"))[3200..], File.ReadAllBytes(At("out.sgy"))[3200..]);
        string text = Run("info", At("out.sgy"), "--text").Output;
        Assert.All((string[])["WRITTEN BY HELICON", "ran flow.toml on in.sgy", "3 bandpass --band 5,10,50,70", "12 resample --interval 0.008"], line => Assert.Contains(line, text));
        Assert.StartsWith("10 nmo", File.ReadLines(At("flat.su.history")).Last());
    }

    [Theory]
    [InlineData("[[step]]\nname = \"bandpas\"", "line 7", "nearest is 'bandpass'")]
    [InlineData("[[step]]\nname = \"agc\"\nwindwo = 1", "line 8", "nearest is 'window'")]
    [InlineData("[[step]]\nname = \"decon\"\n\nmethod = \"weiner\"", "line 9", "nearest is wiener")]
    [InlineData("[[step]]\nname = \"sort\"\nkeys = [\"cdp\", \"ofset\"]", "line 8", "'offset'")]
    [InlineData("[[step]]\nname = \"agc\"\nwindow = -1", "line 8", "above zero")]
    [InlineData("[[step]]\nname = \"agc\"\nwindow = true", "line 8", "SECONDS")]
    [InlineData("[[step]]\nname = \"nmo\"\nvelocity = 2000\ninverse = \"yes\"", "line 9", "true or false")]
    [InlineData("[[step]]\nname = \"nmo\"", "line 7", "give velocity")]
    [InlineData("[[step]]\nname = \"decon\"\nmethod = \"burg\"\ngap = 0.02", "line 9", "gap belongs to method wiener")]
    [InlineData("[[step]]\nname = \"fan\"", "line 7", "velocity")]
    [InlineData("[[step]]\nname = \"resample\"\ninterval = 0.016\n[[step]]\nname = \"bandpass\"\nband = [40, 50, 60, 70]", "line 10", "31.25 Hz")]
    [InlineData("[[step]]\nname = \"decon\"\ngate = 0.5:1", "line 8", "quotes")]
    [InlineData("[[step]]\nname = \"agc\"\ndt = 0.004", "line 8", "above the first step")]
    [InlineData("[[steps]]\nname = \"agc\"", "line 6", "[[step]]")]
    [InlineData("[[step]]\nwindow = 1", "line 6", "no name")]
    [InlineData("[[step]]\nname = \"pick\"", "line 7", "needs output")]
    [InlineData("[[step]]\nname = \"pick\"\noutput = \"picks.sgy\"", "line 7", ".csv")]
    [InlineData("[[step]]\nname = \"agc\"\noutput = \"in.sgy\"", "line 8", "is the input")]
    [InlineData("[[step]]\nname = \"agc\"\noutput = \"copy.xyz\"", "line 7", "cannot be written")]
    public void A_mistake_is_reported_at_its_line_before_any_work(string step, string line, string hint)
    {
        Fails(2, [$"flow.toml, {line}:", hint], "run", Put("flow.toml", $"{Top}[[step]]\nname = \"plot\"\noutput = \"early.png\"\n{step}\n"));
        Assert.Equal(["flow.toml", "in.sgy"], Files);
    }

    [Theory]
    [InlineData(2, "version = 2\n" + Top + "[[step]]\nname = \"agc\"", "line 1", "reads version 1")]
    [InlineData(2, "inptu = \"in.sgy\"\n[[step]]\nname = \"agc\"", "line 1", "nearest is 'input'")]
    [InlineData(2, Top, "line 1", "no [[step]]")]
    [InlineData(1, Top + "[[step]]\nname = \"nmo\"\nvelocity = \"picks.csv\"\n[[step]]\nname = \"pick\"\noutput = \"picks.csv\"", "line 5", "no earlier step")]
    [InlineData(1, Top + "[[step]]\nname = \"agc\"\noutput = \"nowhere/copy.su\"", "line 5", "folder does not exist")]
    [InlineData(1, Top + "[[step]]\nname = \"denoise\"\n[[step]]\nname = \"datum\"\nvelocity = 2000", "line 6 (datum)", "no elevations")]
    [InlineData(1, Top + "[[step]]\nname = \"stack\"\n[[step]]\nname = \"demultiple\"", "line 6 (demultiple)", "offsets")]
    public void A_failed_flow_leaves_the_output_as_it_was_and_no_scratch(int status, string flow, string line, string hint)
    {
        Put("out.sgy", "old");
        Fails(status, [line, hint], "run", Put("flow.toml", flow));
        Assert.Equal(["flow.toml", "in.sgy", "out.sgy"], Files);
        Assert.Equal("old", File.ReadAllText(At("out.sgy")));
    }

    [Fact]
    public void The_library_runs_a_flow_with_steady_progress_and_a_later_step_reads_an_earlier_ones_file()
    {
        string flow = Put("flow.toml", Top + """
            [[step]]
            name = "wavelet"
            ricker = 30
            dt = 0.004
            output = "ricker.su"
            [[step]]
            name = "convolve"
            wavelet = "ricker.su"
            [[step]]
            name = "residual-statics"
            velocity = [[0.4, 1500], [0.9, 1800]]
            save-table = "statics.csv"
            [[step]]
            name = "shift"
            table = "statics.csv"
            inverse = true
            """);
        var progress = new Steps();
        Assert.Contains(Flow.Run(flow, new() { CheckOnly = true }).Lines, line => line.StartsWith("4 shift", StringComparison.Ordinal));
        Assert.Equal(["flow.toml", "in.sgy"], Files);
        Assert.Contains(Flow.Run(flow, progress: progress).Lines, line => line.StartsWith("residual-statics: Stack power", StringComparison.Ordinal));
        Run("convolve", At("in.sgy"), At("plain.sgy"), "--wavelet", At("ricker.su"));
        AssertAbove(35, Snr(Load(At("plain.sgy")), Load(At("out.sgy"))));
        Assert.Equal(progress.Order(), progress);
        Assert.InRange(progress[^1], 0.8, 1);
    }

    [Fact]
    public void A_full_text_header_is_kept_and_the_steps_go_beside_the_output()
    {
        byte[] bytes = File.ReadAllBytes(At("in.sgy"));
        bytes.AsSpan(0, 3200).Fill((byte)'x');
        Put("in.sgy", bytes);
        Run("run", Put("flow.toml", Top + "[[step]]\nname = \"edit\"\nkill = \"((fldr == 2))\""));
        Assert.Equal(bytes[..3200], File.ReadAllBytes(At("out.sgy"))[..3200]);
        Assert.Equal("1 edit --kill \"((fldr == 2))\"", File.ReadLines(At("out.sgy.history")).Last());
        Run("run", At("flow.toml"), "--input", At("out.sgy"), "--output", At("next.su"));
        Assert.Equal(4, File.ReadLines(At("next.su.history")).Count());
        Run("agc", At("in.sgy"), At("out.sgy"));
        Assert.DoesNotContain("out.sgy.history", Files);
    }

    [Fact]
    public void A_flow_works_inside_a_pipe()
    {
        Put("flow.toml", "[[step]]\nname = \"surface-gain\"\n[[step]]\nname = \"fan\"\nvelocity = 900\n[[step]]\nname = \"stack\"");
        Outcome outcome = Surroundings.Shell(Folder, """
            set -eo pipefail
            $helicon convert in.sgy - | $helicon run flow.toml --input - --output - > piped.su
            $helicon run flow.toml --input in.sgy --output direct.su
            """);
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.Equal(Load(At("direct.su")).Samples, Load(At("piped.su")).Samples);
    }

    [Fact]
    public void The_example_stacks_the_East_Texas_line_and_statics_raise_its_power()
    {
        string example = File.ReadAllText(Path.Combine(Surroundings.Root, "examples", "east-texas", "flow.toml")), line = Surroundings.Shared("data/field/east_texas_line.sgy");
        JsonElement result = Json("run", Put("flow.toml", example), "--input", line);
        double ratio = result.GetProperty("steps").EnumerateArray().Single(step =>
            step.GetProperty("name").GetString() == "residual-statics").GetProperty("result").GetProperty("powerRatio").GetDouble();
        Run("run", Put("plain.toml", string.Join("[[step]]", example.Split("[[step]]").Where(step => !step.Contains("\"residual-statics\"")))),
            "--input", line, "--output", At("plain.sgy"));
        (Grid stack, Grid plain) = (Load(At("stack.sgy")), Load(At("plain.sgy")));
        double Power(Grid section) => Math.Pow(Rms(section.Samples.Where((_, i) => i % 1501 is >= 300 and <= 1400).Select(value => (double)value)), 2);
        double Continuity(Grid section) => Enumerable.Range(0, 64).Average(trace => Correlation(section.Trace(trace)[300..1400], section.Trace(trace + 1)[300..1400]));
        Report($"East Texas: summed power x{ratio:F2}; stack x{Power(stack) / Power(plain):F2}; neighbours correlate at {Continuity(plain):F2}, then {Continuity(stack):F2}");
        Assert.Equal(65, stack.Shape.Traces);
        AssertAbove(1.1, Math.Min(ratio, Power(stack) / Power(plain)));
        AssertAbove(Math.Max(0.8, Continuity(plain)), Continuity(stack));
    }

    private sealed class Steps : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
