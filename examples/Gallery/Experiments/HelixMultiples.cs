using Helicon.Helix;
using Helicon.Modeling;
using Helicon.Noise;

namespace Helicon.Gallery.Experiments;

internal static class HelixMultiples
{
    private const int Channels = 81, Samples = 180;

    public static Experiment Experiment { get; } = new("helix-fourier", "Rickett and Guitton: Fourier transforms on a helix",
        "One long 1-D transform convolves a gather with itself in 2-D, which predicts the multiples of a flat earth.", Run);

    private static Finding Run()
    {
        Axis[] axes = [Metres("Offset", Channels, 15, -15 * (Channels / 2)), Seconds(Samples, 0.006)];
        Grid Shot(int order) => Slice(Generators.Marine(Metres("Source", 1, 15), axes[0], axes[1], [new(0.25, 1500, 0.5), new(0.62, 2000, 0.25)], 18, order), 0);
        Grid data = Shot(4), primaries = Shot(0);

        // Zeros after each trace keep it from wrapping onto the next, and zeros after the gather make room for the sums of offsets.
        Grid padded = Fill([Counted("", 2 * Channels), Counted("", 2 * Samples)], at => at[0] < Channels && at[1] < Samples ? data.Trace((int)at[0])[(int)at[1]] : 0);
        Grid whole = HelixFourier.Convolve(padded, padded);
        var predicted = new Grid(axes, [.. Enumerable.Range(Channels / 2, Channels).SelectMany(trace => whole.Trace(trace)[..Samples].ToArray())]);
        Grid plainSum = Fill([axes[1] with { Step = 1 }], at => Enumerable.Range(0, Channels)
            .Sum(trace => Enumerable.Range(0, (int)at[0] + 1).Sum(t => (double)data.Trace(trace)[t] * data.Trace(Channels - 1 - trace)[(int)at[0] - t])));
        double mismatch = RmsError(plainSum, Slice(predicted, Channels / 2)) / Rms(plainSum.Samples);
        Grid cleaned = AdaptiveSubtraction.Apply(data, predicted).Signal;
        double gain = Snr(primaries, cleaned) - Snr(primaries, data);
        return new($"At zero offset the result differs from the plain 2-D sum by {mismatch:0e0} of its size. Subtracted, it lowers the multiples by {gain:F1} dB.", mismatch < 1e-4 && gain > 6,
            Section("The gather", data), Section("Predicted multiples", predicted), Section("Subtracted", cleaned, data));
    }
}
