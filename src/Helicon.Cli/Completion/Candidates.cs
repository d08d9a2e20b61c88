using Helicon.Data;
using Helicon.Flows.Steps;

namespace Helicon.Cli.Completion;

/// <summary>What a half-typed word may become. Every shell's script asks this, and completes file names if the answer is nothing.</summary>
internal static class Candidates
{
    /// <summary>The hidden first argument of such a question.</summary>
    public const string Request = "--complete";

    /// <param name="earlier">The words between the program's name and the one that is being typed.</param>
    /// <param name="typed">That one, so far.</param>
    public static IEnumerable<string> For(string[] earlier, string typed) => All(earlier, typed).Where(word => word.StartsWith(typed, StringComparison.Ordinal));

    private static IEnumerable<string> All(string[] earlier, string typed)
    {
        if (earlier.Length == 0)
        {
            return typed.StartsWith('-') ? ["--help", "--version"] : Catalogue.Steps.Select(step => step.Name);
        }

        Step? step = Catalogue.Steps.FirstOrDefault(step => step.Name == earlier[0]);
        Setting[] settings = step is null ? [] : [.. step.Options, .. CommonSettings.Everywhere];
        if (Array.Find(settings, setting => setting.Value is not null && setting.Spellings.Contains(earlier[^1])) is { } awaiting)
        {
            string listed = typed[..(typed.LastIndexOf(',') + 1)];
            return awaiting.Value!.StartsWith("KEY", StringComparison.Ordinal) ? HeaderKeys.All.Select(key => listed + key.Name) : awaiting.Choices;
        }

        return typed.StartsWith('-') ? settings.Select(setting => $"--{setting.Name}").Append("--help") : step == CompletionStep.Step ? CompletionStep.Shells : [];
    }
}
