using Helicon.Gridding;
using Helicon.Inversion;
using Helicon.PlaneWaves;

namespace Helicon.Gallery.Experiments;

internal static class SparseTestCase
{
    private const int Side = 50;

    public static Experiment Experiment { get; } = new("sparse-test-case", "Brown, Claerbout and Fomel: a test case with sparse data",
        "The dip filter that made a field of plane waves restores it from data too sparse to learn a filter from.", Run);

    private static Finding Run()
    {
        Axis[] axes = [Counted("Trace", Side), Counted("Sample", Side)];
        LinearOperator<float> division = Steering.Preconditioner([Fill(axes, _ => double.TanPi(22.5 / 180))], new() { Kernel = SteeringKernel.Sinc, Range = 300 });
        (var truth, var random) = (new Grid(axes, division.Apply(WhiteNoise(axes, 1).Samples)), new Random(2));

        // About sixty points, and two thirds of the middle trace.
        bool[] known = [.. truth.Samples.Select((_, cell) => random.NextDouble() < 60.0 / (Side * Side) || (cell / Side == Side / 2 && cell % Side < 2 * Side / 3))];
        Grid given = Masked(truth, known), steered = Fill(axes, _ => 0);
        ConjugateGradients.Solve<float>(Operators.Mask<float>(known), given.Samples, steered.Samples, new() { Preconditioner = division, Iterations = 60 });
        Grid smooth = new(axes, Gridder.Fill(given, known, new() { Method = GriddingMethod.Laplacian }).Estimate.Samples);
        return new($"From {known.Count(isKnown => isKnown)} of {known.Length} samples the field scores {Snr(truth, steered):F1} dB with the dip filter, and {Snr(truth, smooth):F1} dB with a Laplacian.",
            Snr(truth, steered) > Math.Max(3, Snr(truth, smooth) + 3),
            Section("True", truth), Section("Known", given, truth), Section("Laplacian", smooth, truth), Section("Dip filter", steered, truth));
    }
}
