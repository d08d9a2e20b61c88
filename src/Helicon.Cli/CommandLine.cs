using System.CommandLine;
using System.CommandLine.Help;
using System.Text.Json;
using Helicon.Cli.Completion;
using Helicon.Cli.Help;
using Helicon.Flows.Steps;
using Helicon.Mpi;
using Helicon.Work;
using Helicon.Work.Ranks;

namespace Helicon.Cli;

/// <summary>Turns the declared steps into commands, runs one, and turns its outcome into text and an exit status.</summary>
internal sealed class CommandLine(TextWriter output, TextWriter error, bool showProgress)
{
    private const int Success = 0, BadData = 1, BadUsage = 2, Interrupted = 130;

    /// <summary>Whether the process is this command's alone, so that it may join other ranks and limit its memory.</summary>
    public bool OwnsProcess { get; init; }

    public int Run(string[] arguments, CancellationToken cancellation)
    {
        if (arguments is [Candidates.Request, .. string[] earlier, ['=', .. string begun]])
        {
            output.Write(string.Concat(Candidates.For(earlier, begun).Select(word => word + "\n")));
            return Success;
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
            return Fail(BadUsage, parsed.UnmatchedTokens is [string word, ..] ? Unknown(word, command) : parsed.Errors[0].Message, command);
        }

        // The parser takes an unknown option for a path if a path is still wanted.
        if (command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } stray)
        {
            return Fail(BadUsage, Unknown(stray.Value, command), command);
        }

        return parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
    }

    private static string Unknown(string word, Command command) =>
        word.StartsWith('-') ? $"there is no option {Spelling.Quote(word)}; the nearest is {Spelling.Nearest(word, command.Options.Select(option => option.Name))}."
        : command is RootCommand ? $"there is no command {Spelling.Quote(word)}; the nearest is {Spelling.Nearest(word, command.Subcommands.Select(other => other.Name))}."
        : $"{Spelling.Quote(word)} is one argument too many.";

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
        command.SetAction(parsed => Execute(
            step,
            command,
            typed,
            [.. operands.SelectMany(operand => parsed.GetResult(operand)?.Tokens ?? []).Select(token => token.Value)],
            options.Select(parsed.GetResult).Where(given => given is { Implicit: false })
                .ToDictionary(given => given!.Option.Name[2..], given => given!.Tokens.Select(token => token.Value).ToArray()),
            cancellation));
        return command;
    }

    private int Execute(Step step, Command command, string typed, string[] paths, Dictionary<string, string[]> values, CancellationToken cancellation)
    {
        Cluster? cluster;
        try
        {
            // Ranks with different numbers of threads still share a job.
            string[] words = [step.Name, .. paths, .. values.Where(option => option.Key != CommonSettings.Threads.Name).SelectMany(option => option.Value.Prepend(option.Key))];
            cluster = OwnsProcess ? Launch.Join(words, cancellation) : null;
        }
        catch (Exception problem) when (problem is IOException or ArgumentException or OperationCanceledException)
        {
            return Fail(problem is ArgumentException ? BadUsage : BadData, problem.Message);
        }

        // The outcome is printed before the ranks part, since a launcher may end them all at once.
        using (cluster)
        {
            var bar = new ProgressBar(error);
            using var run = new Invocation(paths, values, showProgress ? bar : null, cluster?.Stopping ?? cancellation)
            {
                Painter = Plotting.Charts.Save,
                Cluster = cluster,
                Reporting = new(typed),
            };
            int status = Execute(step, command, run, bar);
            if (run.Unfinished is { } folder)
            {
                error.WriteLine($"The finished work is kept in {Spelling.Printable(Path.GetRelativePath(".", folder))}. To go on from it, add --resume to the same command.");
            }

            return status;
        }
    }

    private int Execute(Step step, Command command, Invocation run, ProgressBar bar)
    {
        bool speaks = run.Cluster is not { Rank: > 0 };
        try
        {
            try
            {
                if (OwnsProcess && run.Get(JobSettings.Memory) is { } bytes)
                {
                    new MemoryBudget(bytes).Enforce();
                }

                step.Command(run);
            }
            finally
            {
                bar.Erase();
                foreach (string warning in run.Warnings.Where(_ => speaks))
                {
                    error.WriteLine($"warning: {Spelling.Printable(warning)}");
                }
            }

            Print(run, !speaks ? TextWriter.Null : run.UsesStandardOutput ? error : output);
            return Success;
        }
        catch (OperationCanceledException)
        {
            return Fail(Interrupted, $"interrupted{(run.Cluster is null ? "" : " by the launcher, as when a rank dies or time runs out")}; no file was changed.");
        }
        catch (ArgumentException problem)
        {
            return Fail(BadUsage, problem.Message.Split(" (Parameter")[0], command);
        }
        catch (Exception problem) when (problem is SeismicDataException or IOException or UnauthorizedAccessException)
        {
            return Fail(BadData, problem.Message);
        }
        catch (Exception problem) when (problem.GetBaseException() is DllNotFoundException)
        {
            return Fail(BadData, "pictures need the libSkiaSharp library, which must stay in the folder of the program.");
        }
        catch (OutOfMemoryException)
        {
            return Fail(BadData, run.Has(JobSettings.Memory)
                ? $"one piece of this work needs more memory than --memory {run.Texts(JobSettings.Memory)[^1]} allows. Give it more."
                : "there is not enough memory for these data. Work on part of them.");
        }
        catch (Exception problem) when (Environment.GetEnvironmentVariable("HELICON_DEBUG") is null)
        {
            return Fail(BadData, $"this is a fault in Helicon ({problem.GetType().Name}: {problem.Message}). Set HELICON_DEBUG=1 for the details, and please report it.");
        }
    }

    private static void Print(Invocation run, TextWriter writer)
    {
        if (run.Has(CommonSettings.Json))
        {
            run.Result["warnings"] = JsonLists.Of(run.Warnings);
            writer.WriteLine(run.Result.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
            return;
        }

        run.Lines.ForEach(line => writer.WriteLine(Spelling.Printable(line)));
    }

    private int Fail(int status, string message, Command? command = null)
    {
        error.WriteLine($"error: {Spelling.Printable(message)}");
        if (command is not null)
        {
            error.WriteLine($"See helicon {(command is RootCommand ? "" : $"{command.Name} ")}--help.");
        }

        return status;
    }
}
