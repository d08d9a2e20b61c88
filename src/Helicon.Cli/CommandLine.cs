using System.CommandLine;
using System.CommandLine.Help;
using Helicon.Cli.Completion;
using Helicon.Cli.Help;
using Helicon.Flows.Steps;

namespace Helicon.Cli;

/// <summary>Turns the declared steps into commands, and finds the one that the arguments ask for.</summary>
internal sealed class CommandLine(TextWriter output, TextWriter error, bool showProgress)
{
    /// <summary>Whether the process is this command's alone, so that it may join other ranks and limit its memory.</summary>
    public bool OwnsProcess { get; init; }

    public int Run(string[] arguments, CancellationToken cancellation)
    {
        if (arguments is [Candidates.Request, .. string[] earlier, ['=', .. string begun]])
        {
            output.Write(string.Concat(Candidates.For(earlier, begun).Select(word => word + "\n")));
            return ExitStatus.Success;
        }

        (RootCommand root, string typed) = ([], ShellWords.Join(["helicon", .. arguments]));
        root.Options.OfType<HelpOption>().Single().Action = new Overview();
        foreach (Step step in Catalogue.Steps)
        {
            root.Subcommands.Add(CommandFor(step, typed, cancellation));
        }

        // With response files on, a path that starts with @ would be read as a list of arguments.
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        Command command = parsed.CommandResult.Command;
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            return Refuse(parsed.UnmatchedTokens is [string word, ..] ? Unknown(word, command) : Missing(parsed, command) ?? parsed.Errors[0].Message, command);
        }

        // The parser takes an unknown option for a path if a path is still wanted.
        if (command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } stray)
        {
            return Refuse(Unknown(stray.Value, command), command);
        }

        return parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
    }

    private static string Unknown(string word, Command command) =>
        word.StartsWith('-') ? $"there is no option {Spelling.Quote(word)}; the nearest is {Spelling.Nearest(word, command.Options.Select(option => option.Name))}."
        : command is RootCommand ? $"there is no command {Spelling.Quote(word)}; the nearest is {Spelling.Nearest(word, command.Subcommands.Select(other => other.Name))}."
        : $"{Spelling.Quote(word)} is one argument too many.";

    private static string? Missing(ParseResult parsed, Command command) =>
        command.Arguments.FirstOrDefault(argument => (parsed.GetResult(argument)?.Tokens.Count ?? 0) < argument.Arity.MinimumNumberOfValues) is { } absent
            ? $"the argument {absent.Name.ToUpperInvariant()} is missing. An example: helicon {command.Name} {Catalogue.Steps.Single(step => step.Name == command.Name).Example}"
            : null;

    private int Refuse(string message, Command command) => ExitStatus.Fail(error, ExitStatus.BadUsage, message, command is RootCommand ? "helicon" : $"helicon {command.Name}");

    private Command CommandFor(Step step, string typed, CancellationToken cancellation)
    {
        var command = new Command(step.Name, step.Summary);
        Argument[] operands =
        [
            .. step.Operands.Select(operand => operand.Most > 1
                ? new Argument<string[]>(operand.Name) { Arity = new(operand.Least, operand.Most) }
                : (Argument)new Argument<string>(operand.Name) { Arity = new(operand.Least, 1) }),
        ];
        Option[] options =
        [
            .. step.Options.Concat(CommonSettings.Everywhere).Select(setting => setting.Value is null
                ? new Option<bool>(setting.Spellings[0], setting.Spellings[1..]) { Arity = ArgumentArity.Zero }
                : setting.Repeats ? new Option<string[]>(setting.Spellings[0], setting.Spellings[1..]) { Arity = ArgumentArity.OneOrMore }
                : (Option)new Option<string>(setting.Spellings[0], setting.Spellings[1..])),
        ];
        Array.ForEach(operands, command.Arguments.Add);
        Array.ForEach(options, command.Options.Add);
        command.Options.Add(new HelpOption { Action = new StepHelp(step) });
        command.SetAction(parsed => new Execution(step, output, error) { ShowsProgress = showProgress, OwnsProcess = OwnsProcess }.Run(
            typed,
            [.. operands.SelectMany(operand => parsed.GetResult(operand)?.Tokens ?? []).Select(token => token.Value)],
            options.Select(parsed.GetResult).Where(given => given is { Implicit: false })
                .ToDictionary(given => given!.Option.Name[2..], given => given!.Tokens.Select(token => token.Value).ToArray()),
            cancellation));
        return command;
    }
}
