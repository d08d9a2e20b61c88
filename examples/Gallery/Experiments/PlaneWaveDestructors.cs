using Helicon.Interpolation;
using Helicon.Modeling;
using Helicon.Noise;

namespace Helicon.Gallery.Experiments;

internal static class PlaneWaveDestructors
{
    public static Experiment Experiment { get; } = new("destructors", "Fomel: plane-wave destructors",
        "Destructors for two slopes carry crossing waves over a gap, and take them apart.", Run);

    private static Finding Run()
    {
        static PlaneEvent[] Train(double slope, double first) =>
            [.. Enumerable.Range(0, 7).Select(number => new PlaneEvent(first + (0.12 * number) + (0.02 * Math.Sin(number * number)), [slope], Math.Cos(2.4 * number)))];
        Axis[] axes = [Counted("Trace", 70), Seconds(310)];
        Grid gentle = Generators.PlaneWaves(axes, Train(-0.6, 0.22), 25), truth = Generators.PlaneWaves(axes, [.. Train(-0.6, 0.22), .. Train(1.5, 0.26)], 25);
        static bool InGap(int trace) => trace is >= 30 and < 40;
        Grid given = Masked(truth, OnTraces(truth, trace => !InGap(trace)));
        Grid Restore(int slopes) => Interpolator.Interpolate(given, options: new() { Method = new PwdMethod { Slopes = slopes, Training = TrainingData.Recorded } }).Data;
        (Grid filled, double single) = (Restore(2), Snr(truth, Restore(1), InGap));
        Grid apart = Separation.BySlopes(filled).Signal;
        return new($"A gap of ten traces scores {Snr(truth, filled, InGap):F1} dB with two slopes, and {single:F1} dB with one. The gentler waves come out at {Snr(gentle, apart):F1} dB.",
            Math.Min(Snr(truth, filled, InGap), Snr(gentle, apart)) > Math.Max(15, single),
            Section("Recorded", given, truth), Section("Filled", filled, truth), Section("One slope", apart, truth), Section("The other", Minus(filled, apart), truth));
    }
}
