using Helicon.Moveout;
using Helicon.Tomography;

namespace Helicon.Gallery.Experiments;

internal static class SuperDix
{
    public static Experiment Experiment { get; } = new("super-dix", "Clapp: multiple realizations of interval velocity",
        "Regularization steadies Dix's formula, and realizations show what else the picks allow.", Run);

    private static Finding Run()
    {
        static double Speed(double time) => 1800 + (600 * time) + (150 * double.SinPi(time / 0.75));
        var times = new Axis(40, 0.075, 0.075, "Time", "s");
        double[] picked = [.. times.Places().Zip(WhiteNoise([times], 1).Samples, (time, noise) =>
            Math.Sqrt(Enumerable.Range(0, 200).Average(part => Math.Pow(Speed(time * (part + 0.5) / 200), 2))) * (1 + (0.01 * noise)))];
        DixResult result = Dix.Invert(new(new VelocityFunction(times.Places(), picked)), new() { Realizations = 30 });
        Axis layers = result.Velocity.Axes[^1];
        Grid truth = Fill([layers], at => Speed(at[0]));

        // The formula gives the square of each layer's velocity, which noise can make negative.
        float[] formula = [.. picked.Select((rms, pick) => (float)Math.Sqrt(Math.Max(0, (rms * rms * (pick + 1)) - (pick == 0 ? 0 : picked[pick - 1] * picked[pick - 1] * pick))))];
        double plain = Rms(formula.Select((speed, pick) => (float)((speed / Speed(times.Place(pick - 0.5))) - 1)));
        double smooth = Rms(result.Velocity.Samples.Zip(truth.Samples, (found, right) => (found / right) - 1));
        double covered = Minus(truth, result.Velocity).Samples.Zip(result.Spread!.Samples).Average(layer => Math.Abs(layer.First) < 2 * layer.Second ? 1 : 0);
        ChartPanel Show(string title, params IEnumerable<Curve> curves) => Graph(title, "Time (s)", "Interval velocity (m/s)", curves) with { Range = (1000, 5000) };
        return new($"From picks with 1% noise, the rms error is {plain:0.0%} by the formula and {smooth:0.0%} by inversion. The truth is within two spreads of that {covered:0%} of the time.",
            smooth < plain / 3 && covered > 0.8,
            Show("Dix's formula", Line("Found", times, formula), Line("True", layers, truth.Samples)),
            Show("Inverted", Line("Found", layers, result.Velocity.Samples), Line("True", layers, truth.Samples)),
            Show("Four realizations", result.Realizations.Take(4).Select(drawn => Line("", layers, drawn.Samples))));
    }
}
