using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Statics;

/// <summary>Measures the delay of each trace, in samples, against the others of its midpoint. It holds one stack for each midpoint.</summary>
internal sealed class PilotCorrelation
{
    private readonly TraceSource _source;
    private readonly ResidualStaticsOptions _options;
    private readonly TracePlan? _moveout;
    private readonly int[][] _gathers;
    private readonly (double Line, double Position)[] _places;
    private readonly Dictionary<(double, double), int> _numbers;
    private readonly (float[] Sum, int Fold)[] _stacks;
    private readonly int _reach, _first, _length;

    public PilotCorrelation(TraceSource source, Stations stations, ResidualStaticsOptions options)
    {
        (_source, _options, _moveout) = (source, options, options.Velocities is { } velocities ? NormalMoveout.Correct(velocities).Plan(source.Time) : null);
        (_first, _length, _reach) = Window(source.Time, options);
        _gathers = stations.IsBinned
            ? [.. Enumerable.Range(0, source.Headers.Count).GroupBy(trace => stations.Gathers.Members[trace])
                .Select(traces => traces.OrderBy(trace => stations.Offsets[trace]).ToArray())]
            : throw new SeismicDataException("The headers do not number the midpoints. Do that with the bin command.");
        _places = Array.ConvertAll(_gathers, traces => source.Headers[traces[0]].Place(stations.Keys));

        // Midpoints may be numbered in steps of more than one.
        (double line, double position) = (Step(_places.Select(place => place.Line)), Step(_places.Select(place => place.Position)));
        _places = Array.ConvertAll(_places, place => (Math.Round(place.Line / line + 1e-6), Math.Round(place.Position / position + 1e-6)));
        _numbers = _places.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);
        _stacks = new (float[], int)[_gathers.Length];
        if (source.Headers.Any(header => source.Places.Time(header, source.Time) != source.Time && TraceConditions.Of(header) == TraceCondition.Live))
        {
            throw new SeismicDataException("The traces start at different times. Line them up with select --time.");
        }
    }

    /// <summary>The first sample and the length of the gate, and the largest shift in samples.</summary>
    public static (int First, int Length, int Reach) Window(Axis time, ResidualStaticsOptions options)
    {
        (int first, int end) = options.Gate.Check(time).Samples(time, 0);
        return options.Iterations > 0 && options.Mix >= 0 && Math.Ceiling(options.MaxShift / time.Interval) is > 0 and double reach && 2 * reach < end - first
            ? (first, end - first, (int)reach + 1)
            : throw new ArgumentException("The largest shift, in seconds, must be above zero and under half the gate; and there must be an iteration.");
    }

    /// <summary>Stacks every gather with its delays taken out, and returns the energy of the sums of the traces at their own amplitudes.</summary>
    public double Stack(float[] delays)
    {
        double[] energies = new double[_gathers.Length];
        _source.Workers.For(_gathers.Length, gather =>
        {
            (float[] sum, float[] plain, int fold) = (new float[_length], new float[_length], 0);
            foreach ((_, float[] samples, double size) in Prepared(gather, delays))
            {
                TensorPrimitives.Add(sum, samples, sum);
                Gains.Scale(samples, size);
                TensorPrimitives.Add(plain, samples, plain);
                fold++;
            }

            (_stacks[gather], energies[gather]) = ((sum, fold), Sums.Energy(plain));
        });
        return energies.Sum();
    }

    /// <summary>Lines each trace up with the sum of those before it, and then twice with the sum of all the others. A gather's delays share an arbitrary constant.</summary>
    public (float[] Delays, float[] Weights) AlignWithin()
    {
        (float[] delays, float[] weights) = (new float[_source.Headers.Count], new float[_source.Headers.Count]);
        _source.Workers.For(_gathers.Length, gather =>
        {
            List<(int Trace, float[] Samples, double)> traces = Prepared(gather, null);
            (float[] pilot, float[][] aligned) = (new float[_length], [.. traces.Select(_ => new float[_length])]);
            for (int step = 0; step < 3 * traces.Count && traces.Count > 1; step++)
            {
                int index = step % traces.Count, trace = traces[index].Trace;
                TensorPrimitives.Subtract(pilot, aligned[index], pilot);
                (delays[trace], weights[trace]) = step == 0 ? (0, 0) : Measure(traces[index].Samples, pilot, -2 * _reach, 2 * _reach);
                SincTable.Delay(traces[index].Samples, -delays[trace], aligned[index]);
                TensorPrimitives.Add(pilot, aligned[index], pilot);
            }
        });
        return (delays, weights);
    }

    /// <summary>Returns the whole delay of each trace, structure included, given the delays that <see cref="Stack"/> last took out.</summary>
    public (float[] Delays, float[] Weights) AlignWithPilots(float[] known)
    {
        (float[] delays, float[] weights) = (new float[known.Length], new float[known.Length]);
        float[] times = _options.Pilots is null ? StackTimes.Of(Array.ConvertAll(_stacks, stack => OfUnitEnergy(stack.Sum)), Neighbour, _reach, _source.Workers)
            : new float[_stacks.Length];
        _source.Workers.For(_gathers.Length, gather =>
        {
            (float[] shared, float[] pilot) = (Pilot(gather, times), new float[_length]);
            foreach ((int trace, float[] samples, _) in Prepared(gather, known))
            {
                TensorPrimitives.MultiplyAdd(samples, _options.Pilots is null ? -1 : 0, shared, pilot);
                int centre = (int)Math.Round(-known[trace]);
                (float lag, weights[trace]) = Measure(samples, pilot, Math.Min(-2, centre - _reach), Math.Max(2, centre + _reach));
                delays[trace] = known[trace] + lag + times[gather];
            }
        });
        return (delays, weights);
    }

    private static double Step(IEnumerable<double> numbers) =>
        numbers.Distinct().Order().ToArray() is [_, _, ..] sorted ? sorted.Skip(1).Zip(sorted, (after, before) => after - before).Min() : 1;

    /// <summary>The lag of the highest correlation, and as its weight the coefficient; zero if the peak lies at an end of the range.</summary>
    public static (float Lag, float Weight) Measure(float[] trace, float[] pilot, int least, int most)
    {
        using Borrowed<float> products = new(most - least + 1);
        SlidingProducts.Correlate(trace, pilot, least, products.Span);
        (int best, double energy) = (TensorPrimitives.IndexOfMax<float>(products.Span), Sums.Energy(pilot));
        (double position, double height) = Curves.Summit(products.Span, best);
        return best == 0 || best == most - least || energy < 1e-6 || height <= 0 ? (0, 0) : ((float)(position + least), (float)(height / Math.Sqrt(energy)));
    }

    private static float[] OfUnitEnergy(ReadOnlySpan<float> samples)
    {
        float[] scaled = [.. samples];
        Gains.Scale(scaled, Sums.Energy(scaled) is > 0 and double energy ? 1 / Math.Sqrt(energy) : 0);
        return scaled;
    }

    private int Neighbour(int gather, int lines, int steps) => _numbers.GetValueOrDefault((_places[gather].Line + lines, _places[gather].Position + steps), -1);

    /// <summary>Neighbours join at the midpoint's own time, so structure does not blur the pilot. Where the fold is low, they come from further away.</summary>
    private float[] Pilot(int gather, float[] times)
    {
        const int Enough = 24, Furthest = 12;
        if (_options.Pilots is { } given)
        {
            return OfUnitEnergy(given(_source.Headers[_gathers[gather][0]])?[_first..(_first + _length)] ?? new float[_length]);
        }

        (float[] pilot, float[] moved, int fold) = ([.. _stacks[gather].Sum], new float[_length], _stacks[gather].Fold);
        for (int distance = 1; distance <= _options.Mix || (_options.Mix > 0 && fold < Enough && distance <= Furthest); distance++)
        {
            foreach (int other in new[] { Neighbour(gather, 0, distance), Neighbour(gather, 0, -distance), Neighbour(gather, distance, 0), Neighbour(gather, -distance, 0) }.Where(other => other >= 0))
            {
                SincTable.Delay(_stacks[other].Sum, times[gather] - times[other], moved);
                TensorPrimitives.Add(pilot, moved, pilot);
                fold += _stacks[other].Fold;
            }
        }

        return pilot;
    }

    /// <summary>The gates of a gather's live traces, scaled to unit energy, and what each was divided by. A static is constant before moveout, so it goes first.</summary>
    private List<(int Trace, float[] Samples, double Size)> Prepared(int gather, float[]? delays)
    {
        int[] traces = _gathers[gather];
        using TraceBlock block = _source.Load(traces);
        for (int index = 0; index < traces.Length && delays is not null; index++)
        {
            SincTable.Delay(block.Trace(index), -delays[traces[index]], block.Trace(index));
        }

        _moveout?.Run(block);
        List<(int Trace, float[] Samples, double Size)> gates =
            [.. traces.Select((trace, index) => block.Trace(index).Slice(_first, _length).ToArray() is var gate ? (trace, gate, Math.Sqrt(Sums.Energy(gate))) : default)];
        gates.RemoveAll(entry => entry.Size == 0);
        gates.ForEach(entry => Gains.Scale(entry.Samples, 1 / entry.Size));
        return gates;
    }
}
