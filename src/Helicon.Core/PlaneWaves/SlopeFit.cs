using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Helix;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.PlaneWaves;

/// <summary>
/// Gauss-Newton fitting of slopes along one axis. The destructor's output r is linearized about the present slope s₀ with
/// its derivative g, and the new slope is the local least-squares fit ⟨g (g s₀ - r)⟩ / ⟨g²⟩, where ⟨ ⟩ is smoothing.
/// Smoothing the slope itself, and not its change, makes the answer independent of the number of iterations.
/// Slopes are held on a <see cref="Lattice"/> until they are returned.
/// </summary>
internal sealed class SlopeFit
{
    private const int MostIterations = 12;

    // A change below this many samples per trace, rms, ends the iterations. The next would be far smaller.
    private const double Settled = 0.01;
    private readonly MaskedSamples _data;
    private readonly TracePairs _pairs;
    private readonly SlopeOptions _options;
    private readonly Lattice _lattice;
    private readonly Workers _workers;
    private readonly float _period, _steepest;

    private SlopeFit(Panel panel, float[][] known, SlopeOptions options, double radiusScale, Workers workers)
    {
        Shape shape = panel.Data.Shape;
        (_data, _pairs, _options, _workers) = (new(panel.Data.Samples, known), new(shape, options.Axis), options, workers);
        _period = panel.Known.Contains(true) ? Bandwidth.PeriodAboveNoise(panel) : 4;
        _steepest = (float)Math.Min(options.MaxSlope ?? _period, 1.5 * options.Stretch * (options.Order ?? AllPass.HighestOrder));
        double[] radius = [.. options.Radius ?? [.. panel.Factors.Select(_ => radiusScale * (panel.IsCube ? 4 : 6)), radiusScale * 2 * _period]];
        if (radius.Length != shape.Rank || !radius.All(length => length is >= 1 and <= 1e6) || options.Stretch is < 1 or > 1000 || !(_steepest > 0))
        {
            throw new ArgumentException($"The radius needs a length of 1 or more for each of the {shape.Rank} axes, the stretch must be from 1 to 1000, and the steepest slope above zero.");
        }

        _lattice = new(_pairs, radius, workers);
    }

    private int Length => _pairs.Shape.Samples;

    public static SlopeFit For(Grid data, ReadOnlySpan<bool> known, SlopeOptions options, CancellationToken cancellation, double radiusScale = 1)
    {
        int samples = data.Shape.Samples;
        var panel = Panel.Of(known.IsEmpty ? data : KnownSamples.Masked(data, known), out _);
        float[] none = new float[samples], all = Array.ConvertAll(none, _ => 1f);
        float[][] rows = Array.ConvertAll(panel.Known, live => live ? all : none);
        for (int trace = 0; trace < rows.Length && !known.IsEmpty; trace++)
        {
            ReadOnlySpan<bool> row = known.Slice(trace * samples, samples);
            rows[trace] = panel.Known[trace] && row.Contains(false) ? Array.ConvertAll(row.ToArray(), flag => flag ? 1f : 0) : rows[trace];
        }

        return new(panel, rows, options, radiusScale, new(options.Threads, cancellation));
    }

    public float[] One() => _lattice.Expand(Refine(_data, Scan(_data)));

    /// <param name="distrustSteeper">
    /// Takes the steeper slope as a possible alias, and measures it again starting from the gentler. The new slope is kept
    /// unless it explains the data worse, as it does where the first was no alias.
    /// </param>
    public (float[] Greater, float[] Lesser) Two(bool distrustSteeper = false)
    {
        float[] first = Refine(_data, Scan(_data));
        MaskedSamples rest = Without(_data, first, FilterFor(first));
        (first, float[] second) = Ordered(first, Refine(rest, Scan(rest)));
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            (first, second) = StepBoth(first, second);
        }

        if (distrustSteeper)
        {
            float[] gentler = [.. first.Zip(second, MathF.MinMagnitude)], again = Refine(Without(_data, gentler, FilterFor(gentler)), gentler);
            AllPass filter = FilterFor(first, second, again);
            double Unexplained(float[] a, float[] b) => Sums.Energy(Without(Without(_data, b, filter), a, filter).Values);
            (first, second) = Unexplained(gentler, again) < 1.05 * Unexplained(first, second) ? Ordered(gentler, again) : (first, second);
        }

