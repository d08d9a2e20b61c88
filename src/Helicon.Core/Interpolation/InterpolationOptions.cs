using Helicon.Data;
using Helicon.Moveout;

namespace Helicon.Interpolation;

/// <summary>The settings of <see cref="Interpolator"/>.</summary>
public sealed record InterpolationOptions
{
    /// <summary>
    /// Turns n traces into (n - 1) · factor + 1. One number serves every spatial axis; otherwise there is one for
    /// each, slowest first.
    /// </summary>
    public IReadOnlyList<int> Factors { get; init; } = [1];

    /// <summary>How the missing traces are estimated.</summary>
    public InterpolationMethod Method { get; init; } = new AutomaticMethod();

    /// <summary>
    /// Complete data of the result's shape, with the right slopes, for <see cref="PefMethod"/>, <see cref="PwdMethod"/> or
    /// <see cref="FxMethod"/> to learn from. Their amplitude and phase do not matter.
    /// </summary>
    public Grid? Training { get; init; }

    /// <summary>Takes this moveout out of the traces first, and puts it back into the new ones. Without headers, the last spatial axis is offset.</summary>
    public VelocityField? Velocities { get; init; }

    /// <summary>Whether to look for reversed, spiky and noisy traces, and keep them from spoiling the estimates.</summary>
    public bool Screen { get; init; } = true;

    /// <summary>Whether those traces are replaced in the result. By default they are copied like any other.</summary>
    public bool Repair { get; init; }

    /// <summary>With a seed, the result is one of many equally likely ones, and not their mean, which is the best estimate.</summary>
    public int? Realization { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Refuses training data and settings that do not suit a result with these spatial axes.</summary>
    internal void Check(Shape space, int samples)
    {
        if (Training is not null && Method is not (PefMethod or PwdMethod or FxMethod))
        {
            throw new ArgumentException("Training data need the method pef, pwd or fx.");
        }

        if (Training is not null && !(Training.RequireFinite().Shape.Spatial.Equals(space) && Training.Shape.Samples == samples && Training.Samples.AsSpan().ContainsAnyExcept(0)))
        {
            throw new SeismicDataException($"The training data are {Training.Shape}. They must not be all zero, and need the result's shape, {space} x {samples}.");
        }

        int?[] counts = Method switch { FxMethod fx => [fx.Filter?.Count, fx.Patch?.Count, fx.Radius?.Count], FourierMethod fourier => [fourier.Tile?.Count], _ => [] };
        if (counts.Any(count => count is not null && count != space.Rank) || (Method as FourierMethod)?.Tile?.Min() < 3)
        {
            throw new ArgumentException($"This method's sizes take one number for each of the {space.Rank} spatial axes, and none for time. A tile is at least 3 traces long.");
        }
    }

    internal int[] FactorsFor(int axes)
    {
        if (Factors.Any(factor => factor < 1) || (Factors.Count != 1 && Factors.Count != axes))
        {
            throw new ArgumentException($"The data have {axes} spatial {(axes == 1 ? "axis" : "axes")}, so give one factor, or one for each axis, of 1 or more; got {string.Join(',', Factors)}.");
        }

        return [.. Enumerable.Range(0, axes).Select(axis => Factors[Math.Min(axis, Factors.Count - 1)])];
    }
}
