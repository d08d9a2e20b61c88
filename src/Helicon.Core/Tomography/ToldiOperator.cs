using System.Collections.Immutable;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Modeling.Rays;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>
/// From a change of interval slowness on a section to the change of stacking slowness w, for flat reflectors at fixed depths (Toldi, 1985). The data have
/// a row for each reflector, and a value for each midpoint. w² is the slope of the line fitted to t² against offset², or Σ c t², so δw = Σ c t δt / w,
/// where δt is the change of slowness summed along a ray. Far and near offsets have opposite signs in c, so a small anomaly shows with the wrong sign
/// right above itself. Rays bend through the mean slowness at each depth. Beyond the section's ends, its values hold.
/// </summary>
public sealed class ToldiOperator : LinearOperator<float>
{
    // For each reflector, and each distance in traces from the midpoint, the weights from the surface down to the last that is not zero.
    private readonly float[][][] _kernels;
    private readonly Workers _workers;

    /// <summary>Traces the rays.</summary>
    /// <param name="velocity">The background, on a grid of x and depth that starts at the surface.</param>
    /// <param name="depths">Those of the reflectors.</param>
    /// <param name="offsets">Those of a midpoint gather.</param>
    /// <param name="options">The widest angle and the threads.</param>
    public ToldiOperator(Grid velocity, IReadOnlyList<double> depths, Axis offsets, ToldiOptions? options = null)
        : base(velocity.Shape, new(Math.Max(1, depths.Count), velocity.Shape[0]))
    {
        (options, Axis vertical) = (options ?? new(), EarthModel.CheckVelocity(velocity).Axes[^1]);
        _ = velocity.Shape.Rank == 2 && vertical.Origin == 0 ? 0 : throw new SeismicDataException("Toldi's operator takes a section that starts at depth zero.");
        _ = depths.Count > 0 && depths.All(depth => depth > 0 && depth <= vertical.At(vertical.Length - 0.5)) ? 0
            : throw new SeismicDataException($"The reflectors must lie below the surface, and not below the model's bottom at {vertical.Last:G6}.");
        _ = offsets is { Length: > 2, Step: > 0, Origin: >= 0 } && options.MaxAngle is > 0 and <= 90 ? 0
            : throw new ArgumentException("Give three or more rising offsets from zero or more, and an angle of up to 90 degrees.");

        (_workers, _kernels, MeanSlowness) = (new(options.Threads, default), new float[depths.Count][][], MeanOf(velocity));
        double[] slowness = new double[depths.Count];
        _workers.For(depths.Count, reflector =>
        {
            int live = offsets.Values.Count(offset => offset <= 2 * depths[reflector] * double.TanPi(options.MaxAngle / 180));
            (_kernels[reflector], slowness[reflector]) = Kernel(velocity.Axes[0].Interval, vertical, depths[reflector], [.. offsets.Values.Take(Math.Max(3, live))]);
        });
        StackingSlowness = [.. slowness];
    }

    /// <summary>That of each reflector under the background's mean slowness.</summary>
    public ImmutableArray<double> StackingSlowness { get; }

    internal double[] MeanSlowness { get; }

    internal static double[] MeanOf(Grid velocity) => [.. Enumerable.Range(0, velocity.Shape.Samples)
        .Select(level => Enumerable.Range(0, velocity.Shape.Traces).Average(trace => 1.0 / velocity.Samples[(trace * velocity.Shape.Samples) + level]))];

    /// <summary>The stacking slownesses of a whole model, to first order in its departure from the mean.</summary>
    internal float[] Predict(Grid velocity)
    {
        float[] data = [.. StackingSlowness.SelectMany(slowness => Enumerable.Repeat((float)slowness, DataShape.Samples))];
        Forward([.. velocity.Samples.Select((speed, cell) => (float)((1.0 / speed) - MeanSlowness[cell % MeanSlowness.Length]))], data);
        return data;
    }

