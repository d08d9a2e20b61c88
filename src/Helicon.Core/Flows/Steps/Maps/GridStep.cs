using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Esri;
using Helicon.Formats.Storage;
using Helicon.Formats.Tables;
using Helicon.Gridding;

namespace Helicon.Flows.Steps.Maps;

internal static class GridStep
{
    public static Step Step { get; } = new(
        "grid",
        "Turn scattered points, wells or a grid with holes into a map, a section or a volume.",
        "With no options it chooses the extent, the spacing and the smoothness, and prints the error to expect. A map is written as [y, x] and a volume as [z, y, x]. "
            + "A section, and a volume that follows slopes, have z last, as seismic data do. "
            + "In a grid, NaN and any --missing numbers are the holes; if it has neither, zeros are.",
        "points.csv map.asc --picture map.png",
        [
            new("input", "A table of points, a table of wells and their LAS files, or a grid with holes."),
            new("output", "The grid to write: any format of traces, an ESRI grid (.asc), or a table of its nodes."),
        ],
        [.. GridSettings.All, .. CommonSettings.ForText, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Aside, Check = GridSettings.Check };

    private static void Run(Invocation run)
    {
        string path = run.Paths[0];
        string[] outputs = [run.Paths[1], .. new[] { GridSettings.Variance, GridSettings.Mean, GridSettings.Spread }.Select(run.Get).OfType<string>()];
        RequireWritable(run, outputs);

        // A pipe cannot be peeked at, and is taken for a table.
        bool isTable = path == "-" || !ByteSource.HasContent(path) || FormatDetection.TextFormat(path, CommonSettings.Reading(run)) is not null;
        TraceReader? seismic = run.Get(GridSettings.Image) is { } imagePath ? run.Open(imagePath, randomAccess: true) : null;
        GriddingOptions options = GridSettings.Options(run, seismic is null ? null : Whole(run, seismic));
        (GriddingResult result, NodeGrid nodes, NamedPoints? points) = isTable ? FromPoints(run, path, options, outputs) : FromGrid(run, path, options, outputs, ref seismic);
        run.Cancellation.ThrowIfCancellationRequested();
        Grid main = result.Realizations switch
        {
            [] => result.Estimate,
            [var only] => only,
            var all => new([new(all.Count, 1, 1, "realization"), .. result.Estimate.Axes], [.. all.SelectMany(realization => realization.Samples)]),
        };
        foreach ((string? output, Grid? grid) in (ReadOnlySpan<(string?, Grid?)>)[(run.Paths[1], main),
            (run.Get(GridSettings.Variance), result.Variance), (run.Get(GridSettings.Mean), result.Mean), (run.Get(GridSettings.Spread), result.Spread)])
        {
            if (output is not null)
            {
                Write(run, output, grid!, nodes, seismic);
            }
        }

        Describe(run, result, nodes);
        run.Draw(() => GridPictures.Of(Path.GetFileName(path), result, nodes, points));
    }

    private static (GriddingResult, NodeGrid, NamedPoints?) FromPoints(Invocation run, string path, GriddingOptions options, string[] outputs)
    {
        run.Refuse("applies to a grid or an image, not to a table",
            options.Image is null ? [PanelSteps.Keys, .. CommonSettings.ForInput.Where(setting => setting.Name != "format")] : []);
        NamedPoints points = PointTables.Read(run, path, wantsDepth: options.Z is not null || options.HasStructure);
        run.Result["points"] = points.Points.Count;
        return SeismicDataException.In(path, () =>
        {
            GriddingChecks.Require(options);
            GriddingChecks.RequireSpread(points.Points, options);
            var nodes = NodeGrid.For(points.Points, options);
            RequireRoom(run, outputs, nodes);
            Axis?[] given = [options.X, options.Y, options.Z];
            run.Warn(nodes.Coordinates.Where((coordinate, axis) => options.Image?.Axes[axis] is { Step: null } && given[coordinate] is null).Select(coordinate =>
                $"{run.Get(GridSettings.Image)} does not say where its nodes lie along {"xyz"[coordinate]}, so they count from 0. "
                + $"Give --{"xyz"[coordinate]} if the points do not."));
            return (Gridder.Grid(points.Points, options, run.Progress, run.Cancellation), nodes, points);
        });
    }

    private static (GriddingResult, NodeGrid, NamedPoints?) FromGrid(Invocation run, string path, GriddingOptions options, string[] outputs, ref TraceReader? seismic)
    {
        run.Refuse("applies to a table of points; a grid with holes keeps its own axes",
            [GridSettings.X, GridSettings.Y, GridSettings.Z, GridSettings.Spacing, .. PointTables.Settings]);
        Grid data = Whole(run, seismic = run.Open(path, randomAccess: true));
        bool hasEmpty = data.Samples.Any(float.IsNaN) || seismic.Format == FileFormat.Esri;
        float[] marks = [.. (CommonSettings.Text(run).Missing ?? (hasEmpty ? [] : [0])).Select(mark => (float)mark)];
        bool[] known = Array.ConvertAll(data.Samples, value => !float.IsNaN(value) && !marks.Contains(value));
        string held = string.Join(" or ", marks.Select(mark => $"{mark}").Concat(hasEmpty || marks.Length == 0 ? ["NaN"] : []));
        run.Lines.Add($"Holes: {known.Count(isKnown => !isKnown)} of {known.Length} nodes, which hold {held}.");
        run.Result["points"] = known.Count(isKnown => isKnown);
        return SeismicDataException.In(path, () =>
        {
            var nodes = NodeGrid.Of(data, options.FollowsStructure);
            RequireRoom(run, outputs, nodes);
            return (Gridder.Fill(data, known, options, run.Progress, run.Cancellation), nodes, (NamedPoints?)null);
        });
    }

    /// <summary>Trace headers are binned into a section or a cube. Other formats are taken as they stand, NaN and all.</summary>
    private static Grid Whole(Invocation run, TraceReader reader) => reader.Format.StoresHeaders() ? PanelSteps.Single(run, reader).Data : reader.ReadGrid();

    private static FileFormat FormatOf(Invocation run, string path) => TraceWriter.FormatOf(path, CommonSettings.Writing(run));

    /// <summary>A mistake in a name is found before the work, and before any other output is replaced.</summary>
    private static void RequireWritable(Invocation run, string[] outputs)
    {
        foreach (string path in outputs)
        {
            if (CommonSettings.Writing(run).Format is null && FileFormats.OfPath(path) is null or FileFormat.Las)
            {
                throw new ArgumentException($"{path}: a grid is written as .asc, .npy, .rsf, .H, .bin, .sgy, .su, or a table such as .csv or .xyz.");
            }
        }

        string[] paths = [.. outputs.Append(run.Get(CommonSettings.Picture)).OfType<string>().Where(path => path != "-")];
        if (paths.DistinctBy(Path.GetFullPath).Count() < paths.Length)
        {
            throw new ArgumentException("Each output needs a name of its own.");
        }

        if (Array.Find(paths, path => !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))) is { } homeless)
        {
            throw new IOException($"{homeless}: there is no such folder.");
        }
    }

    private static void RequireRoom(Invocation run, string[] outputs, NodeGrid nodes)
    {
        int count = run.Get(GridSettings.Realizations) ?? 1;
        if ((long)count * nodes.Count > Array.MaxLength)
        {
            throw new ArgumentException($"{count} realizations of {nodes.Shape} nodes are more than one file of 2 billion values. Draw fewer at a time, with different seeds.");
        }

        if (outputs.Where((path, index) => FormatOf(run, path) == FileFormat.Esri && (nodes.Coordinates.Contains(2) || (index == 0 && count > 1))).FirstOrDefault() is { } unfit)
        {
            throw new ArgumentException($"{unfit}: an ESRI grid holds one map, not a section, a volume or several realizations. Write .npy or .rsf.");
        }
    }

    private static void Write(Invocation run, string path, Grid grid, NodeGrid nodes, TraceReader? seismic)
    {
        FileFormat format = FormatOf(run, run.Target(path));
        if (format == FileFormat.Esri)
        {
            run.Warn(EsriGrid.Write(path, grid));
        }
        else if (format == FileFormat.Table)
        {
            Location[] places = [.. Enumerable.Range(0, nodes.Count).Select(nodes.At)];
            double[][] layers = [.. grid.Samples.Select(value => float.IsNaN(value) ? double.NaN : Spelling.Number($"{value}") ?? value).Chunk(nodes.Count)];
            new Table([
                .. nodes.Coordinates.Order()
                .Select(coordinate => new TableColumn($"{"xyz"[coordinate]}", Array.ConvertAll(places, place => Figures.Nearest(place[coordinate], 14)))),
                .. layers.Select((values, index) => new TableColumn(layers.Length > 1 ? $"value{index + 1}" : "value", values)),
            ]).Write(path);
        }
        else if (format.StoresHeaders() && seismic?.Format.StoresHeaders() == true && grid.Shape.Equals(nodes.Shape))
        {
            PanelSteps.Process(run, seismic, [new(path) { Edit = (_, _, header) => header[HeaderKeys.Trid] = 1, LeastLive = 1 }], _ => [grid]);
        }
        else
        {
            run.Warn(TraceWriter.WriteGrid(path, grid, CommonSettings.Writing(run)));
        }
    }

    private static void Describe(Invocation run, GriddingResult result, NodeGrid nodes)
    {
        run.Warn(result.Warnings.Select(warning => $"{run.Paths[0]}: {warning}"));
        string Name(int axis) => $"{"xyz"[nodes.Coordinates[axis]]}";
        run.Lines.Add($"Grid: {nodes.Shape} nodes; {string.Join(", ", nodes.Axes.Select((axis, index) =>
            $"{Name(index)} {Figures.Rounded(axis.Origin, 12)}:{Figures.Rounded(axis.Last, 12)}:{Figures.Rounded(axis.Interval, 12)}"))}.");
        string[] iterations = result.Iterations is { } taken ? [Spelling.Count(taken, "iteration")] : [];
        run.Lines.Add($"Method: {string.Join("; ", [GridSettings.Name(result.Method), .. result.Findings, .. iterations])}.");
        (run.Result["method"], run.Result["iterations"]) = (GridSettings.Name(result.Method), result.Iterations);
        (run.Result["axes"], run.Result["shape"]) =
            (JsonLists.Of(Enumerable.Range(0, nodes.Shape.Rank).Select(Name)), JsonLists.Of(nodes.Axes.Select(axis => (double)axis.Length)));
        (run.Result["origin"], run.Result["step"]) = (JsonLists.Of(nodes.Axes.Select(axis => axis.Origin)), JsonLists.Of(nodes.Axes.Select(axis => axis.Interval)));
        (run.Result["findings"], run.Result["expectedError"]) = (JsonLists.Of(result.Findings), result.ExpectedError);
        VariogramStep.Describe(run, result.Variogram, result.Validation);
        run.Lines.AddRange(result.ExpectedError is { } expected ? [$"Expected error: {Figures.Rounded(expected, 3)} rms."] : []);
    }
}
