using Helicon.Gridding;
using Helicon.Modeling;

namespace Helicon.Gallery.Experiments;

internal static class SteeringInCubes
{
    public static Experiment Experiment { get; } = new("steering-3d", "Clapp: 3-D steering filters",
        "A cascade of two 2-D steering filters spreads wells through the quarter-dome in a dozen iterations.", Run);

    private static Finding Run()
    {
        Grid truth = Generators.QuarterDome([Metres("y", 24, 25), Metres("x", 45, 25), Seconds(70)], 22);
        bool[] known = OnTraces(truth, trace => trace / 45 % 8 == 4 && trace % 15 == 7);

        // As in the paper, the slopes are those of the whole model.
        Grid Spread(GriddingMethod method) => new(truth.Axes, Gridder.Fill(Masked(truth, known), known, new() { Method = method, Image = truth, Iterations = 12 }).Estimate.Samples);
        (Grid steered, Grid smooth) = (Spread(GriddingMethod.Steering), Spread(GriddingMethod.Laplacian));
        return new($"From nine wells the cube scores {Snr(truth, steered):F1} dB with steering, and {Snr(truth, smooth):F1} dB with a Laplacian.", Snr(truth, steered) > Snr(truth, smooth) + 3,
            Section("A line that meets no well", Slice(truth, 7), truth), Section("Laplacian", Slice(smooth, 7), truth), Section("Steered", Slice(steered, 7), truth));
    }
}
