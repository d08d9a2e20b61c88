using Helicon.Data;
using Helicon.Formats;
using Helicon.Interpolation;
using Helicon.Moveout;
using Helicon.Noise;

namespace Helicon.Flows.Steps.Separating;

/// <summary>Surface multiples: the near offsets that predicting them needs, the prediction, and its subtraction.</summary>
internal static class MultipleSteps
{
    private static readonly Setting<HeaderKey[]> Keys = CommonSettings.Keys("The keys that a shot's traces share. Default: from the headers.");
    private static readonly Setting<NearOffsetMethod?> Method = Setting.Choice<NearOffsetMethod>("method",
        "radon fits parabolas to each midpoint. th, ths and fhs adjust that with filters learned from pseudo-primaries: in time and offset, in those and source, or at each "
        + "frequency. copy takes the nearest trace with its moveout changed, and substitute "
        + "the pseudo-primaries themselves. Default: auto, which blends as withheld offsets suggest.");
    private static readonly Setting<string> Velocity = VelocitySettings.Velocity with
    {
        Help = "The moveout to take out first: one number, time:velocity pairs, or a file with one function. Default: that of the water, from the data.",
    };
    private static readonly Setting<int?> Channels = Setting.Integer("offset-count", "The number of offsets to make. Default: as far as the middle of the cable.") with { Alias = "channels" };
    private static readonly Setting Flat = new("flat", null, "Take the earth as flat, so that each gather predicts its own multiples.");
    private static readonly Setting<double?> Aperture =
        Setting.Positive("aperture", "DISTANCE", "How far beyond source and receiver a multiple may bounce. Default: 16 receiver intervals.");
    private static readonly Setting<string> Model = Setting.File("noise-model", "The noise to match and subtract, with a trace for each of the input's.");
    private static readonly Setting<string> Removed = Setting.Output("noise", "Also write what was subtracted.");
    private static readonly Setting<double?> Length =
        Setting.Positive("length", "SECONDS", "The length of the local filters. Longer ones remove more, primaries too. Default: one dominant period.");
    private static readonly Setting<double?> Window = Setting.Positive("window", "SECONDS", "The length of the windows. Default: 16 dominant periods.");
    private static readonly Setting<int?> Traces = Setting.Integer("window-traces", "Their width. Default: 24.") with { Alias = "traces" };

    private static Setting[] Files => [.. CommonSettings.ForInput, .. CommonSettings.ForOutput];

    public static Step Extend { get; } = new(
        "near-offsets",
        "Extend the shots of a marine line to zero offset.",
        "It takes one cable, with evenly spaced offsets, in shot order. Recorded samples come out bit for bit. New traces have duse = 3, and coordinates and midpoint numbers "
            + "that go on from the recorded ones; tracf, tracl and tracr are renumbered. The direct wave is not restored. The line is held in memory.",
        "line.sgy whole.sgy",
        [Operand.Input, Operand.Output],
        [Method, Velocity, VelocitySettings.Kind, Keys, .. Files],
        RunExtend)
    { Role = FlowRole.Rewrites };

    public static Step Pseudo { get; } = new(
        "pseudo-primaries",
        "Turn the surface multiples of a marine line into shots that reach zero offset.",
        "Pairs of receivers are correlated and summed over shots. The wavelet comes out squared and there are false events, so the result serves to train filters, which near-offsets does by itself.",
        "line.sgy pseudo.sgy --offset-count 60",
        [Operand.Input, Operand.Output],
        [Channels, Keys, .. Files],
        run => OnLine(run, (line, _) =>
        {
            Grid made = PseudoPrimaries.Of(line.Data, run.Get(Channels) ?? line.Data.Shape[1] / 2, run.Threads, run.Cancellation);
            return (line.Instead(made), made.Axes[1]);
        }))
    { Role = FlowRole.Rewrites };

    public static Step Predict { get; } = new(
        "multiples",
        "Predict surface multiples from the data alone: per gather, across a line, or in 3-D.",
        "Traces are convolved with one another and summed over the places where a multiple can bounce. A survey whose receivers cover an area, on a grid along x and y, is "
            + "predicted in 3-D. Traces must start at time zero, offsets should reach zero, and the direct wave should be muted. Dead traces give zeros. The wavelet comes out squared, so follow with subtract. "
            + "Headers are not changed. Without --flat, the file is held in memory, four times over.",
        "whole.sgy multiples.sgy",
        [Operand.Input, Operand.Output],
        [Flat, Aperture, Keys, .. Files],
        RunPredict)
    { Role = FlowRole.Rewrites, Check = run => run.Refuse("needs --flat", run.Has(Flat) ? [] : [Keys]) };

    public static Step Subtract { get; } = new(
        "subtract",
        "Match a model of the multiples, or of any noise, to each gather, and subtract it.",
        "One filter matches the wavelet in each gather, and short ones in overlapping windows match the rest. Headers are not changed.",
        "whole.sgy primaries.sgy --noise-model multiples.sgy",
        [Operand.Input, Operand.Output],
        [Model, Removed, Length, Window, Traces, .. PanelSteps.Common],
        RunSubtract)
    { Role = FlowRole.Rewrites, Shares = true, Check = run => run.Need(Model, "multiples.sgy"), Required = [Model] };

