using Helicon.Modeling;
using Helicon.Tomography;

namespace Helicon.Gallery.Experiments;

internal static class TauCube
{
    private const double Top = 1800, Gradient = 0.6, Side = 900;

    public static Experiment Experiment { get; } = new("tau-tomography", "Clapp: tau tomography in 3-D",
        "Back-projecting residual moveout in vertical time flattens the gathers of a 3-D survey.", Run);

    private static Finding Run()
    {
        // Traces of every azimuth, over level reflectors. In a constant gradient, rays are arcs.
        var random = new Random(1);
        Shot[] shots = [.. Enumerable.Range(0, 5000).Select(_ =>
        {
            (double x, double y, double half, (double north, double east)) = (Side * random.NextDouble(), Side * random.NextDouble(), 350 * random.NextDouble(), double.SinCosPi(2 * random.NextDouble()));
            return new Shot(new(x - (half * east), y - (half * north), 0), [new(x + (half * east), y + (half * north), 0)]);
        }).Where(shot => shot.Receivers.Append(shot.Source).All(end => end.X is >= 0 and <= Side && end.Y is >= 0 and <= Side))];
        static double Arrival(double offset, double depth) =>
            2 / Gradient * Math.Acosh(1 + (Gradient * Gradient * ((offset * offset / 4) + (depth * depth)) / (2 * Top * (Top + (Gradient * depth)))));
        Grid data = Record(shots, Seconds(101, 0.008), 14, offset => [Arrival(offset, 300), Arrival(offset, 520)]);
        (Axis offsets, Axis depth) = (Metres("Offset", 6, 115, 60), Metres("Depth", 46, 15));
        Grid Velocities(double scale) => Fill([Metres("y", 13, 75), Metres("x", 13, 75), depth], at => scale * (Top + (Gradient * at[2])));
        TomographyResult Update(int rounds) => TauTomography.Run(Velocities(0.9), data, shots, new() { Rounds = rounds, Spacing = 150, Migration = new() { Offsets = offsets, Aperture = 300 } });
        static Grid Middle(Grid cube) => Slice(Slice(cube, 6), 6);
        (TomographyResult before, TomographyResult after, Grid truth) = (Update(0), Update(2), Velocities(1));
        double error = Rms(after.Velocity.Samples.Zip(truth.Samples, (found, right) => (found / right) - 1));
        return new($"Two rounds take the velocity error from 10% to {error:0.0%}, and the moveout from {1000 * after.Rounds[0].Moveout:F1} to {1000 * after.Rounds[^1].Moveout:F1} ms.",
            error < 0.05 && after.Rounds[^1].Moveout < after.Rounds[0].Moveout / 2,
            Section("The middle gather, before", new([offsets, depth], Middle(before.Gathers).Samples)), Section("After", new([offsets, depth], Middle(after.Gathers).Samples)),
            Graph("Its velocities", "Depth (m)", "Velocity (m/s)",
                Line("Start", depth, Middle(before.Velocity).Samples), Line("Found", depth, Middle(after.Velocity).Samples), Line("True", depth, Middle(truth).Samples)));
    }
}
