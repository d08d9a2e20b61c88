using System.Text.Json.Nodes;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Segy;
using Helicon.Formats.Tables;

namespace Helicon.Flows.Steps.Files;

internal static class InfoStep
{
    private static readonly Setting Text = new("text", null, "Also show the text header of SEG-Y, and any extended text.");

    public static Step Step { get; } = new(
        "info",
        "Describe a file: its format, sampling, headers, geometry and bad traces.",
        "Reads every trace. Header ranges are in real units, with their scalars applied. For a table or a well log, shows the columns.",
        "shots.sgy --json",
        [Operand.Input],
        [Text, .. CommonSettings.ForInput, .. CommonSettings.ForText],
        Run)
    { Role = FlowRole.Reports };

    private static void Run(Invocation run)
    {
        if (TextInput.Open(run, run.Paths[0]) is { } text)
        {
            DescribeText(text, run);
            return;
        }

        TraceReader input = run.Open(run.Paths[0], randomAccess: true);
        var summary = SurveySummary.Of(input, run.Threads, run.Progress, run.Cancellation);
        DescribeStorage(input, run);
        DescribeGeometry(input, summary.Geometry, run);
        run.Lines.Add($"amplitude  peak {summary.Peak:G5}, rms {summary.Rms:G5}, over the live traces");
        (run.Result["peak"], run.Result["rms"], run.Result["dead"], run.Result["notFinite"]) = (summary.Peak, summary.Rms, summary.Dead, summary.NotFinite);
        (TraceCondition, string)[] kinds = [(TraceCondition.Flagged, "flagged dead"), (TraceCondition.Zero, "all zero"),
            (TraceCondition.NotFinite, "with NaN or infinity"), (TraceCondition.Auxiliary, "auxiliary")];
        IEnumerable<string> odd = kinds.Select(kind => (List: summary.Traces(kind.Item1), Name: kind.Item2))
            .Where(kind => kind.List.Count > 0).Select(kind => $"{kind.List.Count} {kind.Name}: {kind.List}");
        AddBlock(run, "bad traces", odd.DefaultIfEmpty("none"));
        AddBlock(run, "headers", summary.HeaderRanges.Select(range => $"{range.Key,-7}{range.Least}{(range.Most > range.Least ? $" to {range.Most}" : "")}"));
        run.Result["headers"] = new JsonObject(summary.HeaderRanges.Select(range => KeyValuePair.Create(range.Key.Name, (JsonNode?)JsonLists.Of([range.Least, range.Most]))));
        AddBlock(run, "detected", input.Findings);
        run.Result["detected"] = JsonLists.Of(input.Findings);
        if (run.Has(Text) && input.Layout.Segy is { } segy)
        {
            string[] lines =
                [.. segy.Bytes[SegyFileHeader.Length..].Chunk(SegyText.Length).Prepend(segy.Bytes)
                    .Where(record => record.Length >= SegyText.Length).SelectMany(record => SegyText.Lines(record))];
            run.Lines.AddRange(lines);
            run.Result["text"] = JsonLists.Of(lines);
        }
    }

    private static void AddBlock(Invocation run, string title, IEnumerable<string> lines) =>
        run.Lines.AddRange(lines.Select((line, index) => $"{(index == 0 ? title : ""),-11}{line}"));

    private static void DescribeText(TextInput input, Invocation run)
    {
        Table table = input.Log.Curves;
        run.Lines.Add($"format     {input.Format.Name()}");
        run.Lines.Add($"rows       {table.Rows}");
        AddBlock(run, "well", input.Log.Well.Where(item => item.Value.Length > 0).Select(item => $"{item.Mnemonic,-7}{item.Value} {item.Unit}".TrimEnd()));
        var columns = new JsonArray();
        List<string> lines = [];
        foreach (TableColumn column in table.Columns)
        {
            double[] present = [.. column.Values.Where(double.IsFinite)];
            (double least, double most, int missing) =
                (present.DefaultIfEmpty(double.NaN).Min(), present.DefaultIfEmpty(double.NaN).Max(), column.Text is null ? table.Rows - present.Length : 0);
            lines.Add($"{column.Name,-10} {(column.Text is not null ? "text" : present.Length == 0 ? "empty" : $"{least} to {most} {column.Unit}".TrimEnd())}{(missing > 0 ? $", {missing} missing" : "")}");
            columns.Add((JsonNode)new JsonObject
            {
                ["name"] = column.Name,
                ["unit"] = column.Unit,
                ["text"] = column.Text is not null,
                ["range"] = JsonLists.Of([least, most]),
                ["missing"] = missing
            });
        }

        AddBlock(run, "columns", lines);
        AddBlock(run, "detected", table.Findings);
        (run.Result["format"], run.Result["rows"], run.Result["columns"], run.Result["detected"]) =
            (input.Format.ToString().ToLowerInvariant(), table.Rows, columns, JsonLists.Of(table.Findings));
    }

    private static void DescribeStorage(TraceReader input, Invocation run)
    {
        (Axis time, string type) = (input.Layout.Time, $"{(input.Layout.IsComplex ? "complex " : "")}{input.Stored.Samples.Name()}");
        string unit = time.Unit.Length > 0 ? $" {time.Unit}" : "";
        run.Lines.Add($"format     {input.Format.Name()}, {type}, {input.Stored.Order.Name()}");
        run.Lines.Add($"traces     {input.Count}");
        run.Lines.Add($"samples    {time.Length}, {(time.Step is { } step ? $"every {step}{unit}" : "at an unknown interval")}, from {time.Origin}{unit}");
        run.Result["format"] = input.Format.ToString().ToLowerInvariant();
        run.Result["sampleFormat"] = type;
        run.Result["endian"] = input.Stored.Order.ToString().ToLowerInvariant();
        (run.Result["traces"], run.Result["samples"], run.Result["interval"], run.Result["start"]) = (input.Count, time.Length, time.Step, time.Origin);
    }

    private static void DescribeGeometry(TraceReader input, SurveyGeometry geometry, Invocation run)
    {
        IReadOnlyList<Axis> axes = input.Layout.Space;
        List<string> lines = [$"{geometry.Kind.ToString().ToLowerInvariant()}: {geometry.Reason}"];
        if (geometry is { Kind: SurveyKind.Cube, Keys.Count: > 0 })
        {
            try
            {
                var binning = Binning.Of(input.ReadHeaders(), geometry.Keys);
                axes = binning.Axes;
                lines.Add($"{Spelling.Count(binning.Traces.Count(trace => trace < 0), "empty cell")}, {Spelling.Count(binning.Unplaced.Count, "trace")} without a cell");
            }
            catch (SeismicDataException problem)
            {
                lines.Add(problem.Message);
            }
        }

        lines.InsertRange(1,
            axes.Select(axis =>
            $"{(axis.Label.Length > 0 ? axis.Label : "axis")}: {axis.Length}{(axis.Step is { } step ? $", from {axis.Origin} in steps of {step} {axis.Unit}".TrimEnd() : "")}"));
        AddBlock(run, "geometry", lines);
        run.Result["geometry"] = geometry.Kind.ToString().ToLowerInvariant();
        run.Result["keys"] = JsonLists.Of(geometry.Keys.Select(key => key.Name));
        run.Result["shape"] = JsonLists.Of(axes.Select(axis => (double)axis.Length).DefaultIfEmpty(input.Count!.Value).Append(input.Layout.Time.Length));
    }
}
