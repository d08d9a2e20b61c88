using Helicon.Cli;

namespace Helicon.Tests.Commands;

public class UsageTests : InFolder
{
    [Theory]
    [InlineData("interpolat a b", "nearest is interpolate")]
    [InlineData("interpolate a.sgy b.sgy --facter 2", "nearest is --factor")]
    [InlineData("interpolate --facter a.sgy", "nearest is --factor")]
    [InlineData("interpolate a.sgy", "argument")]
    [InlineData("interpolate a.sgy b.sgy --factor 0", "--factor")]
    [InlineData("interpolate a.sgy b.sgy --keys ofset", "'offset'")]
    [InlineData("info a.sgy --threads many", "--threads")]
    [InlineData("info a.sgy --dt -1", "--dt")]
    [InlineData("plot a.sgy b.jpg", ".png")]
    public void Bad_usage_exits_with_2_and_a_hint(string arguments, string hint) => Fails(2, [hint], arguments.Split(' '));

    [Fact]
    public void Missing_paths_exit_with_1_and_are_named()
    {
        Fails(1, ["absent.sgy", "no such file"], "info", At("absent.sgy"));
        Fails(1, ["folder, not a file"], "info", Folder);
        Fails(1, ["out.su", "folder does not exist"], "convert", Put("in.npy", new Grid(new Shape(2, 2))), At("nowhere/out.su"));
        Fails(2, ["out.abc", "--out-format"], "convert", At("in.npy"), At("out.abc"));
    }

    [Fact]
    public void Every_command_has_help_with_its_options_and_an_example() => Assert.All(Catalogue.Steps, step =>
    {
        string help = Run(step.Name, "--help").Output;
        Assert.Contains($"helicon {step.Name} {step.Example}", help);
        Assert.All(step.Settings, setting => Assert.Contains($"--{setting.Name}", help));
        Assert.Contains(step.Summary, Run("--help").Output);
    });
}
