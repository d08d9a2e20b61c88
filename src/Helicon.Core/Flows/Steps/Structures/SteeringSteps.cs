using Helicon.Data;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Interpolation;
using Helicon.PlaneWaves;

namespace Helicon.Flows.Steps.Structures;

internal static class SteeringSteps
{
    private static readonly Setting<string> Slope = Setting.File("slope", "Slopes from trace to trace, as the slope command writes them. Default: measured on the input.");
    private static readonly Setting<string> LineSlope = Setting.File("line-slope", "With --slope in a cube, the slopes from line to line.");
    private static readonly Setting<string> Picks =
        Setting.File("picks", "Take a section's slopes from a table of picked reflectors, with the columns reflector, trace (counted from 1) and time.");
    private static readonly Setting<SteeringKernel?> Kernel = Setting.Choice<SteeringKernel>("kernel", "How the steering filter shifts a trace. Default: lagrange.");
    private static readonly Setting<double?> Range =
        Setting.Positive("steering-range", "TRACES", "The distance over which a trace's say falls by e. Default: 3 for smooth, 30 for steer.") with { Alias = "range" };
    private static readonly Setting<double?> Width = Setting.Positive("triangle", "SAMPLES", "The base of the triangle kernel. Default: 3.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "Conjugate-gradient iterations. Default: 50.");

    private static IReadOnlyList<Setting> Shared => [Slope, LineSlope, Picks, Range, Kernel, Width, .. SlopeSteps.Measuring, .. CommonSettings.ForText, .. PanelSteps.Common];

    public static Step Smooth { get; } = new(
        "smooth",
        "Smooth along the structure.",
        "Averages each sample with others on the same event, in a section or a cube. Dead traces stay dead.",
        "stack.sgy smooth.sgy --steering-range 5",
        [Operand.Input, Operand.Output],
        Shared,
        run => Run(run, 3, new(run.Paths[1], KeepsOthers: true), (job, slopes, options) => Steering.Smooth(job.Data, slopes, options)))
    { Role = FlowRole.Rewrites, Shares = true, Check = Check };

    public static Step Steer { get; } = new(
        "steer",
        "Spread sparse values, such as wells, along given slopes.",
        "Samples that are exactly zero, and dead traces, are unknown. They are filled by an inversion preconditioned with steering filters; "
            + "the rest are not changed. Traces that were dead get duse = 3, and lose their flag.",
        "wells.npy velocity.npy --slope slopes.npy",
        [Operand.Input, Operand.Output],
        [Iterations, .. Shared],
        run => Run(run, 30, new(run.Paths[1]) { Edit = Revive, LeastLive = 1 }, (job, slopes, options) =>
            Steering.Fill(job.Data, Array.ConvertAll(job.Data.Samples, value => value != 0), slopes, options, run.Get(Iterations) ?? 50, run.Cancellation)))
    { Role = FlowRole.Rewrites, Shares = true, Check = Check };

    private static void Check(Invocation run)
    {
        run.Refuse("does not go with --picks", run.Has(Picks) ? [Slope, LineSlope] : []);
        run.Refuse("needs --slope", run.Has(Slope) ? [] : [LineSlope]);
        run.Refuse("is for slopes that are measured, not given", run.Has(Slope) || run.Has(Picks) ? SlopeSteps.Measuring : []);
        run.Refuse("needs --kernel triangle", run.Get(Kernel) == SteeringKernel.Triangle ? [] : [Width]);
    }

    private static void Run(Invocation run, double range, PanelOutput output, Func<PanelJob, Grid[], SteeringOptions, Grid> apply)
    {
        TraceReader input = PanelSteps.OpenInput(run);
        TraceReader[] given = [.. new[] { run.Get(LineSlope), run.Get(Slope) }.OfType<string>().Select(path => PanelSteps.OpenCompanion(run, path, input))];
        (double, double)[][]? picks = run.Get(Picks) is { } table ? ReadPicks(table, input, run) : null;
        PanelSteps.Process(run, input, [output], job =>
        {
            Grid[] slopes = picks is not null ? [Slopes.FromReflectors(job.Data.Shape, picks)]
                : given.Length == 0 ? Measure(job, run)
                : given.Length == job.Data.Shape.Rank - 1 ? Array.ConvertAll(given, job.Companion)
                : throw new ArgumentException("A cube needs both --slope and --line-slope, and a section only --slope.");
            var options = new SteeringOptions { Kernel = run.Get(Kernel) ?? default, Range = run.Get(Range) ?? range, Threads = job.Threads };
            return [apply(job, slopes, options with { TriangleWidth = run.Get(Width) ?? options.TriangleWidth })];
        });
    }

    private static void Revive(PanelJob job, int cell, TraceHeader header)
    {
        if (!job.Data.Trace(cell).ContainsAnyExcept(0))
        {
            header[HeaderKeys.Trid] = TraceConditions.Of(header) == TraceCondition.Flagged ? 1 : header[HeaderKeys.Trid];
            header[HeaderKeys.Duse] = NewHeaders.RestoredMark;
        }
    }

    private static Grid[] Measure(PanelJob job, Invocation run)
    {
        var pairs = new TracePairs(job.Data.Shape, null);
        bool IsLive(int trace) => job.Data.Trace(trace).ContainsAnyExcept(0);
        return Enumerable.Range(0, job.Data.Shape.Traces).Any(trace => pairs.HasNext(trace) && IsLive(trace) && IsLive(trace + 1))
            ? Steering.SlopesOf(job.Data, SlopeSteps.Options(run, job), run.Cancellation)
            : throw new SeismicDataException("No two live traces are neighbours, so slopes cannot be measured. Give --slope or --picks.");
    }

    private static (double, double)[][] ReadPicks(string path, TraceReader input, Invocation run)
    {
        Table table = run.ReadTable(path);
        (double interval, double start) = (input.Layout.RequireInterval(input.Name), input.Layout.Time.Origin);
        return SeismicDataException.In(path, () =>
        {
            (TableColumn names, TableColumn traces, TableColumn times) = (table["reflector"], table["trace"], table["time"]);
            double seconds = times.Unit == "ms" ? 1e-3 : 1;
            (double Trace, double Sample) Point(int row) => (traces.Values[row] - 1, ((times.Values[row] * seconds) - start) / interval);

            // A reflector may run off the section, but a pick as far off again is a null value or in the wrong unit.
            static bool IsNear(double index, long length) => index >= -length && index <= 2 * length;
            int bad = Enumerable.Range(0, table.Rows).FirstOrDefault(row => !IsNear(Point(row).Trace, input.Count!.Value) || !IsNear(Point(row).Sample, input.Layout.Time.Length), -1);
            if (bad >= 0)
            {
                throw new SeismicDataException(
                    $"pick {bad + 1} is blank or lies far outside the data. Traces count from 1; times are in seconds, unless the heading is time (ms).");
            }

            IGrouping<string, (double Trace, double Sample)>[] reflectors =
                [.. Enumerable.Range(0, table.Rows).GroupBy(row => names.Text?[row] ?? NumberText.Format(names.Values[row]), Point, StringComparer.OrdinalIgnoreCase)];
            return Array.Find(reflectors, points => points.DistinctBy(point => point.Trace).Count() < Math.Max(2, points.Count())) is { } lone
                ? throw new SeismicDataException($"reflector '{lone.Key}' needs two or more picks, all on different traces. Check the spelling of its name.")
                : Array.ConvertAll(reflectors, points => points.ToArray());
        });
    }
}
