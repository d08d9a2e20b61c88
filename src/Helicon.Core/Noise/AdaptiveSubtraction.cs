using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Noise;

/// <summary>The settings of <see cref="AdaptiveSubtraction"/>. Those left null are derived from the data.</summary>
public sealed record SubtractionOptions
{
    /// <summary>The length of the local filters, in samples. The default is one dominant period.</summary>
    public int? Filter { get; init; }

    /// <summary>The length of the windows, in samples. The default is 16 dominant periods.</summary>
    public int? Window { get; init; }

    /// <summary>Their width, in traces.</summary>
    public int Traces { get; init; } = 24;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>
/// Subtracts a model of the noise whose wavelet and amplitudes are wrong. One long filter matches the wavelet for the whole gather,
/// and short ones in overlapping windows then match what varies. Least squares would bend the filters to remove strong primaries too,
/// so large residuals are given less weight.
/// </summary>
public static class AdaptiveSubtraction
{
    private const int Rounds = 4;

    /// <summary>Returns what is left of a gather as the signal, and the matched model as the noise.</summary>
    public static Separated Apply(Grid data, Grid model, SubtractionOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (!model.Shape.Equals(data.Shape) || options.Filter < 1 || options.Window < 8 || options.Traces < 1)
        {
            throw new ArgumentException($"The model must have the data's shape, {data.Shape}, and windows must hold 8 samples or more.");
        }

        var flat = new Shape(data.Shape.Traces, data.Shape.Samples);
        (Grid given, Grid noise, var workers) = (new(flat, [.. data.Samples]), new(flat, [.. model.Samples]), new Workers(options.Threads, cancellation));
        (float scale, _) = (given.Normalize(), noise.Normalize());
        float rms = (float)Math.Sqrt(Sums.Energy(given.Samples) / flat.Count);
        (given, scale) = rms > 0 ? (given.Scale(1 / rms), scale * rms) : (given, scale);
        bool[] live = [.. Enumerable.Range(0, flat.Traces).Select(trace => given.Trace(trace).ContainsAnyExcept(0))];
        if (!live.Contains(true) || !noise.Samples.AsSpan().ContainsAnyExcept(0))
        {
            return new(data.Copy(), data.Zeros());
        }

        float period = Bandwidth.Of(new(given, live, [1])).Period;
        noise = noise.With(Matched(given, noise, live, [.. Enumerable.Range(0, flat.Traces)], ..flat.Samples, Math.Min(flat.Samples / 4, (int)(2.5 * period)), 0));
        int window = options.Window ?? (int)(16 * period), half = (options.Filter ?? (int)period) / 2;
        (var windows, Grid matched) = (new Patching(flat, [options.Traces, window], [options.Traces / 2, window / 2]), noise.Zeros());
        (int, float[]) Local(int patch) => (patch, Matched(given, noise, live, windows.Traces(patch), windows.Times(patch), half, 1));
        foreach ((int patch, float[] values) in workers.InOrder(Enumerable.Range(0, windows.Count), Local))
        {
            windows.AddTapered(values, patch, matched.Samples);
        }

        return Separated.Of(data, data.With(matched.Scale(scale).Samples));
    }

    /// <summary>Returns the model in a window, convolved with the filter that best fits the data there.</summary>
    /// <param name="data">The data.</param>
    /// <param name="model">The model.</param>
    /// <param name="live">The traces that count.</param>
    /// <param name="traces">The window's traces.</param>
    /// <param name="times">Its samples.</param>
    /// <param name="half">The filter's reach to either side.</param>
    /// <param name="expected">The filter is drawn towards a spike of this size, the more so where the model is faint, lest it be amplified to fit a primary.</param>
    private static float[] Matched(Grid data, Grid model, bool[] live, int[] traces, Range times, int half, float expected)
    {
        (int first, int length) = times.GetOffsetAndLength(data.Shape.Samples);
        (int taps, int stride) = ((2 * half) + 1, length + (2 * half));

        // The traces lie end to end, so that each lag is one long run. The samples between them have no weight.
        (float[] shifted, float[] wanted, float[] weights) = (new float[(traces.Length * stride) + taps], new float[traces.Length * stride], new float[traces.Length * stride]);
        for (int row = 0; row < traces.Length; row++)
        {
            int from = Math.Max(0, first - half);
            model.Trace(traces[row])[from..Math.Min(data.Shape.Samples, first + length + half)].CopyTo(shifted.AsSpan((row * stride) + from - first + half));
            data.Trace(traces[row])[times].CopyTo(wanted.AsSpan(row * stride));
            weights.AsSpan(row * stride, length).Fill(live[traces[row]] ? 1 : 0);
        }

        (float[] fitted, float[] weighted, float[] mask, double[,] products) = (new float[wanted.Length], new float[wanted.Length], [.. weights], new double[taps, taps]);
        for (int round = 0; round < Rounds; round++)
        {
            double[] filter = new double[taps];
            for (int i = 0; i < taps; i++)
            {
                TensorPrimitives.Multiply(shifted.AsSpan(i, wanted.Length), weights, weighted);
                filter[i] = Sums.Dot(weighted, wanted);
                for (int j = 0; j <= i; j++)
                {
                    products[i, j] = Sums.Dot(weighted, shifted.AsSpan(j, wanted.Length));
                }
            }

            double damping = (1e-4 * products[half, half]) + (expected * 1e-3 * Sums.Dot(weights, mask)) + 1e-12;
            filter[half] += damping * expected;
            new BandedCholesky(taps, taps - 1, (i, j) => products[i, j] + (i == j ? damping : 0)).Solve(filter);
            SlidingProducts.Correlate(shifted, Array.ConvertAll(filter, value => (float)value), 0, fitted);

            // Weights for a norm between the squares and the sum of magnitudes. The data have an rms value of 1.
            TensorPrimitives.Subtract<float>(wanted, fitted, weights);
            TensorPrimitives.Multiply<float>(weights, weights, weights);
            TensorPrimitives.MultiplyAdd<float>(weights, 400, mask, weights);
            TensorPrimitives.Max(weights, 1, weights);
            TensorPrimitives.Sqrt<float>(weights, weights);
            TensorPrimitives.Divide<float>(mask, weights, weights);
        }

        return [.. fitted.Chunk(stride).SelectMany(row => row[..length])];
    }
}
