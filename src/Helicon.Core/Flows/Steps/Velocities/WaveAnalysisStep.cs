using System.Text.Json.Nodes;
using Helicon.Data;
using Helicon.Flows.Steps.Images;
using Helicon.Imaging;
using Helicon.Tomography;

namespace Helicon.Flows.Steps.Velocities;

internal static class WaveAnalysisStep
{
    private static readonly Setting<string> Target = Setting.File("target",
        "The image to reach, as migrate makes it with the same method and options, and within a quarter of a wave of the start's. Default: flatten angle gathers.");

    private static readonly Setting<string> Forward = Setting.File("slowness-change", "Only apply the operator: write the change of the image that this change of slowness makes.");
    private static readonly Setting<string> Adjoint = Setting.File("image-change", "Only apply its adjoint: write this change of the image, spread back along fat rays.");
    private static readonly Setting<int?> Rounds = ShotAnalysis.Rounds with { Help = $"{ShotAnalysis.Rounds.Help} Default: 2." };
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Conjugate-gradient iterations in each round, each the cost of about six migrations. Default: 6.");
    private static readonly Setting<double?> Radius = Setting.Positive("radius", "DISTANCE", "How far changes are smoothed. Default: two of the shortest wavelengths.");
    private static readonly Setting<Axis> Angles = MigrateStep.Angles with { Help = "The reflection angles of the gathers, in degrees. Default: 0:35:5 for flattening; images that are given or written are stacked." };
    private static readonly Setting<MigrationMethod?> Method = Setting.Choice("method", "How waves are continued, as in migrate. Default: ffd.",
        [.. Enum.GetValues<MigrationMethod>().Where(method => method >= MigrationMethod.FiniteDifference).Select(method => (Setting.Hyphenated($"{method}"), method))]);

    public static Step Step { get; } = new(
        "wemva",
        "Refine a line's interval velocities by wave-equation migration velocity analysis.",
        "Inverts the Born operator from a change of slowness to the change of a shot-profile image. It is for a model that is nearly right, such as tomography's. "
            + "The output is a grid in depth. Other files have the samples of the model, or of its image, in the same order.",
        "reflections.sgy refined.rsf --velocity model.rsf --rounds 1 --iterations 3",
        [Operand.Input, Operand.Output],
        [Target, Rounds, Iterations, Radius, Forward, Adjoint, Method, Angles, .. ShotAnalysis.Settings],
        Run)
    { Role = FlowRole.Reports, Required = [MigrationVelocity.Velocity], Check = Check };

    private static void Check(Invocation run)
    {
        ShotAnalysis.Check(run);
        bool applies = run.Has(Forward) || run.Has(Adjoint);
        run.Refuse("does not go with --slowness-change", run.Has(Forward) ? [Adjoint] : []);
        run.Refuse("is for an inversion, and not for one change", applies ? [Target, Rounds, Iterations, Radius, ShotAnalysis.KnownDepth, CommonSettings.Picture] : []);
    }

    private static void Run(Invocation run)
    {
        (var survey, var usual) = (ShotAnalysis.Read(run), new WaveAnalysisOptions());
        MigrationOptions migration = survey.Options with { Method = run.Get(Method) ?? usual.Migration.Method, Angles = run.Get(Angles) };
        int members = migration.Angles?.Length ?? 1;
        if (run.Has(Forward) || run.Has(Adjoint))
        {
            var imaging = new ShotImaging(survey.Start, survey.Input.Data, survey.Input.Shots, migration, new(run.Threads, run.Cancellation), new(run.Progress));
            survey.Write(run, run.Paths[1], run.Get(Forward) is { } change ? new(imaging.Axes, imaging.Derivative.Apply(Read(run, change, survey.Start, 1).Samples))
                : survey.Start.With(imaging.Derivative.ToAdjoint().Apply(Read(run, run.Get(Adjoint)!, survey.Start, members).Samples)));
            return;
        }

        WaveAnalysisOptions options = usual with
        {
            Migration = migration,
            Target = run.Get(Target) is { } path ? Read(run, path, survey.Start, members) : null,
            Rounds = run.Get(Rounds) ?? usual.Rounds,
            Iterations = run.Get(Iterations) ?? usual.Iterations,
            Radius = run.Get(Radius),
            KnownDepth = run.Get(ShotAnalysis.KnownDepth) ?? 0,
        };
        WaveAnalysisResult result = WaveAnalysis.Invert(survey.Start, survey.Input.Data, survey.Input.Shots, options, run.Progress, run.Cancellation);
        run.Draw(() => VelocityPictures.Of(Path.GetFileName(run.Paths[0]), survey.Start, result.Velocity));
        survey.Write(run, run.Paths[1], result.Velocity);
        run.Lines.AddRange(result.Misfits.Select((misfit, index) => $"{(index == 0 ? "Start" : $"Round {index}")}: "
            + (options.Target is null ? $"the gathers are {misfit:0.00%} of a wave from flat, rms." : $"the image is {misfit:0.0%} from the target.")));
        run.Warn(result.Misfits.Count <= options.Rounds ? [$"round {result.Misfits.Count} could not improve the image, so the model before it is kept."] : []);
        run.Warn(options.Target is not null && result.Misfits[0] > 0.8
            ? [$"the target is too unlike the first image for a linear theory. Make it with migrate --method {Setting.Hyphenated($"{migration.Method}")}, and the same other options."] : []);
        run.Result["misfits"] = new JsonArray([.. result.Misfits.Select(misfit => JsonValue.Create(misfit))]);
    }

    /// <summary>Reads a file with some traces for each of the model's.</summary>
    private static Grid Read(Invocation run, string path, Grid model, int members)
    {
        Grid grid = run.Open(path, new Formats.ReadOptions()).ReadGrid();
        return grid.Shape.Traces == model.Shape.Traces * members && grid.Shape.Samples == model.Shape.Samples ? SeismicDataException.In(path, grid.RequireFinite)
            : throw new SeismicDataException($"{path} has {grid.Shape.Traces} traces of {grid.Shape.Samples} samples, but these options call for {model.Shape.Traces * members} of {model.Shape.Samples}.");
    }
}
