using System.Text.RegularExpressions;
using Helicon.Cli;
using Helicon.Flows.Steps;

namespace Helicon.Tests.Project;

/// <summary>The manual leads nowhere that does not exist, and its tutorial works.</summary>
public class ManualTests : InFolder
{
    private static readonly string Docs = Path.Combine(Surroundings.Root, "docs"), Readme = Path.Combine(Surroundings.Root, "README.md");
    private static readonly string[] Pages = [Readme, .. Directory.GetFiles(Docs, "*.md")];

    [Fact]
    public void Every_command_line_names_a_command_and_its_options()
    {
        IEnumerable<string> typed = Pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), @"(?<=^    .*|`)helicon ([a-z][^`|#\n]*)", RegexOptions.Multiline))
                .Select(match => match.Groups[1].Value),
            tabled = File.ReadLines(Path.Combine(Docs, "equivalents.md")).Where(row => row.StartsWith('|'))
                .SelectMany(row => Regex.Matches(row.Split('|')[^2], "`([^`]+)`")).Select(match => match.Groups[1].Value);
        Assert.NotEmpty(tabled);
        Assert.Empty(typed.Concat(tabled).Where(line => line.Split([' ', ')'], StringSplitOptions.RemoveEmptyEntries) is var words
            && (Catalogue.Steps.FirstOrDefault(step => step.Name == words[0]) is not { } step
                || words.Where(word => word.StartsWith("--", StringComparison.Ordinal) && word != "--help")
                    .Except(step.Options.Concat(CommonSettings.Everywhere).SelectMany(setting => setting.Spellings)).Any())).ToArray());
    }

    [Fact]
    public void The_tutorial_images_its_syncline()
    {
        Array.ForEach(Directory.GetFiles(Path.Combine(Surroundings.Root, "examples", "tutorial")), file => File.Copy(file, At(Path.GetFileName(file))));
        foreach (string line in File.ReadLines(Path.Combine(Docs, "tutorial.md")).Where(line => line.StartsWith("    helicon ", StringComparison.Ordinal)))
        {
            Do(line["    helicon ".Length..]);
        }

        AssertAbove(20, Json(Words("compare truth.sgy filled.sgy --where \"duse == 3\"")).GetProperty("snr").GetDouble());
        Assert.Equal(Bits(Load(At("image.sgy")).Samples), Bits(Load(At("flow-image.sgy")).Samples));

        // On the trace at the bottom of the syncline, the third horizon is at 950 m.
        float[] depths = Load(At("depth.rsf")).Trace(120).ToArray();
        Assert.Equal(950, 10 * Enumerable.Range(80, 25).MaxBy(level => depths[level]), 15.0);
    }
}
