using System.Text;

namespace Helicon.Cli.Help;

internal static class Paragraph
{
    private const int Width = 100;

    /// <summary>Breaks text into lines, all indented alike.</summary>
    public static string Wrap(string text, int indent)
    {
        var wrapped = new StringBuilder().Append(' ', indent);
        int column = indent;
        foreach (string word in text.Split(' '))
        {
            bool breaks = column > indent && column + word.Length >= Width;
            wrapped.Append(breaks ? $"\n{new string(' ', indent)}" : column > indent ? " " : "").Append(word);
            column = (breaks ? indent : column + 1) + word.Length;
        }

        return wrapped.ToString();
    }
}
