using System.Numerics;
using Helicon.Numerics;

namespace Helicon.Interpolation.Wiener;

/// <summary>
/// The Gaussian model of one neighbourhood at one frequency: the recorded values d have the covariance
/// C = Σ S(p) A(p) + noise, where A(p) is that of a plane wave. An instance holds scratch space for one thread.
/// </summary>
internal sealed class LocalCovariance(WienerPlan plan)
{
    // White noise that is always assumed, relative to the signal. It bounds the condition number for single precision.
    private const float NoiseFloor = 3e-4f;
    private readonly SlopeTransform _transform = new(plan);
    private readonly Aligned<Pair> _byLag = new(2 * plan.LagsX * plan.LagsY), _found = new(2 * plan.LagsX * plan.LagsY), _expected = new(2 * plan.LagsX * plan.LagsY);
    private Aligned<Pair> _matrix, _scratch, _weights, _row;
    private int[] _sourceLags = [], _targetLags = [];
    private int _count, _zeroLag;
    private Lanes _noise;

    public void Prepare(Neighbourhood block)
    {
        (int X, int Y)[] sources = block.Sources, all = [.. sources, .. block.Targets.Select(target => (target.X, target.Y))];
        _transform.Limit(all.Max(at => at.X) - all.Min(at => at.X) + 1, all.Max(at => at.Y) - all.Min(at => at.Y) + 1);
        (_count, _zeroLag) = (sources.Length, _transform.LagIndex(0, 0));
        if (_row.Length < _count)
        {
            (_matrix, _scratch, _weights, _row) = (new(_count * _count), new(_count * _count), new(_count), new(_count));
        }

        // A complemented index stands for the opposite lag, whose covariance is the conjugate.
        int Lag(int x, int y) => x >= 0 ? _transform.LagIndex(x, y) : ~_transform.LagIndex(-x, -y);
        _sourceLags = [.. sources.SelectMany((to, i) => sources.Take(i).Select(from => Lag(to.X - from.X, to.Y - from.Y)))];
        _targetLags = [.. block.Targets.SelectMany(to => sources.Select(from => Lag(to.X - from.X, to.Y - from.Y)))];
    }

    /// <summary>Builds and inverts C, and finds u = C⁻¹ d.</summary>
    /// <param name="frequency">The frequency's index.</param>
    /// <param name="power">The power of each slope and, last, of the noise.</param>
    /// <param name="noisiness">What the noise is multiplied by on each recorded trace.</param>
    /// <param name="conjugateData">The conjugate of d.</param>
    public void Solve(int frequency, ReadOnlySpan<Lanes> power, ReadOnlySpan<Lanes> noisiness, ReadOnlySpan<Pair> conjugateData)
    {
        int n = _count;
        Span<Pair> matrix = _matrix.Span, byLag = _byLag.Span;
        ReadOnlySpan<int> lags = _sourceLags;
        _transform.ToCovariance(frequency, power, byLag);
        _noise = power[^1];
        Lanes signal = byLag[_zeroLag].Real;
        for (int i = 0, pair = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                matrix[(i * n) + j] = byLag[lags[pair++]];
            }

            matrix[(i * n) + i] = new((signal * (1 + NoiseFloor)) + (_noise * noisiness[i]), default);
        }

        LaneHermitian.Factor(matrix, n, signal * (NoiseFloor / 2));
        LaneHermitian.InvertFactored(matrix, n, _scratch.Span);
        for (int i = 0; i < n; i++)
        {
            _weights.Span[i] = LaneHermitian.Dot(matrix.Slice(i * n, n), conjugateData);
        }
    }

    /// <summary>
    /// Writes the two terms of the likelihood's gradient for each component with covariance A: uᴴ A u, the energy found,
    /// and tr(C⁻¹ A), the energy expected (both halved). The fit is best where they are equal. The same two terms
    /// for the noise on each trace are added to <paramref name="traceFound"/> and <paramref name="traceExpected"/>.
    /// </summary>
    public void Weigh(int frequency, ReadOnlySpan<Lanes> noisiness, Span<Lanes> found, Span<Lanes> expected, Span<Lanes> traceFound, Span<Lanes> traceExpected)
    {
        int n = _count;
        Span<Pair> foundByLag = _found.Span[.._transform.LagCount], expectedByLag = _expected.Span[.._transform.LagCount];
        ReadOnlySpan<Pair> u = _weights.Span, inverse = _matrix.Span;
        ReadOnlySpan<int> lags = _sourceLags;
        foundByLag.Clear();
        expectedByLag.Clear();
        Lanes foundAtZero = default, expectedAtZero = default, foundNoise = default, expectedNoise = default;
        for (int i = 0, pair = 0; i < n; i++)
        {
            Pair a = u[i];
            for (int j = 0; j < i; j++)
            {
                int lag = lags[pair++];
                foundByLag[lag] += a.TimesConjugate(u[j]);
                expectedByLag[lag] += inverse[(i * n) + j];
            }

            Lanes energy = a.Power(), precision = inverse[(i * n) + i].Real;
            foundAtZero += energy;
            expectedAtZero += precision;
            foundNoise += energy * noisiness[i];
            expectedNoise += precision * noisiness[i];
            traceFound[i] += energy * noisiness[i] * _noise;
            traceExpected[i] += precision * noisiness[i] * _noise;
        }

        foundByLag[_zeroLag] = new(foundAtZero * 0.5f, default);
        expectedByLag[_zeroLag] = new(expectedAtZero * 0.5f, default);
        _transform.ToSlopes(frequency, foundByLag, found);
        _transform.ToSlopes(frequency, expectedByLag, expected);
        found[^1] = foundNoise * 0.5f;
        expected[^1] = expectedNoise * 0.5f;
    }

    /// <summary>The conditional mean of a missing trace, cᵀ C⁻¹ d, and its conditional variance.</summary>
    public (Pair Mean, Lanes Variance) Predict(int target)
    {
        int n = _count;
        Span<Pair> row = _row.Span[..n], conjugate = _scratch.Span[..n];
        ReadOnlySpan<int> lags = _targetLags.AsSpan(target * n, n);
        Lanes variance = (_byLag.Span[_zeroLag].Real * (1 + NoiseFloor)) + _noise;
        for (int i = 0; i < n; i++)
        {
            Pair c = row[i] = lags[i] >= 0 ? _byLag.Span[lags[i]] : _byLag.Span[~lags[i]].Conjugate();
            conjugate[i] = c.Conjugate();

            // One row of c C⁻¹ cᴴ, whose terms above the diagonal mirror those below.
            Pair below = LaneHermitian.Dot(_matrix.Span.Slice(i * n, i), row);
            variance -= (c.Power() * _matrix.Span[(i * n) + i].Real) + (2 * below.TimesConjugate(conjugate[i]).Real);
        }

        return (LaneHermitian.Dot(_weights.Span[..n], conjugate), Vector.MaxNative(variance, default));
    }
}