    /// <inheritdoc/>
    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        (float[] rows, float[] sums, int width) = (Rows(model), new float[data.Length], DataShape.Samples);
        _workers.For(_kernels.Length, reflector => ForEachTap(reflector, 0, ModelShape.Samples, (start, weight) =>
            TensorPrimitives.MultiplyAddEstimate(rows.AsSpan(start, width), weight, sums.AsSpan(reflector * width, width), sums.AsSpan(reflector * width, width))));
        TensorPrimitives.Add(data, sums, data);
    }

    /// <inheritdoc/>
    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        const int LevelsAtOnce = 16;
        (float[] given, float[] rows, int width, int levels) = ([.. data], new float[Padded * ModelShape.Samples], DataShape.Samples, ModelShape.Samples);
        _workers.For((levels + LevelsAtOnce - 1) / LevelsAtOnce, block =>
        {
            for (int reflector = 0; reflector < _kernels.Length; reflector++)
            {
                ForEachTap(reflector, block * LevelsAtOnce, (block + 1) * LevelsAtOnce, (start, weight) =>
                    TensorPrimitives.MultiplyAddEstimate(given.AsSpan(reflector * width, width), weight, rows.AsSpan(start, width), rows.AsSpan(start, width)));
            }
        });
        for (int level = 0, padded = Padded, reach = Reach; level < levels; level++)
        {
            for (int x = 0; x < padded; x++)
            {
                model[(Math.Clamp(x - reach, 0, width - 1) * levels) + level] += rows[(level * padded) + x];
            }
        }
    }

    private int Reach => _kernels.Max(kernel => kernel.Length);

    private int Padded => DataShape.Samples + (2 * Reach);

    /// <summary>The model depth after depth, and extended to both sides, so that each weight meets all midpoints in one run.</summary>
    private float[] Rows(ReadOnlySpan<float> model)
    {
        (int levels, int padded, int reach) = (ModelShape.Samples, Padded, Reach);
        float[] rows = new float[padded * levels];
        for (int level = 0; level < levels; level++)
        {
            for (int x = 0; x < padded; x++)
            {
                rows[(level * padded) + x] = model[(Math.Clamp(x - reach, 0, DataShape.Samples - 1) * levels) + level];
            }
        }

        return rows;
    }

    private void ForEachTap(int reflector, int firstLevel, int endLevel, Action<int, float> visit)
    {
        (int padded, int reach) = (Padded, Reach);
        foreach ((int lag, float[] weights) in _kernels[reflector].Index())
        {
            for (int level = firstLevel; level < Math.Min(endLevel, weights.Length); level++)
            {
                visit((level * padded) + reach + lag, weights[level]);
                visit((level * padded) + reach - lag, weights[level]);
            }
        }
    }

    private (float[][] Kernel, double Slowness) Kernel(double spacing, Axis vertical, double depth, double[] offsets)
    {
        double[] thickness = [.. vertical.Values.Select(z => Math.Min(depth, z + (vertical.Interval / 2)) - Math.Max(0, z - (vertical.Interval / 2))).TakeWhile(part => part > 0)];
        (double Offset, double Time)[][] rays = Array.ConvertAll(offsets, offset => Descend(thickness, offset / 2));
        double mean = offsets.Average(offset => offset * offset), scatter = offsets.Sum(offset => Math.Pow((offset * offset) - mean, 2));
        double[] times = Array.ConvertAll(rays, ray => 2 * ray.Sum(leg => leg.Time)), shares = Array.ConvertAll(offsets, offset => ((offset * offset) - mean) / scatter);
        double slowness = Math.Sqrt(shares.Zip(times, (share, time) => share * time * time).Sum());
        float[][] kernel = [.. Enumerable.Range(0, (int)(offsets[^1] / 2 / spacing) + 3).Select(_ => new float[thickness.Length])];
        foreach ((int index, (double Offset, double Time)[] ray) in rays.Index())
        {
            double from = 0;
            for (int level = ray.Length - 1; level >= 0; from += ray[level--].Offset)
            {
                int pieces = 1 + (int)(2 * ray[level].Offset / spacing);
                double weight = shares[index] * times[index] / slowness * ray[level].Time / MeanSlowness[level] / pieces;
                for (int piece = 0; piece < pieces; piece++)
                {
                    double lag = (from + ((piece + 0.5) / pieces * ray[level].Offset)) / spacing;
                    kernel[(int)lag][level] += (float)(weight * (1 - (lag % 1)));
                    kernel[(int)lag + 1][level] += (float)(weight * (lag % 1));
                }
            }
        }

        return (Array.ConvertAll(kernel, weights => weights[..(weights.LastIndexOfAnyExcept(0) + 1)]), slowness);
    }

    /// <summary>The distance and the time in each layer of the ray that goes a given distance sideways on its way down.</summary>
    private (double Offset, double Time)[] Descend(double[] thickness, double distance)
    {
        var legs = new (double Offset, double Time)[thickness.Length];
        (double low, double high) = (0, MeanSlowness.Take(legs.Length).Min());
        for (int halving = 0; halving < 40; halving++)
        {
            (double parameter, double covered) = ((low + high) / 2, 0);
            for (int level = 0; level < legs.Length; level++)
            {
                covered += (legs[level] = LayeredEarth.Cross(parameter, thickness[level], 1 / MeanSlowness[level], 1 / MeanSlowness[level])).Offset;
            }

            (low, high) = covered < distance ? (parameter, high) : (low, parameter);
        }

        return legs;
    }
}
