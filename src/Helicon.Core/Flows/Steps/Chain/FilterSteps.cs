using Helicon.Data;
using Helicon.Formats.Tables;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that filter every trace alike.</summary>
internal static class FilterSteps
{
    private static readonly Setting<Band> Corners = TraceSettings.Corners("band", "Nothing passes below A Hz or above D, and everything from B to C.");
    private static readonly Setting<FilterPhase?> Phase = TraceSettings.Phase("zero");
    private static readonly Setting<double[]> Frequencies = Setting.Positives("frequencies", "The frequencies to remove, in Hz.");
    private static readonly Setting<double?> Width = Setting.Positive("notch-width", "HZ", "Frequencies this far away or more are not touched. Default: 3.") with { Alias = "width" };
    private static readonly Setting<double?> Degrees = Setting.Number("degrees", "ANGLE", "Added to the phase of every frequency, so that 90 turns a sine into a cosine.");
    private static readonly Setting<string> Wavelet = Setting.File("wavelet", "A file of one trace.");
    private static readonly Setting<double?> Start =
        Setting.Number("start", "SECONDS", "The time of the wavelet's first sample. Default: as its file says, and 0 for .npy.");
    private static readonly Setting ToMinimum =
        new("to-minimum-phase", null, "Instead, take the wavelet to be in the data, and turn it into its minimum-phase equivalent.");
    private static readonly Setting<string> Other = Setting.File("with", "A file of one trace. Default: each trace itself, scaled to 1 at zero lag.");
    private static readonly Setting<Gate> Lags = TraceSettings.Span("lags", "The lags to keep, in seconds. Default: the input's times; without --with, from 0 to a quarter of its length.");
    private static readonly Setting<bool?> Method =
        Setting.Choice("method", "A Fourier transform under a Hann window, or maximum entropy. Default: windowed.", ("windowed", false), ("burg", true));
    private static readonly Setting<double?> Length = Setting.Positive("length", "SECONDS", "burg: the length of the prediction filter. Default: 0.1.");

    public static Step BandPass { get; } = Step.Tracewise(
        "bandpass",
        "Pass a band of frequencies.",
        "The ramps are cosines. A and B of 0 make a low-pass filter, and C and D above the Nyquist frequency a high-pass one. A minimum-phase filter stops at -60 dB.",
        "shots.sgy filtered.sgy --band 5,10,60,80",
        [Corners, Phase],
        run => Filters.BandPass(run.Need(Corners, "5,10,60,80"), run.Get(Phase) ?? default)) with
    { Required = [Corners] };

    public static Step Notch { get; } = Step.Tracewise(
        "notch",
        "Remove single frequencies, such as power-line hum.",
        "Nothing passes within a quarter of the width of each.",
        "shots.sgy quiet.sgy --frequencies 50,150",
        [Frequencies, Width, Phase],
        run => Filters.Notch(run.Need(Frequencies, "50,150"), run.Get(Width) ?? 3, run.Get(Phase) ?? default)) with
    { Required = [Frequencies] };

    public static Step Rotate { get; } = Step.Tracewise(
        "rotate", "Rotate the phase by a constant angle.", "The match command measures the angle against a well.", "stack.sgy rotated.sgy --degrees -45",
        [Degrees], run => Filters.Rotate(run.Need(Degrees, "90"))) with
    { Required = [Degrees] };

    public static Step Hilbert { get; } = Step.Tracewise(
        "hilbert", "Take the Hilbert transform.", "A cosine becomes a sine.", "stack.sgy quadrature.sgy", [], _ => Filters.Hilbert());

    public static Step Envelope { get; } = Step.Tracewise(
        "envelope", "Take the envelope.", "It is the magnitude of the analytic signal.", "stack.sgy strength.sgy", [], _ => Filters.Envelope());

    public static Step Convolve { get; } = Step.Tracewise(
        "convolve",
        "Convolve with a wavelet.",
        "The output has the input's times, and is a plain sum over samples.",
        "reflectivity.sgy synthetic.sgy --wavelet ricker.sgy",
        [Wavelet, Start, ToMinimum, TraceSettings.WhiteNoise],
        run =>
        {
            run.Refuse("needs --to-minimum-phase", run.Has(ToMinimum) ? [] : [TraceSettings.WhiteNoise]);
            Grid wavelet = Timed(run, run.Need(Wavelet, "ricker.sgy"));
            return run.Has(ToMinimum) ? Convolution.ToMinimumPhase(wavelet, run.Get(TraceSettings.WhiteNoise) ?? Deconvolution.UsualWhiteNoise) : Convolution.With(wavelet);
        }) with
    { Required = [Wavelet] };

