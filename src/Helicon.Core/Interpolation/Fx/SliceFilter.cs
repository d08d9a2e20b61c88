using System.Numerics;
using System.Runtime.InteropServices;
using Helicon.Numerics;

namespace Helicon.Interpolation.Fx;

/// <summary>
/// A complex prediction-error filter for each micro-patch of a frequency slice (Curry, 2008, chapter 5). As in time and space, the
/// patches' normal equations are smoothed and solved directly. An instance holds scratch space for one thread.
/// </summary>
internal sealed class SliceFilter(FilterLayout layout)
{
    // A filter that leaves the second of these unpredicted has half the say of a perfect one.
    private const float Prewhitening = 1e-3f, Trust = 0.3f;
    private readonly int _taps = layout.Taps, _entries = LaneSymmetric.RowStart(layout.Taps);
    private readonly Pair[] _products = new Pair[layout.Patches.Count * LaneSymmetric.RowStart(layout.Taps)], _coefficients = new Pair[layout.Patches.Count * layout.Taps];
    private readonly Pair[] _matrix = new Pair[layout.Taps * layout.Taps], _values = new Pair[layout.Taps];

    /// <param name="slice">The training data, at about unit power.</param>
    /// <param name="radius">How far they have a say, in micro-patches.</param>
    public void Learn(ReadOnlySpan<Pair> slice, double[] radius)
    {
        Array.Clear(_products);
        Span<Pair> values = _values;
        foreach ((int[] offsets, (int, int)[] equations, Lanes sign) in layout.Learning)
        {
            foreach ((int cell, int patch) in equations)
            {
                // The predicted value goes last, so that the last row of the Cholesky factor holds the regression.
                Span<Pair> sums = _products.AsSpan(patch * _entries, _entries);
                for (int i = 0, entry = 0; i < values.Length; i++)
                {
                    Pair given = slice[cell + offsets[values.Length - 1 - i]], value = values[i] = new(given.Real, given.Imaginary * sign);
                    for (int j = 0; j <= i; j++)
                    {
                        sums[entry++] += value.TimesConjugate(values[j]);
                    }
                }
            }
        }

        Smoothing.Triangle(MemoryMarshal.Cast<Pair, float>(_products.AsSpan()), [.. layout.Patches.Lengths, _entries * 2 * Lanes.Count], radius);
        for (int patch = 0; patch < layout.Patches.Count; patch++)
        {
            Solve(_products.AsSpan(patch * _entries, _entries), _coefficients.AsSpan(patch * _taps, _taps));
        }
    }

    /// <summary>Adds Fᴴ F x to a sum, for the filter F. With <paramref name="noise"/>, it adds Fᴴ of that instead.</summary>
    public void AddNormal(ReadOnlySpan<Pair> slice, Span<Pair> sum, Func<int, Pair>? noise = null)
    {
        foreach ((int[] offsets, (int, int)[] equations, Lanes sign) in layout.Applying)
        {
            foreach ((int cell, int patch) in equations)
            {
                ReadOnlySpan<Pair> filter = _coefficients.AsSpan(patch * offsets.Length, offsets.Length);
                Pair output = noise?.Invoke(cell) ?? default;
                for (int k = 0; k < offsets.Length && noise is null; k++)
                {
                    output += slice[cell + offsets[k]] * new Pair(filter[k].Real, filter[k].Imaginary * sign);
                }

                for (int k = 0; k < offsets.Length; k++)
                {
                    sum[cell + offsets[k]] += output.TimesConjugate(new(filter[k].Real, filter[k].Imaginary * sign));
                }
            }
        }
    }

    /// <summary>The filter is the last row of L⁻¹. It is scaled so that one which predicts badly has less say.</summary>
    private void Solve(ReadOnlySpan<Pair> products, Span<Pair> filter)
    {
        int n = _taps;
        Lanes power = new(1e-20f);
        for (int i = 0; i < n; i++)
        {
            power += products[LaneSymmetric.RowStart(i) + i].Real / n;
        }

        Lanes scale = Lanes.One / power;
        for (int i = 0, entry = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                _matrix[(i * n) + j] = (products[entry++] * scale) + new Pair(new(i == j ? Prewhitening : 0), default);
            }
        }

        LaneHermitian.Factor(_matrix, n, new(Prewhitening / 2));
        Lanes precision = _matrix[(n * n) - 1].Real;
        filter[0] = new(Lanes.One / Vector.SquareRoot(Lanes.One + (Lanes.One / (precision * precision * Trust))), default);
        for (int j = n - 2; j >= 0; j--)
        {
            Pair sum = default;
            for (int i = j + 1; i < n; i++)
            {
                sum += filter[n - 1 - i] * _matrix[(i * n) + j];
            }

            filter[n - 1 - j] = sum * -_matrix[(j * n) + j].Real;
        }
    }
}
