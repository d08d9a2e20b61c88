using Helicon.Data;
using Helicon.Flows.Steps.Models;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Modeling;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Images;

/// <summary>The velocities of a migration: functions of time, or a model in depth.</summary>
internal sealed record MigrationVelocity(Func<Axis, VelocityField>? Functions, Grid? Model)
{
    public static readonly Setting<string> Velocity = VelocitySettings.Velocity with
    {
        Help = "One number, time:velocity pairs, a table of picks, or traces in time: all rms, unless --kind says otherwise. Or a grid in depth, which always holds interval velocities.",
    };

    public static readonly Setting<double?> DepthStep =
        ModelSettings.DepthStep with { Help = "Marks the file of velocities as a grid in depth, with this step. Default: its own depth axis, if it has one." };

    public static IReadOnlyList<Setting> All => [Velocity, VelocitySettings.Kind, DepthStep, .. CommonSettings.ForText];

    public static MigrationVelocity Read(Invocation run)
    {
        string text = run.Need(Velocity, "2000");
        if (VelocitySettings.IsInline(text) || TableWriter.SeparatorFor(text) is not null || FormatDetection.TextFormat(text, new()) is not null)
        {
            run.Refuse("is for a grid of velocities; --to gives the depths of an image", DepthStep);
            return new(VelocitySettings.Read(run), null);
        }

        // An axis without a unit is time if it is labelled so, or has a step that only an interval in seconds would.
        TraceLayout layout = run.Open(text, new ReadOptions { RandomAccess = true }).Layout;
        if (!run.Has(DepthStep) && layout.Time is { Unit: "s", Step: > 1 and double step })
        {
            throw new SeismicDataException($"{text}: the samples are {step} s apart, which suggests depths in a format that cannot say so. If they are, give --dz {step}.");
        }

        if (!run.Has(DepthStep) && (layout.Time is { Step: null } or { Unit: "s" } or { Unit: "", Label: "Time" } or { Unit: "", Label: not "Depth", Step: <= 0.008 }))
        {
            return new(time => layout.Time.Step is not null || layout.Time.Length == time.Length ? VelocitySettings.Read(run)(time)
                : throw new SeismicDataException($"{text}: the {layout.Time.Length} samples have no interval, and are not as many as the data's. If they are in depth, give their step with --dz."), null);
        }

        run.Refuse("is for velocities in time; a grid in depth holds interval velocities", run.Get(VelocitySettings.Kind) is null or VelocityKind.Interval ? [] : [VelocitySettings.Kind]);
        bool hasSpacing = layout.Space.Count > 0 ? layout.Space.All(axis => axis.Step is not null) : layout.Spacing is not null;
        Grid model = ModelSettings.Read(run, text, new() { Spacing = hasSpacing ? null : CommonSettings.Reading(run).Spacing });
        return new(null, SeismicDataException.In(text, () => EarthModel.CheckVelocity(model)));
    }

    /// <summary>Waves of the data's mean frequency span from a fraction of a trace to some hundreds. Kilometres for metres put them a thousand times off.</summary>
    public static void RequirePlausible(double speed, double frequency, double spacing)
    {
        double traces = speed / frequency / spacing;
        if (traces < 0.1 || (traces > 300 && spacing < 0.5) || traces > 3000)
        {
            throw new SeismicDataException($"At a speed of {speed:G5}, the data's waves of {frequency:G3} Hz are {speed / frequency:G3} long, but the traces are {spacing:G5} apart. "
                + "Velocities and distances need one unit of length, and times seconds.");
        }
    }
}
