using Helicon.Data;
using Helicon.Formats;
using Helicon.Imaging;
using Helicon.Numerics;

namespace Helicon.Flows.Steps.Images;

internal static class CorrelogramStep
{
    private static readonly Setting<double?> Lag = Setting.Positive("max-lag", "SECONDS", "The longest lag, either way. Default: 2, or half of a shorter record.");
    private static readonly Setting<int?> Every = Setting.Integer("every", "The step between the receivers that become shots. Default: 1.");

    public static Step Step { get; } = new(
        "correlograms",
        "Cross-correlate passive records, and stack them into virtual shots.",
        "A record has one trace for each receiver, and ends where a receiver comes again; in a grid, the receivers are the last spatial axis. Receivers are placed by gx and gy, or by --dx. "
        + "Each output shot has its master's place in sx and sy. Dead traces add nothing. One record is held in memory at a time.",
        "noise.sgy virtual.sgy --max-lag 1.5",
        [Operand.Input, Operand.Output],
        [Lag, Every, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        Run)
    { Role = FlowRole.Rewrites };

    private static void Run(Invocation run)
    {
        TraceReader file = PanelSteps.OpenInput(run);
        file.Layout.RequireReal(file.Name);
        (double interval, int samples) = (file.Layout.RequireInterval(file.Name), file.Layout.Time.Length);
        (long Index, Point Place)[] traces = Places(file);
        Point[] receivers = [.. traces.Select(trace => trace.Place).Distinct()];
        _ = receivers.Length > 1 ? 0 : throw new SeismicDataException($"{file.Name}: the receivers need places. Set gx with geometry, or give --dx for a file without headers.");
        (Dictionary<Point, int> rows, int[] masters) = (receivers.Index().ToDictionary(entry => entry.Item, entry => entry.Index),
            [.. Enumerable.Range(0, receivers.Length).Where(row => row % (run.Get(Every) ?? 1) == 0)]);
        double lag = run.Get(Lag) ?? Math.Min(2, samples / 2 * interval);
        var sums = lag < samples * interval ? new Correlograms(receivers.Length, interval, lag, masters, run.Threads)
            : throw new ArgumentException($"--max-lag is longer than the records, which last {samples * interval:G6} s.");
        (var record, HashSet<int> filled, int records) = (new Grid(new Shape(receivers.Length, samples)), [], 0);
        void Add()
        {
            SeismicDataException.In($"{file.Name}, record {++records}", () => record.RequireFinite());
            sums.Add(record, run.Cancellation);
            Array.Clear(record.Samples);
            filled.Clear();
        }

        double start = 0;
        foreach ((long index, Point place) in traces)
        {
            if (filled.Contains(rows[place]))
            {
                Add();
                run.Progress?.Report((double)index / file.Count!.Value);
            }

            file.ReadSamples(index, record.Trace(rows[place]));
            start = file.ReadHeader(index).Start is var own && (filled.Count == 0 || own == start) ? own
                : throw new SeismicDataException($"{file.Name}: trace {index + 1} starts at another time than its record, so its lags would be wrong. Align it with shift.");
            filled.Add(rows[place]);
        }

        Add();
        Grid result = sums.Result();
        Modeling.Position[] spread = Array.ConvertAll(receivers, place => new Modeling.Position(place.X, place.Y, 0));
        var survey = new ModelledSurvey(Array.ConvertAll(masters, master => new Modeling.Shot(spread[master], spread)), result.Axes[..^1], IsZeroOffset: false);
        IEnumerable<Trace> shots = survey.Traces(masters.Select((_, shot) => result.Picked([.. Enumerable.Range(shot * spread.Length, spread.Length)], new(spread.Length))), default)
            .Select(trace => new Trace(trace.Header.StartingAt(sums.Lags.Origin), trace.Samples.ToArray()));
        run.Wrote(TraceCopying.Write(shots, run.Target(run.Paths[1]), new(sums.Lags) { Space = survey.Axes }, CommonSettings.Writing(run), run.Cancellation));
        run.Lines.Add($"Stacked {Spelling.Count(records, "record")} of {receivers.Length} receivers into {Spelling.Count(masters.Length, "shot")}, with lags up to {sums.Lags.Last:G6} s.");
        (run.Result["records"], run.Result["receivers"]) = (records, receivers.Length);
    }

    /// <summary>The traces that have a receiver, and its place.</summary>
    private static (long Index, Point Place)[] Places(TraceReader file) => file.Format.StoresHeaders()
        ? [.. file.ReadHeaders().Select((header, index) => (Header: header, Index: (long)index))
            .Where(trace => TraceConditions.Of(trace.Header) == TraceCondition.Live).Select(trace => (trace.Index, trace.Header.Receiver()))]
        : file.Layout.AxesFor(file.Count!.Value) is [.., { Step: not null } x]
        ? [.. Enumerable.Range(0, (int)file.Count).Select(index => ((long)index, new Point(x.At(index % x.Length), 0)))] : [];
}