    private static void OnLine(Invocation run, Func<MarineLine, TraceReader, (IEnumerable<Trace> Traces, Axis Offsets)> work)
    {
        TraceReader input = PanelSteps.OpenInput(run);
        (IEnumerable<Trace> traces, Axis offsets) = SeismicDataException.In(input.Name, () => work(new(input, run.Get(Keys)), input));
        TraceLayout layout = input.Layout with { Space = [], Segy = input.Layout.Segy?.WithEnsembleTraces(offsets.Length) };
        run.Wrote(TraceCopying.Write(traces, run.Target(run.Paths[1]), layout, CommonSettings.Writing(run), run.Cancellation));
    }

    private static void RunExtend(Invocation run) => OnLine(run, (line, input) =>
    {
        VelocityFunction? given = !run.Has(Velocity) ? null
            : VelocitySettings.Read(run)(input.Layout.Time).Functions is [var only] ? only.Function : throw new ArgumentException("--velocity takes one function for the whole line.");
        ExtendedLine extended = NearOffsets.Extend(line.Data, new() { Method = run.Get(Method) ?? default, Velocity = given, Threads = run.Threads }, run.Progress, run.Cancellation);
        Axis offsets = extended.Data.Axes[1];
        run.Lines.Add($"Added {Spelling.Count(extended.Added, "trace")} to each of {Spelling.Count(line.Data.Shape[0], "shot")}, {offsets.Interval:G4} apart, down to an offset of {Math.Abs(offsets.Origin):F1}.");
        run.Lines.AddRange(given is null ? [$"The velocity of the water is taken as {extended.Velocity.At(0):F0}."] : []);
        run.Lines.AddRange(extended.WithheldSnr is { } score ? [$"Signal-to-noise ratio on the nearest recorded offsets, withheld: {score:F1} dB. It falls further into the gap."] : []);
        (run.Result["added"], run.Result["velocity"], run.Result["withheldSnr"]) = (extended.Added, extended.Velocity.At(0), extended.WithheldSnr);
        run.Warn(line.Warnings(extended.Faults).Concat(extended.WithheldSnr < 3 ? ["the withheld offsets come back poorly. Treat the new traces as guesses."] : [])
            .Select(text => $"{input.Name}: {text}"));
        return (line.With(extended), offsets);
    });

    private static void RunPredict(Invocation run)
    {
        (TraceReader input, bool flat, double nearest) = (PanelSteps.OpenInput(run), run.Has(Flat), 0);
        input.Layout.RequireReal(input.Name);
        IReadOnlyList<HeaderKey> keys = flat ? SurveyGeometry.Detect(input.ReadHeaders(), run.Get(Keys)).Keys : [];
        IEnumerable<Trace> Predicted(List<Trace> gather)
        {
            Trace[] live = [.. gather.Where(trace => TraceConditions.Of(trace) == TraceCondition.Live)];
            Axis time = input.Layout.Time with { Origin = live.Select(trace => trace.Header.Start).FirstOrDefault(start => start != 0, input.Layout.Time.Origin) };
            (var data, TraceHeader[] headers, int row) =
                (new Grid([new(Math.Max(1, live.Length)), time], new float[new Shape(Math.Max(1, live.Length), time.Length).Count]), [.. live.Select(trace => trace.Header)], 0);
            Array.ForEach(live, trace => trace.CopyTo(data.Trace(row++)));
            Grid model = flat && live.Length < 2 ? data.Zeros()
                : SurfaceMultiples.Predict(data, headers, new() { Flat = flat, Aperture = run.Get(Aperture), Threads = run.Threads }, flat ? null : run.Progress, run.Cancellation);
            (nearest, row) = (live.Length < 2 ? nearest : Math.Max(nearest, new SurfacePairs(headers, _ => true, flat).NearestOffset), 0);
            return gather.Select(trace => new Trace(trace.Header, row < live.Length && trace == live[row] ? [.. model.Trace(row++)] : new float[time.Length]));
        }

        IEnumerable<Trace> traces = Gathers.Split(TraceCopying.Watched(input, flat ? run.Progress : null, run.Cancellation), keys).SelectMany(Predicted);
        run.Wrote(SeismicDataException.In(input.Name, () =>
            TraceCopying.Write(traces, run.Target(run.Paths[1]), input.Layout.ForNewSamples(), CommonSettings.Writing(run), run.Cancellation)));
        run.Warn(nearest > 1.5 ? [$"{input.Name}: the nearest offset is {nearest:F0} receiver intervals from zero, which spoils the prediction. Fill the gap with near-offsets first."] : []);
    }

    private static void RunSubtract(Invocation run)
    {
        TraceReader input = PanelSteps.OpenInput(run), model = PanelSteps.OpenCompanion(run, run.Get(Model)!, input);
        int? Samples(Setting<double?> setting) => run.Get(setting) is { } seconds ? (int)Math.Ceiling(seconds / input.Layout.RequireInterval(input.Name)) : null;
        PanelSteps.Process(run, input, [new(run.Paths[1], KeepsOthers: true) { LeastLive = 1 }, .. run.All(Removed).Select(path => new PanelOutput(path))], job =>
        {
            var usual = new SubtractionOptions { Filter = Samples(Length), Window = Samples(Window), Threads = job.Threads };
            Separated parts = AdaptiveSubtraction.Apply(job.Data, job.Companion(model), usual with { Traces = run.Get(Traces) ?? usual.Traces }, run.Cancellation);
            return [parts.Signal, parts.Noise];
        });
    }
}
