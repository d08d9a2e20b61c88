using System.Collections.Immutable;
using Helicon.Data;
using Helicon.Inversion;

namespace Helicon.Helix;

/// <summary>
/// A stationary filter with a leading 1, applied on the helix: the traces are joined end to end, and each
/// lag becomes one offset along them (Claerbout, 1998). A filter that hangs over the end of one trace
/// therefore reads the next, and reads zeros beyond the ends of the array.
/// </summary>
public sealed class HelixFilter
{
    /// <summary>Gives a coefficient to each lag of <paramref name="stencil"/>.</summary>
    public HelixFilter(Stencil stencil, ReadOnlySpan<float> coefficients)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(coefficients.Length, stencil.Count);
        Stencil = stencil;
        Coefficients = [.. coefficients];
    }

    /// <summary>The lags of the free coefficients.</summary>
    public Stencil Stencil { get; }

    /// <summary>The free coefficients, in the stencil's order.</summary>
    public ImmutableArray<float> Coefficients { get; }

    /// <summary>Returns the operator y[i] = x[i] + Σ a[k] x[i - offset[k]].</summary>
    public LinearOperator<float> Convolution(Shape shape) => new HelixConvolution(shape, Stencil.Offsets(shape), [.. Coefficients]);

    /// <summary>
    /// Returns the inverse of <see cref="Convolution"/>, by recursion. The filter must be causal, and the
    /// result is stable only if the filter is minimum-phase.
    /// </summary>
    public LinearOperator<float> Division(Shape shape)
    {
        int[] offsets = Stencil.Offsets(shape);
        return offsets.All(offset => offset > 0)
            ? new HelixDivision(shape, offsets, [.. Coefficients])
            : throw new ArgumentException($"On a {shape} array the filter is not causal, so it cannot be divided by.", nameof(shape));
    }
}
