using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Interpolation;

/// <summary>
/// Learns from withheld traces how to combine estimates: gain · ((1 - mix) · first + mix · second). Both numbers are
/// drawn towards what serves most data, because a trial has few traces and is harder than the real task.
/// </summary>
internal sealed class Blend
{
    private const double UsualMix = 0.35, TrustInTrials = 0.5;

    // Inner products among the truth (T), the first estimate (A) and the second minus the first (D).
    private double _tt, _ta, _td, _aa, _ad, _dd;

    public void Observe(ReadOnlySpan<float> truth, ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        float[] difference = new float[truth.Length];
        TensorPrimitives.Subtract(second, first, difference);
        _tt += Sums.Energy(truth);
        _ta += Sums.Dot(truth, first);
        _td += Sums.Dot(truth, difference);
        _aa += Sums.Energy(first);
        _ad += Sums.Dot(first, difference);
        _dd += Sums.Energy(difference);
    }

    /// <param name="coarser">Whether the trials were at a coarser spacing, whose weak estimates are no reason to amplify the real ones.</param>
    public (double Mix, double Gain) Choose(bool coarser)
    {
        double bestMix = _dd > 0 ? Math.Clamp((_td - _ad) / _dd, 0, 1) : UsualMix;
        double mix = double.Lerp(UsualMix, bestMix, TrustInTrials);
        double bestGain = Energy(mix) > 0 ? Math.Clamp(Agreement(mix) / Energy(mix), 0, coarser ? 1 : 1.3) : 1;
        return (mix, double.Lerp(1, bestGain, TrustInTrials));
    }

    /// <summary>The energy of the withheld traces, and of the error that a blend makes in them.</summary>
    public (double Signal, double Error) Score(double mix, double gain) =>
        (_tt, Math.Max(_tt - (2 * gain * Agreement(mix)) + (gain * gain * Energy(mix)), 1e-12 * _tt));

    public static Grid Apply(Grid first, Grid second, double mix, double gain)
    {
        Grid blended = first.Zeros();
        TensorPrimitives.Multiply(first.Samples, (float)(gain * (1 - mix)), blended.Samples);
        TensorPrimitives.MultiplyAddEstimate(second.Samples, (float)(gain * mix), blended.Samples, blended.Samples);
        return blended;
    }

    private double Agreement(double mix) => _ta + (mix * _td);

    private double Energy(double mix) => _aa + (2 * mix * _ad) + (mix * mix * _dd);
}
