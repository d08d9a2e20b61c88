using Helicon.Modeling;
using Helicon.Noise;

namespace Helicon.Gallery.Experiments;

internal static class CoherentNoise
{
    public static Experiment Experiment { get; } = new("coherent-noise", "Guitton: coherent noise in an inversion",
        "A prediction-error filter, as a weight or as a model of the noise, leaves a white residual.", Run);

    private static Finding Run()
    {
        Axis[] axes = [Metres("Offset", 40, 25, 25), Seconds(300)];
        Grid reflections = Generators.Hyperbolas(axes, [new(0.3, 1900), new(0.6, 2300, -1), new(0.9, 2800)], 28);
        Grid data = Generators.WithNoise(Minus(reflections, Fill(axes, at => -2 * Ricker(at[1] - 0.1 - (at[0] / 1000), 16))), 0.1);
        VelocityPanel Invert(CoherentNoiseScheme scheme) => VelocityInversion.Run(data, axes[0].Places(), new(new Axis(40, 50, 1300)) { Scheme = scheme, Iterations = 30 });
        (VelocityPanel plain, VelocityPanel filtered, VelocityPanel subtracted) =
            (Invert(CoherentNoiseScheme.None), Invert(CoherentNoiseScheme.Filtering), Invert(CoherentNoiseScheme.Subtraction));

        // Neighbouring samples of white noise do not correlate.
        static double Colour(VelocityPanel panel) => Math.Abs(Correlation(panel.Residual.Samples[1..], panel.Residual.Samples[..^1]));
        return new($"Successive samples of the residual correlate at {Colour(plain):F2} by least squares, {Colour(filtered):F2} with filtering, and {Colour(subtracted):F2} with subtraction.",
            Math.Max(Colour(filtered), Colour(subtracted)) < Colour(plain) / 3,
            Section("The gather", data), Section("Least-squares residual", new(axes, plain.Residual.Samples)),
            Section("Filtered residual", new(axes, filtered.Residual.Samples)), Section("The reflections found", new(axes, filtered.Signal.Samples), data));
    }
}
