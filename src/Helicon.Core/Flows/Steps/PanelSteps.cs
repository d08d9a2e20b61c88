using Helicon.Data;
using Helicon.Flows.Reports;
using Helicon.Formats;

namespace Helicon.Flows.Steps;

/// <summary>What the steps that work on whole gathers, sections or cubes have in common.</summary>
internal static class PanelSteps
{
    public static readonly Setting<HeaderKey[]> Keys =
        CommonSettings.Keys("Two keys bin a cube. One splits gathers, or bins a section if it changes with every trace. "
            + "none takes the file as one section. Default: from the headers.");

    public static readonly Setting<double?> Source =
        Setting.Number("zero-offset", "TRACE",
            "With --dx, sets the offsets: zero lies this many traces after the first, which may be negative. Default: the offsets in the headers, or 0.") with
        { Alias = "source" };

    public static IReadOnlyList<Setting> Common => [Keys, .. CommonSettings.ForInput, .. CommonSettings.ForOutput];

    public static TraceReader OpenInput(Invocation run) => run.Open(run.Paths[0], randomAccess: true);

    /// <summary>Opens a file that has a trace for each of the input's.</summary>
    public static TraceReader OpenCompanion(Invocation run, string path, TraceReader input)
    {
        TraceReader other = run.Open(path, randomAccess: true);
        RequireSameTimes(other, input);
        if (other.Count != input.Count)
        {
            throw new SeismicDataException($"{path} has {other.Count} traces, but {input.Name} has {input.Count}.");
        }

        HeaderKey[] keys = other.Format.StoresHeaders() && input.Format.StoresHeaders()
            ? [HeaderKeys.Iline, HeaderKeys.Xline, HeaderKeys.Fldr, HeaderKeys.Cdp, HeaderKeys.Offset, HeaderKeys.Delrt]
            : [];
        run.Warn(input.ReadHeaders().Zip(other.ReadHeaders()).Take(2000)
            .SelectMany((pair, index) => keys.Where(key => pair.First[key] != pair.Second[key] && pair.Second[key] != 0).Select(key =>
                $"{path}: {key} differs from that of {input.Name} in trace {index + 1}. Traces are paired in file order, so sort both alike."))
            .Take(1).ToArray());
        return other;
    }

    public static void RequireSameTimes(TraceReader one, TraceReader other)
    {
        (Axis a, Axis b) = (one.Layout.Time, other.Layout.Time);
        if (one.Layout.Values != other.Layout.Values || Math.Abs(((a.Step / b.Step) ?? 1) - 1) > 1e-4)
        {
            static string Described(Axis time) => $"{time.Length} samples{(time.Step is { } step ? $", {step:G6} apart" : "")}";
            throw new SeismicDataException($"{one.Name} has {Described(a)}, but {other.Name} has {Described(b)}.");
        }
    }

    public static void Process(Invocation run, TraceReader input, IEnumerable<PanelOutput> outputs, Func<PanelJob, Grid[]> process)
    {
        var survey = new SurveyPanels(input, run.Get(Keys));
        PanelOutput[] targets = [.. outputs.Select(output => output with { Path = run.Target(output.Path) })];
        (int panels, List<string> warnings) = PanelProcessing.Run(survey, targets, process, CommonSettings.Writing(run), run.Job, run.Progress);
        run.Warn(warnings);
        run.Lines.Add($"Taken as {survey.Describe(panels)}: {survey.Geometry.Reason}.");
        (run.Result["geometry"], run.Result["panels"]) = (survey.Geometry.Kind.ToString().ToLowerInvariant(), panels);
    }

    /// <summary>Writes any report of a step that takes noise out of traces and leaves them in their places.</summary>
    public static void Report(Invocation run, string step, TraceReader input) => ReportSettings.Publish(run, step, input, (chapter, output, room) => chapter with
    {
        Difference = "before minus after: what was removed",
        Samples = [.. FileSamples.Paired(input, output, run.Get(Keys), room)],
    });

    /// <summary>Reads the whole input as one section or cube.</summary>
    public static PanelJob Single(Invocation run, TraceReader input)
    {
        var survey = new SurveyPanels(input, run.Get(Keys));
        return survey.Panels().Take(2).ToArray() is [var only]
            ? new(only, PanelProcessing.Load(only, survey).Data, 0, run.Threads)
            : throw new SeismicDataException($"{input.Name}: this step takes one gather, section or cube. Choose one with select, or give --keys.");
    }
}
