using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Gallery.Experiments;

internal static class InverseSplines
{
    public static Experiment Experiment { get; } = new("inverse-splines", "Fomel: inverse B-spline interpolation",
        "A regular grid is found from irregular samples more accurately with B-splines than with linear interpolation.", Run);

    private static Finding Run()
    {
        static double Chirp(double x) => Bell(x - 24.5, 9) * Math.Cos(0.045 * (x - 24.5) * (x - 24.5));
        (var random, Axis nodes) = (new Random(1), Counted("x", 50));
        double[] places = [.. Enumerable.Range(0, 500).Select(_ => 49 * random.NextDouble())];
        Grid truth = Fill([nodes], at => Chirp(at[0]));
        float[] Error(ResamplingKernel kernel)
        {
            var model = new Grid(truth.Shape);
            ConjugateGradients.Solve<float>(Resampling.At(model.Shape, places, kernel), [.. places.Select(x => (float)Chirp(x))], model.Samples, new() { Iterations = 100 });
            return Minus(model, truth).Samples;
        }

        (float[] linear, float[] cubic) = (Error(ResamplingKernel.Linear), Error(ResamplingKernel.Spline3));
        return new($"From 500 samples of a chirp to 50 nodes, the rms error is {Rms(linear):G2} with linear interpolation, and {Rms(cubic):G2} with cubic B-splines.",
            Rms(cubic) < Rms(linear) / 5,
            Graph("The samples", "x", "Value", new Curve("", places, [.. places.Select(Chirp)]) { IsDots = true }),
            Graph("The error at the nodes", "x", "Error", Line("Linear", nodes, linear), Line("B-spline", nodes, cubic)));
    }
}
