using Helicon.Data;
using Helicon.Formats;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that make source signals, and that collapse a vibrator's.</summary>
internal static class WaveletSteps
{
    private static readonly Setting<double?> Ricker = Setting.Positive("ricker", "HZ", "A Ricker wavelet with this peak frequency.");
    private static readonly Setting<Band> Ormsby = TraceSettings.Corners("ormsby", "An Ormsby wavelet, whose spectrum is a trapezoid with these corners, in Hz.");
    private static readonly Setting<Sweep> Klauder = Sweeping("klauder", "A Klauder wavelet: the autocorrelation of a sweep between these frequencies in Hz.");
    private static readonly Setting<Sweep> Chirp = Sweeping("sweep", "A sweep from one frequency to another, in Hz, that lasts some seconds.");
    private static readonly Setting<string> Recorded = Setting.File("wavelet", "A file of one trace.");
    private static readonly Setting<double?> Taper =
        new("sweep-taper", "SECONDS", "The taper at each end of a sweep. Default: 0.25, or a tenth of a shorter sweep.", text => Setting.ParseNumber(text));
    private static readonly Setting Exponential = new("exponential-sweep", null, "Sweep each octave in the same time.");
    private static readonly Setting<FilterPhase?> Phase = Setting.Choice<FilterPhase>("phase", "minimum gives the minimum-phase equivalent. Default: zero, which changes nothing.");
    private static readonly Setting<double?> Length = Setting.Positive("length", "SECONDS", "The length of a Ricker, Ormsby or Klauder wavelet. Default: enough to hold it.");
    private static readonly Setting<double?> Interval = Setting.Positive("dt", "SECONDS", "The sample interval. Default: 0.002.");
    private static readonly Setting<double?> Listen = Setting.Positive("listen", "SECONDS", "The last time to keep. Default: the record's length less the sweep's.");
    private static readonly Setting Correlated = new("correlated", null, "The records are correlated already, so only the phase is to change.");

    /// <summary>The options that choose a wavelet.</summary>
    public static IReadOnlyList<Setting> Choosing => [Ricker, Ormsby, Klauder, Chirp, Recorded, Taper, Exponential, Phase, TraceSettings.WhiteNoise];

    public static Step Wavelet { get; } = new(
        "wavelet",
        "Make a Ricker, Ormsby or Klauder wavelet, a sweep, or a minimum-phase equivalent.",
        "A zero-phase wavelet has a peak of 1 at time zero, so it starts at a negative time. SEG-Y, SU and RSF record that start; .npy does not.",
        "ricker.sgy --ricker 30 --dt 0.002",
        [Operand.Output],
        [.. Choosing, Length, Interval, .. CommonSettings.ForOutput],
        run =>
        {
            Grid wavelet = Made(run);
            run.Warn(TraceWriter.WriteGrid(run.Target(run.Paths[0]), wavelet, CommonSettings.Writing(run)));
            (run.Result["samples"], run.Result["interval"], run.Result["start"]) = (wavelet.Samples.Length, wavelet.Axes[0].Step, wavelet.Axes[0].Origin);
            run.Lines.Add($"{wavelet.Samples.Length} samples, every {wavelet.Axes[0].Step} s, from {wavelet.Axes[0].Origin} s.");
        })
    { Role = FlowRole.Aside, Check = run => Made(run) };

