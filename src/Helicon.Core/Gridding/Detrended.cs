using Helicon.Data;

namespace Helicon.Gridding;

/// <summary>Points with their trend taken out and their size made one, so that single precision serves.</summary>
internal sealed record Detrended(ScatteredPoints Points, Trend Trend, double Scale)
{
    public static Detrended Of(ScatteredPoints points)
    {
        var trend = Trend.Of(points);
        double[] residuals = [.. points.Values.Select((value, i) => value - trend.At(points.Places[i]))];
        double scale = residuals.Max(Math.Abs) is > 0 and double largest ? largest : 1;
        return new(points.With(Array.ConvertAll(residuals, residual => residual / scale)), trend, scale);
    }

    /// <summary>Turns gridded residuals back into values, in place.</summary>
    public Grid Restore(NodeGrid nodes, float[] residuals)
    {
        double rise = Trend.Gradient.Dot(nodes.Step(nodes.Axes.Length - 1));
        for (int first = 0, length = nodes.Shape.Samples; first < residuals.Length; first += length)
        {
            double start = Trend.At(nodes.At(first));
            for (int i = 0; i < length; i++)
            {
                residuals[first + i] = (float)(start + (i * rise) + (Scale * residuals[first + i]));
            }
        }

        return nodes.With(residuals);
    }
}
