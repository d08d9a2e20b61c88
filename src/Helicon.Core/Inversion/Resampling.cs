using System.Buffers;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Values between samples, by any <see cref="ResamplingKernel"/>.</summary>
public static class Resampling
{
    /// <summary>
    /// Returns the operator that takes each trace to its values at <paramref name="positions"/>, which count samples from 0.
    /// A trace is mirrored about points half a sample beyond its ends, and is zero beyond those.
    /// </summary>
    public static LinearOperator<float> At(Shape shape, ReadOnlySpan<double> positions, ResamplingKernel kernel = ResamplingKernel.Spline5) =>
        new Resampler(shape, positions, kernel, Resampler.SplineSystem(shape.Samples, kernel));
}

internal sealed class Resampler : LinearOperator<float>
{
    private readonly int _width;
    private readonly int[] _indices;
    private readonly float[] _weights;
    private readonly BandedCholesky? _spline;

    public Resampler(Shape shape, ReadOnlySpan<double> positions, ResamplingKernel kernel, BandedCholesky? spline)
        : base(shape, shape.WithSamples(positions.Length))
    {
        int n = shape.Samples;
        _spline = spline;
        (_width, _indices, _weights) = (kernel.Width(), new int[positions.Length * kernel.Width()], new float[positions.Length * kernel.Width()]);
        double[] weights = new double[_width];
        for (int i = 0; i < positions.Length; i++)
        {
            if (positions[i] >= -0.5 && positions[i] <= n - 0.5)
            {
                int first = kernel.Weights(positions[i], weights);
                for (int k = 0; k < _width; k++)
                {
                    (_indices[(i * _width) + k], _weights[(i * _width) + k]) = (Mirrored(first + k, n), (float)weights[k]);
                }
            }
            else if (double.IsNaN(positions[i]))
            {
                throw new ArgumentException($"Position {i} is NaN.", nameof(positions));
            }
        }
    }

    /// <summary>
    /// The samples are a spline's coefficients convolved with it; null for other kernels. The mirror keeps that
    /// matrix symmetric, so its inverse is its own adjoint.
    /// </summary>
    public static BandedCholesky? SplineSystem(int length, ResamplingKernel kernel)
    {
        double[] weights = new double[kernel.Width()];
        int first = kernel.Weights(0, weights);
        return kernel.IsSpline() ? new(length, weights.Length / 2, (row, column) => weights.Where((_, k) => Mirrored(row + first + k, length) == column).Sum()) : null;
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        int n = ModelShape.Samples, m = DataShape.Samples;
        double[] trace = ArrayPool<double>.Shared.Rent(n);
        for (; !model.IsEmpty; model = model[n..], data = data[m..])
        {
            for (int j = 0; j < n; j++)
            {
                trace[j] = model[j];
            }

            _spline?.Solve(trace);
            for (int i = 0, tap = 0; i < m; i++)
            {
                double sum = 0;
                for (int end = tap + _width; tap < end; tap++)
                {
                    sum += _weights[tap] * trace[_indices[tap]];
                }

                data[i] += (float)sum;
            }
        }

        ArrayPool<double>.Shared.Return(trace);
    }

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        int n = ModelShape.Samples, m = DataShape.Samples;
        double[] trace = ArrayPool<double>.Shared.Rent(n);
        for (; !model.IsEmpty; model = model[n..], data = data[m..])
        {
            Array.Clear(trace);
            for (int i = 0, tap = 0; i < m; i++)
            {
                for (int end = tap + _width; tap < end; tap++)
                {
                    trace[_indices[tap]] += (double)_weights[tap] * data[i];
                }
            }

            _spline?.Solve(trace);
            for (int j = 0; j < n; j++)
            {
                model[j] += (float)trace[j];
            }
        }

        ArrayPool<double>.Shared.Return(trace);
    }

    private static int Mirrored(int index, int length) =>
        (((index % (2 * length)) + (2 * length)) % (2 * length)) is var turned && turned < length ? turned : (2 * length) - 1 - turned;
}
