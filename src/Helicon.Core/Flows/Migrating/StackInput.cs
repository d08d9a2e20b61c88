using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Storage;
using Helicon.Numerics;

namespace Helicon.Flows.Migrating;

/// <summary>A stacked section or cube. Its image has the same traces, under the same headers.</summary>
internal sealed class StackInput : MigrationInput
{
    private readonly long[] _numbers;
    private readonly Point[]? _places;

    /// <param name="file">The stack.</param>
    /// <param name="spacing">The distance between traces, for all axes or for each, where the user has given it.</param>
    public StackInput(TraceReader file, double[]? spacing)
        : base(file)
    {
        bool isCube = file.Layout.Space.Count == 0 && SurveyGeometry.Detect(file.ReadHeaders()).Kind == SurveyKind.Cube;
        var panels = new SurveyPanels(file, file.Layout.Space.Count > 0 || isCube ? null : []);
        PanelPlaces places = panels.Places(panels.Runs(new(Work.Workers.Serial))[0]);
        (_numbers, Indices) = (places.Numbers, [.. places.Numbers.Zip(places.Flagged, (number, isDead) => isDead ? -1 : number - 1)]);
        _ = places.Shape.Lengths.All(length => length > 1) ? 0 : throw new SeismicDataException($"{file.Name}: the stack has {places.Shape} traces, and each axis needs two or more.");
        Warnings.AddRange(places.Auxiliary.Count + places.Spare.Count is > 0 and int count ? [$"{file.Name}: {Spelling.Count(count, "trace")} with no place in the stack left out."] : []);
        if (file.Layout.Space.Count > 0)
        {
            Space = file.Layout.Space.All(axis => axis.Step is not (null or 0)) ? [.. file.Layout.Space.Select(axis => axis with { Step = Math.Abs(axis.Interval) })] : throw NoSpacing();
        }
        else
        {
            _places = Coordinates();
            Space = [.. places.Shape.Lengths.Select((length, axis) => new Axis(length, Step(places.Shape, axis, spacing?[Math.Min(axis, spacing.Length - 1)])))];
        }

        Description = $"a stack of {places.Shape} traces, {string.Join(" by ", Space.Select(axis => $"{axis.Step:G6}"))} apart";
    }

    public override TraceHeader Midpoint(int column) => File.ReadHeader(_numbers[Nearest(column)] - 1);

    /// <summary>A line that does not run along x is measured from its first trace.</summary>
    public override Point Place(int column) => File.Layout.Space is [.., Axis x] own ? new(x.At(column % x.Length), own.Count == 2 ? own[0].At(column / x.Length) : 0)
        : _places is not null && (Space.Length == 2 || Math.Abs((_places[Nearest(Columns - 1)] - _places[Nearest(0)]).Y) < 0.05 * Space[0].Last)
        ? _places[Nearest(column)] : base.Place(column);

    public override (TraceLayout Layout, IEnumerable<Trace> Traces) Output(Grid image)
    {
        (Axis all, Axis own) = (image.Axes[^1], File.Layout.Time);
        int first = all == Time ? (int)Math.Max(0, Math.Ceiling(all.IndexOf(own.Origin) - 1e-3)) : 0;
        TraceLayout layout = File.Layout.ForNewSamples() with { Time = all with { Length = all.Length - first, Origin = all.At(first) } };
        IEnumerable<int> columns = Enumerable.Range(0, Columns).Where(column => _numbers[column] > 0).OrderBy(column => _numbers[column]);
        return (layout, columns.Select(column =>
        {
            TraceHeader header = File.Format.StoresHeaders() ? File.ReadHeader(_numbers[column] - 1).StartingAt(layout.Time.Origin) : GridHeaders.For(column, layout);
            header[HeaderKeys.Trid] = Indices[column] < 0 ? 1 : header[HeaderKeys.Trid];
            return new Trace(header, [.. image.Trace(column)[first..]]);
        }));
    }

    /// <summary>The nearest cell, in the order of the grid, that has a live trace.</summary>
    private int Nearest(int column) =>
        Enumerable.Range(0, 2 * Indices.Length).Select(step => column + (step % 2 == 0 ? step / 2 : -(step + 1) / 2))
            .FirstOrDefault(cell => cell >= 0 && cell < Indices.Length && Indices[cell] >= 0, Array.FindIndex(_numbers, number => number > 0));

    /// <summary>The place of each cell, from cdpx and cdpy or else from the midpoints; null if neither varies.</summary>
    private Point[]? Coordinates()
    {
        TraceHeader?[] headers = Array.ConvertAll(Indices, index => index < 0 ? null : File.ReadHeader(index));
        Func<TraceHeader, Point>[] sources = [header => header.HoldsSuFloat(HeaderKeys.Cdpx) ? default : new(header[HeaderKeys.Cdpx], header[HeaderKeys.Cdpy]), header => header.Midpoint()];
        return sources.Select(place => Array.ConvertAll(headers, header => header is null ? default : place(header)))
            .FirstOrDefault(places => places.Where((_, cell) => Indices[cell] >= 0).Distinct().Count() > Math.Max(1, Indices.Count(index => index >= 0) / 2));
    }

    /// <summary>Headers round coordinates, so the spacing is measured over several traces where it can be.</summary>
    private double Step(Shape shape, int axis, double? given)
    {
        int stride = axis == shape.Rank - 1 ? 1 : shape[1];
        double[] Distances(int apart) =>
        [
            .. Enumerable.Range(0, _places?.Length ?? 0).Where(cell => (cell / stride % shape[axis]) + apart < shape[axis] && Indices[cell] >= 0 && Indices[cell + (apart * stride)] >= 0)
                .Select(cell => (_places![cell + (apart * stride)] - _places[cell]).Length / apart),
        ];
        double[] neighbours = Distances(1);
        double measured = Curves.Median(Distances(Math.Clamp(shape[axis] / 4, 1, 16)) is { Length: > 0 } far ? far : neighbours);
        double step = given ?? (measured > 0 ? measured : throw NoSpacing());
        Warnings.AddRange(measured > 0 && neighbours.Count(distance => Math.Abs((distance / measured) - 1) > 0.6) is > 0 and int uneven
            ? [$"{File.Name}: by their coordinates, {Spelling.Count(uneven, "pair")} of neighbours lie far from the usual {measured:G4} apart. All are taken as evenly spaced; regularize makes them so."] : []);
        return step;
    }

    private SeismicDataException NoSpacing() => new($"{File.Name}: the distance between traces is not known, and migration needs it. Give it with --dx.");
}
