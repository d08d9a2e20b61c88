using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.PlaneWaves;

/// <summary>For each trace, the interpolation that predicts it from its neighbour along the slopes.</summary>
internal sealed class TraceShifts
{
    // Slopes are rounded to this fraction of a sample, so that the weights come from a table.
    private const int Fractions = 512;

    // A pure all-pass filter amplifies the Nyquist frequency where the whole part of the shift changes. This much of a fourth
    // difference, taken from its numerator, stops that, and costs 0.2% a trace at ten samples to a period.
    private const float Leak = 1f / 80;
    private readonly bool _backwards, _implicit;
    private readonly int _width, _samples;
    private readonly float[][] _weights;

    // Stretches of samples that read the neighbour at one whole offset, and so can be done with vectors.
    private readonly (int Start, int End, int Offset)[][] _runs;

    public TraceShifts(Grid slopes, TracePairs pairs, SteeringOptions options, bool backwards, Workers workers)
    {
        (Pairs, _backwards, _implicit, _samples) = (pairs, backwards, options.Kernel == SteeringKernel.Pade, pairs.Shape.Samples);
        (int First, float[] Weights)[] table = [.. Enumerable.Range(0, Fractions).Select(index => Interpolator(options, (double)index / Fractions))];
        (_width, _weights, _runs) = (table[0].Weights.Length, new float[pairs.Shape.Traces][], new (int, int, int)[pairs.Shape.Traces][]);
        workers.For(pairs.Shape.Traces, trace =>
        {
            if (pairs.Position(trace) == (backwards ? pairs.Length - 1 : 0))
            {
                return;
            }

            Span<float> here = slopes.Trace(trace), there = slopes.Trace(trace + (backwards ? pairs.Stride : -pairs.Stride));
            float[] weights = _weights[trace] = new float[_width * _samples];
            List<(int Start, int End, int Offset)> runs = [];
            for (int t = 0; t < _samples; t++)
            {
                // The slope is taken halfway along the path: the mean of its values at both ends.
                float sign = backwards ? 1 : -1, far = there[(int)Math.Clamp(t + (sign * here[t]) + 0.5f, 0, _samples - 1)];
                long steps = (long)Math.Round(Math.Clamp(sign * (here[t] + far) / 2, -_samples - 40.0, _samples + 40.0) * Fractions);
                (int first, float[] taps) = table[steps & (Fractions - 1)];
                int offset = first + (int)Math.Floor((double)steps / Fractions);
                for (int k = 0; k < _width; k++)
                {
                    weights[(k * _samples) + t] = taps[k];
                }

                if (runs is [.., var last] && last.Offset == offset)
                {
                    runs[^1] = last with { End = t + 1 };
                }
                else
                {
                    runs.Add((t, t + 1, offset));
                }
            }

            _runs[trace] = [.. runs];
        });
    }

    public TracePairs Pairs { get; }

    /// <summary>The traces that the given step of the flow along a row joins.</summary>
    public (int From, int To) Link(int start, int step) => _backwards
        ? (start + ((Pairs.Length - step) * Pairs.Stride), start + ((Pairs.Length - 1 - step) * Pairs.Stride))
        : (start + ((step - 1) * Pairs.Stride), start + (step * Pairs.Stride));

    /// <summary>Adds a multiple of the prediction of <paramref name="trace"/> from <paramref name="source"/>, or of its adjoint.</summary>
    public void Add(int trace, ReadOnlySpan<float> source, float scale, Span<float> target, Span<float> scratch, bool adjoint)
    {
        Span<float> shifted = scratch;
        if (adjoint)
        {
            TensorPrimitives.Multiply(source, scale, shifted);
            SolveImplicit(trace, shifted, adjoint);
        }
        else
        {
            shifted.Clear();
        }

        foreach ((int start, int end, int offset) in _runs[trace])
        {
            for (int k = 0; k < _width; k++)
            {
                int lag = offset + k, from = Math.Max(start, -lag), length = Math.Min(end, _samples - lag) - from;
                if (length > 0)
                {
                    Span<float> sum = adjoint ? target.Slice(from + lag, length) : shifted.Slice(from, length);
                    ReadOnlySpan<float> read = adjoint ? shifted.Slice(from, length) : source.Slice(from + lag, length);
                    TensorPrimitives.MultiplyAddEstimate(_weights[trace].AsSpan((k * _samples) + from, length), read, sum, sum);
                }
            }
        }

        if (!adjoint)
        {
            SolveImplicit(trace, shifted, adjoint);
            TensorPrimitives.MultiplyAddEstimate(shifted, scale, target, target);
        }
    }

