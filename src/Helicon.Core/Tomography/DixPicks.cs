using Helicon.Data;
using Helicon.Inversion;
using Helicon.Moveout;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>The picks that have any weight, place after place, and the grid on which they are inverted.</summary>
internal sealed class DixPicks
{
    private const long MostCells = 1 << 28;

    private readonly double[][] _indices;

    public DixPicks(VelocityField field, DixOptions options)
    {
        _ = field.Functions.All(entry => entry.Function.Kind == VelocityKind.Rms) ? 0
            : throw new SeismicDataException("These are not rms velocities, which are what Dix's formula takes.");
        (IReadOnlyList<double> Place, double Time, double Velocity, double Weight)[] all =
            [.. field.Functions.SelectMany(entry => WeightsOf(entry.Function).Select((weight, i) => (entry.Place, entry.Function.Times[i], entry.Function.Velocities[i], weight)))];
        var used = all.Where(pick => pick.Weight > 0).ToArray();
        _ = used.Any(pick => pick.Time > 0) ? 0 : throw new SeismicDataException("No pick is later than time zero and has a weight above zero.");

        Axis[] space = field.Keys.Count == 0 ? [new(1, 1)] : [.. field.Keys.Select((key, axis) =>
            Lattice([.. field.Functions.Select(entry => entry.Place[axis]).Distinct().Order()], options.Image?.Axes[axis], options.Spacing) with { Label = key.Name })];
        Times = Layers([.. all.Select(pick => pick.Time).Distinct().Order()], options.Interval);
        Axes = [.. space, Times with { Length = Times.Length + (options.Image is null ? 0 : Times.Length / 4) }];
        Shape = Axes.Aggregate(1.0, (cells, axis) => cells * axis.Length) <= MostCells ? new([.. Axes.Select(axis => axis.Length)])
            : throw new ArgumentException($"The result would have {string.Join(" x ", Axes.Select(axis => axis.Length))} samples. Give a longer step in time or between places.");

        double mean = used.Average(pick => pick.Weight);
        (Logarithms, Weights) = ([.. used.Select(pick => (float)Math.Log(pick.Velocity))], [.. used.Select(pick => (float)(pick.Weight / mean))]);
        _indices = [.. used.Select(pick => (double[])[.. space.Select((axis, k) => k < pick.Place.Count ? axis.IndexOf(pick.Place[k]) : 0), Axes[^1].IndexOf(pick.Time)])];
        Array.ForEach(_indices, index => index[^1] = Math.Min(index[^1], Times.Length - 1));
        int[] starts = [.. Enumerable.Range(0, used.Length).Where(pick => pick == 0 || !ReferenceEquals(used[pick].Place, used[pick - 1].Place)), used.Length];
        Places = [.. starts.Zip(starts.Skip(1), (first, end) => first..end)];
        Sampling = new PointSampling(new([.. Shape.Lengths, 1]), used.Length, pick => _indices[pick], ResamplingKernel.Linear);
    }

    /// <summary>Those of the result.</summary>
    public Axis Times { get; }

    /// <summary>Those of the model. If it is steered, it runs on below the picks, so that a layer that dips out of the section comes back as it left.</summary>
    public Axis[] Axes { get; }

    public Shape Shape { get; }

    /// <summary>ln V of each pick.</summary>
    public float[] Logarithms { get; }

    /// <summary>In inverse proportion to each pick's error, and 1 on average.</summary>
    public float[] Weights { get; }

    /// <summary>The picks of each place.</summary>
    public Range[] Places { get; }

    /// <summary>From the grid to the picks.</summary>
    public LinearOperator<float> Sampling { get; }

    /// <summary>The usual number of traces from one place with picks to the next.</summary>
    public double Gap => Math.Pow((double)Shape.Traces / Places.Length, 1.0 / Math.Max(1, Shape.Lengths[..^1].Count(length => length > 1)));

    public int NearestTrace(int pick) => Shape.Spatial.Index([.. _indices[pick][..^1].Select(index => (int)Math.Round(index))]);

