using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Modeling;
using Helicon.Numerics;

namespace Helicon.Flows.Migrating;

/// <summary>Prestack traces in any order, gathered into shots. On a line, x is measured along it, and is the headers' own x if the line runs that way.</summary>
internal sealed class ShotInput : MigrationInput
{
    // A line may stray this much of its length to the side.
    private const double MostCrooked = 0.05;

    private readonly Point[] _midpoints;
    private readonly Point _along = new(1, 0);
    private readonly double _aside;
    private int[] _nearest = [];

    /// <param name="file">The traces.</param>
    /// <param name="spacing">The distance between midpoints, where the user has given it.</param>
    /// <param name="axes">The number of the image's spatial axes, where the velocities or the user have settled it.</param>
    public ShotInput(TraceReader file, double[]? spacing, int? axes)
        : base(file)
    {
        file.Layout.RequireReal(file.Name);
        (long Index, Point Source, Point Receiver, double Cdp, double Offset)[] live =
        [
            .. file.ReadHeaders().Select((header, index) => (Header: header, Index: index)).Where(trace => TraceConditions.Of(trace.Header) == TraceCondition.Live)
                .Select(trace => ((long)trace.Index, trace.Header.Source(), trace.Header.Receiver(), trace.Header[HeaderKeys.Cdp], trace.Header[HeaderKeys.Offset])),
        ];
        if (live.All(trace => trace.Source == trace.Receiver))
        {
            double step = spacing is [.., double given] && live.Any(trace => trace.Offset != 0) && live.Any(trace => trace.Cdp != live[0].Cdp) ? given
                : throw new SeismicDataException($"{file.Name}: no live trace has its source and receiver apart. Set sx and gx with geometry; or, if cdp and offset are set, give the spacing of the midpoints with --dx.");
            double first = live.Min(trace => trace.Cdp);
            live = Array.ConvertAll(live, trace =>
                trace with { Source = new(((trace.Cdp - first) * step) - (trace.Offset / 2), 0), Receiver = new(((trace.Cdp - first) * step) + (trace.Offset / 2), 0) });
        }

        Point[] stations = [.. live.Select(trace => trace.Source).Concat(live.Select(trace => trace.Receiver)).Distinct()];
        Point direction = Point.MainDirection(stations);
        double Extent(Point unit) => stations.Max(unit.Dot) - stations.Min(unit.Dot);
        bool isStraight = Extent(direction.Normal) <= MostCrooked * Extent(direction);
        IsLine = axes is null ? isStraight : axes == 1;
        Warnings.AddRange(IsLine && !isStraight
            ? [$"{file.Name}: the stations spread {Extent(direction.Normal):G4} to the side, but the image is a section, so all are moved onto one line."] : []);
        _along = IsLine && Math.Abs(direction.Y) > MostCrooked ? direction : _along;
        _aside = IsLine ? stations.Average(_along.Normal.Dot) : 0;
        Position Local(Point place) => new(place.Dot(_along), IsLine ? 0 : place.Y, 0);
        var shots = live.GroupBy(trace => trace.Source).ToArray();
        Shots = Array.ConvertAll(shots, shot => new Shot(Local(shot.Key), [.. shot.Select(trace => Local(trace.Receiver))]));
        Indices = [.. shots.SelectMany(shot => shot.Select(trace => trace.Index))];
        _midpoints = [.. Shots.SelectMany(shot => shot.Receivers.Select(receiver => new Point(shot.Source.X + receiver.X, shot.Source.Y + receiver.Y) * 0.5))];
        Description = $"{Spelling.Count(Shots.Length, "shot")} with {Indices.Length} live traces, {(IsLine ? "on a line" : "over an area")}";
    }

    public Shot[] Shots { get; }

    public bool IsLine { get; }

    /// <summary>Whether headers show gathers of several offsets, or one shot.</summary>
    public static bool Resembles(TraceReader file)
    {
        TraceHeader[] some = file.Format.StoresHeaders() ? [.. file.ReadHeaders().Take(SurveyGeometry.Examined).Where(header => TraceConditions.Of(header) == TraceCondition.Live)] : [];
        bool Repeats<T>(Func<TraceHeader, T> key) => some.DistinctBy(key).Count() < 0.7 * some.Length;
        bool Varies<T>(Func<TraceHeader, T> key) => some.DistinctBy(key).Skip(1).Any();
        bool hasOffsets = Varies(header => header[HeaderKeys.Offset]), hasSpread = Varies(header => header.Receiver() - header.Source());
        return (hasSpread && Repeats(header => header.Source()) && (hasOffsets || Varies(header => header.Source())))
            || (hasOffsets && Repeats(header => (header[HeaderKeys.Cdp], header[HeaderKeys.Iline], header[HeaderKeys.Xline])));
    }

