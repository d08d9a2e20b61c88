using Helicon.Interpolation;
using Helicon.Modeling;

namespace Helicon.Gallery.Experiments;

internal static class NearOffsetGap
{
    private const int Channels = 44, Gap = 12, Shown = 20;

    public static Experiment Experiment { get; } = new("near-offsets", "Curry, chapter 4: pseudo-primaries",
        "Pseudo-primaries are too crude to fill the near-offset gap, but good enough to train the filters that fill it.", Run);

    private static Finding Run()
    {
        Grid Line(int first) => Generators.Marine(Metres("Source", 32, 20), Metres("Offset", Channels - first, 20, 20 * first), Seconds(160, 0.008),
            [new(0.35, 1500, 0.4, 6e-5), new(0.58, 1850, 0.2, -5e-5), new(0.9, 2300, -0.2, 8e-5)], 15);
        Grid truth = Line(0), shot = Slice(truth, Shown);
        Grid Extend(NearOffsetMethod method) => new(truth.Axes, NearOffsets.Extend(Line(Gap), new() { Method = method }).Data.Samples);
        double Score(Grid line) => Snr(truth, line, trace => trace % Channels < Gap);
        (Grid pasted, Grid filtered) = (Extend(NearOffsetMethod.Substitute), Extend(NearOffsetMethod.Fhs));
        return new($"A gap of {Gap} traces scores {Score(pasted):F1} dB with the pseudo-primaries themselves, and {Score(filtered):F1} dB with filters learned from them.",
            Score(filtered) > Math.Max(6, Score(pasted) + 3),
            Section("Recorded", Masked(shot, OnTraces(shot, trace => trace >= Gap)), shot), Section("Pseudo-primaries", Slice(pasted, Shown), shot),
            Section("Filters in f-h-s", Slice(filtered, Shown), shot), Section("True", shot));
    }
}
