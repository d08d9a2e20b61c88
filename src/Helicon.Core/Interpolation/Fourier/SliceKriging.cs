using System.Numerics;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Interpolation.Fourier;

/// <summary>
/// Estimates one frequency of a tile after another. The recorded values d are Gaussian, with a covariance C that is the Fourier sum of
/// a spectrum S, plus noise. The estimate has the spectrum S · U, where U is that of u = C⁻¹ d. Only the recorded grid is involved in
/// finding u, so a factor adds little to the cost. An instance holds scratch space for one thread.
/// </summary>
internal sealed class SliceKriging
{
    // The share of a full step that each frequency takes; the white noise that is always assumed; and that at the start.
    private const float Rate = 0.93f, Floor = 1e-3f, FirstNoise = 0.1f;
    private const int Iterations = 24;
    private readonly WavenumberSpectrum _spectrum;
    private readonly LaneVolumeTransform _toSpectrum, _toTraces, _toResult;
    private readonly LaneConjugateGradients _solver;
    private readonly Aligned<Pair> _weights, _residual, _transformed, _unfolded;
    private readonly Aligned<Lanes> _folded, _growth;
    private bool[] _known = [];
    private Lanes _noise;

    public SliceKriging(Refinement refinement)
    {
        (Shape space, int[] factors) = (refinement.Coarse, refinement.Factors);

        // Without padding, the covariance would join the two ends of each axis.
        int[] lengths = [.. space.Lengths], bins = Array.ConvertAll(lengths, length => length == 1 ? 1 : (length + Math.Max(4, 2 * length / 5)) | 1);
        _spectrum = new(space, bins, Folds(bins, factors));
        _toSpectrum = new(lengths, bins, Array.ConvertAll(bins, count => -1.0 / count));
        _toTraces = new(bins, lengths, Array.ConvertAll(bins, count => 1.0 / count));
        _toResult = new(_spectrum.Lengths, [.. refinement.Fine.Lengths], [.. bins.Zip(factors, (count, factor) => 1.0 / (count * factor))]);
        int cells = new Shape(bins).Count;
        (_solver, _weights, _residual) = (new(space.Count), new(space.Count), new(space.Count));
        (_transformed, _unfolded, _folded, _growth) = (new(cells), new(new Shape(_spectrum.Lengths).Count), new(cells), new(cells));
    }

    public void Reset(bool[] known)
    {
        (_known, _noise) = (known, new(FirstNoise));
        _spectrum.Reset();
    }

    /// <param name="frequency">Its index. Calls go upwards from zero.</param>
    /// <param name="typical">The wavenumber of a usual slope, in cycles per recorded trace.</param>
    /// <param name="data">The recorded values, at unit power.</param>
    /// <param name="trust">From 0 to 1, how much this frequency may teach the next.</param>
    /// <param name="result">Receives the estimate on the result's grid.</param>
    public void Estimate(int frequency, float typical, ReadOnlySpan<Pair> data, Lanes trust, Span<Pair> result)
    {
        _spectrum.Advance(frequency, typical, _folded.Span);
        _weights.Span.Clear();
        data.CopyTo(_residual.Span);
        _solver.Improve(Covariance, _residual.Span, _weights.Span, Iterations);
        _toSpectrum.Apply(_weights.Span, _transformed.Span);
        Learn(trust * Rate);
        _spectrum.Unfold(_transformed.Span, _growth.Span, _unfolded.Span);
        _toResult.Apply(_unfolded.Span, result);
    }

    /// <summary>With a factor, steep events must be followed past the limit of every axis, and the further the better, while the spectrum stays small.</summary>
    private static int[] Folds(int[] bins, int[] factors)
    {
        const double MostCells = 3e5;
        int[] folds = [.. factors.Select((factor, axis) => factors.Max() > 1 && bins[axis] > 1 ? Math.Max(2, factor) : 1)];
        foreach (int axis in Enumerable.Range(0, 3 * bins.Length).Select(turn => bins.Length - 1 - (turn % bins.Length)).Where(axis => folds[axis] > 1))
        {
            folds[axis] += bins.Zip(folds).Aggregate(1 + (1.0 / folds[axis]), (cells, entry) => cells * entry.First * entry.Second) <= MostCells ? 1 : 0;
        }

        return folds;
    }

    private void Covariance(ReadOnlySpan<Pair> values, Span<Pair> product)
    {
        Span<Pair> spectrum = _transformed.Span;
        ReadOnlySpan<Lanes> shares = _folded.Span[..spectrum.Length];
        _toSpectrum.Apply(values, spectrum);
        for (int k = 0; k < spectrum.Length; k++)
        {
            spectrum[k] *= shares[k];
        }

        _toTraces.Apply(_transformed.Span, product);
        Lanes noise = _noise + new Lanes(Floor);
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = _known[i] ? product[i] + (values[i] * noise) : default;
        }
    }

    /// <summary>
    /// Raises the likelihood: each share grows by the energy found, |U|², over that expected. For n traces the latter is close to
    /// n / (n S + τ), where τ, the power that the traces leave unpredicted, solves τ = noise + Σ S τ / (n S + τ).
    /// </summary>
    private void Learn(Lanes rate)
    {
        float count = _known.AsSpan().Count(true);
        Lanes noise = _noise + new Lanes(Floor), rest = Lanes.One + noise;
        for (int step = 0; step < 4; step++)
        {
            // Newton's method, from above, on a concave function.
            Lanes sum = default, slope = default;
            foreach (Lanes share in _folded.Span)
            {
                Lanes part = share / ((share * count) + rest);
                (sum, slope) = (sum + part, slope + (part * part));
            }

            rest = Vector.MaxNative(noise, rest - ((rest - noise - (rest * sum)) / Vector.MaxNative(Lanes.One - (slope * count), new(1e-3f))));
        }

        _noise = (_noise * (Lanes.One + (((LaneHermitian.Dot(_weights.Span, _weights.Span).Real * rest / count) - Lanes.One) * rate))) + new Lanes(1e-4f);
        Lanes total = _noise;
        for (int k = 0; k < _folded.Span.Length; k++)
        {
            _growth.Span[k] = Lanes.One + (((_transformed.Span[k].Power() * (_folded.Span[k] + (rest / count))) - Lanes.One) * rate);
            total += _folded.Span[k] * _growth.Span[k];
        }

        Lanes scale = Lanes.One / total;
        _noise *= scale;
        foreach (ref Lanes growth in _growth.Span)
        {
            growth *= scale;
        }
    }
}
