using System.Buffers;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.PlaneWaves;

/// <summary>How a steering filter shifts a trace by a fraction of a sample.</summary>
public enum SteeringKernel
{
    /// <summary>Six-point Lagrange interpolation.</summary>
    Lagrange,

    /// <summary>Two-point interpolation, which loses high frequencies along the way.</summary>
    Linear,

    /// <summary>The implicit three-point all-pass filter, which loses few but disperses the highest.</summary>
    Pade,

    /// <summary>An eight-point tapered sinc.</summary>
    Sinc,

    /// <summary>Clapp's triangle, whose width sets how much the filter also smooths across the slope.</summary>
    Triangle,
}

/// <summary>The settings of steering filters.</summary>
public sealed record SteeringOptions
{
    /// <summary>How traces are shifted.</summary>
    public SteeringKernel Kernel { get; init; }

    /// <summary>The distance, in traces, over which division spreads a value before it has fallen by e.</summary>
    public double Range { get; init; } = 10;

    /// <summary>The base of <see cref="SteeringKernel.Triangle"/>, in samples; from 2 to 32.</summary>
    public double TriangleWidth { get; init; } = 3;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>
/// The filter A = 1 - a S, where S shifts each trace onto the next along the local slope and a = exp(-1/range) (Clapp, Fomel
/// and Claerbout, 1997). A destroys that slope, and its inverse spreads values along it. The whole part of a shift is exact
/// and only the fraction is interpolated, by a filter with a gain of at most 1, so the inverse is stable for any slope.
/// </summary>
public sealed class SteeringFilter
{
    private readonly TraceShifts _shifts;
    private readonly float _carry;
    private readonly Workers _workers;

    /// <summary>Builds the filter along one spatial axis, counted from the slowest; the default is the fastest.</summary>
    /// <param name="slopes">Samples per trace along that axis, at every sample.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="options">The kernel, range and threads.</param>
    public SteeringFilter(Grid slopes, int? axis = null, SteeringOptions? options = null)
        : this(slopes, axis, options ?? new(), backwards: false)
    {
    }

    internal SteeringFilter(Grid slopes, int? axis, SteeringOptions options, bool backwards)
    {
        if (!(options.Range > 0) || options.TriangleWidth is not (>= 2 and <= 32))
        {
            throw new ArgumentException("The range must be above zero, and the triangle from 2 to 32 samples wide.", nameof(options));
        }

        _workers = new(options.Threads, default);
        (_shifts, _carry) = (new(slopes.RequireFinite(), new(slopes.Shape, axis), options, backwards, _workers), (float)Math.Exp(-1 / options.Range));
    }

    /// <summary>Returns A, a roughening operator.</summary>
    public LinearOperator<float> Convolution() => new Steered(this, divides: false);

    /// <summary>Returns the inverse of A, a preconditioner.</summary>
    public LinearOperator<float> Division() => new Steered(this, divides: true);

    private sealed class Steered(SteeringFilter filter, bool divides) : LinearOperator<float>(filter._shifts.Pairs.Shape, filter._shifts.Pairs.Shape)
    {
        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

        private void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
        {
            TraceShifts shifts = filter._shifts;
            int samples = ModelShape.Samples, length = shifts.Pairs.Length;
            float[] work = ArrayPool<float>.Shared.Rent(input.Length);
            input.CopyTo(work);
            int[] starts = shifts.Pairs.Starts;
            filter._workers.For(starts.Length, () => new float[samples], (row, scratch) =>
            {
                // In place, running with the flow feeds each result on, which divides; running against it convolves.
                for (int step = 1; step < length; step++)
                {
                    (int from, int to) = shifts.Link(starts[row], divides != adjoint ? step : length - step);
                    Span<float> source = work.AsSpan((adjoint ? to : from) * samples, samples), target = work.AsSpan((adjoint ? from : to) * samples, samples);
                    shifts.Add(to, source, divides ? filter._carry : -filter._carry, target, scratch, adjoint);
                }
            });
            TensorPrimitives.Add(output, work.AsSpan(0, output.Length), output);
            ArrayPool<float>.Shared.Return(work);
        }
    }
}
