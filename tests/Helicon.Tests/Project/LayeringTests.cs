using System.Text.RegularExpressions;

namespace Helicon.Tests.Project;

public class LayeringTests
{
    /// <summary>A folder may use only the folders in earlier rows.</summary>
    private static readonly string[][] Layers =
    [
        ["Numerics"], ["Work"], ["Data"], ["Formats"], ["Inversion"], ["Helix"], ["Signal"], ["PlaneWaves"],
        ["Moveout"], ["Modeling", "Gridding"], ["Interpolation", "Noise", "Statics", "Imaging"], ["Tomography"], ["Flows"],
    ];

    [Fact]
    public void The_library_keeps_its_layers()
    {
        string core = Path.Combine(Surroundings.Root, "src", "Helicon.Core");
        string[] files = [.. Directory.GetDirectories(core).SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))];
        Assert.NotEmpty(files);
        Assert.Empty(files.SelectMany(file =>
            Breaches(Path.GetRelativePath(core, file).Split(Path.DirectorySeparatorChar)[0], File.ReadAllText(file)).Select(breach => $"{file}: {breach}")));
    }

    [Theory]
    [InlineData("Data", "using Helicon.Helix;")]
    [InlineData("Noise", "var x = Interpolation.Interpolator.Interpolate(y);")]
    [InlineData("Helix", "using Helicon.Formats.Segy;")]
    [InlineData("Helix", "Console.WriteLine(1);")]
    [InlineData("Numerics", "File.ReadAllText(path);")]
    [InlineData("Unlisted", "")]
    public void A_breach_is_noticed(string folder, string code) => Assert.NotEmpty(Breaches(folder, code));

    private static IEnumerable<string> Breaches(string folder, string code)
    {
        int layer = Array.FindIndex(Layers, names => names.Contains(folder));
        bool handlesFiles = folder is "Formats" or "Flows";
        IEnumerable<string> barred = Layers.Skip(layer).SelectMany(names => names).Concat(handlesFiles ? [] : ["Formats"]).Where(name => name != folder);
        code = Regex.Replace(code, "//.*", "");
        return barred.Where(name => Regex.IsMatch(code, $@"Helicon\.{name}\b|(?<![.\w]){name}\.[A-Z]\w+\."))
            .Concat(!handlesFiles && Regex.IsMatch(code, @"\b(Console|File|Directory)\.|\bFileStream\b") ? ["files or the console"] : [])
            .Concat(layer < 0 ? ["a folder with no layer"] : []);
    }
}
