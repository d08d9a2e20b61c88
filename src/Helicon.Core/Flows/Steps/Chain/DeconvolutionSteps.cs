using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Formats;
using Helicon.Moveout;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that change the wavelet, from the data's own statistics or to suit a well.</summary>
internal static class DeconvolutionSteps
{
    public static readonly Setting<double?> Length = Setting.Positive("length", "SECONDS", "The length of the filter. Default: 0.1.");

    private static readonly Setting<DeconvolutionMethod?> Method =
        Setting.Choice<DeconvolutionMethod>("method", "Design from the autocorrelation, from the samples, or from the smoothed spectrum. Default: wiener.");
    private static readonly Setting<double?> Gap =
        Setting.Positive("gap", "SECONDS", "wiener: predict this far ahead, which leaves that much of the wavelet alone and removes what repeats later. Default: one sample.");
    private static readonly Setting<FilterPhase?> Phase = TraceSettings.Phase("minimum");
    private static readonly Setting<Band> Corners = TraceSettings.Corners("band", "The frequencies to keep in Hz, as for bandpass.");
    private static readonly Setting<double?> Window = Setting.Positive("window", "SECONDS", "The length of the levelling window. Default: 0.5.");
    private static readonly Setting<double?> Slice = Setting.Positive("slice", "HZ", "The distance between the slices of the band. Default: 8.");
    private static readonly Setting<string> Reflectivity = Setting.File("reflectivity", "A well's reflectivity, as one trace at the data's interval.");
    private static readonly Setting<double?> Exponent =
        Setting.Number("exponent", "X", "Instead, an amplitude spectrum that grows as this power of frequency. Wells show 0.25 to 0.75.");
    private static readonly Setting<string> Reference = Setting.File("to", "The trace to match, such as a well's synthetic.");
    private static readonly Setting<bool?> ByFilter =
        Setting.Choice("method", "A shift and a constant phase rotation, or a least-squares filter. Default: phase.", ("phase", false), ("filter", true));
    private static readonly Setting<HeaderExpression> Where =
        CommonSettings.Where("The traces at the well, which are averaged, as in \"abs(cdp - 1190) <= 2\". Default: the only trace.");
    private static readonly Setting<double?> MaxShift = Setting.NotNegative("max-shift", "SECONDS", "phase: the largest shift to look for. Default: 0.1.");
    private static readonly Setting<double?> MatchNoise = TraceSettings.WhiteNoise with { Help = "filter: added to the power spectrum, as a fraction of its mean. Default: 0.001." };
    private static readonly Setting<string> Saved = Setting.Output("save-filter", "filter: also write the filter, for convolve.");

    public static Step Decon { get; } = Step.Tracewise(
        "decon",
        "Deconvolve each trace: spiking, or gapped to remove reverberations.",
        "The wavelet is taken to be of minimum phase, and the reflectivity to be white. Filters start with 1, so amplitudes fall. Noise is whitened too, "
            + "so follow with bandpass. Zero phase belongs to --method frequency.",
        "shots.sgy spiked.sgy --method wiener --length 0.1",
        [Method, Length, Gap, TraceSettings.WhiteNoise, Phase, .. TraceSettings.Gated],
        run =>
        {
            var usual = new DeconvolutionOptions { Method = run.Get(Method) ?? default, Gap = run.Get(Gap), Gate = TraceSettings.GateOf(run) };
            run.Refuse("belongs to --method wiener", usual.Method == DeconvolutionMethod.Wiener ? [] : [Gap]);
            return Deconvolution.Of(usual with
            {
                Length = run.Get(Length) ?? usual.Length,
                WhiteNoise = run.Get(TraceSettings.WhiteNoise) ?? usual.WhiteNoise,
                Phase = run.Get(Phase) ?? usual.Phase,
            });
        });

    public static Step Whiten { get; } = Step.Tracewise(
        "whiten",
        "Flatten the spectrum at all times, with zero phase.",
        "This is time-variant spectral whitening: each slice of the band is levelled like agc. Each trace keeps its rms value and its mutes.",
        "stack.sgy white.sgy --band 5,10,70,90",
        [Corners, Window, Slice],
        run => SpectralShaping.Whiten(run.Need(Corners, "5,10,70,90"), run.Get(Window) ?? 0.5, run.Get(Slice) ?? 8)) with
    { Required = [Corners] };

