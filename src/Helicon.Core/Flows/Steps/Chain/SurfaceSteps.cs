using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Formats.Tables;
using Helicon.Signal;
using Helicon.Statics;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The surface-consistent steps.</summary>
internal static class SurfaceSteps
{
    private const string Needs = "Stations are told apart by sx, sy, gx and gy. Traces may be in any order.";

    private static readonly Setting<SurfaceTerm[]> Remove = new("remove", "TERM[,TERM...]", "Which of source, receiver, midpoint and offset to take out. Default: source,receiver.",
        text => [.. text.Split(',', StringSplitOptions.TrimEntries).Select(word => Setting.Choice<SurfaceTerm>("", "").Parse(word)!.Value)]);
    private static readonly Setting<string> Saved = Setting.Output("save-table", "Also write every term's values as a table.") with { Parse = TableWriter.RequireName };
    private static readonly Setting<string> Velocity = VelocitySettings.Velocity with
    {
        Help = "For traces that still have their moveout, which they keep. Default: they are corrected already. " + VelocitySettings.Forms,
    };
    private static readonly Setting<double?> MaxShift =
        Setting.Positive("max-shift", "SECONDS", "The largest shift of a trace to look for: source and receiver together. Default: 0.05.");
    private static readonly Setting<int?> Iterations = Setting.Integer("iterations", "The rounds of correlation with pilot traces. Default: 4.");
    private static readonly Setting<int?> Mix = Setting.Integer("mix", "The midpoints to either side whose stacks join each pilot. Default: 2.", least: 0);
    private static readonly Setting<string> Pilot = Setting.File("pilot", "A stack to take the pilots from, by midpoint number. Default: the data's own.");

    public static Step Gain { get; } = Step.Streaming(
        "surface-gain",
        "Remove surface-consistent differences of amplitude.",
        $"Each trace's rms value in the gate is split into source, receiver, midpoint and offset factors. {Needs}",
        "shots.sgy even.sgy --gate 0.5:2.5 --save-table gains.csv",
        [Remove, TraceSettings.Window, TraceSettings.GateVelocity, Saved],
        run => Studying(run, (source, options) =>
        {
            SurfaceGains gains = SurfaceConsistent.Amplitudes(source, options);
            Save(run, gains.Values, "gain");
            run.Result["misfit"] = gains.Misfit;
            run.Lines.Add($"Gains run {Spread(gains.Values, 1, "F2")}. They leave {gains.Misfit:0.0%} of a typical trace's amplitude unexplained.");
            return gains.Correction;
        }));

    public static Step Decon { get; } = Step.Streaming(
        "surface-decon",
        "Deconvolve with surface-consistent spiking filters.",
        $"Each trace's spectrum is split into source, receiver, midpoint and offset terms. Its filter removes the mean spectrum and the chosen terms. {Needs}",
        "shots.sgy spiked.sgy --length 0.12 --gate 0.5:2.5",
        [Remove, DeconvolutionSteps.Length, TraceSettings.WhiteNoise, TraceSettings.Window, TraceSettings.GateVelocity],
        run => Studying(run, SurfaceConsistent.Deconvolve, designs: true));

    public static Step Statics { get; } = Step.Streaming(
        "residual-statics",
        "Measure and apply surface-consistent residual statics.",
        "Each trace's delay from a pilot is split into source, receiver, structure and residual-moveout terms, and the first two are applied and added to tstat. "
            + $"Statics that vary over more than a spread length cannot be told from structure. {Needs} They need midpoint numbers.",
        "gathers.sgy aligned.sgy --velocity picks.csv --gate 0.6:2.5",
        [Velocity, VelocitySettings.Kind, TraceSettings.Window, MaxShift, Iterations, Mix, Pilot, Saved, .. CommonSettings.ForText],
        PlanStatics);

    /// <summary>Words the ranges of the source and receiver values.</summary>
    public static string Spread(IEnumerable<SurfaceValue> values, double scale, string format) => string.Join(", and ", values
        .Where(value => value.Term <= SurfaceTerm.Receiver).GroupBy(value => value.Term, value => value.Value * scale).Select(term =>
            $"from {term.Min().ToString(format, null)} to {term.Max().ToString(format, null)} at {Spelling.Count(term.Count(), term.Key.ToString().ToLowerInvariant())}"));

