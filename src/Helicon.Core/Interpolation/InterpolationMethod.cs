using Helicon.Helix;

namespace Helicon.Interpolation;

/// <summary>How the missing traces are estimated. Settings left null are derived from the data.</summary>
public abstract record InterpolationMethod
{
    private protected InterpolationMethod()
    {
    }
}

/// <summary>On one or two spatial axes, blends several estimators as withheld traces suggest. On more, it is <see cref="FourierMethod"/>.</summary>
public sealed record AutomaticMethod : InterpolationMethod;

/// <summary>Local Wiener estimation in frequency and space, from a slope spectrum fitted to the recorded traces.</summary>
public sealed record WienerMethod : InterpolationMethod
{
    /// <summary>The approximate length of the time windows, in samples.</summary>
    public int? Window { get; init; }

    /// <summary>How many recorded traces each estimate draws on.</summary>
    public int? Neighbours { get; init; }

    /// <summary>The steepest slope to look for, in samples per output trace.</summary>
    public double? MaxSlope { get; init; }

    /// <summary>The distance, in output traces, over which an event stays plane.</summary>
    public double? Coherence { get; init; }
}

/// <summary>How a prediction-error filter changes from place to place.</summary>
public enum PefVariation
{
    /// <summary>Smoothly, from one micro-patch to the next.</summary>
    Smooth,

    /// <summary>One filter for each of many overlapping patches, which are filled separately.</summary>
    Patches,

    /// <summary>One filter for all the data.</summary>
    None,
}

/// <summary>What filters or slopes are learned from.</summary>
public enum TrainingData
{
    /// <summary>The data as filled by <see cref="WienerMethod"/>, which works for any pattern of missing traces.</summary>
    Filled,

    /// <summary>Recorded traces alone, with the filter stretched over them where there is a regular factor.</summary>
    Recorded,

    /// <summary>For <see cref="PefMethod"/>: recorded traces binned onto several coarser grids, which have fewer holes.</summary>
    MultiGrid,
}

/// <summary>Two-stage interpolation with prediction-error filters in time and space. Lists run from the slowest axis to time.</summary>
public sealed record PefMethod : InterpolationMethod
{
    /// <summary>The size of the filter, as for <see cref="Stencil.Box"/>.</summary>
    public IReadOnlyList<int>? Filter { get; init; }

    /// <summary>How the filter changes from place to place.</summary>
    public PefVariation Variation { get; init; }

    /// <summary>What the filter is learned from.</summary>
    public TrainingData Training { get; init; }

    /// <summary>With <see cref="TrainingData.MultiGrid"/>, the widths of the bins; see <see cref="PefOptions.Grids"/>.</summary>
    public IReadOnlyList<int>? Grids { get; init; }

    /// <summary>The size of the micro-patches, or of the patches, in output traces and samples.</summary>
    public IReadOnlyList<int>? Patch { get; init; }

    /// <summary>How far the data have a say in a smoothly varying filter, in output traces and samples.</summary>
    public IReadOnlyList<double>? Radius { get; init; }

    /// <summary>The directions of that influence. Radial lines meet at the first sample of <see cref="ApexTrace"/>.</summary>
    public FilterSmoothing Smoothing { get; init; }

    /// <summary>The position of zero offset along the fastest spatial axis, in output traces from the first; it may lie outside the data.</summary>
    public double ApexTrace { get; init; }

    /// <summary>The conjugate-gradient iterations of the filling stage.</summary>
    public int? Iterations { get; init; }
}

/// <summary>Interpolation with plane-wave destructors: slopes are measured, and the missing traces are made to follow them.</summary>
public sealed record PwdMethod : InterpolationMethod
{
    /// <summary>The number of slopes at each point: 1, or 2 for crossing events.</summary>
    public int Slopes { get; init; } = 1;

    /// <summary>The destructor has 2 · order + 1 points on each trace.</summary>
    public int? Order { get; init; }

    /// <summary>What the slopes are learned from.</summary>
    public TrainingData Training { get; init; }

    /// <summary>How far the data have a say in a slope, in output traces and samples, from the slowest axis to time.</summary>
    public IReadOnlyList<double>? Radius { get; init; }

    /// <summary>The conjugate-gradient iterations of the filling stage.</summary>
    public int? Iterations { get; init; }
}

/// <summary>Wiener estimation in overlapping tiles on up to four spatial axes, from a wavenumber spectrum that is learned as frequency rises.</summary>
public sealed record FourierMethod : InterpolationMethod
{
    /// <summary>The approximate length of the time windows, in samples. The default is the better of two on withheld traces.</summary>
    public int? Window { get; init; }

    /// <summary>The largest tile, in input traces along each spatial axis.</summary>
    public IReadOnlyList<int>? Tile { get; init; }
}

/// <summary>Complex prediction-error filters on frequency slices, on up to four spatial axes. Lists have an entry for each of those, slowest first.</summary>
public sealed record FxMethod : InterpolationMethod
{
    /// <summary>The approximate length of the time windows, in samples.</summary>
    public int? Window { get; init; }

    /// <summary>The size of one filter over all axes, as for <see cref="Stencil.Box"/>. The default is a separate filter of four traces along each.</summary>
    public IReadOnlyList<int>? Filter { get; init; }

    /// <summary>How the filters change from place to place. With none, this is Spitz's method.</summary>
    public PefVariation Variation { get; init; }

    /// <summary>The size of the micro-patches, or of the patches, in output traces.</summary>
    public IReadOnlyList<int>? Patch { get; init; }

    /// <summary>How far the data have a say in a smoothly varying filter, in output traces.</summary>
    public IReadOnlyList<double>? Radius { get; init; }

    /// <summary>The conjugate-gradient iterations of the filling stage.</summary>
    public int? Iterations { get; init; }
}
