using System.Numerics;
using Helicon.Data;

namespace Helicon.PlaneWaves;

/// <summary>
/// The filter B for which B(Z)/B(1/Z) is the maximally flat all-pass approximation to a delay of s samples (Fomel, 2000).
/// With n = 2 · order, its coefficient at lag k - order is C(n, k) n!/(2n)! Π(j - s) Π(j + s), where j runs from k + 1 to n
/// in the first product and from n - k + 1 to n in the second. It is exact for whole delays up to n.
/// </summary>
internal sealed class AllPass
{
    public const int HighestOrder = 24;
    private readonly float[] _scales;

    public AllPass(int order)
    {
        if (order is < 1 or > HighestOrder)
        {
            throw new ArgumentException($"The order must be from 1 to {HighestOrder}, not {order}.");
        }

        // Each factor is divided by n where it is used, which keeps the products within single precision.
        int n = 2 * order;
        double scale = Enumerable.Range(n + 1, n).Aggregate(1.0, (product, j) => product * n / j);
        _scales = new float[n + 1];
        for (int k = 0; k <= n; scale *= (n - k) / (k + 1.0), k++)
        {
            _scales[k] = (float)scale;
        }
    }

    public int Order => _scales.Length / 2;

    public int Length => _scales.Length;

    /// <summary>The filter of the order asked for, or else of the order that is accurate up to the steepest of the slopes.</summary>
    public static AllPass For(int? order, int stretch, params float[][] slopes) =>
        new(order ?? (int)Math.Clamp(Math.Ceiling(slopes.Max(field => TraceConditions.Peak(field)) / stretch / 1.2), 2, HighestOrder));

    /// <summary>Writes the coefficients, and their derivatives with respect to the slope.</summary>
    public void Evaluate(Lanes slope, Span<Lanes> values, Span<Lanes> derivatives)
    {
        int n = _scales.Length - 1;
        Lanes unit = new(1f / n), s = slope * unit, product = Lanes.One, change = default;
        for (int k = 0; k <= n; k++)
        {
            (values[k], derivatives[k]) = (product * _scales[k], change * _scales[k]);
            Lanes factor = (unit * (n - k)) + s;
            change = Vector.MultiplyAddEstimate(change, factor, product * unit);
            product *= factor;
        }

        (product, change) = (Lanes.One, default);
        for (int k = n; k >= 0; k--)
        {
            derivatives[k] = Vector.MultiplyAddEstimate(derivatives[k], product, values[k] * change);
            values[k] *= product;
            Lanes factor = (unit * k) - s;
            change = (change * factor) - (product * unit);
            product *= factor;
        }
    }
}
