using Helicon.Flows.Steps.Chain;
using Helicon.Flows.Steps.Files;
using Helicon.Flows.Steps.Images;
using Helicon.Flows.Steps.Maps;
using Helicon.Flows.Steps.Models;
using Helicon.Flows.Steps.Restoring;
using Helicon.Flows.Steps.Separating;
using Helicon.Flows.Steps.Structures;
using Helicon.Flows.Steps.Velocities;

namespace Helicon.Flows.Steps;

/// <summary>Steps that serve one task, under one heading of the help.</summary>
internal sealed record StepGroup(string Title, IReadOnlyList<Step> Steps);

internal static class AllSteps
{
    public const string Files = "Look at files, and rearrange them";

    /// <summary>The library's steps, in the order of the help.</summary>
    public static IReadOnlyList<StepGroup> Groups { get; } =
    [
        new("Restore missing traces", [InterpolateStep.Step, RegularizeStep.Step, MultipleSteps.Extend, MultipleSteps.Pseudo]),
        new(Files, [InfoStep.Step, CompareStep.Step, ConvertStep.Step, HeadersStep.Step, SelectStep.Step, SortStep.Step, MergeStep.Step]),
        new("Remove noise and multiples", [DenoiseStep.Step, SeparateStep.Step, SignalSteps.Fan, RadonSteps.Demultiple, MultipleSteps.Predict, MultipleSteps.Subtract]),
        new("Set the geometry, and edit", [GeometrySteps.Geometry, GeometrySteps.Bin, AmplitudeSteps.Edit, AmplitudeSteps.Mute, SignalSteps.Resample]),
        new("Filter", [FilterSteps.BandPass, FilterSteps.Notch, FilterSteps.Rotate, FilterSteps.Hilbert, FilterSteps.Envelope, FilterSteps.Convolve, FilterSteps.Correlate]),
        new("Correct amplitudes", [AmplitudeSteps.Gain, AmplitudeSteps.Agc, AmplitudeSteps.Equalize, AmplitudeSteps.Absorb, SurfaceSteps.Gain]),
        new("Shape the wavelet",
            [DeconvolutionSteps.Decon, SurfaceSteps.Decon, DeconvolutionSteps.Whiten, DeconvolutionSteps.Colour, DeconvolutionSteps.Match, WaveletSteps.Vibroseis]),
        new("Correct statics", [StaticsSteps.Shift, StaticsSteps.Datum, StaticsSteps.Breaks, StaticsSteps.Refractor, SurfaceSteps.Statics]),
        new("Find velocities, and stack", [VelocitySteps.Semblance, VelocitySteps.Pick, VelocitySteps.Convert, MoveoutSteps.Nmo, MoveoutSteps.Stack]),
        new("Make an image", [MigrateStep.Step, MigratePicksStep.Step, CorrelogramStep.Step, MoveoutSteps.Depth]),
        new("Invert for interval velocities", [DixStep.Step, ToldiStep.Step, TomographyStep.Step, WaveAnalysisStep.Step]),
        new("Follow the structure", [SlopeSteps.Slope, SlopeSteps.Faults, SteeringSteps.Smooth, SteeringSteps.Steer]),
        new("Grid points and wells", [GridStep.Step, VariogramStep.Step]),
        new("Transform", [FilterSteps.Spectrum, RadonSteps.Radon, SignalSteps.Radial, SpectralSteps.Fourier, SpectralSteps.Factorize]),
        new("Model wells and rocks", [SyntheticStep.Step, RockSteps.Moduli, RockSteps.Substitute, AvoSteps.Zoeppritz, AvoSteps.Fit]),
        new("Model rays and waves",
            [GenerateStep.Step, WaveletSteps.Wavelet, ModelStep.Step, RaySteps.Rays, RaySteps.Traveltime, RaySteps.Stacking, ResolutionStep.Step]),
    ];

    public static IReadOnlyList<Step> List { get; } = [.. Groups.SelectMany(group => group.Steps)];
}
