namespace Helicon.Flows.Steps;

internal static class AllSteps
{
    /// <summary>The library's steps, in the order of the help.</summary>
    public static IReadOnlyList<Step> List { get; } =
    [
        InterpolateStep.Step, RegularizeStep.Step, MultipleSteps.Extend, MultipleSteps.Pseudo, MultipleSteps.Predict, MultipleSteps.Subtract,
        InfoStep.Step, ConvertStep.Step, HeadersStep.Step, SelectStep.Step, SortStep.Step, MergeStep.Step, CompareStep.Step,
        SignalSteps.Resample, FilterSteps.BandPass, FilterSteps.Notch, FilterSteps.Rotate, FilterSteps.Hilbert, FilterSteps.Envelope,
        FilterSteps.Convolve, FilterSteps.Correlate, FilterSteps.Spectrum, WaveletSteps.Wavelet, AmplitudeSteps.Mute, AmplitudeSteps.Edit,
        AmplitudeSteps.Gain, AmplitudeSteps.Agc, AmplitudeSteps.Equalize, AmplitudeSteps.Absorb, SurfaceSteps.Gain,
        WaveletSteps.Vibroseis, DeconvolutionSteps.Decon, SurfaceSteps.Decon, DeconvolutionSteps.Whiten, DeconvolutionSteps.Colour, DeconvolutionSteps.Match,
        StaticsSteps.Shift, StaticsSteps.Datum, StaticsSteps.Breaks, StaticsSteps.Refractor, SurfaceSteps.Statics,
        GeometrySteps.Geometry, GeometrySteps.Bin, VelocitySteps.Semblance, VelocitySteps.Pick, VelocitySteps.Convert, MoveoutSteps.Nmo, MoveoutSteps.Stack, MoveoutSteps.Depth,
        MigrateStep.Step, MigratePicksStep.Step, CorrelogramStep.Step,
        SlopeSteps.Slope, SlopeSteps.Faults, SteeringSteps.Smooth, SteeringSteps.Steer,
        GridStep.Step, VariogramStep.Step,
        DenoiseStep.Step, SeparateStep.Step, SignalSteps.Fan, SignalSteps.Radial, RadonSteps.Radon, RadonSteps.Demultiple,
        SpectralSteps.Fourier, SpectralSteps.Factorize,
        SyntheticStep.Step, RockSteps.Moduli, RockSteps.Substitute, AvoSteps.Zoeppritz, AvoSteps.Fit,
        RaySteps.Rays, RaySteps.Traveltime, RaySteps.Stacking, ModelStep.Step, GenerateStep.Step, ResolutionStep.Step,
    ];
}
