using System.Text;
using Helicon.Cli;
using Helicon.Cli.Help;
using Helicon.Flows.Steps;

namespace Helicon.Tests.Project;

public class ReferenceTests
{
    [Fact]
    public void The_command_reference_matches_the_declared_steps()
    {
        var page = new StringBuilder("""
            # Commands

            <!-- Generated from the declared steps. To update: HELICON_UPDATE=1 dotnet test --filter ReferenceTests -->

            Times are seconds, frequencies Hz, and distances the file's unit. Header keys have their Seismic Unix names, plus `iline`,
            `xline`, `cdpx` and `cdpy`. Warnings and progress go to standard error. The exit status is 0 for success, 1 for bad data,
            2 for bad usage and 130 after an interrupt.

            | Task | Commands |
            |---|---|

            """);
        page.AppendJoin("", Catalogue.Groups.Select(group => $"| {group.Title} | {string.Join(", ", group.Steps.Select(step => $"[{step.Name}](#{step.Name})"))} |\n"));
        foreach (Step step in Catalogue.Steps)
        {
            string groups = string.Join(", ", StepHelp.Shared.Where(group => group.Title == "General" || group.Settings.All(step.Options.Contains))
                .Select(group => $"[{group.Title.ToLowerInvariant()}](#{group.Title.ToLowerInvariant()}-options)"));
            page.Append($"\n## {step.Name}\n\n`{StepHelp.Usage(step)}`\n\n{step.Summary} {step.Details}\n\n    helicon {step.Name} {step.Example}\n");
            Table(page, StepHelp.Own(step)).Append($"\nShared options: {groups}.\n");
        }

        foreach ((string title, IReadOnlyList<Setting> settings) in StepHelp.Shared)
        {
            Table(page.Append($"\n## {title} options\n"), settings);
        }

        string path = Path.Combine(Surroundings.Root, "docs", "commands.md");
        if (Environment.GetEnvironmentVariable("HELICON_UPDATE") is not null)
        {
            File.WriteAllText(path, page.ToString());
        }

        Assert.Equal(page.ToString(), File.ReadAllText(path));
    }

    private static StringBuilder Table(StringBuilder page, IEnumerable<Setting> settings) => !settings.Any() ? page
        : page.Append("\n| Option | Meaning |\n|---|---|\n")
            .AppendJoin("", settings.Select(setting => $"| `{StepHelp.Spelled(setting).Replace("|", "\\|")}` | {StepHelp.Explained(setting).Replace("|", "\\|")} |\n"));
}
