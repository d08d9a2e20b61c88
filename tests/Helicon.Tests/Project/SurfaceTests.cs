using Helicon.Cli;
using Helicon.Cli.Help;
using Helicon.Flows.Steps;
using Helicon.Flows.Steps.Restoring;

namespace Helicon.Tests.Project;

/// <summary>The command line as a whole: nothing that has been released goes, and no option means two things.</summary>
public class SurfaceTests
{
    [Fact]
    public void Everything_in_the_baseline_still_works_and_everything_new_is_recorded()
    {
        string path = Path.Combine(Surroundings.Root, "src", "Helicon.Cli", "CommandLine.Shipped.txt");
        (string Owner, string Word)[] present = [.. Surface(Catalogue.Steps)], recorded =
            [.. File.ReadLines(path).Select(line => line.Split(": ")).SelectMany(parts => parts[1].Split(' ').Select(word => (parts[0], word)))];
        Assert.Empty(recorded.Except(present));

        // An update only adds, so it cannot hide a removal.
        if (Environment.GetEnvironmentVariable("HELICON_UPDATE") is not null)
        {
            recorded = present;
            File.WriteAllText(path, string.Concat(present.GroupBy(fact => fact.Owner, fact => fact.Word)
                .Select(owner => $"{owner.Key}: {string.Join(' ', owner.Distinct().Order(StringComparer.Ordinal))}\n").Order(StringComparer.Ordinal)));
        }

        Assert.Empty(present.Except(recorded));
    }

    [Fact]
    public void Every_kind_of_removal_is_noticed()
    {
        Step step = InterpolateStep.Step;
        Step Changing(Func<Setting, Setting> change) => step with { Settings = [.. step.Settings.Select(change)] };
        Step[] lesser =
        [
            step with { Name = "restore" }, step with { Role = FlowRole.None }, step with { Shares = false }, step with { Operands = [Operand.Input] },
            Changing(setting => setting with { Alias = null }), Changing(setting => setting with { Value = setting.Value ?? "X" }),
            Changing(setting => setting with { Choices = [.. setting.Choices.Skip(1)] }),
        ];
        Assert.All(lesser, other => Assert.NotEmpty(Surface([step]).Except(Surface([other]))));
    }

    [Fact]
    public void Options_of_one_name_take_one_kind_of_value()
    {
        // Whatever a step turns its input into is given by --to: a kind of velocity, a fluid, an axis or a trace.
        IEnumerable<string> clashes = Catalogue.Steps.SelectMany(step => step.Options.Select(setting => (Step: step.Name, Setting: setting)))
            .Where(use => use.Setting.Name != "to").GroupBy(use => use.Setting.Name)
            .Where(uses => uses.Any(one => uses.Any(other => !Kinds(one.Setting).Intersect(Kinds(other.Setting)).Any())))
            .Select(uses => $"--{uses.Key}: {string.Join(", ", uses.DistinctBy(use => use.Setting.Value).Select(use => $"{use.Setting.Value} in {use.Step}"))}");
        Assert.False(clashes.Any(), string.Join('\n', clashes));
        Assert.All(Catalogue.Steps, step => Assert.Distinct(step.Options.Concat(CommonSettings.Everywhere).SelectMany(setting => setting.Spellings)));
    }

    private static IEnumerable<string> Kinds(Setting setting) => setting.Value is null ? ["flag"] : setting.Choices.Count > 0 ? ["choice"]
        : setting.Value.Split('|').Select(form => form switch
        {
            "FILE" => setting.Path == PathUse.Written ? "output" : "input",
            "CURVE" => "input",
            "X" or "X[,X...]" or "DISTANCE" => "number",
            "N[,N...]" => "N",
            "FIRST:LAST:STEP" => "FIRST:LAST",
            _ => form,
        });

    /// <summary>The numbers of paths, the options with = if they take a value, the keys of paths in a flow, and the choices. Those of shared options are listed once.</summary>
    private static IEnumerable<(string Owner, string Word)> Surface(IEnumerable<Step> steps) => steps.SelectMany(step =>
    {
        (int least, int most) = (step.Operands.Sum(operand => operand.Least), (int)Math.Min(5, step.Operands.Sum(operand => (long)operand.Most)));
        Setting[] settings = [.. step.Options, .. CommonSettings.Everywhere];
        return Enumerable.Range(least, most - least + 1).Select(count => $"paths={count}")
            .Concat(step.Role == FlowRole.None ? [] : step.Operands.Skip(2).Select(operand => $"flow.{operand.Name}").Append("flow"))
            .Concat(settings.SelectMany(setting => setting.Spellings.Select(spelling => setting.Value is null ? spelling : $"{spelling}=")))
            .Select(word => (step.Name, word))
            .Concat(settings.SelectMany(setting => setting.Choices.Select(choice => ($"{(StepHelp.Own(step).Contains(setting) ? step.Name : "*")} --{setting.Alias ?? setting.Name}", choice))));
    });
}
