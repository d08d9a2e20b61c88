using System.Text.Json.Nodes;
using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Segy;

namespace Helicon.Flows.Steps;

internal static class InfoStep
{
    private static readonly Setting Text = new("text", null, "Also show the text header of SEG-Y, and any extended text.");

    public static Step Step { get; } = new(
        "info",
        "Describe a file: its format, sampling, headers, geometry and bad traces.",
        "Reads every trace. Header ranges are in real units, with their scalars applied.",
        "shots.sgy --json",
        [Operand.Input],
        [Text, .. CommonSettings.ForInput],
        Run);

    private static void Run(Invocation run)
    {
        TraceReader input = run.Open(run.Paths[0], randomAccess: true);
        var summary = SurveySummary.Of(input, run.Threads, run.Progress, run.Cancellation);
        DescribeStorage(input, run);
        DescribeGeometry(input, summary.Geometry, run);
        run.Lines.Add($"amplitude  peak {summary.Peak:G5}, rms {summary.Rms:G5}, over the live traces");
        (run.Result["peak"], run.Result["rms"], run.Result["dead"], run.Result["notFinite"]) = (summary.Peak, summary.Rms, summary.Dead, summary.NotFinite);
        (TraceCondition, string)[] kinds = [(TraceCondition.Flagged, "flagged dead"), (TraceCondition.Zero, "all zero"), (TraceCondition.NotFinite, "with NaN or infinity"), (TraceCondition.Auxiliary, "auxiliary")];
        IEnumerable<string> odd = kinds.Select(kind => (List: summary.Traces(kind.Item1), Name: kind.Item2)).Where(kind => kind.List.Count > 0).Select(kind => $"{kind.List.Count} {kind.Name}: {kind.List}");
        AddBlock(run, "bad traces", odd.DefaultIfEmpty("none"));
        AddBlock(run, "headers", summary.HeaderRanges.Select(range => $"{range.Key,-7}{range.Least}{(range.Most > range.Least ? $" to {range.Most}" : "")}"));
        run.Result["headers"] = new JsonObject(summary.HeaderRanges.Select(range => KeyValuePair.Create(range.Key.Name, (JsonNode?)JsonLists.Of([range.Least, range.Most]))));
        AddBlock(run, "detected", input.Findings);
        run.Result["detected"] = JsonLists.Of(input.Findings);
        if (run.Has(Text) && input.Layout.Segy is { } segy)
        {
            string[] lines = [.. segy.Bytes[SegyFileHeader.Length..].Chunk(SegyText.Length).Prepend(segy.Bytes).Where(record => record.Length >= SegyText.Length).SelectMany(record => SegyText.Lines(record))];
            run.Lines.AddRange(lines);
            run.Result["text"] = JsonLists.Of(lines);
        }
    }

    private static void AddBlock(Invocation run, string title, IEnumerable<string> lines) => run.Lines.AddRange(lines.Select((line, index) => $"{(index == 0 ? title : ""),-11}{line}"));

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

        lines.InsertRange(1, axes.Select(axis => $"{(axis.Label.Length > 0 ? axis.Label : "axis")}: {axis.Length}{(axis.Step is { } step ? $", from {axis.Origin} in steps of {step} {axis.Unit}".TrimEnd() : "")}"));
        AddBlock(run, "geometry", lines);
        run.Result["geometry"] = geometry.Kind.ToString().ToLowerInvariant();
        run.Result["keys"] = JsonLists.Of(geometry.Keys.Select(key => key.Name));
        run.Result["shape"] = JsonLists.Of(axes.Select(axis => (double)axis.Length).DefaultIfEmpty(input.Count!.Value).Append(input.Layout.Time.Length));
    }
}
