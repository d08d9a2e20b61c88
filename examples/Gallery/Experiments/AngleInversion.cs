using Helicon.Imaging;
using Helicon.Modeling;

namespace Helicon.Gallery.Experiments;

internal static class AngleInversion
{
    public static Experiment Experiment { get; } = new("angle-inversion", "Prucha and Biondi: inversion in the angle domain",
        "Inversion, steered along angle, restores amplitudes that short offsets lose in migration.", Run);

    private static Finding Run()
    {
        (Axis time, Axis depth, var angles) = (Seconds(65, 0.008), Metres("Depth", 36, 10), new Axis(5, 8, 0, "Angle", "degrees"));
        Grid velocity = Fill([Metres("x", 31, 20), depth], _ => 2000);
        Grid Gather(int channels, bool inverts)
        {
            Shot[] shots = Spread(new(51, 20, -200), new((2 * channels) + 1, 40, -40 * channels));
            Grid data = Record(shots, time, 16, offset => [double.Hypot(offset, 500) / 2000]);
            var migration = Migration.Prestack(velocity, time, shots, new() { Method = MigrationMethod.SplitStep, SurveySinking = true, Angles = angles, HighestFrequency = 32 });
            Grid gather = Slice(inverts ? migration.Invert(data, 3) : migration.Migrate(data), 15);
            float first = gather.Trace(0).ToArray().Max();
            return new([angles, depth], [.. gather.Samples.Select(value => value / first)]);
        }

        Grid Peaks(Grid gather) => new([angles], [.. gather.Samples.Chunk(depth.Length).Select(trace => trace.Max())]);
        (Grid wide, Grid migrated, Grid inverted) = (Gather(12, inverts: false), Gather(4, inverts: false), Gather(4, inverts: true));
        (double before, double after) = (RmsError(Peaks(wide), Peaks(migrated)), RmsError(Peaks(wide), Peaks(inverted)));
        return new($"Amplitudes differ from those of long offsets by {before:F2} rms after migration, and {after:F2} after inversion.", after < 0.7 * before,
            Section("Long offsets", wide), Section("Short offsets, migrated", migrated, wide), Section("Short offsets, inverted", inverted, wide),
            Graph("The reflector", "Angle (degrees)", "Amplitude",
                Line("Long", angles, Peaks(wide).Samples), Line("Migrated", angles, Peaks(migrated).Samples), Line("Inverted", angles, Peaks(inverted).Samples)));
    }
}
