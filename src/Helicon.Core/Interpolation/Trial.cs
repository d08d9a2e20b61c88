using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Interpolation;

/// <summary>A rehearsal: recorded traces are withheld, so that estimates of them can be compared with the truth.</summary>
/// <param name="Truth">The panel before anything was withheld.</param>
/// <param name="Withheld">The traces that the estimators do not see.</param>
internal sealed record Trial(Panel Truth, int[] Withheld)
{
    private const int FewestRecorded = 6;

    /// <summary>What the estimators are given.</summary>
    public Panel Given => Truth.Without(Withheld);

    /// <summary>Plans trials that resemble the real task as nearly as the recorded traces allow. Too few of those give none.</summary>
    public static IEnumerable<Trial> For(Panel panel)
    {
        if (panel.Known.Count(known => known) < FewestRecorded)
        {
            return [];
        }

        // A cube has enough traces in one trial; a section needs two.
        return Enumerable.Range(0, panel.IsCube ? 1 : 2)
            .Select(fold => panel.IsRefined ? EveryOther(panel, fold) : Holes(panel, fold))
            .Where(trial => trial.Withheld.Length > 0 && trial.Withheld.Length + 2 <= trial.Truth.Known.Count(known => known));
    }

    /// <summary>No recorded trace lies between the others, so the task is repeated at twice the recorded spacing.</summary>
    private static Trial EveryOther(Panel panel, int fold)
    {
        Grid data = panel.Coarse().Data;
        Shape coarse = data.Shape.Spatial;
        int[] factors = [.. panel.Factors.Select((factor, axis) => factor > 1 && coarse[axis] > 2 ? 2 : 1)];
        var truth = new Panel(data, [.. Enumerable.Range(0, coarse.Count).Select(trace => data.Trace(trace).ContainsAnyExcept(0))], factors)
        {
            Training = panel.Training is null ? null : (panel with { Data = panel.Training }).Coarse().Data,
        };
        return new(truth, [.. truth.Where(known: true).Where(trace => coarse.Position(trace).Where((index, axis) => factors[axis] > 1 && index % 2 != fold).Any())]);
    }

    /// <summary>Withholds single traces where traces are missing singly or at random, and gaps where there are gaps.</summary>
    private static Trial Holes(Panel panel, int fold)
    {
        int[] recorded = panel.Where(known: true);

        // With random losses, a missing trace is no farther from a recorded one than a recorded trace is.
        // In a gap of width w the mean distance is about w / 4 + 1 / 2.
        double excess = (panel.Where(known: false).Average(panel.DistanceToKnown) ?? 1) - (recorded.Average(panel.DistanceToKnown) ?? 1);
        int width = excess < 0.4 ? 1 : (int)Math.Round((4 * excess) + 2);
        if (!panel.IsCube)
        {
            width = Math.Clamp(width, 1, Math.Max(1, recorded.Length / 5));
            int period = width == 1 ? 7 : 4 * width, start = (period / 4) + (fold * period / 2);
            return new(panel, [.. recorded.Where((_, i) => i > 0 && i < recorded.Length - 1 && (i + period - start) % period < width)]);
        }

        int boxWidth = Math.Clamp(width, 1, Math.Max(1, panel.Width / 3)), boxLines = Math.Clamp(width, 1, Math.Max(1, panel.Lines / 3));
        int[][] boxes = [.. recorded.GroupBy(trace => (trace / panel.Width / boxLines, trace % panel.Width / boxWidth)).Select(box => box.ToArray())];
        new SeededRandom(fold).Shuffle<int[]>(boxes);
        return new(panel, [.. boxes.Take((boxes.Length + 7) / 8).SelectMany(box => box)]);
    }
}
