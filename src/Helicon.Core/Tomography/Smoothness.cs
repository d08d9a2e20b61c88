namespace Helicon.Tomography;

/// <summary>
/// How a model is expected to vary down a trace: a level and a trend, plus cosines whose variances follow Matérn's spectrum (1 + (k ℓ)²)^-(ν + ½).
/// Unit random coefficients make a trace of about unit variance. The cosines reach past both ends, so that they force no slope there.
/// </summary>
/// <param name="Length">The correlation length ℓ, as a share of the trace.</param>
/// <param name="Order">ν: a half allows sharp changes, and more is smoother.</param>
internal sealed record Smoothness(double Length, double Order)
{
    private const double Margin = 0.25, Span = 1 + (2 * Margin);

    /// <summary>The functions before they are weighted, one after another.</summary>
    public static float[] Functions(int terms, int samples) => [.. Enumerable.Range(0, terms * samples).Select(index =>
    {
        (int term, double along) = (index / samples, index % samples / (samples - 1.0));
        return (float)(term == 1 ? (2 * along) - 1 : double.CosPi(Math.Max(0, term - 1) * (along + Margin) / Span));
    })];

    /// <summary>The standard deviation of each function's coefficient.</summary>
    public double[] Weights(int terms)
    {
        double[] power = [.. Enumerable.Range(1, terms - 2).Select(k => Math.Pow(1 + Math.Pow(Math.PI * k * Length / Span, 2), -(Order + 0.5)))];
        double total = power.Sum();
        return [0.7, 0.7, .. power.Select(share => Math.Sqrt(share / total))];
    }

    /// <summary>The weighted functions, for a model whose standard deviation is <paramref name="size"/>.</summary>
    public float[] Basis(int terms, int samples, double size)
    {
        double[] weights = Weights(terms);
        return [.. Functions(terms, samples).Select((value, index) => (float)(value * size * weights[index / samples]))];
    }
}
