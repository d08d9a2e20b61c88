using Helicon.Imaging;
using Helicon.Modeling;
using Helicon.Signal;

namespace Helicon.Gallery.Experiments;

internal static class Syncline
{
    public static Experiment Experiment { get; } = new("syncline", "Margrave, chapter 8: migration",
        "A tight syncline records as a bow tie, which migration unties.", Run);

    private static Finding Run()
    {
        const double Speed = 2000;
        static double Floor(double x) => 400 + (170 * Bell(x - 800, 150));
        (Axis x, Axis depth, Axis time) = (Metres("x", 161, 10), Metres("Depth", 70, 10), Seconds(220));
        Grid velocity = Fill([x, depth], _ => Speed);
        var earth = new EarthModel(velocity) { Density = Fill([x, depth], at => 2200 + (200 * Math.Tanh((at[1] - Floor(at[0])) / 8))) };
        Grid section = new([x, time],
            FiniteDifferences.ExplodingReflectors(earth, Wavelets.Ricker(15, time.Place(1)), time, [.. x.Places().Select(place => new Position(place, 0, 0))]).Section.Samples);
        Grid image = Migration.PostStack(velocity, time, new() { Method = MigrationMethod.Stolt }).Migrate(section);
        double Miss(Grid traces, double scale) => Rms(Enumerable.Range(30, 101).Select(trace => (float)((scale * Summit(Slice(traces, trace))[0]) - Floor(x.Place(trace)))));
        return new($"The strongest peak of each trace lies {Miss(section, Speed / 2):F0} m rms from the reflector before migration, and {Miss(image, 1):F0} m after it.",
            Miss(image, 1) < Math.Min(depth.Place(1), Miss(section, Speed / 2) / 3),
            Section("By finite differences", section), Section("By Stolt's migration", image));
    }
}
