using System.Numerics;
using Helicon.Numerics;

namespace Helicon.Interpolation.Wiener;

/// <summary>
/// The trial slopes along one spatial axis, and the correlation that a plane wave of each has between two traces:
/// exp(-iωph), faded with the lag h. Slopes come in pairs ±p, so only the positive half is tabulated.
/// </summary>
internal sealed class SlopeAxis
{
    private readonly float[] _slopes, _widths;

    /// <param name="finest">The spacing of the slopes near zero, in samples per trace.</param>
    /// <param name="steepest">The largest slope.</param>
    /// <param name="knee">The slope beyond which the spacing grows in proportion. Steep events soon leave a window, so they need less precision.</param>
    public SlopeAxis(float finest, float steepest, float knee)
    {
        Half = Math.Max(2, (int)MathF.Ceiling(knee * MathF.Asinh(steepest / knee) / finest));
        _slopes = [.. Enumerable.Range(0, Half).Select(i => knee * MathF.Sinh((i + 0.5f) * finest / knee))];
        _widths = [.. Enumerable.Range(0, Half).Select(i => finest * MathF.Cosh((i + 0.5f) * finest / knee))];
    }

    /// <summary>The number of positive slopes.</summary>
    public int Half { get; }

    /// <summary>The size of slope number <paramref name="index"/>, counted from the most negative, and the range that it stands for.</summary>
    public (float Size, float Width) Cell(int index)
    {
        int i = index >= Half ? index - Half : Half - 1 - index;
        return (_slopes[i], _widths[i]);
    }

    /// <summary>Tabulates lags from 0 to <paramref name="lags"/> - 1 at one frequency of a window.</summary>
    public Table Tabulate(int frequency, int window, int lags, float coherence)
    {
        float omega = 2 * MathF.PI * frequency / window;
        float[] cos = new float[lags * Half], sin = new float[lags * Half];
        for (int i = 0; i < Half; i++)
        {
            // Three Gaussian fades, whose product keeps the covariance positive definite: events are only locally
            // plane; each slope stands for a range; and a steep event leaves the time window.
            double fade = Math.Pow(1 / coherence, 2) + (Math.Pow(0.4 * omega * _widths[i], 2) / 2) + Math.Pow(1.34 * _slopes[i] / window, 2);
            Complex value = 1, step = Complex.FromPolarCoordinates(Math.Exp(-fade), omega * _slopes[i]);
            double decay = Math.Exp(-2 * fade);
            for (int h = 0; h < lags && fade * h * h < 16; h++, value *= step, step *= decay)
            {
                (cos[(h * Half) + i], sin[(h * Half) + i]) = ((float)value.Real, (float)value.Imaginary);
            }
        }

        return new([new(lags, Half, cos), new(lags, Half, sin)], [LaneMatrix.Transposed(lags, Half, cos), LaneMatrix.Transposed(lags, Half, sin)]);
    }

    /// <summary>The cosine and then the sine matrix, from slopes to lags and back.</summary>
    public sealed record Table(LaneMatrix[] ToLags, LaneMatrix[] ToSlopes);
}
