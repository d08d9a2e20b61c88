namespace Helicon.Numerics;

/// <summary>Small tools for tabulated curves.</summary>
internal static class Curves
{
    /// <summary>The point at or before <paramref name="x"/> among rising ones, and the share of the way to the next; the ends hold beyond them.</summary>
    public static (int Index, double Share) Bracket(ReadOnlySpan<double> points, double x)
    {
        int found = points.BinarySearch(x), index = Math.Max(0, found >= 0 ? found : ~found - 1);
        return (index, index == points.Length - 1 || x <= points[index] ? 0 : (x - points[index]) / (points[index + 1] - points[index]));
    }

    /// <summary>Linear interpolation, constant beyond the ends.</summary>
    public static double At(ReadOnlySpan<double> points, ReadOnlySpan<double> values, double x) =>
        Bracket(points, x) is var (index, share) && share > 0 ? double.Lerp(values[index], values[index + 1], share) : values[index];

    /// <summary>The top of the parabola through a maximum and its neighbours, as a fractional index and a height.</summary>
    public static (double Position, double Height) Summit(ReadOnlySpan<float> values, int index)
    {
        if (index == 0 || index == values.Length - 1)
        {
            return (index, values[index]);
        }

        double slope = (values[index + 1] - (double)values[index - 1]) / 2, bend = values[index + 1] - (2.0 * values[index]) + values[index - 1];
        double shift = bend < 0 ? Math.Clamp(-slope / bend, -1, 1) : 0;
        return (index + shift, values[index] + (slope * shift / 2));
    }

    /// <summary>The middle value; zero if there is none.</summary>
    public static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is [_, ..] sorted ? (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2 : 0;

    /// <summary>A cosine step from 0 to 1.</summary>
    public static double Ramp(double value, double start, double end) =>
        value >= end ? 1 : value <= start ? 0 : 0.5 - (0.5 * double.CosPi((value - start) / (end - start)));
}