    public static Step Correlate { get; } = Step.Tracewise(
        "correlate",
        "Correlate each trace with itself, or with one other.",
        "An event that is later than the other trace's lies at a positive lag. Changes ns and delrt.",
        "shots.sgy autocorrelations.sgy --lags 0:0.4",
        [Other, Start, Lags, .. TraceSettings.Gated],
        run =>
        {
            run.Refuse(run.Has(Other) ? "does not go with --with" : "needs --with", run.Has(Other) ? TraceSettings.Gated : [Start]);
            return run.Get(Other) is { } path ? Convolution.Correlate(Timed(run, path), run.Get(Lags)) : Convolution.Autocorrelate(run.Get(Lags), TraceSettings.GateOf(run));
        });

    public static Step Spectrum { get; } = new(
        "spectrum",
        "Compute amplitude spectra.",
        "A table gets the rms spectrum of all live traces; any other output gets each trace's. The integral of the squared amplitude over frequency is the mean square of the gate, unless Burg's peaks are narrower than the step in frequency.",
        "shots.sgy spectrum.csv --gate 0.5:2",
        [Operand.Input, new("output", "A table (.csv, .tsv, .txt or - for CSV), or a file of traces.")],
        [Method, Length, .. TraceSettings.Gated, .. CommonSettings.ForInput, .. CommonSettings.ForOutput],
        RunSpectrum)
    { Role = FlowRole.Reports, Check = run => run.Refuse("belongs to --method burg", run.Get(Method) == true ? [] : [Length]) };

    private static Grid Timed(Invocation run, string path)
    {
        Grid wavelet = TraceSettings.ReadTrace(run, path);
        run.Lines.AddRange(wavelet.Axes[0].Step is null && !run.Has(Start) ? [$"{path} has no times, so its first sample is taken as time zero. --start changes that."] : []);
        return new([wavelet.Axes[0] with { Origin = run.Get(Start) ?? wavelet.Axes[0].Origin }], wavelet.Samples);
    }

    private static void RunSpectrum(Invocation run)
    {
        (Gate gate, string output) = (TraceSettings.GateOf(run), run.Target(run.Paths[1]));
        Streams.TraceStream spectra = TraceSettings.Placed(run, run.Stream(run.Paths[0]))
            .Map(run.Get(Method) == true ? Spectra.Burg(run.Get(Length) ?? 0.1, gate) : Spectra.Windowed(gate));
        if (TableWriter.SeparatorFor(output) is null || CommonSettings.Writing(run).Format is not null)
        {
            run.Wrote(spectra.Write(output, CommonSettings.Writing(run)));
            return;
        }

        (Axis axis, double[] power, long count) = (spectra.Layout.Time, new double[spectra.Layout.Values], 0);
        foreach (Trace trace in spectra.Traces().Where(trace => TraceConditions.Of(trace) == TraceCondition.Live))
        {
            count++;
            for (int k = 0; k < power.Length; k++)
            {
                power[k] += (double)trace.Samples[k] * trace.Samples[k];
            }
        }

        double most = count > 0 ? power.Max() : throw spectra.Error("no trace is live in the gate.");
        new Table([
            new("frequency", [.. power.Select((_, k) => Math.Round(axis.At(k), 6))]) { Unit = "Hz" },
            new("amplitude", [.. power.Select(sum => Math.Sqrt(sum / count))]),
            new("level", [.. power.Select(sum => Math.Round(10 * Math.Log10(Math.Max(sum / most, 1e-30)), 2) + 0.0)]) { Unit = "dB" },
        ]).Write(output);
        run.Warn(spectra.Context.Warnings);
        run.Result["peak"] = axis.At(Array.IndexOf(power, most));
        run.Lines.Add($"The spectrum of {Spelling.Count(count, "trace")} peaks at {axis.At(Array.IndexOf(power, most)):G4} Hz.");
    }
}