    /// <summary>The value of a trace at a pick's time.</summary>
    public float Read(ReadOnlySpan<float> trace, int pick) =>
        float.Lerp(trace[(int)_indices[pick][^1]], trace[Math.Min((int)_indices[pick][^1] + 1, trace.Length - 1)], (float)(_indices[pick][^1] % 1));

    /// <summary>A straight line in ln v for all places. If ln v rises by b, ln V rises by about b / 2.</summary>
    public Grid Trend()
    {
        double Mean(Func<int, double> value) => Weights.Select((weight, pick) => weight * value(pick)).Sum() / Weights.Sum(weight => (double)weight);
        double Along(int pick) => _indices[pick][^1] / (Shape.Samples - 1);
        (double middle, double level) = (Mean(Along), Mean(pick => Logarithms[pick]));

        // The constant keeps picks that are close together in time from setting a steep slope.
        double slope = Mean(pick => (Along(pick) - middle) * (Logarithms[pick] - level)) / (Mean(pick => Math.Pow(Along(pick) - middle, 2)) + 0.005);
        return new(Axes, [.. Enumerable.Range(0, Shape.Count).Select(cell => (float)(level + (slope * ((1.8 * (cell % Shape.Samples) / (Shape.Samples - 1)) - middle))))]);
    }

    private static IEnumerable<double> WeightsOf(VelocityFunction function)
    {
        IReadOnlyList<double> given = !function.Weights.IsDefaultOrEmpty ? function.Weights : !function.Semblance.IsEmpty ? function.Semblance : [.. function.Times.Select(_ => 1.0)];
        return given.Count != function.Times.Length ? throw new ArgumentException("A velocity function needs a weight for each time, or none.")
            : given.Select((weight, i) => weight is >= 0 and < double.PositiveInfinity ? weight
                : throw new SeismicDataException($"The pick of {function.Velocities[i]} at {function.Times[i]} s needs a weight or semblance of zero or more."));
    }

    private static Axis Layers(double[] times, double? interval)
    {
        double own = Math.Round((times[^1] - times[0]) / Math.Max(1, times.Length - 1), 9), usual = DepthConversion.RoundedDown(times[^1] / 200);
        bool isEven = own > 0 && times.All(time => Math.Abs((time / own) - Math.Round(time / own)) < 1e-3);
        double step = interval ?? (isEven && own < usual ? own : usual), layers = Math.Ceiling((times[^1] / step) - 1e-6);
        return layers is >= 2 and < 1 << 20 ? new((int)layers + 1, step, 0, "Time", "s")
            : throw new ArgumentException($"Layers of {step} s must divide the {times[^1]} s of the picks into two or more, and under a million.");
    }

    /// <summary>Evenly spaced places that span the picks and the image. They are whole numbers if the picks' are.</summary>
    private static Axis Lattice(double[] places, Axis? image, double? spacing)
    {
        (double low, double high) = image is null ? (places[0], places[^1]) : (Math.Min(image.Origin, image.Last), Math.Max(image.Origin, image.Last));
        _ = low <= places[^1] && high >= places[0] ? 0
            : throw new SeismicDataException($"The picks lie from {places[0]} to {places[^1]}, but the image from {low} to {high}. They need the same midpoint numbers.");

        // A tight cluster and one far place must not make a vast grid.
        double gap = places.Length > 1 ? Math.Max(Curves.Median(places.Zip(places.Skip(1), (a, b) => b - a)), (places[^1] - places[0]) / (32 * places.Length)) : Math.Max(1, (high - low) / 16);
        double wanted = image is null ? gap : Math.Max(gap / 4, Math.Abs(image.Interval));
        double step = spacing ?? (places.All(double.IsInteger) ? Math.Max(1, Math.Floor(wanted)) : wanted);
        double first = places[0] - (step * Math.Floor(Math.Max(0, places[0] - low) / step));
        double steps = Math.Max(Math.Ceiling(((places[^1] - first) / step) - 1e-9), Math.Floor((high - first) / step));
        return new((int)Math.Min(steps, MostCells) + 1, step, first);
    }
}
