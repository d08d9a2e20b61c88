using Helicon.Data;

namespace Helicon.Interpolation;

/// <summary>Where a trace of the result came from.</summary>
public enum TraceOrigin
{
    /// <summary>It was recorded, and is unchanged.</summary>
    Recorded,

    /// <summary>It was estimated.</summary>
    Restored,

    /// <summary>It is too far from recorded traces to estimate, and holds zeros.</summary>
    Empty,
}

/// <summary>The filled data, and how far to trust them.</summary>
public sealed class InterpolationResult
{
    internal InterpolationResult(Grid data, TraceOrigin[] origins, float[] confidence, Dictionary<int, TraceFault> faults, Forecast? forecast, bool refined) =>
        (Data, Origins, Confidence, Faults, Forecast, MeasuredAtCoarserSpacing) = (data, origins, confidence, faults, forecast, refined);

    /// <summary>The recorded and the restored traces.</summary>
    public Grid Data { get; }

    /// <summary>Where each trace of <see cref="Data"/> came from.</summary>
    public IReadOnlyList<TraceOrigin> Origins { get; }

    /// <summary>
    /// The signal-to-noise ratio to expect of the restored traces, in dB, measured on withheld traces. Leaving traces
    /// empty scores 0. Null if nothing was missing, or too few traces were recorded to withhold any.
    /// </summary>
    public double? ExpectedSnr => Forecast?.Decibels;

    /// <summary>
    /// True with a regular factor: <see cref="ExpectedSnr"/> is then the score for restoring every other
    /// recorded trace, a harder task than the real one.
    /// </summary>
    public bool MeasuredAtCoarserSpacing { get; }

    /// <summary>
    /// For each trace of <see cref="Data"/>, the share of the true trace's energy that it is expected to explain: 1 - error / signal, so
    /// 0.9 is 10 dB. A sound recorded trace has 1, and a faulty or empty one 0. NaN where too few traces were recorded to tell.
    /// </summary>
    public IReadOnlyList<float> Confidence { get; }

    /// <summary>The recorded traces that disagree with their neighbours, by their index in the input.</summary>
    public IReadOnlyDictionary<int, TraceFault> Faults { get; }

    internal Forecast? Forecast { get; }
}