        return (_lattice.Expand(first), _lattice.Expand(second));
    }

    /// <summary>Either event may be the stronger from place to place, so only their order tells them apart.</summary>
    private static (float[], float[]) Ordered(float[] a, float[] b) => ([.. a.Zip(b, MathF.Max)], [.. a.Zip(b, MathF.Min)]);

    private AllPass FilterFor(params float[][] slopes) => AllPass.For(_options.Order, _options.Stretch, slopes);

    private PairDestructor Destructor(AllPass filter) => new(_pairs, _lattice, filter, _options.Stretch);

    /// <summary>What is left when a slope has been destroyed. Its derivative is written to <paramref name="change"/>, if that is given.</summary>
    private MaskedSamples Without(MaskedSamples data, float[] slopes, AllPass filter, float[]? change = null)
    {
        float[] columns = _lattice.InTime(slopes), none = new float[Length];
        var rest = new MaskedSamples(new float[data.Values.Length], new float[_pairs.Shape.Traces][]);
        _workers.For(_pairs.Shape.Traces, () => Destructor(filter), (trace, destructor) =>
        {
            rest.Known[trace] = none;
            if (_pairs.HasNext(trace))
            {
                destructor.Run(data, columns, trace);
                destructor.Residual.CopyTo(rest.Values.AsSpan(trace * Length));
                if (change is not null)
                {
                    destructor.Gradient.CopyTo(change.AsSpan(trace * Length));
                }

                rest.Known[trace] = destructor.Usable;
            }
        });
        return rest;
    }

    /// <summary>
    /// Tries whole shifts, and takes the one with the best local correlation. Of two nearly as good, the gentler is the less likely to have skipped a cycle.
    /// </summary>
    private float[] Scan(MaskedSamples data)
    {
        int step = Math.Max(1, (int)(_period / 4)), steps = (int)Math.Min(_steepest, Length / 2) / step;
        float[] best = new float[_lattice.Count], slopes = new float[best.Length], strength = [];
        best.AsSpan().Fill(float.NegativeInfinity);
        foreach (int shift in Enumerable.Range(-steps, (2 * steps) + 1).Select(index => index * step).OrderBy(Math.Abs))
        {
            int early = Math.Max(0, -shift), late = Math.Max(0, shift), length = Length - Math.Abs(shift), middle = Math.Abs(shift) / 2;
            float[][] sums = _lattice.Gather(2, () => new float[length], (trace, rows, y) =>
            {
                int next = trace + _pairs.Stride;
                Span<float> match = rows.Slice(middle, length), x = rows.Slice(Length + middle, length);
                TensorPrimitives.Multiply(data.Values.AsSpan((trace * Length) + early, length), data.Known[next].AsSpan(late, length), x);
                TensorPrimitives.Multiply(data.Values.AsSpan((next * Length) + late, length), data.Known[trace].AsSpan(early, length), y);
                TensorPrimitives.Multiply(x, y, match);
                TensorPrimitives.Multiply(x, x, x);
                TensorPrimitives.MultiplyAddEstimate(y, y, x, x);
            });
            _lattice.Means.Smooth(sums);
            strength = shift == 0 ? sums[1] : strength;
            float penalty = 0.12f * Math.Abs(shift) / _period;
            for (int i = 0; i < best.Length; i++)
            {
                float score = (2 * sums[0][i] / (sums[1][i] + 1e-20f)) - penalty;
                (best[i], slopes[i]) = score > best[i] ? (score, shift) : (best[i], slopes[i]);
            }
        }

        // A poor match, or no data, leaves the choice to the neighbours.
        for (int i = 0; i < best.Length; i++)
        {
            float square = best[i] > 0 ? best[i] * best[i] : 0;
            best[i] = square * square * strength[i];
            slopes[i] *= best[i];
        }

        return _lattice.Means.Ratio(slopes, best);
    }

    private float[] Refine(MaskedSamples data, float[] slopes)
    {
        AllPass filter = FilterFor(slopes);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            filter = FilterFor(slopes) is var needed && needed.Order > filter.Order ? needed : filter;
            float[] columns = _lattice.InTime(slopes);
            float[][] sums = _lattice.Gather(2, () => Destructor(filter), (trace, rows, destructor) =>
            {
                Span<float> pull = rows[..Length], weight = rows[Length..];
                destructor.Run(data, columns, trace);
                TensorPrimitives.Multiply(destructor.Gradient, destructor.Slopes, pull);
                TensorPrimitives.Subtract(pull, destructor.Residual, pull);
                TensorPrimitives.Multiply(pull, destructor.Gradient, pull);
                TensorPrimitives.Multiply(destructor.Gradient, destructor.Gradient, weight);
            });
            float[] next = _lattice.Means.Ratio(sums[0], sums[1]);
            Limit(next, slopes);
            double change = TensorPrimitives.Distance(next, slopes) / Math.Sqrt(next.Length);
            slopes = next;
            if (change < Settled)
            {
                break;
            }
        }

        return slopes;
    }

    /// <summary>One step for the cascade of two destructors, which needs a 2 × 2 system at each node.</summary>
    private (float[], float[]) StepBoth(float[] first, float[] second)
    {
        AllPass filter = FilterFor(first, second);
        float[] change = new float[_data.Values.Length];
        MaskedSamples inner = Without(_data, second, filter, change), innerChange = inner with { Values = change };
        (float[] firstColumns, float[] secondColumns) = (_lattice.InTime(first), _lattice.InTime(second));
        float[][] sums = _lattice.Gather(5, () => Destructor(filter), (trace, rows, destructor) =>
        {
            Span<float> h = rows.Slice(2 * Length, Length), target = rows[(4 * Length)..];
            destructor.Run(innerChange, firstColumns, trace);
            destructor.Residual.CopyTo(h);
            destructor.Run(inner, firstColumns, trace);
            ReadOnlySpan<float> g = destructor.Gradient;
            _lattice.Between(secondColumns, trace, target);
            TensorPrimitives.Multiply(target, h, target);
            TensorPrimitives.MultiplyAddEstimate(g, destructor.Slopes, target, target);
            TensorPrimitives.Subtract(target, destructor.Residual, target);
            TensorPrimitives.Multiply(g, g, rows[..Length]);
            TensorPrimitives.Multiply(g, h, rows.Slice(Length, Length));
            TensorPrimitives.Multiply(g, target, rows.Slice(3 * Length, Length));
            TensorPrimitives.Multiply(h, target, target);
            TensorPrimitives.Multiply(h, h, h);
        });
        _lattice.Means.SmoothWidely(sums);
        (float[] nextFirst, float[] nextSecond) = ([.. first], [.. second]);
        _lattice.Means.Average(nextFirst, nextSecond);
        for (int i = 0; i < first.Length; i++)
        {
            // Damping towards the neighbours' mean settles the slope of an event that is not there.
            double damping = (1e-3 * (sums[0][i] + sums[2][i])) + 1e-25, gg = sums[0][i] + damping, gh = sums[1][i], hh = sums[2][i] + damping;
            double a = sums[3][i] + (damping * nextFirst[i]), b = sums[4][i] + (damping * nextSecond[i]), determinant = (gg * hh) - (gh * gh);
            (nextFirst[i], nextSecond[i]) = ((float)(((hh * a) - (gh * b)) / determinant), (float)(((gg * b) - (gh * a)) / determinant));
        }

        Limit(nextFirst, first);
        Limit(nextSecond, second);
        return Ordered(nextFirst, nextSecond);
    }

    /// <summary>The linearization holds for about a quarter of a period.</summary>
    private void Limit(float[] next, float[] previous)
    {
        TensorPrimitives.Subtract(next, previous, next);
        TensorPrimitives.Clamp<float>(next, -_period / 4, _period / 4, next);
        TensorPrimitives.Add(next, previous, next);
        TensorPrimitives.Clamp<float>(next, -_steepest, _steepest, next);
    }
}
