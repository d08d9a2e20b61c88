using Helicon.Helix;
using Helicon.Interpolation;
using Helicon.Modeling;

namespace Helicon.Gallery.Experiments;

internal static class SmoothFilters
{
    public static Experiment Experiment { get; } = new("smooth-filters", "Nonstationary prediction-error filters",
        "Filters that vary smoothly interpolate an aliased gather better than filters in patches.", Run);

    private static Finding Run()
    {
        Grid truth = Generators.Hyperbolas([Metres("Offset", 61, 25), Seconds(350)],
            [new(0.2, 1500), new(0.35, 2100, -0.8), new(0.4, 1500, -0.7), new(0.6, 2500, 0.8), new(0.62, 1550, 0.6), new(0.8, 1600, -0.5), new(0.9, 2900)], 22);
        var method = new PefMethod { Training = TrainingData.Recorded };
        Grid Restore(PefMethod by) => new(truth.Axes, Interpolator.Interpolate(Halved(truth), options: new() { Factors = [2], Method = by }).Data.Samples);
        double Score(Grid result) => Snr(truth, result, trace => !IsEven(truth, trace));
        (Grid patched, Grid smooth, Grid radial) =
            (Restore(method with { Variation = PefVariation.Patches }), Restore(method), Restore(method with { Smoothing = FilterSmoothing.Radial }));
        return new($"The new traces score {Score(patched):F1} dB in patches, {Score(smooth):F1} dB with smooth filters, and {Score(radial):F1} dB with those smoothed radially.",
            Math.Min(Score(smooth), Score(radial)) > Score(patched),
            Section("Recorded", Halved(truth)), Section("Smooth filters", radial, truth), Section("Their error, enlarged", Minus(truth, radial), Minus(truth, patched)),
            Section("That of patches, likewise", Minus(truth, patched)));
    }
}
