using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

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

internal sealed class Destructor : LinearOperator<float>
{
    private readonly TracePairs _pairs;
    private readonly Workers _workers;
    private readonly int _taps, _stretch, _margin, _valid;
    private readonly float[][] _coefficients;

    /// <param name="slopes">The slope at every sample.</param>
    /// <param name="pairs">The axis.</param>
    /// <param name="filter">The order.</param>
    /// <param name="stretch">The distance between the filter's points.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="uses">Which first traces of pairs to work on; null for all.</param>
    public Destructor(float[] slopes, TracePairs pairs, AllPass filter, int stretch, Workers workers, Func<int, bool>? uses = null)
        : base(pairs.Shape, pairs.Shape)
    {
        int samples = pairs.Shape.Samples, groups = LaneLayout.Groups(samples);
        (_pairs, _workers, _taps, _stretch, _margin) = (pairs, workers, filter.Length, stretch, filter.Order * stretch);
        (_valid, _coefficients) = (Math.Max(0, samples - (2 * _margin)), new float[pairs.Shape.Traces][]);
        workers.For(pairs.Shape.Traces, () => (new Lanes[groups], new Lanes[_taps], new Lanes[_taps]), (trace, scratch) =>
        {
            bool used = pairs.HasNext(trace) && _valid > 0 && uses?.Invoke(trace) != false;
            float[] rows = _coefficients[trace] = used ? new float[_taps * groups * Lanes.Count] : [];
            Span<Lanes> between = used ? pairs.SlopeBetween(slopes, trace, 1f / stretch, scratch.Item1) : [];
            for (int group = 0; group < between.Length; group++)
            {
                filter.Evaluate(Vector.ClampNative(between[group], new(-2f * filter.Order), new(2f * filter.Order)), scratch.Item2, scratch.Item3);
                for (int k = 0; k < _taps; k++)
                {
                    scratch.Item2[k].CopyTo(rows, ((k * groups) + group) * Lanes.Count);
                }
            }
        });
    }

    /// <summary>A destructor that skips pairs with a dead trace.</summary>
    public static Destructor OnLive(Panel panel, float[] slopes, int? axis, AllPass filter, int stretch, Workers workers)
    {
        var pairs = new TracePairs(panel.Data.Shape, axis);
        return new(slopes, pairs, filter, stretch, workers, trace => panel.Known[trace] && panel.Known[trace + pairs.Stride]);
    }

    protected override unsafe void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        fixed (float* pinnedModel = model, pinnedData = data)
        {
            float* input = pinnedModel, output = pinnedData;
            _workers.For(ModelShape.Traces, () => new float[_valid], (trace, difference) =>
            {
                Span<float> sum = Piece(output, trace, _margin);
                for (int k = 0; k < _taps && _coefficients[trace].Length > 0; k++)
                {
                    TensorPrimitives.Subtract(Piece(input, trace + _pairs.Stride, k * _stretch), Piece(input, trace, (2 * _margin) - (k * _stretch)), difference);
                    TensorPrimitives.MultiplyAddEstimate(Row(trace, k), difference, sum, sum);
                }
            });
        }
    }

    protected override unsafe void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        fixed (float* pinnedData = data, pinnedModel = model)
        {
            float* input = pinnedData, output = pinnedModel;
            _workers.For(ModelShape.Traces, () => new float[_valid], (trace, negated) =>
            {
                int before = trace - _pairs.Stride;
                TensorPrimitives.Negate(Piece(input, trace, _margin), negated);
                for (int k = 0; k < _taps; k++)
                {
                    if (_coefficients[trace].Length > 0)
                    {
                        Span<float> sum = Piece(output, trace, (2 * _margin) - (k * _stretch));
                        TensorPrimitives.MultiplyAddEstimate(Row(trace, k), negated, sum, sum);
                    }

                    if (before >= 0 && _coefficients[before].Length > 0)
                    {
                        Span<float> sum = Piece(output, trace, k * _stretch);
                        TensorPrimitives.MultiplyAddEstimate(Row(before, k), Piece(input, before, _margin), sum, sum);
                    }
                }
            });
        }
    }

    private unsafe Span<float> Piece(float* all, int trace, int start) => new(all + ((long)trace * ModelShape.Samples) + start, _valid);

    private ReadOnlySpan<float> Row(int trace, int k) => _coefficients[trace].AsSpan((k * (_coefficients[trace].Length / _taps)) + _margin, _valid);
}
