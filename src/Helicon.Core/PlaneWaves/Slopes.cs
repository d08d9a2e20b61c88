using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.PlaneWaves;

/// <summary>The settings of <see cref="Slopes"/>. Those left null are derived from the data.</summary>
public sealed record SlopeOptions
{
    /// <summary>The spatial axis to measure along, counted from the slowest. The default is the fastest.</summary>
    public int? Axis { get; init; }

    /// <inheritdoc cref="DestructorOptions.Order"/>
    public int? Order { get; init; }

    /// <inheritdoc cref="DestructorOptions.Stretch"/>
    public int Stretch { get; init; } = 1;

    /// <summary>
    /// How far the data have a say in a slope, in traces along each axis and then samples. The default is 6 traces (4 in a cube) by 2
    /// dominant periods, and twice that for two slopes.
    /// </summary>
    public IReadOnlyList<double>? Radius { get; init; }

    /// <summary>The steepest slope to look for, in samples per trace. The default is one dominant period.</summary>
    public double? MaxSlope { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>
/// Measures local slopes, in samples per trace and positive where an event is later on the next trace. They are the
/// smooth fields that minimize a destructor's output (Fomel, 2000). A scan supplies the starting values.
/// </summary>
public static class Slopes
{
    /// <summary>Returns the dominant slope at every sample.</summary>
    /// <param name="data">A section or a cube. Traces that are all zero or not finite are not used.</param>
    /// <param name="known">False for any other sample that is not to be used; may be empty.</param>
    /// <param name="options">The settings.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Estimate(Grid data, ReadOnlySpan<bool> known = default, SlopeOptions? options = null, CancellationToken cancellation = default) =>
        data.With(SlopeFit.For(data, known, options ?? new(), cancellation).One());

    /// <summary>Returns the slopes of two crossing events at every sample. Where there is only one, they tend to agree.</summary>
    /// <inheritdoc cref="Estimate" path="/param"/>
    public static (Grid Greater, Grid Lesser) EstimateTwo(Grid data, ReadOnlySpan<bool> known = default,
        SlopeOptions? options = null, CancellationToken cancellation = default)
    {
        (float[] greater, float[] lesser) = SlopeFit.For(data, known, options ?? new(), cancellation, radiusScale: 2).Two();
        return (data.With(greater), data.With(lesser));
    }

    /// <summary>
    /// Returns what the dominant slope does not explain: faults, diffractions, noise and crossing events. For a section it is the
    /// destructor's output. For a cube, unless an axis is chosen, it is the length of the vector of the outputs along both axes.
    /// The default radius is four times the usual, so that the slopes do not bend to follow a fault.
    /// </summary>
    public static Grid Residual(Grid data, SlopeOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Panel panel = Panel.Of(data, out float scale);
        float[] Along(int? axis)
        {
            float[] slopes = SlopeFit.For(data, [], options with { Axis = axis }, cancellation, radiusScale: 4).One();
            var filter = AllPass.For(options.Order, options.Stretch, slopes);
            return Destructor.OnLive(panel, slopes, axis, filter, options.Stretch, new(options.Threads, cancellation)).Apply(panel.Data.Samples);
        }

        float[] residual = Along(options.Axis);
        if (panel.IsCube && options.Axis is null)
        {
            TensorPrimitives.Hypot<float>(residual, Along(0), residual);
        }

        return data.With(residual).Scale(scale);
    }

    /// <summary>Returns a smooth slope field for a section from reflectors picked on it. Slopes change linearly from one reflector down to the next.</summary>
    /// <param name="shape">Traces by samples.</param>
    /// <param name="reflectors">For each reflector, two or more points, in traces and samples counted from 0.</param>
    public static Grid FromReflectors(Shape shape, IEnumerable<IEnumerable<(double Trace, double Sample)>> reflectors)
    {
        (double Trace, double Sample)[][] picks = [.. reflectors.Select(reflector => reflector.OrderBy(point => point.Trace).ToArray())];
        if (shape.Rank != 2 || picks.Length == 0 || picks.Any(points =>
            points.DistinctBy(point => point.Trace).Count() < Math.Max(2, points.Length) || points.Any(point => !double.IsFinite(point.Trace + point.Sample))))
        {
            throw new SeismicDataException("Picks describe a section, and each reflector needs two or more points on different traces.");
        }

        var slopes = new Grid(shape);
        for (int trace = 0; trace < shape.Traces; trace++)
        {
            // A reflector counts only over the traces that it spans, unless none spans this one.
            (double Trace, double Sample)[][] spanning = Array.FindAll(picks, points => points[0].Trace <= trace && trace <= points[^1].Trace);
            (double Time, double Slope)[] here = [.. (spanning.Length > 0 ? spanning : picks).Select(points => Crossing(points, trace)).Order()];
            for (int t = 0, next = 0; t < shape.Samples; t++)
            {
                for (; next < here.Length && here[next].Time <= t; next++)
                {
                }

                ((double Time, double Slope) above, (double Time, double Slope) below) = (here[Math.Max(0, next - 1)], here[Math.Min(next, here.Length - 1)]);
                slopes.Trace(trace)[t] = (float)(below.Time > above.Time ? double.Lerp(above.Slope, below.Slope, (t - above.Time) / (below.Time - above.Time)) : above.Slope);
            }
        }

        Smoothing.TriangleMean(slopes.Samples, shape.Lengths.AsSpan(), [3, 3]);
        return slopes;
    }

    private static (double Time, double Slope) Crossing((double Trace, double Sample)[] points, int trace)
    {
        int end = Math.Clamp(~points.AsSpan().BinarySearch(((double)trace, double.PositiveInfinity)), 1, points.Length - 1);
        double slope = (points[end].Sample - points[end - 1].Sample) / (points[end].Trace - points[end - 1].Trace);
        return (points[end].Sample + (slope * (trace - points[end].Trace)), slope);
    }
}
