using Helicon.Plotting;

namespace Helicon.Gallery;

internal static class Runner
{
    /// <summary>Returns 0 if every claim holds, 1 if one does not or a picture cannot be written, and 2 for bad usage.</summary>
    public static int Run(string[] arguments, IReadOnlyList<Experiment> experiments, TextWriter output, TextWriter error)
    {
        (string folder, string[] names) = arguments is [.. var rest, "--into", string given] ? (given, rest) : ("gallery", arguments);
        if (names.Except(experiments.Select(experiment => experiment.Name)).FirstOrDefault() is { } unknown)
        {
            bool asks = unknown is "--help" or "-h";
            (asks ? output : error).WriteLine($"{(asks ? "" : $"error: there is no experiment '{unknown}'.\n")}Usage: Gallery [NAME...] [--into FOLDER]\n\n"
                + string.Join('\n', experiments.Select(experiment => $"  {experiment.Name,-20}{experiment.Paper}")));
            return asks ? 0 : 2;
        }

        try
        {
            Directory.CreateDirectory(folder);
            bool[] held = [.. experiments.Where(experiment => names.Length == 0 || names.Contains(experiment.Name)).Select(experiment => Show(experiment, folder, output))];
            return held.Contains(false) ? 1 : 0;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {failure.Message}");
            return 1;
        }
    }

    private static bool Show(Experiment experiment, string folder, TextWriter output)
    {
        (Finding finding, string path) = (experiment.Run(), Path.Combine(folder, $"{experiment.Name}.png"));
        Charts.Save(path, new(experiment.Paper, finding.Picture) { PanelSize = (finding.Picture.Any(panel => panel.Map is not null) ? 440 : 360, 380) });
        output.WriteLine($"{experiment.Paper}\n  {experiment.Claim} {(finding.Holds ? "Reproduced" : "NOT reproduced")}:\n  {finding.Figures}\n  {path}\n");
        return finding.Holds;
    }
}
