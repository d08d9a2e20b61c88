using Helicon.Flows.Steps;

namespace Helicon.Cli.Completion;

internal static class CompletionStep
{
    // Each script passes the word being typed with = before it, since some shells drop an empty argument.
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = $$"""
            _helicon() {
                mapfile -t COMPREPLY < <(helicon {{Candidates.Request}} "${COMP_WORDS[@]:1:COMP_CWORD-1}" "=${COMP_WORDS[COMP_CWORD]}" 2> /dev/null)
            }
            complete -o default -F _helicon helicon
            """,
        ["zsh"] = $$"""
            _helicon() {
                local -a found=(${(f)"$(helicon {{Candidates.Request}} "${(@)words[2,CURRENT-1]}" "=$PREFIX" 2> /dev/null)"})
                if (( $#found )); then compadd -a found; else _files; fi
            }
            compdef _helicon helicon
            """,
        ["fish"] = $$"""
            function __helicon_candidates
                set -l earlier (commandline -opc)
                set -e earlier[1]
                set -l typed (commandline -ct)
                helicon {{Candidates.Request}} $earlier "=$typed" 2> /dev/null
            end
            complete -c helicon -f -n 'count (__helicon_candidates) > /dev/null' -a '(__helicon_candidates)'
            """,
        ["powershell"] = $$"""
            Register-ArgumentCompleter -Native -CommandName helicon -ScriptBlock {
                param($typed, $command, $cursor)
                $earlier = @($command.CommandElements | Select-Object -Skip 1 | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
                helicon {{Candidates.Request}} @earlier "=$typed"
            }
            """,
    };

    public static IEnumerable<string> Shells => Scripts.Keys;

    public static Step Step { get; } = new(
        "completion",
        "Print a script that makes Tab complete commands, options and their choices.",
        "In the start-up file of Bash or Zsh, write: source <(helicon completion bash), or zsh. For fish: helicon completion fish | source. "
        + "For PowerShell: helicon completion powershell | Out-String | Invoke-Expression.",
        "bash",
        [new("shell", "bash, zsh, fish or powershell.")],
        [],
        run =>
        {
            string script = Scripts.GetValueOrDefault(run.Paths[0]) ?? throw new ArgumentException($"{Spelling.Quote(run.Paths[0])} is not one of {string.Join(", ", Shells)}.");
            run.Lines.AddRange(script.Split('\n'));
            run.Result["script"] = script;
        });
}
