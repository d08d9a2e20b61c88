using System.Text.RegularExpressions;
using Helicon.Cli;

namespace Helicon.Tests.Commands;

public class UsageTests : InFolder
{
    [Theory]
    [InlineData("interpolat a b", "nearest is interpolate")]
    [InlineData("interpolate a.sgy b.sgy --facter 2", "nearest is --factor")]
    [InlineData("interpolate --facter a.sgy", "nearest is --factor")]
    [InlineData("interpolate a.sgy", "argument OUTPUT is missing. An example: helicon interpolate shots.sgy")]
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
        Fails(1, ["absent.las", "no such file"], Words("substitute absent.las gas.las --porosity 0.2 --to gas --depths 1:2"));
        Fails(1, ["absent.csv", "no such file"], Words("rays absent.csv times.csv --offsets 0:100:50"));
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
    });

    [Fact]
    public void The_overview_lists_every_command_once_under_its_task()
    {
        string[] paragraphs = [.. Run("--help").Output.Split("\n\n").Select(text => Regex.Replace(text, @"\s+", " "))];
        Assert.All(Catalogue.Groups, group => Assert.Contains($"{group.Title}: {string.Join(' ', group.Steps.Select(step => $"{step.Name} {step.Summary}"))}", paragraphs));
        Assert.Distinct(Catalogue.Steps.Select(step => step.Name));
        Assert.Equal(Run("--help"), Run());
    }

    [Fact]
    public void An_earlier_spelling_works_in_commands_and_in_flows()
    {
        Put("in.sgy", Waves(new(3, 50), 8, [1]));
        Do("shift in.sgy new.sgy --by 0.01 --dt 0.004");
        Do("shift in.sgy old.sgy --time 0.01 --dt 0.004");
        Run("run", Put("flow.toml", "input='in.sgy'\noutput='flow.sgy'\ndt=0.004\n[[step]]\nname='shift'\ntime=0.01"));
        Assert.NotEqual(Load(At("in.sgy")).Samples, Load(At("new.sgy")).Samples);
        Assert.All(["old.sgy", "flow.sgy"], name => Assert.Equal(Load(At("new.sgy")).Samples, Load(At(name)).Samples));
        Assert.Contains("Also spelled --time.", Regex.Replace(Run("shift", "--help").Output, @"\s+", " "));
        File.AppendAllText(At("flow.toml"), "\nby=0.02");
        Fails(2, ["line 7", "only one"], "run", At("flow.toml"));
        Fails(2, ["expects a single argument"], Words("shift in.sgy both.sgy --by 0.01 --time 0.02"));
    }
}
