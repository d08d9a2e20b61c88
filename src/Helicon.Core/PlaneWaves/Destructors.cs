using Helicon.Data;
using Helicon.Inversion;

namespace Helicon.PlaneWaves;

/// <summary>The settings of a plane-wave destructor.</summary>
public sealed record DestructorOptions
{
    /// <summary>The spatial axis that the slopes are along, counted from the slowest. The default is the fastest.</summary>
    public int? Axis { get; init; }

    /// <summary>The filter has 2 · order + 1 points on each trace, up to order 24. The default suits the steepest slope, and is at least 2.</summary>
    public int? Order { get; init; }

    /// <summary>Spaces those points this many samples apart, so that a short filter follows steep, aliased events of low frequency.</summary>
    public int Stretch { get; init; } = 1;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>Plane-wave destructors: filters that remove whatever follows a local slope (Fomel, 2000).</summary>
public static class Destructors
{
    /// <summary>Returns the coefficients of the all-pass filter's numerator for a slope, from lag -order to +order.</summary>
    public static float[] Coefficients(int order, float slope)
    {
        var filter = new AllPass(order);
        var values = new Lanes[filter.Length];
        filter.Evaluate(new(slope), values, new Lanes[filter.Length]);
        return Array.ConvertAll(values, value => value[0]);
    }

    /// <summary>
    /// Returns the operator r[x, t] = Σ b[l] (d[x + 1, t + l] - d[x, t - l]), with b for the slope halfway between the two traces.
    /// The result is zero on the last trace, and where the filter hangs over the ends of the traces.
    /// </summary>
    /// <param name="slopes">Samples per trace, at every sample; positive where an event is later on the next trace.</param>
    /// <param name="options">The axis, order, stretch and threads.</param>
    public static LinearOperator<float> For(Grid slopes, DestructorOptions? options = null)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Stretch, 1);
        var filter = AllPass.For(options.Order, options.Stretch, slopes.RequireFinite().Samples);
        return new Destructor(slopes.Samples, new(slopes.Shape, options.Axis), filter, options.Stretch, new(options.Threads, default));
    }
}
