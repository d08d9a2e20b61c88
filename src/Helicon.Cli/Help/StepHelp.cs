using System.CommandLine;
using System.CommandLine.Invocation;
using Helicon.Flows.Steps;
using static Helicon.Cli.Help.Paragraph;

namespace Helicon.Cli.Help;

/// <summary>Prints a step's help, with its own options apart from those that all steps share.</summary>
internal sealed class StepHelp(Step step) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static IEnumerable<(string Title, IReadOnlyList<Setting> Settings)> Shared =>
        [("Reading", CommonSettings.ForInput), ("Text", CommonSettings.ForText), ("Writing", CommonSettings.ForOutput), ("Job", JobSettings.All),
        ("General", CommonSettings.Everywhere)];

    public static IEnumerable<Setting> Own(Step step) => step.Options.Except(Shared.SelectMany(group => group.Settings));

    public static string Usage(Step step) => $"helicon {step.Name} "
        + string.Concat(step.Operands.Select(operand =>
            $"{(operand.Least == 0 ? "[" : "")}{operand.Name.ToUpperInvariant()}{(operand.Most > 1 ? "..." : "")}{(operand.Least == 0 ? "]" : "")} "))
        + string.Concat(step.Required.Select(setting => $"{Spelled(setting)} ")) + "[options]";

    public static string Spelled(Setting setting) => $"--{setting.Name} {setting.Value}".TrimEnd();

    public static string Explained(Setting setting) => setting.Alias is null ? setting.Help : $"{setting.Help} Also spelled --{setting.Alias}.";

    public override int Invoke(ParseResult parseResult)
    {
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine($"{Usage(step)}\n\n{Wrap($"{step.Summary} {step.Details}", 0)}\n");
        foreach (Operand operand in step.Operands)
        {
            output.WriteLine($"  {operand.Name.ToUpperInvariant()}\n{Wrap(operand.Help, 6)}");
        }

        IEnumerable<(string, IEnumerable<Setting>)> groups = Shared.Select(group => (group.Title, group.Settings.Intersect([.. step.Options, .. CommonSettings.Everywhere])));
        foreach ((string title, IEnumerable<Setting> settings) in groups.Prepend(("Options", Own(step))).Where(group => group.Item2.Any()))
        {
            output.WriteLine($"\n{title}:\n{string.Join('\n', settings.Select(setting => $"  {Spelled(setting)}\n{Wrap(Explained(setting), 6)}"))}");
        }

        output.WriteLine($"\n{Overview.Units}\n\nExample:\n  helicon {step.Name} {step.Example}");
        return 0;
    }
}
