using System.Numerics;

namespace Helicon.Interpolation.Wiener;

/// <summary>
/// How a neighbourhood's energy is shared among the trial slopes and the noise, at each frequency of each time window.
/// Each step multiplies a share by the ratio of the energy found to the energy expected, which raises the likelihood.
/// Rows are numbered by group of windows and then by frequency. An instance holds scratch space for one thread.
/// </summary>
internal sealed class SlopeSpectrum
{
    private const float Tiny = 1e-12f;

    // The share of the prior that is restored at each step of a sweep, so that a slope can reappear at a higher frequency.
    private const float Renewal = 7e-4f;

    // Per dominant frequency: the diffusion among slopes in a sweep, and the width over which a refinement pools evidence.
    private const float Blur = 0.8f, Band = 0.2f;
    private readonly WienerPlan _plan;
    private readonly int _size, _frequencies;
    private readonly Lanes[] _shares, _found, _expected, _running, _unblurred;

    public SlopeSpectrum(WienerPlan plan)
    {
        (_plan, _size, _frequencies) = (plan, plan.Prior.Length, plan.Windows.Frequencies);
        int all = plan.Windows.Groups * _frequencies * _size;
        (_shares, _found, _expected) = (new Lanes[all], new Lanes[all], new Lanes[all]);
        (_running, _unblurred) = (new Lanes[plan.Windows.Groups * _size], new Lanes[_size]);
    }

    public Span<Lanes> Shares(int row) => _shares.AsSpan(row * _size, _size);

    public Span<Lanes> Found(int row) => _found.AsSpan(row * _size, _size);

    public Span<Lanes> Expected(int row) => _expected.AsSpan(row * _size, _size);

    /// <summary>The shares that a sweep carries from one frequency to the next.</summary>
    public Span<Lanes> Running(int group) => _running.AsSpan(group * _size, _size);

    public void Reset()
    {
        for (int i = 0; i < _running.Length; i++)
        {
            _running[i] = new(_plan.Prior[i % _size]);
        }
    }

    /// <summary>Moves the running shares part of the way towards what one frequency has shown, given in row 0.</summary>
    public void Advance(int group, Lanes rate)
    {
        Span<Lanes> shares = Running(group), moved = _unblurred.AsSpan(0, shares.Length);
        ReadOnlySpan<Lanes> found = _found.AsSpan(0, shares.Length), expected = _expected.AsSpan(0, shares.Length);
        ReadOnlySpan<float> prior = _plan.Prior.AsSpan(0, shares.Length);
        Lanes total = default, keep = Lanes.One - rate, tiny = new(Tiny);
        for (int p = 0; p < shares.Length; p++)
        {
            total += moved[p] = shares[p] * Vector.MultiplyAddEstimate(rate, Vector.MaxNative(found[p], tiny) / Vector.MaxNative(expected[p], tiny), keep);
        }

        // A little diffusion among neighbouring slopes stops the spectrum from collapsing into spikes.
        int width = 2 * _plan.SlopesX.Half, slopes = shares.Length - 1;
        float blur = Math.Min(0.2f, Blur / _plan.CyclesPerWindow);
        Lanes scale = Lanes.One / total, side = scale * blur, centre = scale * (1 - (4 * blur)), renewal = new(Renewal);
        for (int start = 0; start < slopes; start += width)
        {
            ReadOnlySpan<Lanes> line = moved.Slice(start, width);
            ReadOnlySpan<Lanes> before = start > 0 ? moved.Slice(start - width, width) : line, after = start + width < slopes ? moved.Slice(start + width, width) : line;
            Lanes left = line[0], here = left;
            for (int x = 0; x < line.Length; x++)
            {
                Lanes right = x + 1 < line.Length ? line[x + 1] : here;
                shares[start + x] =
                    Vector.MultiplyAddEstimate(left + right + (before[x] + after[x]), side, Vector.MultiplyAddEstimate(here, centre, renewal * prior[start + x]));
                left = here;
                here = right;
            }
        }

        shares[^1] = (moved[^1] * scale) + (renewal * prior[^1]);
    }

    /// <summary>Keeps the running shares for one row, or their geometric mean with what the opposite sweep left there.</summary>
    public void Keep(int group, int row, bool merge)
    {
        Span<Lanes> running = Running(group), kept = Shares(row);
        for (int p = 0; p < kept.Length; p++)
        {
            kept[p] = merge ? Vector.SquareRoot(kept[p] * running[p]) : running[p];
        }
    }

    /// <summary>Takes one full step at every row, pooling the evidence of nearby frequencies.</summary>
    public void Refine()
    {
        int block = _frequencies * _size, groups = _plan.Windows.Groups;
        for (int group = 0; group < groups; group++)
        {
            PoolFrequencies(_found.AsSpan(group * block, block), _shares.AsSpan(group * block, block));
            PoolFrequencies(_expected.AsSpan(group * block, block), _shares.AsSpan(group * block, block));
        }

        Lanes tiny = new(Tiny), smallest = new(1e-9f);
        for (int row = 0; row < groups * _frequencies; row++)
        {
            Span<Lanes> shares = Shares(row);
            Span<Lanes> found = Found(row), expected = Expected(row);
            Lanes total = default;
            for (int p = 0; p < shares.Length; p++)
            {
                total += shares[p] = Vector.MaxNative(shares[p] * (found[p] + tiny) / (expected[p] + tiny), smallest);
            }

            Lanes scale = Lanes.One / total;
            foreach (ref Lanes share in shares)
            {
                share *= scale;
            }
        }
    }

    /// <summary>Weights the evidence by the shares, then smooths it along frequency with a two-sided exponential.</summary>
    private void PoolFrequencies(Span<Lanes> evidence, ReadOnlySpan<Lanes> shares)
    {
        float decay = MathF.Exp(-1 / (Band * _plan.CyclesPerWindow));
        Lanes carry = new(decay);
        int size = _size;
        for (int i = 0; i < evidence.Length; i++)
        {
            Lanes weighted = Vector.MaxNative(evidence[i], default) * shares[i];
            evidence[i] = i < size ? weighted : Vector.MultiplyAddEstimate(evidence[i - size], carry, weighted);
        }

        foreach (ref Lanes last in evidence[^size..])
        {
            last *= 1 / (1 - (decay * decay));
        }

        for (int i = evidence.Length - size - 1; i >= 0; i--)
        {
            evidence[i] = Vector.MultiplyAddEstimate(evidence[i + size], carry, evidence[i]);
        }
    }
}
