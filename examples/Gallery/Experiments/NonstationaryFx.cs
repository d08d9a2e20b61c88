using Helicon.Interpolation;
using Helicon.Modeling;

namespace Helicon.Gallery.Experiments;

internal static class NonstationaryFx
{
    public static Experiment Experiment { get; } = new("nonstationary-fx", "Curry, chapter 5: nonstationary f-x interpolation",
        "Filters that vary over each frequency slice restore curved events in a cube better than Spitz's one filter.", Run);

    private static Finding Run()
    {
        Grid truth = Generators.Hyperbolas([Metres("Offset y", 21, 15, -150), Metres("Offset x", 101, 15, -750), Seconds(200)], [new(0.15, 1500), new(0.35, 1800, -1), new(0.5, 2200)], 25);
        Grid Restore(PefVariation variation) =>
            new(truth.Axes, Interpolator.Interpolate(Halved(truth), options: new() { Factors = [2], Method = new FxMethod { Variation = variation } }).Data.Samples);
        double Score(Grid result) => Snr(truth, result, trace => !IsEven(truth, trace));
        (Grid spitz, Grid varying) = (Restore(PefVariation.None), Restore(PefVariation.Smooth));
        return new($"From a quarter of the traces, the rest score {Score(varying):F1} dB, against {Score(spitz):F1} dB with one filter.", Score(varying) > Score(spitz) + 3,
            Section("A recorded line", Slice(Halved(truth), 4), truth), Section("The new line beside it", Slice(varying, 9), truth),
            Section("Its error", Slice(Minus(truth, varying), 9), truth), Section("The error of one filter", Slice(Minus(truth, spitz), 9), truth));
    }
}
