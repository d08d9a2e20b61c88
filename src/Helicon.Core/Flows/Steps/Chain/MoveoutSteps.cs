using Helicon.Data;
using Helicon.Flows.Streams;
using Helicon.Moveout;

namespace Helicon.Flows.Steps.Chain;

/// <summary>The steps from midpoint gathers to a section in time or depth.</summary>
internal static class MoveoutSteps
{
    public static readonly Setting<double?> Stretch = Setting.PositiveOrNone("stretch", "FRACTION", "Mute where moveout would lengthen a wavelet by more than this. Default: 0.5.");
    public static readonly Setting<HeaderKey[]> Keys =
        CommonSettings.Keys("The one or two keys that a gather's traces share; none takes the file as one. Default: cdp, or iline and xline; in a grid, the last spatial axis.");

    private static readonly Setting<double?> Taper = Setting.NotNegative("taper", "SECONDS", "The ramp below that mute. Default: 0.01.");
    private static readonly Setting FourthOrder = new("fourth-order", null, "Add the term in offset to the fourth: from the table's column eta, or else from the layering.");
    private static readonly Setting<double?> Power =
        Setting.NotNegative("fold-power", "X", "Divide by the live fold raised to this. 0.5 keeps the level of noise even, and 0 gives the sum. Default: 1.") with { Alias = "power" };
    private static readonly Setting<Axis> Samples =
        Setting.Range("to", "The new depths; with --inverse, the new times. Default: all of the input, at a round step that loses nothing.");

    public static Step Nmo { get; } = Step.Streaming(
        "nmo",
        "Correct normal moveout, or put it back.",
        "Velocities are interpolated linearly in time and between midpoints, and hold beyond the last pick. Traces may be in any order.",
        "gathers.sgy flat.sgy --velocity picks.csv",
        [VelocitySettings.Velocity, VelocitySettings.Kind, TraceSettings.Inverse, Stretch, Taper, FourthOrder, TraceSettings.Source, .. CommonSettings.ForText],
        PlanNmo) with
    { Required = [VelocitySettings.Velocity] };

    public static Step Stack { get; } = Step.Streaming(
        "stack",
        "Stack midpoint gathers.",
        "Each sum is divided by its number of samples that are not zero, so mutes and dead traces do not dim it. Traces in shot order are sorted first. "
            + "nhs holds the fold, sx and gx the mean midpoint; offset, fldr, tracf, ep and cdpt become 0.",
        "flat.sgy stack.sgy",
        [Keys, Power],
        run => input => StackStage.Run(input, KeysOf(run), run.Get(Power) ?? 1, run.Lines.Add));

    public static Step Depth { get; } = Step.Tracewise(
        "depth",
        "Stretch traces from two-way time to depth, or back.",
        "Depths are in the velocities' unit of length. SU and RSF keep a depth axis as such. Changes ns, dt and delrt.",
        "stack.sgy depth.rsf --velocity picks.csv",
        [VelocitySettings.Velocity, VelocitySettings.Kind, Samples, TraceSettings.Inverse, .. CommonSettings.ForText],
        run => VelocitySettings.Using(run, field => run.Has(TraceSettings.Inverse)
            ? DepthConversion.ToTime(field, run.Get(Samples)) : DepthConversion.ToDepth(field, run.Get(Samples)))) with
    { Required = [VelocitySettings.Velocity] };

    public static HeaderKey[]? KeysOf(Invocation run) => run.Get(Keys) is not { Length: > 2 } ? run.Get(Keys) : throw new ArgumentException("--keys takes one key or two.");

    private static Stage PlanNmo(Invocation run)
    {
        var usual = new MoveoutOptions { FourthOrder = run.Has(FourthOrder) };
        MoveoutOptions options = usual with { Stretch = run.Get(Stretch) ?? usual.Stretch, Taper = run.Get(Taper) ?? usual.Taper };
        VelocityField? used = null;
        Signal.TraceProcess moveout = VelocitySettings.Using(run, field =>
            run.Has(TraceSettings.Inverse) ? NormalMoveout.Restore(used = field, options) : NormalMoveout.Correct(used = field, options));
        return input =>
        {
            (bool hasOffsets, bool isCovered) = (!input.HasHeaders, false);
            TraceStream flat = TraceSettings.Placed(run, input).Map(moveout);
            run.Warn(!options.FourthOrder && used!.Functions.Any(entry => !entry.Function.Eta.IsEmpty) ? ["the table's column eta is not used without --fourth-order."] : []);
            return flat.Watch(
                (trace, _) => (hasOffsets, isCovered) = (hasOffsets || trace.Header.Offset() != 0, isCovered || used!.Covers(trace.Header)),
                () =>
                {
                    _ = hasOffsets ? 0 : throw input.Error("the offsets are all zero, so there is no moveout. Set them with the geometry command.");
                    run.Warn(isCovered ? [] : [$"{input.Name}: no trace has a {string.Join(" or ", used!.Keys)} among those of the velocities, so the nearest function serves for all."]);
                });
        };
    }
}
