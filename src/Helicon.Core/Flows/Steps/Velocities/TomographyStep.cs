using System.Text.Json.Nodes;
using Helicon.Data;
using Helicon.Flows.Steps.Images;
using Helicon.Flows.Steps.Maps;
using Helicon.Formats.Tables;
using Helicon.Tomography;

namespace Helicon.Flows.Steps.Velocities;

internal static class TomographyStep
{
    private static readonly Setting<int?> Rounds = Setting.Integer("rounds", $"{ShotAnalysis.Rounds.Help} With 0, the start is only measured. Default: 5.", least: 0);
    private static readonly Setting<string> Horizons = GridSettings.Horizons with
    {
        Help = "Measure and steer along horizons picked on the starting model's image: a table with the columns horizon, x, z and, in 3-D, y. Default: events are found in each image.",
    };

    private static readonly Setting<Axis> Offsets = MigrateStep.Offsets with { Help = "The offsets of the gathers, each with the traces nearest to it. Default: twelve that span the survey's." };
    private static readonly Setting<double?> MaxAngle = Setting.Positive("max-angle", "DEGREES", "Leave out wider angles of reflection. Default: 40.");
    private static readonly Setting<double?> Spacing = GridSettings.Spacing with
    {
        Help = "The step between the gathers that are measured, and between the nodes of the update. Default: 1/16 of the longest offset; 1/8 in 3-D.",
    };

    private static readonly Setting<double?> Range = Setting.Positive("steering-range", "TRACES", "The distance over which a steered change falls by e. Default: the longest offset.");
    private static readonly Setting<double?> Epsilon = Setting.Positive("epsilon", "X", "More is smoother, and stays nearer the start. Default: 1.");
    private static readonly Setting<string> Gathers = Setting.Output("save-gathers", "Also write the offset gathers that the result makes.");
    private static readonly Setting<string> Saved = Setting.Output("save-table", "Also write each round's events, with their moveouts in seconds.") with { Parse = TableWriter.RequireName };

    public static Step Step { get; } = new(
        "tomography",
        "Refine interval velocities until migrated gathers are flat, in 2-D or 3-D.",
        "Each round migrates offset gathers by Kirchhoff's method, measures their moveout, and spreads it back along rays in vertical time, steered along the layers. "
            + "The start must be right to about 25%. The output is a grid in depth, for migrate. Moveout is from the nearest offset to the farthest; flatness is semblance along level lines.",
        "reflections.sgy velocity.rsf --velocity model.rsf --rounds 2 --save-gathers gathers.sgy",
        [Operand.Input, Operand.Output],
        [Rounds, Horizons, Offsets, MaxAngle, Spacing, Range, Epsilon, Gathers, Saved, MigrateStep.Y with { Help = "3-D: the model's places along y. Default: as for x." }, .. ShotAnalysis.Settings],
        Run)
    { Role = FlowRole.Reports, Required = [MigrationVelocity.Velocity], Check = ShotAnalysis.Check };

    private static void Run(Invocation run)
    {
        (var survey, var usual) = (ShotAnalysis.Read(run), new TomographyOptions());
        TomographyOptions options = usual with
        {
            Rounds = run.Get(Rounds) ?? usual.Rounds,
            Migration = survey.Options with { Offsets = run.Get(Offsets) },
            Horizons = run.Get(Horizons) is { } path ? PointTables.ReadHorizons(run, path) : null,
            MaxAngle = run.Get(MaxAngle) ?? usual.MaxAngle,
            Spacing = run.Get(Spacing),
            Range = run.Get(Range) * survey.Start.Axes[^2].Interval,
            Epsilon = run.Get(Epsilon) ?? usual.Epsilon,
            KnownDepth = run.Get(ShotAnalysis.KnownDepth) ?? 0,
        };
        TomographyResult result = TauTomography.Run(survey.Start, survey.Input.Data, survey.Input.Shots, options, run.Progress, run.Cancellation);
        IReadOnlyList<TomographyRound> rounds = result.Rounds;
        Curve Dots(string name, TomographyRound round) => new(name, [.. round.Picks.Select(pick => 1000 * pick.Moveout)], [.. round.Picks.Select(pick => pick.Position.Z)]) { IsDots = true };
        run.Draw(() => VelocityPictures.Of(Path.GetFileName(run.Paths[0]), survey.Start, result.Velocity,
            new ChartPanel("Moveout (ms)", "Depth") { Curves = [Dots("before", rounds[0]), Dots("after", rounds[^1])], Range = (survey.Start.Axes[^1].Last, 0) }));
        if (run.Get(Gathers) is { } gathers)
        {
            survey.Write(run, gathers, result.Gathers);
        }

        if (run.Get(Saved) is { } table)
        {
            Events(rounds, survey.Start.Shape.Rank == 3).Write(run.Target(table));
        }

        survey.Write(run, run.Paths[1], result.Velocity);
        run.Lines.AddRange(rounds.Select((round, index) =>
            $"{(index == 0 ? "Start" : $"Round {index}")}: moveout {1000 * round.Moveout:F1} ms rms, flatness {round.Flatness:F2}, on {Spelling.Count(round.Picks.Count, "event")}."));
        run.Warn(rounds[^1].Flatness < rounds[0].Flatness - 0.02 ? ["the gathers are less flat than at the start. Multiples or noise may have been measured; give --horizons, or raise --epsilon."] : []);
        run.Result["rounds"] = new JsonArray([.. rounds.Select(round => new JsonObject { ["moveout"] = round.Moveout, ["flatness"] = round.Flatness, ["events"] = round.Picks.Count })]);
    }

    private static Table Events(IReadOnlyList<TomographyRound> rounds, bool isCube)
    {
        TableColumn Column(string name, Func<MoveoutPick, double> value) => new(name, [.. rounds.SelectMany(round => round.Picks).Select(pick => Math.Round(value(pick), 6))]);
        return new([
            new("round", [.. rounds.SelectMany((round, index) => round.Picks.Select(_ => (double)index))]), Column("x", pick => pick.Position.X),
            .. isCube ? [Column("y", pick => pick.Position.Y)] : Array.Empty<TableColumn>(),
            Column("z", pick => pick.Position.Z), Column("moveout", pick => pick.Moveout), Column("semblance", pick => pick.Semblance),
        ]);
    }
}
