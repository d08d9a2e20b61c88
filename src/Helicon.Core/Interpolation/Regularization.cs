using Helicon.Data;
using Helicon.Interpolation.Scattered;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>How traces are moved onto a grid.</summary>
public enum RegularizationMethod
{
    /// <summary>The grid whose cubic B-spline fits the traces at their true places, and which follows the local slopes.</summary>
    Spline,

    /// <summary>The same with linear interpolation.</summary>
    Linear,

    /// <summary>The mean of the traces in each cell. Empty cells stay zero.</summary>
    Bin,
}

/// <summary>The settings of <see cref="Regularization"/>.</summary>
public sealed record RegularizationOptions
{
    /// <summary>How traces are moved.</summary>
    public RegularizationMethod Method { get; init; }

    /// <summary>The weight of following the slopes, against that of fitting the traces. More smooths noise. The default is 0.1 to 1, as the data need.</summary>
    public double? Epsilon { get; init; }

    /// <summary>The conjugate-gradient iterations after each of the two measurements of the slopes.</summary>
    public int Iterations { get; init; } = 30;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>Traces on a grid.</summary>
/// <param name="Data">The traces.</param>
/// <param name="Fold">For each, the number of live input traces in its cell.</param>
public sealed record RegularizedTraces(Grid Data, IReadOnlyList<int> Fold);

/// <summary>
/// Inverse interpolation (Fomel, 2000): minimizes |F c - d|² + ε²|D c|², where F evaluates a spline with the coefficients c at the
/// traces' places and D destroys plane waves. The coefficients of a plane wave are a plane wave of the same slope, so D applies to them.
/// </summary>
public static class Regularization
{
    /// <summary>Moves traces onto a grid. Those that are dead, or lie more than half a cell outside it, are not used.</summary>
    /// <param name="traces">The traces, in any order.</param>
    /// <param name="places">For each, its coordinate along each axis.</param>
    /// <param name="axes">One to four spatial axes, with their steps.</param>
    /// <param name="options">The method.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static RegularizedTraces Apply(
        Grid traces, IReadOnlyList<IReadOnlyList<double>> places, IReadOnlyList<Axis> axes, RegularizationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (axes.Count is < 1 or > 4 || axes.Any(axis => axis.Step is null or 0) || places.Count != traces.Shape.Traces
            || places.Any(place => place.Count != axes.Count) || options.Epsilon is not (null or > 0))
        {
            throw new ArgumentException("There must be one to four axes with steps, each trace needs a coordinate on each, and epsilon must be above zero.");
        }

        // Axes of one cell only select traces.
        (int[] along, int samples) = ([.. Enumerable.Range(0, axes.Count).Where(axis => axes[axis].Length > 1 || axes.All(other => other.Length == 1))], traces.Shape.Samples);
        int[] used = [.. Enumerable.Range(0, places.Count).Where(trace => IsInside(places[trace], axes) && TraceConditions.Of(traces.Trace(trace)) == TraceCondition.Live)];
        Grid data = used.Length > 0 ? traces.Picked(used, new(used.Length)) : throw new SeismicDataException("No live trace lies on the grid.");
        (double[][] indices, float scale) = (Array.ConvertAll(used, trace => Array.ConvertAll(along, axis => axes[axis].IndexOf(places[trace][axis]))), data.Normalize());
        var shape = new Shape([.. along.Select(axis => axes[axis].Length), samples]);
        (Grid result, float[] fold) = Binned(data, indices, shape);
        if (options.Method != RegularizationMethod.Bin && fold.Count(count => count > 0) > 1)
        {
            result = Inverted(data, indices, Filled(result, options, cancellation), options, new(options.Threads, cancellation));
        }

        return new(new([.. axes, traces.Axes[^1]], result.Scale(scale).Samples), Array.ConvertAll(fold, count => (int)count));
    }

    internal static bool IsInside(IReadOnlyList<double> place, IReadOnlyList<Axis> axes) =>
        axes.Select((axis, k) => axis.IndexOf(place[k]) + 0.5 is >= 0 and double index && index < axis.Length).All(inside => inside);

    private static (Grid Means, float[] Fold) Binned(Grid data, double[][] indices, Shape shape)
    {
        var nearest = new ScatteredSampling(shape, indices, ResamplingKernel.Nearest);
        (var means, float[] fold) = (new Grid(shape, nearest.ToAdjoint().Apply(data.Samples)), nearest.Fold());
        for (int cell = 0; cell < fold.Length; cell++)
        {
            Gains.Scale(means.Trace(cell), 1.0 / Math.Max(1, fold[cell]));
        }

        return (means, fold);
    }

    private static Grid Filled(Grid binned, RegularizationOptions options, CancellationToken cancellation) =>
        Interpolator.Interpolate(binned, default,
            new() { Method = binned.Shape.Rank > 2 ? new FourierMethod() : new WienerMethod(), Screen = false, Threads = options.Threads }, null, cancellation).Data;

    private static Grid Inverted(Grid data, double[][] indices, Grid start, RegularizationOptions options, Workers workers)
    {
        // A spline needs coefficients beyond the ends. Mirroring them would bend every dipping event there.
        (ResamplingKernel kernel, int margin) = options.Method == RegularizationMethod.Spline ? (ResamplingKernel.Spline3, 2) : (ResamplingKernel.Linear, 1);
        (Shape space, Shape wider) = (start.Shape.Spatial, new([.. start.Shape.Spatial.Lengths.Select(length => length + (2 * margin))]));
        int[] nearest = [.. Enumerable.Range(0, wider.Count).Select(cell =>
            space.Index([.. wider.Position(cell).Select((index, axis) => Math.Clamp(index - margin, 0, space[axis] - 1))]))];
        Grid coefficients = start.Picked(nearest, wider);
        ScatteredSampling At(IEnumerable<IEnumerable<double>> places) => new(coefficients.Shape, [.. places.Select(place => place.Select(index => index + margin).ToArray())], kernel);
        (ScatteredSampling toTraces, ScatteredSampling toGrid) = (At(indices), At(Enumerable.Range(0, space.Count).Select(cell => space.Position(cell).Select(index => (double)index))));

        // The two terms keep their balance whatever the fold.
        double balance = Math.Sqrt(Math.Max(1, (double)indices.Length / space.Count));
        for (int round = 0; round < 2; round++)
        {
            LinearOperator<float> steering = VolumeSlopes.Destructors(round == 0 ? coefficients : start.With(toGrid.Apply(coefficients.Samples)).Picked(nearest, wider), workers);

            // Traces that do not follow the slopes even after a close fit are noisy or aliased. Fitting those closely overshoots in the
            // gaps, so the second round starts afresh with more smoothing.
            double rough = round == 0 ? 0 : Math.Sqrt(Sums.Energy(steering.Apply(coefficients.Samples)) / Sums.Energy(coefficients.Samples) / space.Rank);
            float epsilon = (float)(balance * (options.Epsilon ?? Math.Clamp(2 * rough, 0.1, 1)));
            coefficients = rough > 0.2 ? start.Picked(nearest, wider) : coefficients;
            ConjugateGradients.Solve<float>(toTraces, data.Samples, coefficients.Samples,
                new() { Iterations = options.Iterations, Regularization = steering, Epsilon = epsilon }, null, workers.Cancellation);
        }

        return start.With(toGrid.Apply(coefficients.Samples));
    }
}
