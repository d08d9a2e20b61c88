using System.Runtime.InteropServices;
using Helicon.Numerics;

namespace Helicon.Interpolation.Wiener;

/// <summary>
/// Turns power by slope into covariance by lag at one frequency, C(h) = Σ S(p) exp(-iω p·h), and applies the
/// transpose. Splitting S into its even and odd parts along each axis makes all the matrices real and halves them.
/// An instance holds scratch space for one thread.
/// </summary>
internal sealed class SlopeTransform
{
    private readonly WienerPlan _plan;
    private readonly int _halfX, _halfY;
    private readonly Aligned<Lanes> _folded, _between, _parts;
    private int _lagsX, _lagsY;

    public SlopeTransform(WienerPlan plan)
    {
        (_plan, _halfX, _halfY) = (plan, plan.SlopesX.Half, plan.SlopesY?.Half ?? 1);
        _folded = new(4 * _halfX * _halfY);
        _between = new(Math.Max(_halfY * plan.LagsX, _halfX * plan.LagsY));
        _parts = new(4 * plan.LagsX * plan.LagsY);
    }

    /// <summary>The number of lags kept: the half-plane with x ≥ 0.</summary>
    public int LagCount => _lagsX * ((2 * _lagsY) - 1);

    /// <summary>Sets the lags in use: 0 ≤ x &lt; <paramref name="lagsX"/> and |y| &lt; <paramref name="lagsY"/>.</summary>
    public void Limit(int lagsX, int lagsY) => (_lagsX, _lagsY) = (lagsX, lagsY);

    public int LagIndex(int x, int y) => ((y + _lagsY - 1) * _lagsX) + x;

    public void ToCovariance(int frequency, ReadOnlySpan<Lanes> power, Span<Pair> covariance)
    {
        LaneMatrix[] alongX = _plan.TablesX[frequency].ToLags;
        if (_plan.TablesY is null)
        {
            Span<Lanes> even = _folded.Span[.._halfX], odd = _folded.Span.Slice(_halfX, _halfX), output = MemoryMarshal.Cast<Pair, Lanes>(covariance);
            for (int i = 0; i < even.Length; i++)
            {
                Lanes positive = power[_halfX + i], negative = power[_halfX - 1 - i];
                even[i] = positive + negative;
                odd[i] = negative - positive;
            }

            alongX[0].Multiply(even, 1, _halfX, output, 2, _lagsX);
            alongX[1].Multiply(odd, 1, _halfX, output[1..], 2, _lagsX);
            return;
        }

        Fold(power);
        LaneMatrix[] alongY = _plan.TablesY[frequency].ToLags;
        int quarter = _halfX * _halfY, lags = _lagsX * _lagsY;
        Span<Lanes> parts = _parts.Span;
        for (int part = 0; part < 4; part++)
        {
            alongX[part % 2].MultiplyRows(_folded.Span[(part * quarter)..], _halfY, _halfX, _between.Span, _lagsX);
            alongY[part / 2].MultiplyRows(_between.Span, _lagsX, _halfY, parts[(part * lags)..], _lagsY);
        }

        for (int y = 0, i = 0; y < _lagsY; y++)
        {
            for (int x = 0; x < _lagsX; x++, i++)
            {
                Lanes cosCos = parts[i], sinCos = parts[lags + i], cosSin = parts[(2 * lags) + i], sinSin = parts[(3 * lags) + i];
                covariance[LagIndex(x, y)] = new(cosCos - sinSin, sinCos + cosSin);
                covariance[LagIndex(x, -y)] = new(cosCos + sinSin, sinCos - cosSin);
            }
        }
    }

    /// <summary>The transpose of <see cref="ToCovariance"/>, taking real and imaginary parts as separate numbers.</summary>
    public void ToSlopes(int frequency, ReadOnlySpan<Pair> byLag, Span<Lanes> bySlope)
    {
        LaneMatrix[] alongX = _plan.TablesX[frequency].ToSlopes;
        if (_plan.TablesY is null)
        {
            Span<Lanes> even = _folded.Span[.._halfX], odd = _folded.Span.Slice(_halfX, _halfX);
            ReadOnlySpan<Lanes> input = MemoryMarshal.Cast<Pair, Lanes>(byLag);
            alongX[0].Multiply(input, 2, _lagsX, even, 1, _halfX);
            alongX[1].Multiply(input[1..], 2, _lagsX, odd, 1, _halfX);
            for (int i = 0; i < even.Length; i++)
            {
                bySlope[_halfX + i] = even[i] - odd[i];
                bySlope[_halfX - 1 - i] = even[i] + odd[i];
            }

            return;
        }

        int quarter = _halfX * _halfY, lags = _lagsX * _lagsY;
        Span<Lanes> parts = _parts.Span;
        for (int y = 0, i = 0; y < _lagsY; y++)
        {
            for (int x = 0; x < _lagsX; x++, i++)
            {
                Pair ahead = byLag[LagIndex(x, y)], behind = y == 0 ? default : byLag[LagIndex(x, -y)];
                parts[i] = ahead.Real + behind.Real;
                parts[lags + i] = ahead.Imaginary + behind.Imaginary;
                parts[(2 * lags) + i] = ahead.Imaginary - behind.Imaginary;
                parts[(3 * lags) + i] = behind.Real - ahead.Real;
            }
        }

        LaneMatrix[] alongY = _plan.TablesY[frequency].ToSlopes;
        for (int part = 0; part < 4; part++)
        {
            alongX[part % 2].MultiplyRows(parts[(part * lags)..], _lagsY, _lagsX, _between.Span, _halfX);
            alongY[part / 2].MultiplyRows(_between.Span, _halfX, _lagsY, _folded.Span[(part * quarter)..], _halfY);
        }

        Unfold(bySlope);
    }

    // Odd parts are negative side minus positive side, which absorbs the sign in exp(-iωph).
    private void Fold(ReadOnlySpan<Lanes> power)
    {
        int half = _halfX, quarter = half * _halfY;
        Span<Lanes> folded = _folded.Span;
        for (int y = 0, i = 0; y < _halfY; y++)
        {
            ReadOnlySpan<Lanes> up = power.Slice((_halfY + y) * 2 * half, 2 * half), down = power.Slice((_halfY - 1 - y) * 2 * half, 2 * half);
            for (int x = 0; x < half; x++, i++)
            {
                Lanes a = up[half + x], b = up[half - 1 - x], c = down[half + x], d = down[half - 1 - x];
                folded[i] = d + c + (b + a);
                folded[quarter + i] = d - c + (b - a);
                folded[(2 * quarter) + i] = d + c - (b + a);
                folded[(3 * quarter) + i] = d - c - (b - a);
            }
        }
    }

    private void Unfold(Span<Lanes> bySlope)
    {
        int half = _halfX, quarter = half * _halfY;
        ReadOnlySpan<Lanes> folded = _folded.Span;
        for (int y = 0, i = 0; y < _halfY; y++)
        {
            Span<Lanes> up = bySlope.Slice((_halfY + y) * 2 * half, 2 * half), down = bySlope.Slice((_halfY - 1 - y) * 2 * half, 2 * half);
            for (int x = 0; x < half; x++, i++)
            {
                Lanes even = folded[i], oddX = folded[quarter + i], oddY = folded[(2 * quarter) + i], oddBoth = folded[(3 * quarter) + i];
                up[half + x] = even - oddY - (oddX - oddBoth);
                up[half - 1 - x] = even - oddY + (oddX - oddBoth);
                down[half + x] = even + oddY - (oddX + oddBoth);
                down[half - 1 - x] = even + oddY + (oddX + oddBoth);
            }
        }
    }
}
