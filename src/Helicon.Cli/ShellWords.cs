namespace Helicon.Cli;

/// <summary>Spells arguments so that a shell gives them back unchanged: PowerShell on Windows, and a POSIX shell elsewhere.</summary>
internal static class ShellWords
{
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    private static string Quoted(string word) => word.Length > 0 && word.All(IsPlain) ? word
        : $"'{word.Replace("'", OperatingSystem.IsWindows() ? "''" : @"'\''", StringComparison.Ordinal)}'";

    // PowerShell reads a comma as the making of a list.
    private static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || letter is '-' or '+' or '.' or ':' or '/' or '_' or '=' || letter == (OperatingSystem.IsWindows() ? '\\' : ',');
}
