using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>What the picks say of the earth and of themselves.</summary>
/// <param name="Smoothness">How ln v varies with time.</param>
/// <param name="Size">Its standard deviation about the trend.</param>
/// <param name="Noise">The relative error of a pick of unit weight.</param>
internal sealed record DixStatistics(Smoothness Smoothness, double Size, double Noise);

/// <summary>
/// Chooses the smoothness, and the ratio r of the model's size to the noise, under which the picks of some places are most probable, whatever the model.
/// With y = A p + noise and unit random p, -2 ln P = N ln Q + ln det M, where M = 1 + r² AᵀA and Q = yᵀy - r² yᵀA M⁻¹ Aᵀy is the least misfit.
/// </summary>
/// <param name="terms">The number of functions in the basis.</param>
internal sealed class DixEvidence(int terms)
{
    // A few picks cannot show their own error, so they are joined by one imagined pick with this much.
    private const double UsualNoise = 0.007;

    // Picks that happen to fit the trend do not prove that the earth has no other shape, and nonsense does not license any.
    private const double LeastSize = 0.02, MostSize = 0.7;

    private static readonly Smoothness[] Candidates = [new(0.3, 0.5), new(0.1, 1.5), new(0.3, 1.5), new(0.04, 3.5), new(0.1, 3.5), new(0.25, 3.5)];

    private readonly List<(double[] Normal, double[] Projected)> _places = [];
    private double _energy;
    private int _count;

    /// <summary>Takes the weighted picks of one place, and what each unweighted function would add to them.</summary>
    public void Add(float[] picks, float[][] responses)
    {
        double[] normal = new double[terms * terms];
        for (int row = 0; row < terms; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                normal[(row * terms) + column] = Sums.Dot(responses[row], responses[column]);
            }
        }

        _places.Add((normal, Array.ConvertAll(responses, response => Sums.Dot(response, picks))));
        (_energy, _count) = (_energy + Sums.Dot(picks, picks), _count + picks.Length);
    }

    /// <param name="noise">The error of the picks, if it is known.</param>
    public DixStatistics Best(double? noise) => Candidates.Select(smoothness =>
    {
        (double Cost, double Power, DixStatistics Statistics) Try(double power) => Judge(smoothness, Math.Pow(10, power), noise) is var (cost, found) ? (cost, power, found) : default;
        var best = Enumerable.Range(-1, 6).Select(step => Try(0.8 * step)).MinBy(trial => trial.Cost);
        for (double step = 0.4; step > 0.05; step /= 2)
        {
            best = new[] { best, Try(best.Power - step), Try(best.Power + step) }.MinBy(trial => trial.Cost);
        }

        return best;
    }).MinBy(trial => trial.Cost).Statistics;

    /// <summary>
    /// A basis in which the normal equations of an average trace are the identity, one vector after another. Without it, conjugate gradients
    /// would need hundreds of iterations to reach from the level of a trace down to its details.
    /// </summary>
    /// <param name="statistics">Those in force.</param>
    /// <param name="density">The places with picks, for each trace of the model.</param>
    public float[] Whitening(DixStatistics statistics, double density)
    {
        double[] weights = Array.ConvertAll(statistics.Smoothness.Weights(terms), weight => weight * statistics.Size / statistics.Noise * Math.Sqrt(density));
        BandedCholesky factor = Factor([.. Enumerable.Range(0, terms * terms).Select(index => _places.Average(place => place.Normal[index]))], weights);
        return [.. Enumerable.Range(0, terms).SelectMany(term =>
        {
            double[] vector = new double[terms];
            vector[term] = 1;
            factor.SolveUpper(vector);
            return vector.Select(value => (float)value);
        })];
    }

    private BandedCholesky Factor(double[] normal, double[] weights) =>
        new(terms, terms - 1, (row, column) => (weights[row] * weights[column] * normal[(row * terms) + column]) + (row == column ? 1 : 0));

    private (double Cost, DixStatistics Statistics) Judge(Smoothness smoothness, double ratio, double? known)
    {
        double[] weights = Array.ConvertAll(smoothness.Weights(terms), weight => weight * ratio);
        (double misfit, double volume) = (_energy, 0);
        foreach ((double[] normal, double[] projected) in _places)
        {
            BandedCholesky factor = Factor(normal, weights);
            double[] right = [.. projected.Zip(weights, (value, weight) => value * weight)], solved = [.. right];
            factor.Solve(solved);
            (misfit, volume) = (misfit - right.Zip(solved, (a, b) => a * b).Sum(), volume + factor.LogDeterminant);
        }

        misfit = Math.Max(0, misfit) + (known is null ? UsualNoise * UsualNoise : 0);
        double noise = known ?? Math.Clamp(Math.Sqrt(misfit / (_count + 1)), LeastSize / ratio, MostSize / ratio);
        double cost = (misfit / (noise * noise)) + (2 * (_count + 1) * Math.Log(noise)) + volume;
        return (double.IsFinite(cost) ? cost : double.MaxValue, new(smoothness, Math.Clamp(ratio * noise, LeastSize, MostSize), noise));
    }
}
