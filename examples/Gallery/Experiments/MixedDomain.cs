using Helicon.Imaging;

namespace Helicon.Gallery.Experiments;

/// <summary>
/// Impulse responses in fast rock, with slower rock off to one side that sets the reference velocity. The exact response is a semicircle.
/// The waves travel at half the speed, so the velocities, the spacing and the frequency are those of Biondi's phase curves.
/// </summary>
internal static class MixedDomain
{
    private const double Speed = 4000, Centre = 9000, Radius = 600;
    private static readonly Axis X = Metres("x", 975, 10), Depth = Metres("Depth", 140, 5), Angles = new(13, 5);

    public static Experiment Ranking { get; } = new("mixed-domain", "Sava: mixed-domain migration",
        "Away from the reference velocity, Fourier finite differences hold to wider angles than screens, and screens than the split step.",
        () => Compare(("Split step", new() { Method = MigrationMethod.SplitStep }), ("Screen", new() { Method = MigrationMethod.Screen }), ("FFD", new() { Method = MigrationMethod.Ffd })));

    public static Experiment AllPass { get; } = new("all-pass", "Biondi: factorizing the implicit correction",
        "At moderate angles the all-pass factorization is less accurate than the exact FFD correction, but more than the split step.",
        () => Compare(("Split step", new() { Method = MigrationMethod.SplitStep }), ("All-pass", new() { Method = MigrationMethod.Ffd, AllPass = true }),
            ("FFD", new() { Method = MigrationMethod.Ffd })));

    /// <summary>The methods are given from the worst to the best.</summary>
    private static Finding Compare(params (string Name, MigrationOptions Options)[] methods)
    {
        const int Moderate = 6, Wide = 10;
        Axis time = Seconds(100);

        // The slow rock is so wide that the split step's mean is near the slowest velocity, which the others take.
        Grid velocity = Fill([X, Depth], at => at[0] < Centre - Radius - 150 ? 0.85 * Speed : Speed);
        Grid impulse = Fill([X, time], at => Bell(at[0] - Centre, 8) * Ricker(at[1] - (2 * Radius / Speed), 25));
        Grid Respond(MigrationOptions options, Grid model) => Migration.PostStack(model, time, options with { HighestFrequency = 65 }).Migrate(impulse);
        double[] exact = Reach(Respond(new() { Method = MigrationMethod.PhaseShift }, Fill([X, Depth], _ => Speed)));
        Grid[] images = [.. methods.Select(method => Respond(method.Options, velocity))];
        Curve[] errors = [.. methods.Zip(images, (method, image) => new Curve(method.Name, Angles.Places(), [.. Reach(image).Zip(exact, (found, right) => found - right)]))];
        double[] turns = new Axis(61, 1.0 / 60, -0.5).Places();
        var circle = new Curve("", [.. turns.Select(turn => Centre + (Radius * double.SinPi(turn)))], [.. turns.Select(turn => Radius * double.CosPi(turn))]);
        ChartPanel Response(int method) =>
            Section(methods[method].Name, new([X with { Length = 145, Origin = X.Place(830) }, Depth], images[method].Samples[(830 * Depth.Length)..])) with { Curves = [circle] };
        string At(int angle) => $"{string.Join(", ", errors.Select(error => $"{Math.Abs(error.Y[angle]):F1}"))} m at {Angles.Place(angle)}°";
        return new($"By {string.Join(", ", methods.Select(method => method.Name))}, a wavefront of {Radius} m is out by {At(Moderate)}, and {At(Wide)}.",
            errors.Zip(errors.Skip(1)).All(pair => Math.Abs(pair.Second.Y[Moderate]) < Math.Abs(pair.First.Y[Moderate])),
            Response(0), Response(1), Response(2), Graph("Error of the wavefront", "Angle (degrees)", "Distance (m)", errors));
    }

    /// <summary>How far the wavefront lies along each angle, as the mean of the distances weighted by a high power of the amplitude.</summary>
    private static double[] Reach(Grid image) => [.. Angles.Places().Select(angle =>
    {
        (double sin, double cos) = double.SinCosPi(angle / 180);
        double Weight(double distance)
        {
            (double column, double level) = ((Centre + (distance * sin)) / X.Place(1), distance * cos / Depth.Place(1));
            double Down(int trace) => double.Lerp(image.Trace(trace)[(int)level], image.Trace(trace)[(int)level + 1], level % 1);
            return Math.Pow(double.Lerp(Down((int)column), Down((int)column + 1), column % 1), 4);
        }

        double[] distances = new Axis(280, 1, Radius - 200).Places();
        return distances.Sum(distance => distance * Weight(distance)) / distances.Sum(Weight);
    })];
}
