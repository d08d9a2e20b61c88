using Helicon.Data;
using Helicon.Modeling;

namespace Helicon.Flows.Steps.Models;

/// <summary>Where the sources and receivers of a modelled survey lie.</summary>
internal static class SpreadSettings
{
    private static readonly Setting<Axis> SourceX = Setting.Places("source-x", "Where the shots are. Default: one, in the middle.");
    private static readonly Setting<Axis> SourceY = Setting.Places("source-y", "3-D: their lines. Default: the middle.");
    private static readonly Setting<double?> SourceZ = Setting.Number("source-z", "DEPTH", "Default: the top of the model; under a free surface, one step down for an explosion.");
    private static readonly Setting<Axis> ReceiverX = Setting.Places("receiver-x", "Where fixed receivers are. Default: at every point of the model.");
    private static readonly Setting<Axis> ReceiverY = Setting.Places("receiver-y", "3-D: their lines. Default: every line of the model; with --offsets, the shot's.");
    private static readonly Setting<Axis> ReceiverZ = Setting.Places("receiver-z", "Their depth, or depths down a well. Default: as for the source.");
    private static readonly Setting<Axis> Offsets = Setting.Places("offsets", "Instead, receivers that move with the shot along x. Those outside the model are left out.");
    private static readonly Setting<Axis> OffsetsY = Setting.Places("offsets-y", "3-D: cables that move with the shot.");

    public static IReadOnlyList<Setting> All => [SourceX, SourceY, SourceZ, ReceiverX, ReceiverY, ReceiverZ, Offsets, OffsetsY];

    public static IReadOnlyList<Setting> OfSources => [SourceX, SourceY, SourceZ, Offsets, OffsetsY];

    public static ModelledSurvey Read(Invocation run, Grid model, WaveOptions options, bool zeroOffset)
    {
        bool isCube = model.Shape.Rank == 3;
        run.Refuse("needs a 3-D model", isCube ? [] : [SourceY, ReceiverY, OffsetsY]);
        run.Refuse("does not go with receivers that move", [.. run.Has(Offsets) ? [ReceiverX] : Array.Empty<Setting>(), .. run.Has(OffsetsY) ? [ReceiverY] : Array.Empty<Setting>()]);
        static Axis Middle(Axis axis) => new(1, axis.Step, axis.At((axis.Length - 1) / 2));
        double Top(bool isPressure) => model.Axes[^1].At(options.FreeSurface && isPressure ? 1 : 0);
        (Axis across, Axis lines, bool movesAcross) = (model.Axes[^2], isCube ? model.Axes[0] : new(1, 1), run.Has(OffsetsY) || (run.Has(Offsets) && !run.Has(ReceiverY)));
        Axis[] sources = [run.Get(SourceY) ?? Middle(lines), (run.Get(SourceX) ?? Middle(across)) with { Label = "Source" }];
        Axis[] spread =
        [
            run.Get(OffsetsY) ?? run.Get(ReceiverY) ?? (movesAcross ? new(1, 1) : lines),
            (run.Get(Offsets) ?? run.Get(ReceiverX) ?? across) with { Label = run.Has(Offsets) ? "Offset" : "Position" },
            (run.Get(ReceiverZ) ?? new(1, 1, run.Get(SourceZ) ?? Top(options.Component == Component.Pressure))) with { Label = "Depth" },
        ];
        Position[] pattern = [.. from y in spread[0].Values from x in spread[1].Values from z in spread[2].Values select new Position(x, y, z)];
        Shot At(Position source)
        {
            Position[] moved = run.Has(Offsets) || movesAcross
                ? [.. pattern.Select(place => new Position(place.X + (run.Has(Offsets) ? source.X : 0), place.Y + (movesAcross ? source.Y : 0), place.Z))
                    .Where(place => (place with { Z = model.Axes[^1].Origin }).IsIn(model))]
                : pattern;
            _ = source.In(model, "source");
            return moved.Length > 0 ? new(source, moved) : throw new ArgumentException($"The shot at x = {source.X} has no receiver inside the model.");
        }

        double depth = run.Get(SourceZ) ?? Top(options.Source == SourceKind.Explosion);
        Shot[] shots = [.. from y in sources[0].Values from x in sources[1].Values select At(new(x, y, depth))];
        long lost = shots.Sum(shot => (long)pattern.Length - shot.Receivers.Count);
        run.Warn(lost > 0 ? [$"{Spelling.Count(lost, "receiver position")} beyond the model are left out."] : []);
        return new(shots, lost > 0 ? [] : [.. sources.Concat(spread).Where(axis => axis.Length > 1)], zeroOffset);
    }
}
