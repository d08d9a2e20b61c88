using Helicon.Data;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Fills dead traces and refines the spacing of data held in memory.</summary>
public static class Interpolator
{
    /// <summary>Returns new data with the missing traces restored. Recorded traces are copied bit for bit.</summary>
    /// <param name="data">One to four spatial axes, and then samples.</param>
    /// <param name="recorded">False for each trace known to be dead; may be empty. Traces that are all zero or hold NaN or infinity count as dead in any case.</param>
    /// <param name="options">The factors, method and threads.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="SeismicDataException">Fewer than two traces are live, or there are more spatial axes than the method takes.</exception>
    public static InterpolationResult Interpolate(
        Grid data, ReadOnlySpan<bool> recorded = default, InterpolationOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (!recorded.IsEmpty && recorded.Length != data.Shape.Traces)
        {
            throw new ArgumentException($"The mask needs one entry for each of the {data.Shape.Traces} traces, not {recorded.Length}.", nameof(recorded));
        }

        var refinement = new Refinement(data.Shape.Spatial, options.FactorsFor(data.Shape.Spatial.Rank), data.Shape.Samples);
        (var crew, var traces) = (new Crew(new(options.Threads, cancellation)), LazyGrid.Of(data));
        TraceLevel[] levels = TraceLevel.Of(traces, crew);
        for (int trace = 0; trace < recorded.Length; trace++)
        {
            levels[trace] = recorded[trace] ? levels[trace] : default;
        }

        using var restoration = new Restoration(traces, levels, options, null, crew, progress);
        var result = new Grid([.. refinement.Axes(data.Axes), data.Axes[^1]], new float[refinement.Fine.Count * data.Shape.Samples]);
        (var origins, float[] confidence) = (new TraceOrigin[refinement.Fine.Count], new float[refinement.Fine.Count]);
        foreach ((int index, RestoredTrace trace) in restoration.Traces(Enumerable.Range(0, origins.Length)).Index())
        {
            (origins[index], confidence[index]) = (trace.Origin, trace.Confidence);
            (trace.Origin == TraceOrigin.Recorded ? data.Trace(refinement.CoarseIndex(index)) : trace.Samples.Span).CopyTo(result.Trace(index));
        }

        return new(result, origins, confidence, restoration.Faults, restoration.Forecast, refinement.Fine.Count > refinement.Coarse.Count);
    }
}
