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
    public void Every_link_has_its_file_and_heading_and_the_readme_lists_every_page()
    {
        static IEnumerable<string> Anchors(string page) =>
            File.ReadLines(page).Where(line => line.StartsWith('#')).Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
        Assert.Empty(
            from page in Pages
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]*)#?([^)]*)\)")
            let target = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)
            where !Path.Exists(target) || (link.Groups[2].Length > 0 && !Anchors(target).Contains(link.Groups[2].Value))
            select $"{Path.GetFileName(page)}: {link}");
        Assert.All(Pages[1..], page => Assert.Contains($"(docs/{Path.GetFileName(page)})", File.ReadAllText(Readme)));
    }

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
