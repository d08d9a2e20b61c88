using System.Numerics;
using Helicon.Numerics;

namespace Helicon.Imaging.OneWay;

/// <summary>A wavefield at one depth, with a frequency in each lane. Its real and imaginary parts lie apart, as the FFT wants them.</summary>
internal sealed class Wave(int cells)
{
    private readonly Aligned<Lanes> _values = new(2 * cells);

    public Span<Lanes> Real => _values.Span[..cells];

    public Span<Lanes> Imaginary => _values.Span[cells..];

    public Span<Lanes> All => _values.Span;

    public Pair this[int cell]
    {
        get => new(Real[cell], Imaginary[cell]);
        set => (Real[cell], Imaginary[cell]) = (value.Real, value.Imaginary);
    }

    /// <summary>Multiplies by a factor in each cell, or by its conjugate.</summary>
    public void Multiply(ReadOnlySpan<Pair> factors, bool conjugate)
    {
        Span<Lanes> real = Real[..factors.Length], imaginary = Imaginary[..factors.Length];
        Lanes sign = new(conjugate ? -1 : 1);
        for (int cell = 0; cell < factors.Length; cell++)
        {
            Pair product = new Pair(real[cell], imaginary[cell]) * new Pair(factors[cell].Real, factors[cell].Imaginary * sign);
            real[cell] = product.Real;
            imaginary[cell] = product.Imaginary;
        }
    }

    /// <summary>Adds another wave, weighted in each cell.</summary>
    public void Add(Wave other, ReadOnlySpan<float> weights)
    {
        for (int start = 0; start < 2 * cells; start += cells)
        {
            Span<Lanes> sum = All.Slice(start, weights.Length), values = other.All.Slice(start, weights.Length);
            for (int cell = 0; cell < weights.Length; cell++)
            {
                sum[cell] = Vector.MultiplyAddEstimate(values[cell], new(weights[cell]), sum[cell]);
            }
        }
    }

    /// <summary>Becomes another wave, weighted in each cell.</summary>
    public void Set(Wave other, ReadOnlySpan<float> weights)
    {
        All.Clear();
        Add(other, weights);
    }
}
