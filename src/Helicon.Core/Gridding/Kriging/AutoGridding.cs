using Helicon.Numerics;

namespace Helicon.Gridding.Kriging;

/// <summary>The default method: chooses a variogram by cross-validation, and kriges with it in patches.</summary>
internal static class AutoGridding
{
    // With fewer points than this, cross-validation would only choose among accidents, and its error would mislead.
    private const int LeastForTrials = 10;

    // The wide search uses this many trials, and only the last steps use all.
    private const int ScanTrials = 1000;

    private const int LeastForWideSearch = 100;

    public static Solution Run(GriddingJob job)
    {
        (IProgress<double> searching, IProgress<double> filling) = (job.Passes.Add(), job.Passes.Add());
        var flat = Detrended.Of(job.Points);
        ScatteredPoints points = flat.Points;
        Location size = points.High - points.Low;

        // At first, a volume is stretched to be as deep as it is wide.
        double width = Math.Max(size.X, size.Y), stretch = size.Z > 0 && width > 0 ? width / size.Z : 1;
        var reference = new PointTree(points, Metric.Scaling(1, stretch));
        var design = TrialDesign.For(job, reference);
        bool canTry = reference.Leaves.Length >= LeastForTrials;
        double? noise = job.Options.Smoothing is { } given ? Math.Max(Candidate.LeastNoise, 2 * Math.Log10(given)) : null;
        Setting Prepare(TrialDesign some, PointTree tree, Breadth breadth = Breadth.Near)
        {
            (Trials trials, double spacing) = (some.On(tree, reference, breadth, job.Workers), Spacing(tree));
            return new(tree, trials, spacing, new(trials, some.Singles.Length, spacing, !points.HasY, noise));
        }

        TrialDesign few = design.Thinned(ScanTrials);
        Setting setting = Prepare(few, reference);
        if (canTry && size.Z > 0 && width > 0)
        {
            setting = Stretched(setting, factor => Prepare(few, new(points, Metric.Scaling(1, stretch * factor))));
            job.Findings.Add($"one unit of z counts as {Figures.Rounded(setting.Tree.Metric.Z.Z, 3)} of x");
        }

        Candidate best = canTry ? setting.Search.Scan() : ModelSearch.Start with { Noise = noise ?? Candidate.LeastNoise };

        // Noise is averaged over many points, and a model that suits a small neighbourhood may be too stiff for the patches. So the search is made again, as widely.
        Breadth reach = canTry && best.Noise >= 0 && reference.Leaves.Length > LeastForWideSearch ? Breadth.Wide : Breadth.Near;
        if (reach == Breadth.Wide)
        {
            setting = Prepare(few, setting.Tree, reach);
            best = setting.Search.Scan();
        }

        setting = few == design ? setting : Prepare(design, setting.Tree, reach);

        // However long their logs, a few wells cannot tell one azimuth from another.
        best = canTry && (!points.HasY || design.Columns >= LeastForTrials) ? setting.Search.DrawnOut(best) : best;
        RationalModel model = best.Model(setting.Spacing, !points.HasY);
        searching.Report(1);

        var patches = new PatchKriging(job.Nodes, setting.Tree, model, reach, job.Known, job.Options.MapVariance) { AveragesCrowds = job.Options.Smoothing != 0 };
        (float[] values, float[]? variances) = patches.Run(job.Workers, filling);
        (double[] errors, double[] expected) = setting.Trials.Run(model);
        errors = Array.ConvertAll(errors, error => error * flat.Scale);
        var calibration = Calibration.Of(errors, expected, design.Singles.Length);
        CrossValidation? validation = canTry ? CrossValidation.Of(errors[..design.Singles.Length]) : null;
        Describe(job, best, model, calibration.Gain, canTry);
        return new(
            new(flat.Restore(job.Nodes, values), GriddingMethod.Auto)
            {
                Validation = validation,
                ExpectedError = canTry ? (CrossValidation.Of(errors[design.Singles.Length..]) ?? validation)?.RmsError : null,
                Variance = variances is null ? null : job.Nodes.With(Array.ConvertAll(variances, variance => (float)calibration.Of(variance))),
            },
            new SequentialSimulation(job, setting.Tree, model, calibration));
    }

    /// <summary>The usual distance from a place to the fourth nearest.</summary>
    private static double Spacing(PointTree tree)
    {
        var search = new NeighbourSearch(tree);
        return Curves.Median(ScatteredPoints.Sample(tree.Leaves.Length, 200).Select(leaf => tree.Cells[tree.Leaves[leaf]].Centre)
            .Select(place => (tree.Cells[search.Nearest(place, 4, double.PositiveInfinity, Gap.Centre)[^1]].Centre - place).Length));
    }

    /// <summary>
    /// Finds how far to stretch z. Layers may be thousands of times wider than thick, and until the stretch is nearly right it gains nothing, so a
    /// coarse scan comes first. The neighbours change with the stretch, so each try needs a tree.
    /// </summary>
    private static Setting Stretched(Setting best, Func<double, Setting> stretchedBy)
    {
        static double Score(Setting setting) => Math.Min(setting.Search.Score(new(1, -3, -3)), setting.Search.Score(new(1, 3, -3)));
        double octaves = 0;
        void Try(params double[] stretches)
        {
            foreach (double stretch in stretches)
            {
                Setting next = stretchedBy(Math.Pow(2, stretch));
                (best, octaves) = Score(next) < Score(best) - 0.01 ? (next, stretch) : (best, octaves);
            }
        }

        Try(-3, 3, 6, 9, 12);
        Try(octaves - 1.5, octaves + 1.5);
        Try(octaves - 0.5, octaves + 0.5);
        return best;
    }

    private static void Describe(GriddingJob job, Candidate best, RationalModel model, double gain, bool wasTried)
    {
        if (!wasTried)
        {
            job.Warnings.Add($"there are fewer than {LeastForTrials} points, too few to choose the smoothness or to estimate the error.");
            return;
        }

        job.Findings.Add($"smoothing {Figures.Rounded(Math.Pow(10, best.Noise / 2), 2)}, which allows for noise of {Figures.Rounded(Math.Sqrt(gain * model.Nugget), 2)} rms");
        job.Findings.Add($"variogram r^2 / (r^{model.Exponent} + {Figures.Rounded(model.Knee, 3)}^{model.Exponent})"
            + (best.Elongation > 1.001 ? $", drawn out {best.Elongation:F2} times at {best.Azimuth:F0} degrees from {(job.Points.HasY ? "y" : "z")} towards x" : ""));
    }

    private sealed record Setting(PointTree Tree, Trials Trials, double Spacing, ModelSearch Search);
}
