using System.Numerics;
using System.Numerics.Tensors;
using Helicon.Numerics;

namespace Helicon.PlaneWaves;

/// <summary>Traces with a row of weights for each: 1 at known samples and 0 elsewhere. Traces may share a row.</summary>
internal sealed record MaskedSamples(float[] Values, float[][] Known);

/// <summary>One thread's destructor for one pair of traces at a time. It gives its derivative too, and stores no filters.</summary>
internal sealed class PairDestructor(TracePairs pairs, Lattice lattice, AllPass filter, int stretch)
{
    private readonly int _samples = pairs.Shape.Samples, _reach = filter.Order * stretch;
    private readonly Lanes[] _slopes = Row(pairs), _residual = Row(pairs), _gradient = Row(pairs), _values = new Lanes[filter.Length], _derivatives = new Lanes[filter.Length];
    private readonly float[] _here = Padded(pairs, filter.Order * stretch), _next = Padded(pairs, filter.Order * stretch);
    private (float[]? Here, float[]? Next) _masks;

    public Span<float> Slopes => LaneLayout.Floats(_slopes)[.._samples];

    /// <summary>The output; zero where it is not usable.</summary>
    public Span<float> Residual => LaneLayout.Floats(_residual)[.._samples];

    /// <summary>Its derivative with respect to the slope, likewise.</summary>
    public Span<float> Gradient => LaneLayout.Floats(_gradient)[.._samples];

    /// <summary>1 where the filter lies wholly on known samples.</summary>
    public float[] Usable { get; private set; } = [];

    /// <param name="data">The data.</param>
    /// <param name="columns">The slopes, from <see cref="Lattice.InTime"/>.</param>
    /// <param name="trace">The first trace of the pair.</param>
    public void Run(MaskedSamples data, float[] columns, int trace)
    {
        FindUsable(data.Known[trace], data.Known[trace + pairs.Stride]);
        data.Values.AsSpan(trace * _samples, _samples).CopyTo(_here.AsSpan(_reach));
        data.Values.AsSpan((trace + pairs.Stride) * _samples, _samples).CopyTo(_next.AsSpan(_reach));
        lattice.Between(columns, trace, Slopes);
        (Lanes[] values, Lanes[] derivatives, float[] here, float[] next, float shrink) = (_values, _derivatives, _here, _next, 1f / stretch);
        for (int group = 0; group < _slopes.Length; group++)
        {
            filter.Evaluate(_slopes[group] * shrink, values, derivatives);
            Lanes output = default, change = default;
            for (int k = 0, late = group * Lanes.Count, early = late + (2 * _reach); k < values.Length; k++, late += stretch, early -= stretch)
            {
                Lanes difference = new Lanes(next, late) - new Lanes(here, early);
                output = Vector.MultiplyAddEstimate(values[k], difference, output);
                change = Vector.MultiplyAddEstimate(derivatives[k], difference, change);
            }

            (_residual[group], _gradient[group]) = (output, change * shrink);
        }

        TensorPrimitives.Multiply(Residual, Usable, Residual);
        TensorPrimitives.Multiply(Gradient, Usable, Gradient);
    }

    private static Lanes[] Row(TracePairs pairs) => new Lanes[LaneLayout.Groups(pairs.Shape.Samples)];

    private static float[] Padded(TracePairs pairs, int reach) => new float[pairs.Shape.Samples + Lanes.Count + (2 * reach)];

    private void FindUsable(float[] here, float[] next)
    {
        if (_masks == (here, next))
        {
            return;
        }

        (_masks, Usable) = ((here, next), new float[_samples]);
        Span<float> inside = _samples > 2 * _reach ? Usable.AsSpan(_reach..^_reach) : [];
        inside.Fill(1);
        for (int lag = 0; lag <= 2 * _reach && !inside.IsEmpty; lag += stretch)
        {
            TensorPrimitives.Multiply(inside, here.AsSpan(lag, inside.Length), inside);
            TensorPrimitives.Multiply(inside, next.AsSpan(lag, inside.Length), inside);
        }
    }
}