    public static Step Colour { get; } = Step.Tracewise(
        "colour",
        "Give deconvolved traces the spectrum of real reflectivity.",
        "Spiking deconvolution whitens the earth along with the wavelet. This puts its colour back, with a filter whose mean power is 1.",
        "spiked.sgy blue.sgy --reflectivity well.sgy",
        [Reflectivity, Exponent, Length with { Help = "The well's spectrum is smoothed to the detail of a filter this long. Default: 0.03." }, Phase],
        run =>
        {
            run.RequireOne(Reflectivity, Exponent);
            run.Refuse("needs --reflectivity", run.Has(Reflectivity) ? [] : [Length]);
            FilterPhase phase = run.Get(Phase) ?? FilterPhase.Minimum;
            return run.Get(Exponent) is { } exponent
                ? SpectralShaping.ColourByPower(exponent, phase)
                : SpectralShaping.ColourLike(TraceSettings.ReadTrace(run, run.Get(Reflectivity)!), run.Get(Length) ?? 0.03, phase);
        });

    public static Step Match { get; } = Step.Streaming(
        "match",
        "Match the data to a well, by constant phase or by a filter.",
        "The correction is measured at the well, printed, and applied to all traces. A long filter can match anything to anything, so prefer the phase. A shift is added to tstat.",
        "stack.sgy tied.sgy --to synthetic.sgy --where \"cdp == 1190\"",
        [Reference, Where, ByFilter, TraceSettings.Window, MaxShift, Length with { Help = "filter: its length. Default: 0.1." }, MatchNoise, Saved],
        PlanMatch) with
    { Required = [Reference] };

    private static Stage PlanMatch(Invocation run)
    {
        bool byFilter = run.Get(ByFilter) == true;
        run.Refuse($"belongs to --method {(byFilter ? "phase" : "filter")}", byFilter ? [MaxShift] : [Length, MatchNoise, Saved]);
        (Grid reference, Gate gate) = (TraceSettings.ReadTrace(run, run.Need(Reference, "synthetic.sgy")), TraceSettings.GateOf(run));
        Stage Matched(TraceReader file, TraceStream input)
        {
            Grid trace = AtWell(file, input, run.Get(Where));
            if (!byFilter)
            {
                PhaseMatch found = Matching.ConstantPhase(trace, reference, gate, run.Get(MaxShift) ?? 0.1);
                (run.Result["shift"], run.Result["degrees"], run.Result["correlation"]) = (found.Shift, found.Degrees, found.Correlation);
                run.Lines.Add($"Rotated by {found.Degrees:F0} degrees and moved later by {found.Shift:F4} s. The correlation with the reference is {found.Correlation:F2}.");
                return TraceStream.Applying(Filters.Rotate(found.Degrees).Then(Editing.Shift((_, _) => found.Shift)));
            }

            FilterMatch match = Matching.Filter(trace, reference, gate, run.Get(Length) ?? 0.1, run.Get(MatchNoise) ?? 1e-3);
            run.Warn(run.Get(Saved) is { } path ? TraceWriter.WriteGrid(run.Target(path), match.Filter) : []);
            run.Result["correlation"] = match.Correlation;
            run.Lines.Add($"After the filter, the correlation with the reference is {match.Correlation:F2}.");
            return TraceStream.Applying(Convolution.With(match.Filter));
        }

        return input =>
        {
            gate.Check(input.Time);
            return input.Revisit((file, _) => Matched(file, input));
        };
    }

    private static Grid AtWell(TraceReader file, TraceStream input, HeaderExpression? where)
    {
        if (where is null && file.Count > 1)
        {
            throw new ArgumentException("Say which traces lie at the well, as in --where \"cdp == 1190\".");
        }

        Trace[] near = [.. file.ReadHeaders().Index().Where(entry => where?.Evaluate(entry.Item, entry.Index + 1) != 0).Select(entry => file.Read(entry.Index))
            .Where(trace => TraceConditions.Of(trace) == TraceCondition.Live)];
        return near.Length > 0
            ? Stacking.Of(new([new(near.Length), MidpointGathers.CommonTime(near, input)], [.. near.SelectMany(trace => trace.Samples.ToArray())]))
            : throw new SeismicDataException("No live trace passes --where.");
    }
}
