using System.Numerics;
using System.Numerics.Tensors;

namespace Helicon.Numerics;

/// <summary>Prediction-error filters and Wiener filters of one trace.</summary>
internal static class Prediction
{
    /// <summary>
    /// Levinson's recursion for the prediction-error filter of an autocorrelation r, whose error power it returns. If
    /// <paramref name="values"/> holds b, it also replaces that by the x that solves Σⱼ r[|i - j|] x[j] = b[i].
    /// </summary>
    public static double Levinson(ReadOnlySpan<double> lags, Span<double> filter, Span<double> values = default)
    {
        int n = filter.Length;

        // With the lags and the filter also kept backwards, every loop runs forwards.
        using Borrowed<double> backLags = Borrowed<double>.Padded(0, lags[..n], 0), mirror = new(n);
        backLags.Span.Reverse();
        mirror.Span.Clear();
        filter.Clear();
        (filter[0], mirror.Span[^1]) = (1, 1);
        double error = lags[0];
        for (int order = 0; order < n; order++)
        {
            Span<double> forward = filter[..(order + 1)], backward = mirror.Span[(n - 1 - order)..];
            ReadOnlySpan<double> row = backLags.Span.Slice(n - 1 - order, order);
            if (order > 0)
            {
                // Rounding can carry a singular system past the unit circle.
                double reflection = Math.Clamp(-TensorPrimitives.Dot(forward[..order], row) / error, -1 + 1e-9, 1 - 1e-9);
                Cross(forward, backward, reflection);
                error *= 1 - (reflection * reflection);
            }

            if (!values.IsEmpty)
            {
                double step = (values[order] - TensorPrimitives.Dot(values[..order], row)) / error;
                values[order] = 0;
                TensorPrimitives.MultiplyAdd<double>(backward, step, values[..(order + 1)], values[..(order + 1)]);
            }
        }

        return error;
    }

    /// <summary>
    /// Burg's filter, which minimizes forward and backward errors inside the signal alone; returns its error power per sample.
    /// White noise, as a fraction of the signal's power, enters by what it would add to each sum.
    /// </summary>
    public static double Burg(ReadOnlySpan<float> signal, double whiteNoise, Span<double> filter)
    {
        int n = signal.Length;
        using Borrowed<float> forward = Borrowed<float>.Padded(0, signal, 0), backward = Borrowed<float>.Padded(0, signal, 0);
        using Borrowed<double> mirror = new(filter.Length);
        mirror.Span.Clear();
        filter.Clear();
        (filter[0], mirror.Span[^1]) = (1, 1);
        double power = Sums.Energy(signal) / n, error = power * (1 + whiteNoise);
        for (int order = 1; order < Math.Min(filter.Length, n); order++)
        {
            Span<float> ahead = forward.Span[order..], behind = backward.Span[..^order];
            Span<double> taps = filter[..(order + 1)], reversed = mirror.Span[^(order + 1)..];
            double noise = whiteNoise * power * ahead.Length;
            double both = Sums.Energy(ahead) + Sums.Energy(behind) + (2 * noise * TensorPrimitives.SumOfSquares<double>(taps));
            double reflection = both > 0 ? -2 * (Sums.Dot(ahead, behind) + (noise * TensorPrimitives.Dot<double>(taps, reversed))) / both : 0;
            Cross(ahead, behind, (float)reflection);
            Cross(taps, reversed, reflection);
            error *= 1 - (reflection * reflection);
        }

        return error;
    }

    /// <summary>The coefficients c₁, c₂ and so on of the logarithm of a minimum-phase filter that starts with 1.</summary>
    public static void Cepstrum(ReadOnlySpan<double> filter, Span<float> cepstrum)
    {
        for (int n = 1; n <= cepstrum.Length; n++)
        {
            double sum = n < filter.Length ? n * filter[n] : 0;
            for (int k = 1; k < Math.Min(n, filter.Length); k++)
            {
                sum -= (n - k) * cepstrum[n - k - 1] * filter[k];
            }

            cepstrum[n - 1] = (float)(sum / n);
        }
    }

    /// <summary>The inverse of <see cref="Cepstrum"/>, for a filter one longer than the cepstrum.</summary>
    public static void FromCepstrum(ReadOnlySpan<float> cepstrum, Span<float> filter)
    {
        using Borrowed<float> weighted = new(cepstrum.Length);
        for (int k = 1; k <= cepstrum.Length; k++)
        {
            weighted.Span[^k] = k * cepstrum[k - 1];
        }

        filter[0] = 1;
        for (int n = 1; n < filter.Length; n++)
        {
            filter[n] = (float)(Sums.Dot(filter[..n], weighted.Span[^n..]) / n);
        }
    }

    /// <summary>One stage of a lattice: each of two runs takes a share of the other.</summary>
    private static void Cross<T>(Span<T> first, Span<T> second, T share)
        where T : unmanaged, INumberBase<T>
    {
        int i = 0;
        for (; i + Vector<T>.Count <= first.Length; i += Vector<T>.Count)
        {
            (Vector<T> a, Vector<T> b) = (new(first[i..]), new(second[i..]));
            (a + (b * share)).CopyTo(first[i..]);
            (b + (a * share)).CopyTo(second[i..]);
        }

        for (; i < first.Length; i++)
        {
            (first[i], second[i]) = (first[i] + (second[i] * share), second[i] + (first[i] * share));
        }
    }
}
