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

    /// <summary>The most threads to use; 0 is one for each processor. The result does not depend on it.</summary>
    public int Threads { get; init; }

    internal int[] FactorsFor(int axes)
    {
        if (Factors.Any(factor => factor < 1) || (Factors.Count != 1 && Factors.Count != axes))
        {
            throw new ArgumentException($"The data have {axes} spatial {(axes == 1 ? "axis" : "axes")}, so give one factor, or one for each axis, of 1 or more; got {string.Join(',', Factors)}.");
        }

        return [.. Enumerable.Range(0, axes).Select(axis => Factors[Math.Min(axis, Factors.Count - 1)])];
    }
}