    /// <summary>An axis over the midpoints. Without a step, it takes half the distance between a shot's receivers, or between its cables.</summary>
    public Axis Covering(bool isY, double? step)
    {
        static IEnumerable<double> Gaps(IEnumerable<double> places) => places.Order().ToArray() is var sorted ? sorted.Zip(sorted.Skip(1), (a, b) => b - a) : [];
        double[] middles = Array.ConvertAll(_midpoints, place => isY ? place.Y : place.X);
        (double first, double extent) = (middles.Min(), middles.Max() - middles.Min());
        double[] gaps = [.. Shots.Take(500).SelectMany(shot => Gaps(shot.Receivers.Select(place => isY ? place.Y : place.X))).Select(gap => gap / 2)];
        gaps = gaps.Any(gap => gap > 0) ? gaps : [.. Gaps(middles.Distinct())];

        // Receivers that stray from their line make many gaps too small to matter.
        double least = 0.25 * gaps.Sum(gap => gap * gap) / Math.Max(1e-30, gaps.Sum());
        step ??= Math.Round(Curves.Median(gaps.Where(gap => gap > least)), 4);
        return step > 0 && extent / step is >= 0.5 and < 100_000 and double steps ? new((int)Math.Round(steps) + 1, step, first)
            : throw new SeismicDataException($"{File.Name}: the midpoints make no axis along {(isY ? "y" : "x")}. Give the image's with --{(isY ? "y" : "x")}.");
    }

    /// <summary>Settles the image's spatial axes.</summary>
    public ShotInput Onto(Axis[] space)
    {
        (Space, Axis x) = (space, space[^1]);
        _nearest = [.. Enumerable.Repeat(-1, Columns)];
        for (int trace = 0; trace < _midpoints.Length; trace++)
        {
            int Index(Axis axis, double place) => (int)Math.Clamp(Math.Round(axis.IndexOf(place)), 0, axis.Length - 1);
            int column = (space.Length == 2 ? Index(space[0], _midpoints[trace].Y) * x.Length : 0) + Index(x, _midpoints[trace].X);
            _nearest[column] = _nearest[column] < 0 || (_midpoints[trace] - Place(column)).Length < (_midpoints[_nearest[column]] - Place(column)).Length ? trace : _nearest[column];
        }

        // An empty column borrows from the last one that has a midpoint, or before any, from the first.
        for (int column = 0, last = _nearest.First(trace => trace >= 0); column < Columns; column++)
        {
            last = _nearest[column] = _nearest[column] < 0 ? last : _nearest[column];
        }

        return this;
    }

    public override TraceHeader Midpoint(int column) => File.ReadHeader(Indices[_nearest[column]]);

    public override (TraceLayout Layout, IEnumerable<Trace> Traces) Output(Grid image)
    {
        (Axis? gather, var columns) = (image.Shape.Rank > Space.Length + 1 ? image.Axes[^2] : null, new TraceLayout(image.Axes[^1]) { Space = Space });
        return (File.Layout.ForNewSamples() with { Time = image.Axes[^1], Space = image.Axes[..^1], Segy = File.Layout.Segy?.WithEnsembleTraces(gather?.Length ?? 1) },
            Enumerable.Range(0, image.Shape.Traces).Select(trace =>
            {
                (int column, int member) = Math.DivRem(trace, gather?.Length ?? 1);
                (TraceHeader header, Point place) = (GridHeaders.For(column, columns), IsLine ? (_along * Place(column).X) + (_along.Normal * _aside) : Place(column));
                header[HeaderKeys.Tracl] = header[HeaderKeys.Tracr] = trace + 1;
                header[HeaderKeys.Sx] = header[HeaderKeys.Gx] = header[HeaderKeys.Cdpx] = Math.Round(place.X, 2);
                header[HeaderKeys.Sy] = header[HeaderKeys.Gy] = header[HeaderKeys.Cdpy] = Math.Round(place.Y, 2);
                (header[HeaderKeys.Cdpt], header[HeaderKeys.Offset]) = (member + 1, Math.Round(gather?.At(member) ?? 0));
                return new Trace(header, [.. image.Trace(trace)]);
            }));
    }
}
