namespace Helicon.Tests.Commands;

public class CompletionTests : InFolder
{
    private static readonly string[] Lines = ["helicon interp", "helicon denoise a.sgy b.sgy --rep", "helicon denoise --method st", "helicon info sho"];
    private static readonly string[] Endings = ["interpolate", "--report", "structure", "shots.sgy"];

    [Theory]
    [InlineData("=den", "denoise")]
    [InlineData("=--v", "--version")]
    [InlineData("denoise --method =", "wiener fx structure")]
    [InlineData("interpolate a b --filter-smoothing =r", "radial")]
    [InlineData("interpolate a b --smoothing =r", "radial")]
    [InlineData("interpolate --repair =--th", "--threads")]
    [InlineData("sort --keys =cdp,offs", "cdp,offset")]
    [InlineData("completion =f", "fish")]
    [InlineData("rotate --degrees =-", "")]
    [InlineData("interpolate --report =", "")]
    [InlineData("unknown =", "")]
    public void Words_complete_by_their_place(string words, string expected) =>
        Assert.Equal(expected, Run(["--complete", .. words.Split(' ')]).Output.Replace('\n', ' ').TrimEnd());

    [Fact]
    public void An_unknown_shell_is_refused() => Fails(2, ["'csh'", "powershell"], "completion", "csh");

    /// <summary>These two complete only at a terminal, so they get one, and each line is typed with a Tab.</summary>
    [Theory]
    [InlineData("bash", "--norc", "")]
    [InlineData("zsh", "-f", "autoload -U compinit; compinit -u -D; ")]
    public void Tab_completes_in(string shell, string bare, string setup)
    {
        string typed = string.Concat(Lines.Select(line => $"{line}\t\u0001echo >> lines.txt \n"));
        Put("keys.txt", $"{setup}source <(helicon completion {shell})\n{typed}exit\n");
        Put("terminal.py", """
            import os, pty, sys
            child, terminal = pty.fork()
            if child == 0:
                os.execv(sys.argv[1], sys.argv[1:])
            for line in open("keys.txt", "rb"):
                # The line editor asks for bracketed paste when it is ready for keys.
                seen = b""
                while b"\x1b[?2004h" not in seen:
                    seen += os.read(terminal, 1)
                os.write(terminal, line)
            os.waitpid(child, 0)
            """);
        Completing($"env -u EDITOR -u VISUAL TERM=xterm INPUTRC=/dev/null HISTFILE=/dev/null '{Surroundings.OnPath("python3")}' terminal.py '{Surroundings.OnPath(shell)}' {bare}");
        Assert.Equal(Endings, File.ReadAllLines(At("lines.txt")).Select(line => line.Split(' ')[^1]));
    }

    [Fact]
    public void Fish_completes() => Assert.Equal(Endings, Completing(
        $"'{Surroundings.OnPath("fish")}' --no-config -c 'helicon completion fish | source; {string.Concat(Lines.Select(line => $"complete -C \"{line}\"; "))}'"));

    [Fact]
    public void PowerShell_completes() => Assert.Equal(Endings, Completing(
        $"'{Surroundings.OnPath("pwsh", isInDebian: false)}' -NoProfile -Command 'helicon completion powershell | Out-String | Invoke-Expression; "
        + $"{string.Concat(Lines.Select(line => $"(TabExpansion2 \"{line}\" {line.Length}).CompletionMatches.ListItemText; "))}'"));

    private string[] Completing(string script)
    {
        Put("shots.sgy", "");
        Outcome outcome = Surroundings.Shell(Folder, $"PATH=$(dirname \"$helicon\"):$PATH XDG_DATA_HOME=$PWD XDG_CONFIG_HOME=$PWD {script}");
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
