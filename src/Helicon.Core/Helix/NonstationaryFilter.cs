using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Helix;

/// <summary>
/// A filter with a leading 1 whose other coefficients change from one micro-patch to the next. Along the last
/// axis they change linearly between the centres of the patches. <see cref="PefEstimation"/> makes these.
/// </summary>
public sealed class NonstationaryFilter
{
    private readonly float[] _coefficients;

    /// <param name="stencil">The lags.</param>
    /// <param name="patches">The micro-patches.</param>
    /// <param name="coefficients">Patch after patch, the leading coefficient and then one for each lag.</param>
    internal NonstationaryFilter(Stencil stencil, MicroPatches patches, float[] coefficients) =>
        (Stencil, Patches, _coefficients) = (stencil, patches, coefficients);

    /// <summary>The lags of the free coefficients.</summary>
    public Stencil Stencil { get; }

    /// <summary>The shape of the data that the filter applies to.</summary>
    public Shape Shape => Patches.Data;

    internal MicroPatches Patches { get; }

    /// <summary>Returns the filter of the micro-patch that holds a position.</summary>
    public HelixFilter At(params ReadOnlySpan<int> position)
    {
        if (position.Length != Shape.Rank || Shape.Index(position) is not (>= 0 and var index))
        {
            throw new ArgumentOutOfRangeException(nameof(position), $"The position lies outside the {Shape} data.");
        }

        int patch = (Patches.ColumnOfTrace[index / Shape.Samples] * Patches.Counts.Samples) + (position[^1] / Patches.Size[^1]);
        return new(Stencil, _coefficients.AsSpan((patch * (Stencil.Count + 1)) + 1, Stencil.Count));
    }

    /// <summary>
    /// Returns the operator y[p] = x[p] + Σ a[k](p) x[p - lag[k]]. Nothing wraps round: the output is zero on traces
    /// where the filter hangs over a side of the array, and traces count as zero beyond their ends.
    /// </summary>
    public LinearOperator<float> Convolution() => new NonstationaryConvolution([this], [.. Enumerable.Range(0, Shape.Traces)], Workers.Serial, keepAllOutputs: true);

    internal static NonstationaryFilter Everywhere(HelixFilter filter, Shape shape) =>
        new(filter.Stencil, new(shape, shape.Lengths), [1, .. filter.Coefficients]);

    /// <summary>The same filters with all lags negated. Turning a plane wave end over end leaves its slope as it was.</summary>
    internal NonstationaryFilter Reversed() => new(Stencil.Reversed(), Patches, _coefficients);

    /// <summary>Writes one coefficient of one column of patches (0 is the leading one) at every sample of a trace.</summary>
    internal void Expand(int column, int tap, ReadOnlySpan<float> ramp, Span<float> trace)
    {
        int count = Patches.Counts.Samples, size = Patches.Size[^1], taps = Stencil.Count + 1;
        ReadOnlySpan<float> values = _coefficients.AsSpan((column * count * taps) + tap);
        int t = size / 2;
        trace[..t].Fill(values[0]);
        for (int patch = 0; patch + 1 < count && t < trace.Length; patch++, t += size)
        {
            float from = values[patch * taps], rise = values[(patch + 1) * taps] - from;
            Span<float> piece = trace.Slice(t, Math.Min(size, trace.Length - t));
            for (int i = 0; i < piece.Length; i++)
            {
                piece[i] = from + (rise * ramp[i]);
            }
        }

        trace[Math.Min(t, trace.Length)..].Fill(values[(count - 1) * taps]);
    }

    /// <summary>How far each sample lies from one patch centre towards the next, for <see cref="Expand"/>.</summary>
    internal float[] Ramp()
    {
        int size = Patches.Size[^1];
        float[] ramp = new float[size];
        TensorPrimitives.Divide([.. Enumerable.Range(0, size).Select(i => i + (size % 2 == 0 ? 0.5f : 0))], size, ramp.AsSpan());
        return ramp;
    }
}
