using System.Numerics;
using Helicon.Numerics;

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
    private readonly Aligned<Lanes> _shares, _found, _expected, _running, _unblurred;

    public SlopeSpectrum(WienerPlan plan)
    {
        (_plan, _size, _frequencies) = (plan, plan.Prior.Length, plan.Windows.Frequencies);
        int all = plan.Windows.Groups * _frequencies * _size;
        (_shares, _found, _expected) = (new(all), new(_frequencies * _size), new(_frequencies * _size));
        (_running, _unblurred) = (new(plan.Windows.Groups * _size), new(_size));
    }

    private float Decay => MathF.Exp(-1 / (Band * _plan.CyclesPerWindow));

    public Span<Lanes> Shares(int row) => _shares.Span.Slice(row * _size, _size);

    /// <summary>Evidence is kept for one group of windows at a time, so that it stays in the cache.</summary>
    public Span<Lanes> Found(int row) => _found.Span.Slice(row % _frequencies * _size, _size);

    public Span<Lanes> Expected(int row) => _expected.Span.Slice(row % _frequencies * _size, _size);

    /// <summary>The shares that a sweep carries from one frequency to the next.</summary>
    public Span<Lanes> Running(int group) => _running.Span.Slice(group * _size, _size);

    public void Reset()
    {
        for (int i = 0; i < _running.Length; i++)
        {
            _running.Span[i] = new(_plan.Prior[i % _size]);
        }
    }

    /// <summary>Moves the running shares part of the way towards what one frequency has shown, given in row 0.</summary>
    public void Advance(int group, Lanes rate)
    {
        Span<Lanes> shares = Running(group), moved = _unblurred.Span[..shares.Length];
        ReadOnlySpan<Lanes> found = _found.Span[..shares.Length], expected = _expected.Span[..shares.Length];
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

    /// <summary>Weights a row's evidence by its shares, and adds what lower frequencies have shown: the first half of a two-sided exponential smoothing.</summary>
    public void Pool(int row)
    {
        bool isFirst = row % _frequencies == 0;
        Span<Lanes> shares = Shares(row), found = Found(row)[..shares.Length], expected = Expected(row)[..shares.Length];
        ReadOnlySpan<Lanes> foundBelow = Found(isFirst ? row : row - 1)[..shares.Length], expectedBelow = Expected(isFirst ? row : row - 1)[..shares.Length];
        Lanes carry = new(isFirst ? 0 : Decay);
        for (int p = 0; p < shares.Length; p++)
        {
            found[p] = Vector.MultiplyAddEstimate(foundBelow[p], carry, Vector.MaxNative(found[p], default) * shares[p]);
            expected[p] = Vector.MultiplyAddEstimate(expectedBelow[p], carry, Vector.MaxNative(expected[p], default) * shares[p]);
        }
    }

    /// <summary>Ends the smoothing of a group's evidence, from the highest frequency down, and takes one full step at each.</summary>
    public void Refine(int group)
    {
        Lanes tiny = new(Tiny), smallest = new(1e-9f);
        for (int last = ((group + 1) * _frequencies) - 1, row = last; row >= group * _frequencies; row--)
        {
            // At the top, x + x d² / (1 - d²) is the sum of the whole tail.
            Span<Lanes> shares = Shares(row), found = Found(row)[..shares.Length], expected = Expected(row)[..shares.Length];
            ReadOnlySpan<Lanes> foundAbove = Found(Math.Min(last, row + 1))[..shares.Length], expectedAbove = Expected(Math.Min(last, row + 1))[..shares.Length];
            Lanes carry = new(row == last ? Decay * Decay / (1 - (Decay * Decay)) : Decay), total = default;
            for (int p = 0; p < shares.Length; p++)
            {
                Lanes more = found[p] = Vector.MultiplyAddEstimate(foundAbove[p], carry, found[p]), less = expected[p] = Vector.MultiplyAddEstimate(expectedAbove[p], carry, expected[p]);
                total += shares[p] = Vector.MaxNative(shares[p] * (more + tiny) / (less + tiny), smallest);
            }

            Lanes scale = Lanes.One / total;
            foreach (ref Lanes share in shares)
            {
                share *= scale;
            }
        }
    }
}
