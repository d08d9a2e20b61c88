using Helicon.Data;
using Helicon.Moveout;
using Helicon.Signal;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps that scale, mute and edit traces.</summary>
internal static class AmplitudeSteps
{
    private static readonly Setting<double?> Power = Setting.Number("power", "X", "Multiply by time in seconds, raised to this power.");
    private static readonly Setting<double?> Exponential = Setting.Number("exponential", "DB", "Multiply by a gain that grows this many decibels a second.");
    private static readonly Setting<string> Divergence = VelocitySettings.Velocity with
    {
        Help = "Correct spherical divergence, by t v(t)² / v(0)² with v the rms velocity. " + VelocitySettings.Forms,
    };
    private static readonly Setting<double?> Window = Setting.Positive("window", "SECONDS", "The length of the window. Default: 0.5.");
    private static readonly Setting<double?> Quality = Setting.Positive("q", "X", "The quality factor: 20 to 50 in weak rock, 200 or more in hard.");
    private static readonly Setting<double?> Limit = Setting.Positive("limit", "DB", "With --inverse, the greatest gain. Default: 30.");
    private static readonly Setting<double?> Reference =
        Setting.Positive("frequency", "HZ", "The frequency that keeps its time. Default: none does, and the pulse is of minimum phase.");
    private static readonly Setting<MuteLine> Top = Line("top", "Zero what is earlier than this line: offset:time pairs, or one time.");
    private static readonly Setting<MuteLine> Bottom = Line("bottom", "Zero what is later than this line.");
    private static readonly Setting<double?> Velocity = Setting.Positive("velocity", "SPEED", "Instead of --top, the line t = intercept + |offset| / velocity.");
    private static readonly Setting<double?> Intercept = Setting.Number("intercept", "SECONDS", "That line's time at zero offset. Default: 0.");
    private static readonly Setting Between = new("between", null, "Zero what lies between the two lines instead.");
    private static readonly Setting<double?> Taper = Setting.NotNegative("taper", "SECONDS", "The length of the ramps. Default: 0.02.");
    private static readonly Setting<HeaderExpression> Kill =
        CommonSettings.Where("Zero the traces for which a formula holds, as in \"fldr == 7 && tracf == 12\".") with { Name = "kill" };
    private static readonly Setting<HeaderExpression> Reverse = CommonSettings.Where("Reverse the polarity of those for which this holds.") with { Name = "reverse" };
    private static readonly Setting<double?> Despike =
        Setting.Positive("despike", "RATIO", "Remove spikes of one or two samples that are this many times larger than the ten samples to either side. Try 5.");
    private static readonly Setting<double?> Clip = Setting.Positive("clip", "AMPLITUDE", "Limit the size of samples.");

    public static Step Gain { get; } = Step.Tracewise(
        "gain",
        "Apply a gain with time: a power, an exponential, or spherical divergence.",
        "Gains that are given together multiply.",
        "shots.sgy gained.sgy --power 2",
        [Power, Exponential, Divergence, VelocitySettings.Kind, TraceSettings.Inverse, .. CommonSettings.ForText],
        run =>
        {
            int sign = run.Has(TraceSettings.Inverse) ? -1 : 1;
            run.Refuse("needs --velocity", run.Has(Divergence) ? [] : [VelocitySettings.Kind]);
            return InTurn("Give --power, --exponential or --velocity.",
                run.Get(Power) is { } power ? Gains.Power(sign * power) : null,
                run.Get(Exponential) is { } rate ? Gains.Exponential(sign * rate) : null,
                run.Has(Divergence) ? VelocitySettings.Using(run, field => NormalMoveout.Divergence(field, sign < 0)) : null);
        });

    public static Step Agc { get; } = Step.Tracewise(
        "agc",
        "Level amplitudes with time, by automatic gain control.",
        "Each sample is divided by the rms value of a window centred on it. Mutes stay zero and do not count.",
        "shots.sgy level.sgy --window 0.5",
        [Window],
        run => Gains.Automatic(run.Get(Window) ?? 0.5));

