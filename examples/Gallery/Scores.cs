namespace Helicon.Gallery;

/// <summary>How near a result comes to the truth.</summary>
internal static class Scores
{
    public static double Rms(IEnumerable<float> values) => Math.Sqrt(values.Average(value => (double)value * value));

    public static double RmsError(Grid truth, Grid result) => Rms(Minus(truth, result).Samples);

    /// <summary>Signal over error in dB, on the traces that count.</summary>
    public static double Snr(Grid truth, Grid result, Func<int, bool>? counts = null)
    {
        bool[] counted = OnTraces(truth, counts ?? (_ => true));
        return 20 * Math.Log10(Rms(Masked(truth, counted).Samples) / Rms(Masked(Minus(truth, result), counted).Samples));
    }

    public static double Correlation(float[] one, float[] other) => one.Zip(other, (a, b) => (double)a * b).Average() / (Rms(one) * Rms(other));

    /// <summary>The place, along each axis, of the greatest value.</summary>
    public static double[] Summit(Grid data)
    {
        (int rest, double[] place) = (Array.IndexOf(data.Samples, data.Samples.Max()), new double[data.Shape.Rank]);
        for (int axis = place.Length - 1; axis >= 0; rest /= data.Shape[axis--])
        {
            place[axis] = data.Axes[axis].Place(rest % data.Shape[axis]);
        }

        return place;
    }
}