    private static Stage Studying(Invocation run, Func<TraceSource, SurfaceOptions, TraceProcess> study, bool designs = false) => input =>
    {
        var usual = new SurfaceOptions { Gate = TraceSettings.GateOf(run).Check(input.Time) };
        SurfaceOptions options = usual with
        {
            Remove = run.Get(Remove) ?? usual.Remove,
            Length = run.Get(DeconvolutionSteps.Length) ?? usual.Length,
            WhiteNoise = run.Get(TraceSettings.WhiteNoise) ?? usual.WhiteNoise,
        };
        if (designs)
        {
            Deconvolution.RequireRoom(Deconvolution.Lags(options.Length, input.Time) + 1, options.Gate, input.Time, options.WhiteNoise);
        }

        return input.Revisit((file, _) => TraceStream.Applying(study(file.AsSource(input), options)));
    };

    private static void Save(Invocation run, IReadOnlyList<SurfaceValue> values, string name)
    {
        if (run.Get(Saved) is { } path)
        {
            StaticsTables.Of(values, name).Write(run.Target(path));
        }
    }

    private static Stage PlanStatics(Invocation run)
    {
        run.Refuse("needs --velocity", run.Has(Velocity) ? [] : [VelocitySettings.Kind]);
        run.Refuse("does not go with --pilot", run.Has(Pilot) ? [Mix] : []);
        Func<Axis, Moveout.VelocityField>? velocities = run.Has(Velocity) ? VelocitySettings.Read(run) : null;
        return input =>
        {
            var usual = new ResidualStaticsOptions { Velocities = velocities?.Invoke(input.Time), Gate = TraceSettings.GateOf(run), Pilots = Pilots(run, input.Time) };
            ResidualStaticsOptions options =
                usual with { MaxShift = run.Get(MaxShift) ?? usual.MaxShift, Iterations = run.Get(Iterations) ?? usual.Iterations, Mix = run.Get(Mix) ?? usual.Mix };
            PilotCorrelation.Window(input.Time, options);
            return input.Revisit((file, progress) =>
            {
                ResidualStaticsResult result = ResidualStatics.Estimate(file.AsSource(input), options, progress);
                Save(run, [.. result.Shifts.Values, .. result.Others], "static");
                (run.Result["powerRatio"], run.Result["misfit"]) = (JsonLists.Number(result.PowerRatio), result.Misfit);
                run.Lines.Add($"Statics in ms run {Spread(result.Shifts.Values, 1000, "F1")}.");
                run.Lines.Add($"Stack power changes by {result.PowerRatio - 1:+0.0%;-0.0%}. A typical trace is {1000 * result.Misfit:F1} ms from the model.");
                run.Warn(result.PowerRatio < 0.99
                    ? [$"{input.Name}: the statics lower the stack power. Check that moveout is corrected or --velocity given, and choose a --gate of reflections."] : []);
                return TraceStream.Applying(result.Shifts.Correction);
            });
        };
    }

    private static Func<TraceHeader, float[]?>? Pilots(Invocation run, Axis time)
    {
        if (run.Get(Pilot) is not { } path || run.Awaits(path))
        {
            return null;
        }

        using var file = TraceReader.Open(path, null, run.Cancellation);
        Trace[] traces = [.. file.ReadAll().Where(trace => TraceConditions.Of(trace) == TraceCondition.Live)];
        HeaderKey[] keys = MidpointKeys.Of([.. traces.Select(trace => trace.Header)]);
        Dictionary<(double, double), float[]> pilots = [];
        return (file.Layout.Time.Length, file.Layout.Time.Step, file.Layout.Time.Origin) == (time.Length, time.Step, time.Origin)
            && traces.All(trace => pilots.TryAdd(trace.Header.Place(keys), [.. trace.Samples]))
            ? header => pilots.GetValueOrDefault(header.Place(keys))
            : throw new SeismicDataException($"{path}: pilots need the times of the data, and one trace for each midpoint.");
    }
}
