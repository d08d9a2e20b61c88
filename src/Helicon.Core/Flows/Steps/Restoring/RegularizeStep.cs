using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Work;

namespace Helicon.Flows.Steps.Restoring;

internal static class RegularizeStep
{
    private static readonly Setting<(HeaderKey Key, Axis? Grid)> Axis = new("axis", "KEY[=FIRST:LAST:STEP]",
        "A coordinate and its grid; give one to four, slowest first. midx, midy, offx and offy are the midpoint and the offset along x and y. Default grid: the usual spacing of the traces.",
        text => text.Split('=', 2) is var parts ? (HeaderKey.ParseAxis(parts[0]), parts.Length > 1 ? Setting.Range("axis", "").Parse(parts[1]) : null) : default)
    { Repeats = true };
    private static readonly Setting<HeaderKey[]> Keys = CommonSettings.Keys("Take each gather of these keys by itself. Default: the whole file at once.");
    private static readonly Setting<RegularizationMethod?> Method = Setting.Choice<RegularizationMethod>("method",
        "Fit a cubic B-spline or a linear interpolation to the traces at their true places, along the slopes; or take the mean in each cell. Default: spline.");
    private static readonly Setting Reciprocal = new("reciprocal", null, "Use each trace also with its source and receiver exchanged.");
    private static readonly Setting<string> Fold = Setting.Output("fold", "Also write the number of traces in each cell, as a grid.");
    private static readonly Setting<double?> Epsilon = Setting.Positive("epsilon", "X", "More follows the slopes more and the traces less, which smooths noise. Default: 0.1 to 1, as the data need.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Conjugate-gradient iterations after each of two measurements of the slopes. Default: 30.");

    public static Step Step { get; } = new(
        "regularize",
        "Move traces from their true coordinates onto a regular grid.",
        "Every output trace is new. Its header is that of the nearest input trace, moved to the node, with the fold in nhs and duse = 3 where the cell was empty. "
            + "Shot, channel and midpoint numbers are copied, so number the midpoints again with bin. The file, or each gather, is held in memory.",
        "line.sgy regular.sgy --axis sx --axis offx=-300:300:25 --reciprocal --fold fold.npy",
        [Operand.Input, Operand.Output],
        [Axis, Keys, Method, Reciprocal, Fold, Epsilon, Iterations, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Rewrites, Check = Check, Required = [Axis] };

    private static void Check(Invocation run)
    {
        if (run.All(Axis) is { Count: < 1 or > 4 } || run.All(Axis).DistinctBy(axis => axis.Key.Name).Count() < run.All(Axis).Count)
        {
            throw new ArgumentException("Give --axis one to four times, with different keys, as in --axis offset=0:3000:25.");
        }

        run.Refuse("does not apply to --method bin", run.Get(Method) == RegularizationMethod.Bin ? [Epsilon, Iterations] : []);
    }

    private static void Run(Invocation run)
    {
        (TraceReader input, HeaderKey[] keys, HeaderKey[] shared) = (PanelSteps.OpenInput(run), [.. run.All(Axis).Select(axis => axis.Key)], run.Get(Keys) ?? []);
        input.Layout.RequireReal(input.Name);
        IEnumerable<TraceHeader> headers = input.ReadHeaders().Where(header => TraceConditions.Of(header) == TraceCondition.Live)
            .SelectMany(header => run.Has(Reciprocal) ? [header, SurveyRegularization.Reciprocal(header)] : (TraceHeader[])[header]);
        if (keys.FirstOrDefault(key => !headers.DistinctBy(header => header[key]).Skip(1).Any()) is { } constant)
        {
            throw new SeismicDataException($"{input.Name}: {constant} is the same on every live trace, so it cannot place them.");
        }

        Axis[] axes = [.. run.All(Axis).Select(axis => (axis.Grid ?? SurveyRegularization.Fit(headers.Select(header => header[axis.Key]), axis.Key)) with { Label = axis.Key.Name })];
        double cells = axes.Aggregate(1.0, (count, axis) => count * axis.Length);
        if (cells > input.Count / Binning.LeastFill || cells * input.Layout.Values > Array.MaxLength / 8)
        {
            throw new SeismicDataException($"{input.Name}: a grid of {string.Join(" x ", axes.Select(axis => axis.Length))} is too large for {input.Count} traces, or for memory. Give coarser axes, or gathers with --keys.");
        }

        var survey = new SurveyRegularization(keys, axes, run.Has(Reciprocal));
        (var usual, var workers) =
            (new RegularizationOptions { Method = run.Get(Method) ?? default, Threads = shared.Length > 0 ? 1 : run.Threads }, new Workers(run.Threads, run.Cancellation));
        RegularizationOptions options = usual with { Epsilon = run.Get(Epsilon), Iterations = run.Get(Iterations) ?? usual.Iterations };
        TraceLayout layout = input.Layout.ForNewSamples() with { Space = shared.Length > 0 ? [] : axes, Segy = input.Layout.Segy?.WithEnsembleTraces(axes[^1].Length) };
        IEnumerable<Trace> traces = survey.Run(Gathers.Split(TraceCopying.Watched(input, run.Progress, run.Cancellation), shared), layout, options, workers);
        run.Wrote(SeismicDataException.In(input.Name, () =>
            TraceCopying.Write(traces, run.Target(run.Paths[1]), layout, CommonSettings.Writing(run), run.Cancellation)));
        int empty = survey.Fold.Count(fold => fold == 0);
        run.Lines.Add($"The grid is {string.Join(", ", axes.Select(axis => $"{axis.Label}={axis.Origin:G10}:{axis.Last:G10}:{axis.Step:G6}"))}. "
            + $"{empty} of {survey.Fold.Count} cells held no trace, and the greatest fold is {survey.Fold.Max()}.");
        (run.Result["emptyCells"], run.Result["outside"]) = (empty, survey.Outside);
        run.Warn(survey.Outside > 0 ? [$"{input.Name}: {Spelling.Count(survey.Outside, "live trace")} outside the grid, and not used."] : []);
        if (run.Get(Fold) is { } path)
        {
            Axis[] map = shared.Length > 0 ? [new(survey.Fold.Count / (int)cells), .. axes] : axes;
            run.Warn(TraceWriter.WriteGrid(run.Target(path), new(map, [.. survey.Fold.Select(fold => (float)fold)])));
        }
    }
}