    /// <summary>The weights that read a trace at <paramref name="fraction"/> of a sample after an index, and the offset of the first.</summary>
    private static (int First, float[] Weights) Interpolator(SteeringOptions options, double fraction)
    {
        double[] weights = new double[options.Kernel switch
        {
            SteeringKernel.Linear => 2,
            SteeringKernel.Lagrange => 6,
            SteeringKernel.Sinc => 8,
            _ => 2 * (int)Math.Ceiling(options.TriangleWidth / 2),
        }];
        int first = 1 - (weights.Length / 2);
        switch (options.Kernel)
        {
            case SteeringKernel.Pade:
                int whole = (int)Math.Round(fraction);
                float[] b = Destructors.Coefficients(1, (float)(fraction - whole));
                return (whole - 2, [-Leak, b[0] + (4 * Leak), b[1] - (6 * Leak), b[2] + (4 * Leak), -Leak]);
            case SteeringKernel.Linear or SteeringKernel.Sinc:
                (options.Kernel == SteeringKernel.Linear ? ResamplingKernel.Linear : ResamplingKernel.Sinc).Weights(fraction, weights);
                break;
            case SteeringKernel.Lagrange:
                weights = [.. weights.Select((_, k) => Enumerable.Range(0, 6).Where(i => i != k).Aggregate(1.0, (product, i) => product * (fraction - first - i) / (k - i)))];
                break;
            default:
                weights = [.. weights.Select((_, k) => Math.Max(0, (options.TriangleWidth / 2) - Math.Abs(first + k - fraction)))];
                break;
        }

        // The largest gain is 1 at zero frequency for all but the sinc, whose ripple would grow from trace to trace.
        double gain = options.Kernel != SteeringKernel.Sinc ? weights.Sum()
            : Enumerable.Range(0, 65).Max(f => weights.Select((weight, k) => Complex.FromPolarCoordinates(weight, Math.PI * f * k / 64)).Aggregate(Complex.Add).Magnitude);
        return (first, Array.ConvertAll(weights, weight => (float)(weight / gain)));
    }

    /// <summary>
    /// The all-pass filter's denominator is its numerator reversed, without the leak: a tridiagonal system, whose diagonal dominates
    /// because the fraction is at most a half.
    /// </summary>
    private void SolveImplicit(int trace, Span<float> values, bool adjoint)
    {
        if (!_implicit)
        {
            return;
        }

        ReadOnlySpan<float> above = _weights[trace].AsSpan(_samples, _samples),
            diagonal = _weights[trace].AsSpan(2 * _samples, _samples), below = _weights[trace].AsSpan(3 * _samples, _samples);
        float[] ratios = ArrayPool<float>.Shared.Rent(_samples);
        for (int t = 0; t < _samples; t++)
        {
            float left = t == 0 ? 0 : (adjoint ? above[t - 1] : below[t]) - (4 * Leak), right = t + 1 == _samples ? 0 : (adjoint ? below[t + 1] : above[t]) - (4 * Leak);
            float reciprocal = 1 / (diagonal[t] + (6 * Leak) - (t == 0 ? 0 : left * ratios[t - 1]));
            (ratios[t], values[t]) = (right * reciprocal, (values[t] - (t == 0 ? 0 : left * values[t - 1])) * reciprocal);
        }

        for (int t = _samples - 2; t >= 0; t--)
        {
            values[t] -= ratios[t] * values[t + 1];
        }

        ArrayPool<float>.Shared.Return(ratios);
    }
}
