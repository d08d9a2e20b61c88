using Helicon.Gallery;

namespace Helicon.Tests.Project;

public class GalleryTests : InFolder
{
    public static TheoryData<string> Names => [.. Catalogue.All.Select(experiment => experiment.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_experiment_bears_out_its_paper_and_is_in_the_manual(string name)
    {
        Outcome outcome = Gallery(Catalogue.All, name);
        Report(outcome.Output);
        Assert.True(outcome.Status == 0, outcome.Output);
        Assert.Equal([$"{name}.png"], Files);
        Assert.Contains($"| `{name}` |", File.ReadAllText(Path.Combine(Surroundings.Root, "docs", "gallery.md")));
    }

    [Fact]
    public void A_claim_that_fails_and_an_unknown_name_are_errors()
    {
        Experiment[] wrong = [new("wrong", "A paper", "One is two.", () => new("It is one.", false, new ChartPanel("x", "y")))];
        (Outcome failed, Outcome unknown) = (Gallery(wrong), Gallery(wrong, "right"));
        Assert.Equal((1, 2), (failed.Status, unknown.Status));
        Assert.Contains("NOT reproduced", failed.Output);
        Assert.Contains("'right'", unknown.Error);
    }

    private Outcome Gallery(IReadOnlyList<Experiment> experiments, params string[] names)
    {
        using StringWriter output = new(), error = new();
        return new(Runner.Run([.. names, "--into", Folder], experiments, output, error), output.ToString(), error.ToString());
    }
}