    public static Step Equalize { get; } = Step.Tracewise(
        "equalize",
        "Scale each trace to an rms value of 1.",
        "Mutes do not count. A trace with nothing in the gate is scaled by its whole length.",
        "shots.sgy even.sgy --gate 0.5:2.5",
        TraceSettings.Gated,
        run => Gains.Equalize(TraceSettings.GateOf(run)));

    public static Step Absorb { get; } = Step.Tracewise(
        "constant-q",
        "Model absorption with a constant Q, or compensate for it.",
        "At time t, frequency f loses exp(-pi f t / Q) and is dispersed. The inverse corrects all of the phase, and gives up on amplitudes that would need more than the limit.",
        "stack.sgy sharp.sgy --q 100 --inverse",
        [Quality, TraceSettings.Inverse, Limit, Reference],
        run =>
        {
            run.Refuse("needs --inverse", run.Has(TraceSettings.Inverse) ? [] : [Limit]);
            double q = run.Need(Quality, "100");
            return run.Has(TraceSettings.Inverse) ? ConstantQ.Compensate(q, run.Get(Limit) ?? 30, run.Get(Reference)) : ConstantQ.Attenuate(q, run.Get(Reference));
        }) with
    { Required = [Quality] };

    public static Step Mute { get; } = Step.Tracewise(
        "mute",
        "Zero the tops or bottoms of traces, along lines in offset.",
        "A line is straight between its points and level beyond them. If none has a negative offset, both sides of the source share it. Filters ring into a mute, so mute after them.",
        "shots.sgy muted.sgy --top 0:0.05,3000:1.2",
        [Top, Bottom, Velocity, Intercept, Between, Taper, TraceSettings.Source],
        run =>
        {
            run.Refuse(run.Has(Velocity) ? "does not go with --velocity" : "needs --velocity", run.Has(Velocity) ? Top : Intercept);
            (MuteLine? top, MuteLine? bottom) = (run.Get(Velocity) is { } speed ? MuteLine.Linear(speed, run.Get(Intercept) ?? 0) : run.Get(Top), run.Get(Bottom));
            return (top, bottom, run.Has(Between)) switch
            {
                (null, null, _) => throw new ArgumentException("Give --top, --bottom or --velocity."),
                (_, _, false) => Muting.Keep(top, bottom, run.Get(Taper) ?? 0.02),
                (not null, not null, _) => Muting.Remove(top, bottom, run.Get(Taper) ?? 0.02),
                _ => throw new ArgumentException("--between needs both a top and a bottom."),
            };
        });

    public static Step Edit { get; } = Step.Tracewise(
        "edit",
        "Kill or reverse traces, and remove spikes.",
        "Formulas are those of the headers command. Killed traces keep their places, so interpolate can fill them.",
        "shots.sgy edited.sgy --kill \"fldr == 7 && tracf == 12\" --despike 5",
        [Kill, Reverse, Despike, Clip],
        run => InTurn("Give --kill, --reverse, --despike or --clip.",
            run.Get(Kill) is { } dead ? Editing.Kill(dead) : null,
            run.Get(Reverse) is { } reversed ? Editing.Reverse(reversed) : null,
            run.Get(Despike) is { } ratio ? Editing.Despike(ratio) : null,
            run.Get(Clip) is { } limit ? Editing.Clip(limit) : null));

    private static TraceProcess InTurn(string ifNone, params TraceProcess?[] parts) =>
        parts.OfType<TraceProcess>().ToArray() is [_, ..] given ? given.Aggregate((first, next) => first.Then(next)) : throw new ArgumentException(ifNone);

    private static Setting<MuteLine> Line(string name, string help) => new(name, "OFFSET:TIME[,...]", help, text =>
        MuteLine.Through(Spelling.Number(text) is { } time ? [(0, time)] : Setting.ParsePairs(text, "offset:time")));
}
