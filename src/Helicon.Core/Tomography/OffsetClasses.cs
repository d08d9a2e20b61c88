using Helicon.Data;
using Helicon.Modeling;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>One trace of a migrated gather, and the part of the survey that feeds it.</summary>
/// <param name="Index">Its place in the gather.</param>
/// <param name="Offset">The rms offset of its traces.</param>
/// <param name="Least">The least x and y of their midpoints.</param>
/// <param name="Most">The greatest.</param>
internal sealed record OffsetClass(int Index, double Offset, Point Least, Point Most)
{
    /// <summary>Whether a midpoint is well inside. Nearer the edge than a Fresnel zone, migration moves an event by itself.</summary>
    public bool Covers(Point midpoint, double margin)
    {
        bool Inside(double place, double least, double most) =>
            most == least || (Math.Min(margin, 0.3 * (most - least)) is var inset && place >= least + inset && place <= most - inset);
        return Inside(midpoint.X, Least.X, Most.X) && Inside(midpoint.Y, Least.Y, Most.Y);
    }
}

/// <summary>How a survey's traces are shared among the offsets of migrated gathers.</summary>
internal sealed class OffsetClasses
{
    private const int UsualCount = 12;

    public OffsetClasses(IReadOnlyList<Shot> shots, bool isCube, Axis? centres)
    {
        Point Flat(Position place) => new(place.X, isCube ? place.Y : 0);
        (Point Midpoint, Point Offset)[] traces =
            [.. shots.SelectMany(shot => shot.Receivers.Select(receiver => ((Flat(shot.Source) + Flat(receiver)) * 0.5, Flat(receiver) - Flat(shot.Source))))];
        _ = traces.Length > 0 && traces.All(trace => double.IsFinite(trace.Offset.Length)) ? 0 : throw new ArgumentException("The shots need receivers, and finite positions.");
        (double least, double most) = (traces.Min(trace => trace.Offset.Length), traces.Max(trace => trace.Offset.Length));
        double width = Math.Max(1e-9, 1.001 * (most - least) / UsualCount);
        Centres = centres ?? new(UsualCount, width, least + (0.499 * width));
        Live = [.. traces.GroupBy(trace => Math.Floor(Centres.IndexOf(trace.Offset.Length) + 0.5)).Where(group => group.Key >= 0 && group.Key < Centres.Length).OrderBy(group => group.Key)
            .Select(group => new OffsetClass((int)group.Key, Math.Sqrt(group.Average(trace => trace.Offset.Dot(trace.Offset))),
                new(group.Min(trace => trace.Midpoint.X), group.Min(trace => trace.Midpoint.Y)), new(group.Max(trace => trace.Midpoint.X), group.Max(trace => trace.Midpoint.Y))))];
        _ = Live.Length >= ResidualMoveout.LeastOffsets ? 0 : throw new SeismicDataException(
            $"The offsets, from {least:G6} to {most:G6}, fill only {Live.Length} of the gathers' traces, and moveout needs {ResidualMoveout.LeastOffsets}.");

        // Long offsets carry the moveout, so it is their directions that matter.
        (Point[] far, var random) = ([.. traces.Select(trace => trace.Offset).Where(offset => offset.Length >= Live[^1].Offset / 2)], new SeededRandom(1));
        Azimuths = [.. Enumerable.Range(0, 61).Select(_ => far[random.Below(far.Length)]).Select(offset => double.RadiansToDegrees(Math.Atan2(offset.Y, offset.X)))];
    }

    public Axis Centres { get; }

    /// <summary>Those with any traces, from near to far.</summary>
    public OffsetClass[] Live { get; }

    /// <summary>A sample of the directions from source to receiver, in degrees from +x towards +y.</summary>
    public double[] Azimuths { get; }
}
