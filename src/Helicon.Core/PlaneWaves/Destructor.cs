using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.PlaneWaves;

/// <summary>The operator of <see cref="Destructors.For"/>.</summary>
internal sealed class Destructor : LinearOperator<float>
{
    // The coefficients take a copy of the data for each tap. Those of longer filters are worked out anew for each use.
    private const int MostStoredTaps = 9;
    private readonly TracePairs _pairs;
    private readonly AllPass _filter;
    private readonly Workers _workers;
    private readonly int _taps, _stretch, _margin, _valid, _groups;

    // For each first trace of a pair: its rows of coefficients, or else its slopes. Empty where the pair is not used.
    private readonly Lanes[][] _stored;

    /// <param name="slopes">The slope at every sample.</param>
    /// <param name="pairs">The axis.</param>
    /// <param name="filter">The order.</param>
    /// <param name="stretch">The distance between the filter's points.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="uses">Which first traces of pairs to work on; null for all.</param>
    public Destructor(float[] slopes, TracePairs pairs, AllPass filter, int stretch, Workers workers, Func<int, bool>? uses = null)
        : base(pairs.Shape, pairs.Shape)
    {
        (_pairs, _filter, _workers, _taps, _stretch, _margin) = (pairs, filter, workers, filter.Length, stretch, filter.Order * stretch);
        (_valid, _groups, _stored) = (Math.Max(0, pairs.Shape.Samples - (2 * _margin)), LaneLayout.Groups(pairs.Shape.Samples), new Lanes[pairs.Shape.Traces][]);
        workers.For(pairs.Shape.Traces, () => new Lanes[_groups], (trace, between) => _stored[trace] = !pairs.HasNext(trace) || _valid == 0 || uses?.Invoke(trace) == false ? []
            : _taps <= MostStoredTaps ? Evaluate(pairs.SlopeBetween(slopes, trace, 1f / stretch, between), new Lanes[_taps * _groups])
            : [.. pairs.SlopeBetween(slopes, trace, 1f / stretch, between)]);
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
            _workers.For(ModelShape.Traces, Scratch, (trace, scratch) =>
            {
                Span<float> sum = Piece(output, trace, _margin), difference = scratch.Trace;
                Lanes[] rows = Coefficients(trace, scratch.Rows);
                for (int k = 0; k < _taps && rows.Length > 0; k++)
                {
                    TensorPrimitives.Subtract(Piece(input, trace + _pairs.Stride, k * _stretch), Piece(input, trace, (2 * _margin) - (k * _stretch)), difference);
                    TensorPrimitives.MultiplyAddEstimate(Row(rows, k), difference, sum, sum);
                }
            });
        }
    }

    protected override unsafe void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        fixed (float* pinnedData = data, pinnedModel = model)
        {
            float* input = pinnedData, output = pinnedModel;
            _workers.For(ModelShape.Traces, Scratch, (trace, scratch) =>
            {
                (int before, float[] negated) = (trace - _pairs.Stride, scratch.Trace);
                Lanes[] own = Coefficients(trace, scratch.Rows), earlier = before >= 0 ? Coefficients(before, scratch.EarlierRows) : [];
                TensorPrimitives.Negate(Piece(input, trace, _margin), negated);
                for (int k = 0; k < _taps; k++)
                {
                    if (own.Length > 0)
                    {
                        Span<float> sum = Piece(output, trace, (2 * _margin) - (k * _stretch));
                        TensorPrimitives.MultiplyAddEstimate(Row(own, k), negated, sum, sum);
                    }

                    if (earlier.Length > 0)
                    {
                        Span<float> sum = Piece(output, trace, k * _stretch);
                        TensorPrimitives.MultiplyAddEstimate(Row(earlier, k), Piece(input, before, _margin), sum, sum);
                    }
                }
            });
        }
    }

    private unsafe Span<float> Piece(float* all, int trace, int start) => new(all + ((long)trace * ModelShape.Samples) + start, _valid);

    private ReadOnlySpan<float> Row(Lanes[] rows, int k) => LaneLayout.Floats(rows.AsSpan(k * _groups, _groups)).Slice(_margin, _valid);

    private (float[] Trace, Lanes[] Rows, Lanes[] EarlierRows) Scratch() =>
        _taps <= MostStoredTaps ? (new float[_valid], [], []) : (new float[_valid], new Lanes[_taps * _groups], new Lanes[_taps * _groups]);

    private Lanes[] Coefficients(int trace, Lanes[] room) => _taps <= MostStoredTaps || _stored[trace].Length == 0 ? _stored[trace] : Evaluate(_stored[trace], room);

    private Lanes[] Evaluate(ReadOnlySpan<Lanes> slopes, Lanes[] rows)
    {
        Span<Lanes> values = stackalloc Lanes[_taps], derivatives = stackalloc Lanes[_taps];
        for (int group = 0; group < slopes.Length; group++)
        {
            _filter.Evaluate(Vector.ClampNative(slopes[group], new(-2f * _filter.Order), new(2f * _filter.Order)), values, derivatives);
            for (int k = 0; k < _taps; k++)
            {
                rows[(k * _groups) + group] = values[k];
            }
        }

        return rows;
    }
}
