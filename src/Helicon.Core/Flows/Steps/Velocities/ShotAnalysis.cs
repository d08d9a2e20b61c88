using Helicon.Data;
using Helicon.Flows.Migrating;
using Helicon.Flows.Steps.Images;
using Helicon.Formats;
using Helicon.Imaging;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Velocities;

/// <summary>What the steps that refine velocities by migrating have in common: shots, and a starting model in depth on the grid that migrate would use.</summary>
internal sealed record ShotAnalysis(ShotInput Input, Grid Start, MigrationOptions Options)
{
    public static readonly Setting<int?> Rounds = Setting.Integer("rounds", "The number of times to migrate, measure and update.");
    public static readonly Setting<double?> KnownDepth = Setting.Positive("known-depth", "DISTANCE", "Keep the starting velocities down to this depth, as in water. Default: 0.");

    public static IReadOnlyList<Setting> Settings =>
    [
        KnownDepth, .. MigrationVelocity.All, MigrateStep.To with { Help = "The depths of the model, from 0. Default: those of a grid of velocities, or else all that the record reaches." },
        MigrateStep.X with { Help = "The model's places along x, or along a line. Default: those of a grid of velocities, or else the midpoints'." },
        MigrateStep.Highest, MigrateStep.Aperture, MigrateStep.LineSource, CommonSettings.Picture, .. CommonSettings.ForInput, .. CommonSettings.ForOutput,
    ];

    public static void Check(Invocation run)
    {
        run.Need(MigrationVelocity.Velocity, "2000");
        MigrateStep.CheckTo(run);
    }

    public static ShotAnalysis Read(Invocation run)
    {
        (TraceReader file, var velocities) = (PanelSteps.OpenInput(run), MigrationVelocity.Read(run));
        ShotInput input = MigrateStep.Shots(run, file, velocities.Model, CommonSettings.Reading(run).Spacing?.ToArray());
        VelocityField? field = SeismicDataException.In(run.Get(MigrationVelocity.Velocity)!, () => velocities.Functions?.Invoke(file.Layout.Time.Timed()).To(VelocityKind.Interval));
        (double mean, double highest) = input.Frequencies();
        Axis depths = run.Get(MigrateStep.To) is { } given ? MigrateStep.InDepth(given)
            : velocities.Model?.Axes[^1] is { } own ? MigrateStep.FromZero(own)
            : MigrateStep.Depths(field!, input.Time, run.Get(MigrateStep.Highest) ?? highest);
        Grid start = velocities.Model is null ? ImageVelocities.From(field!, input, depths) : ImageVelocities.From(velocities.Model, input, depths);
        double usual = Numerics.Curves.Median(start.Samples.Where((_, index) => index % 7 == 0).Select(speed => (double)speed)), held = usual / (4 * depths.Interval);
        MigrationVelocity.RequirePlausible(usual, mean, input.Space[^1].Interval);
        double most = run.Get(MigrateStep.Highest) ?? Math.Min(Math.Min(highest / 0.9, input.Time.Nyquist), held);
        run.Warn([.. input.Warnings, .. held < mean ? [$"steps of {depths.Step:G6} in depth hold only {held:G3} Hz, and the data's mean is {mean:G3} Hz. Give finer ones with --to."] : Array.Empty<string>()]);
        run.Lines.Add($"Taken as {input.Description}. The model is {start.Shape} points, and the highest frequency {most:G3} Hz.");
        return new(input, start, new() { HighestFrequency = most, Aperture = run.Get(MigrateStep.Aperture), LineSource = run.Has(MigrateStep.LineSource), Threads = run.Threads });
    }

    /// <summary>Writes a model or an image, with the headers that migrate gives.</summary>
    public void Write(Invocation run, string path, Grid grid)
    {
        (TraceLayout layout, IEnumerable<Trace> traces) = Input.Output(grid);
        run.Wrote(TraceCopying.Write(traces, run.Target(path), layout, CommonSettings.Writing(run), run.Cancellation));
    }
}