    public static Step Vibroseis { get; } = Step.Tracewise(
        "vibroseis",
        "Correlate vibroseis records with their sweep, and make them minimum-phase.",
        "A reflection keeps its size. Before a spiking deconvolution, give --phase minimum and the same white noise. Changes ns.",
        "raw.sgy correlated.sgy --sweep 10,80,8 --phase minimum",
        [Chirp, Recorded with { Help = "Instead, the recorded sweep, as a file of one trace." }, Taper, Exponential, Listen, Correlated, Phase, TraceSettings.WhiteNoise],
        run =>
        {
            bool minimum = run.Get(Phase) == FilterPhase.Minimum;
            run.Refuse("needs --phase minimum", minimum ? [] : [Correlated, TraceSettings.WhiteNoise]);
            run.Refuse("does not go with --correlated", run.Has(Correlated) ? [Listen] : []);
            run.RequireOne(Chirp, Recorded);
            Func<double, Grid> sweep = Source(run);
            return new(time =>
            {
                TraceProcess correlation = Convolution.Vibroseis(sweep(time.Interval), run.Get(Listen));
                TraceProcess Rephasing() =>
                    Convolution.ToMinimumPhase(Wavelets.Autocorrelation(sweep(time.Interval)), run.Get(TraceSettings.WhiteNoise) ?? Deconvolution.UsualWhiteNoise);
                return (run.Has(Correlated) ? Rephasing() : minimum ? correlation.Then(Rephasing()) : correlation).Plan(time);
            });
        });

    /// <summary>Makes the chosen wavelet at any sample interval.</summary>
    public static Func<double, Grid> Chosen(Invocation run, double? length = null)
    {
        run.RequireOne(Ricker, Ormsby, Klauder, Chirp, Recorded);
        bool minimum = run.Get(Phase) == FilterPhase.Minimum;
        run.Refuse("needs --phase minimum", minimum ? [] : [TraceSettings.WhiteNoise]);
        Func<double, Grid> source = Source(run, length);
        return minimum ? interval => Wavelets.MinimumPhase(source(interval), run.Get(TraceSettings.WhiteNoise) ?? Deconvolution.UsualWhiteNoise) : source;
    }

    /// <summary>The same, or if none is chosen a Ricker wavelet, which is reported.</summary>
    public static Func<double, Grid> ChosenOr(Invocation run, double ricker)
    {
        if (Choosing.Any(run.Has))
        {
            return Chosen(run);
        }

        run.Lines.Add($"The wavelet is a Ricker of {ricker} Hz.");
        return interval => Wavelets.Ricker(ricker, interval);
    }

    /// <summary>The highest frequency that the options name.</summary>
    public static double HighestNamed(Invocation run, double otherwise) =>
        run.Get(Ricker) ?? run.Get(Ormsby)?.HighStop ?? ((run.Get(Klauder) ?? run.Get(Chirp)) is { } sweep ? Math.Max(sweep.Start, sweep.End) : run.Has(Recorded) ? 0 : otherwise);

    private static Grid Made(Invocation run)
    {
        run.Refuse("does not apply to a sweep or a file", run.Has(Chirp) || run.Has(Recorded) ? [Length] : []);
        return Chosen(run, run.Get(Length))(run.Get(Interval) ?? 0.002);
    }

    private static Func<double, Grid> Source(Invocation run, double? length = null)
    {
        run.Refuse("needs a sweep", run.Has(Chirp) || run.Has(Klauder) ? [] : [Taper, Exponential]);
        Sweep Shaped(Sweep sweep) => sweep with { Taper = run.Get(Taper), Exponential = run.Has(Exponential) };
        Grid? recorded = run.Get(Recorded) is { } path ? TraceSettings.ReadTrace(run, path) : null;
        return interval => recorded is not null ? new([recorded.Axes[0] with { Step = recorded.Axes[0].Step ?? interval }], recorded.Samples)
            : run.Get(Ricker) is { } frequency ? Wavelets.Ricker(frequency, interval, length)
            : run.Get(Ormsby) is { } band ? Wavelets.Ormsby(band, interval, length)
            : run.Get(Klauder) is { } sweep ? Wavelets.Klauder(Shaped(sweep), interval, length)
            : Wavelets.Of(Shaped(run.Get(Chirp)!), interval);
    }

    private static Setting<Sweep> Sweeping(string name, string help) => new(name, "FROM,TO,SECONDS", help, text =>
        Setting.ParseNumbers(text) is [> 0 and double start, > 0 and double end, > 0 and double seconds]
            ? new(start, end, seconds)
            : throw new ArgumentException("give two frequencies and a length, all above zero, as in 10,80,8."));
}
