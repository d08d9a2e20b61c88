using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Tomography;

/// <summary>
/// How far angle gathers R are from flat, as the local phase φ by which they must turn to meet some gathers that are known to be flat. Phase leaves out
/// amplitudes, which are no fault of the velocities. With the Hilbert transform H of R, a change δR turns them by -2 ⟨H δR⟩ / ⟨R² + H²⟩, where ⟨⟩ is a
/// local mean. The reflectors' depths are not known, so the part of φ that one shift in depth would make is dropped. That part is in proportion to the
/// local wavenumber, which falls with the angle.
/// </summary>
internal sealed class Unflatness
{
    /// <param name="gathers">Of x, angle and depth.</param>
    /// <param name="flat">The same reflectors, as the same survey would show them if the velocities were right.</param>
    /// <param name="coverage">The weight of each sample.</param>
    /// <param name="radii">The traces and samples over which means are taken.</param>
    public Unflatness(Grid gathers, Grid flat, float[] coverage, (double Traces, double Samples) radii)
    {
        var mean = new TriangleSmoother(gathers.Shape, [radii.Traces, 1, radii.Samples]);
        (gathers, flat) = (gathers.Copy(), flat.Copy());
        (float scale, _) = (gathers.Normalize(), flat.Normalize());
        (float[] real, float[] turned, float[] flatReal, float[] flatTurned) = (gathers.Samples, Filters.Hilbert().Apply(gathers).Samples, flat.Samples, Filters.Hilbert().Apply(flat).Samples);
        float[] Mean(Func<int, float> product) => mean.Apply([.. Enumerable.Range(0, real.Length).Select(product)]);
        float[] energy = Mean(at => (real[at] * real[at]) + (turned[at] * turned[at])), flatEnergy = Mean(at => (flatReal[at] * flatReal[at]) + (flatTurned[at] * flatTurned[at]));
        float[] cosine = Mean(at => (real[at] * flatReal[at]) + (turned[at] * flatTurned[at])), sine = Mean(at => (real[at] * flatTurned[at]) - (turned[at] * flatReal[at]));
        (float[] usual, float[] flatUsual, float[] weights) = (UsualAtEachDepth(energy, gathers.Shape.Samples, radii.Samples), UsualAtEachDepth(flatEnergy, gathers.Shape.Samples, radii.Samples), new float[real.Length]);
        for (int at = 0; at < real.Length; at++)
        {
            // An event counts if it is strong in both and alike in both, and less as it nears half a wave, where its direction is in doubt.
            (int level, double own, double other) = (at % gathers.Shape.Samples, Math.Max(0, energy[at]), Math.Max(0, flatEnergy[at]));
            double both = double.Hypot(cosine[at], sine[at]), likeness = Math.Min(1, both * both / (1e-30 + (own * other)));
            weights[at] = (float)(coverage[at] * likeness * likeness * Math.Sqrt(own / (own + usual[level]) * other / (other + flatUsual[level]))
                * Curves.Ramp(cosine[at] / (1e-30 + both), -0.8, 0));
        }

        double size = Math.Sqrt(Sums.Energy(weights));
        _ = size > 0 ? 0 : throw new SeismicDataException("The gathers hold no reflector that is two Fresnel zones from the ends of the line and of the model. Check the coordinates, and the angles.");
        TensorPrimitives.Divide(weights, (float)size, weights);
        int Below(int at) => (at + 1) % gathers.Shape.Samples == 0 ? at : at + 1;
        IEnumerable<float> wavenumbers = Mean(at => (real[at] * turned[Below(at)]) - (turned[at] * real[Below(at)]))
            .Zip(Mean(at => (real[at] * real[Below(at)]) + (turned[at] * turned[Below(at)])), MathF.Atan2);
        var differences = new Without(gathers.Shape, [.. weights.Zip(wavenumbers, (weight, wavenumber) => weight * wavenumber)]);
        Residual = differences.Apply([.. weights.Select((weight, at) => weight * MathF.Atan2(sine[at], cosine[at]) / float.Tau)]);
        Derivative = differences * Operators.Diagonal([.. weights.Select((weight, at) => weight > 0 ? -2 * weight / (float.Tau * energy[at]) : 0)])
            * mean * Operators.Diagonal(Array.ConvertAll(turned, value => value / scale));
    }

    /// <summary>The weighted phases. Their norm is an rms share of a wave.</summary>
    public float[] Residual { get; }

    /// <summary>From a change of the gathers to what it takes off the residual.</summary>
    public LinearOperator<float> Derivative { get; }

    /// <summary>The mean over several events, and never less than it is deeper down, so that the noise between and above them does not count as strong.</summary>
    private static float[] UsualAtEachDepth(float[] energy, int levels, double radius)
    {
        float[] usual = [.. Enumerable.Repeat(1e-12f, levels)];
        for (int start = 0; start < energy.Length; start += levels)
        {
            TensorPrimitives.MultiplyAddEstimate(energy.AsSpan(start, levels), (float)levels / energy.Length, usual, usual);
        }

        Smoothing.TriangleMean(usual, [levels], [3 * radius]);
        for (int level = levels - 2; level >= 0; level--)
        {
            usual[level] = Math.Max(usual[level], usual[level + 1]);
        }

        return usual;
    }

    /// <summary>Takes from values g, at each place and depth, the part that follows a pattern w over angle: g - w (w · g) / (w · w). It is a projection, and so its own adjoint.</summary>
    private sealed class Without(Shape shape, float[] pattern) : LinearOperator<float>(shape, shape)
    {
        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
        {
            (float[] share, float[] total, int levels, int gather) = (new float[ModelShape.Samples], new float[ModelShape.Samples], ModelShape.Samples, ModelShape.Count / ModelShape[0]);
            TensorPrimitives.Add(data, model, data);
            for (int first = 0; first < model.Length; first += gather)
            {
                Array.Clear(share);
                Array.Fill(total, 1e-30f);
                for (int at = first; at < first + gather; at += levels)
                {
                    TensorPrimitives.MultiplyAddEstimate(pattern.AsSpan(at, levels), model.Slice(at, levels), share, share);
                    TensorPrimitives.MultiplyAddEstimate<float>(pattern.AsSpan(at, levels), pattern.AsSpan(at, levels), total, total);
                }

                TensorPrimitives.Divide(share, total, share);
                TensorPrimitives.Negate<float>(share, share);
                for (int at = first; at < first + gather; at += levels)
                {
                    TensorPrimitives.MultiplyAddEstimate(pattern.AsSpan(at, levels), share, data.Slice(at, levels), data.Slice(at, levels));
                }
            }
        }

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => AddForward(data, model);
    }
}
