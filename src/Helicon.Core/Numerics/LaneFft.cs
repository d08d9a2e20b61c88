using System.Runtime.CompilerServices;

namespace Helicon.Numerics;

/// <summary>
/// An unscaled Stockham transform of radix 2, 3, 4 and 5 that carries one signal in each vector lane,
/// so no butterfly needs a shuffle. The kernel is exp(-2πi jk/n); swapping the real and imaginary
/// arrays gives the opposite sign.
/// </summary>
internal sealed class LaneFft
{
    private readonly int[] _radices;
    private readonly Complex32[] _twiddles;

    public LaneFft(int length)
    {
        Length = length;
        var radices = new List<int>();
        int rest = length;
        foreach (int radix in (ReadOnlySpan<int>)[4, 2, 3, 5])
        {
            for (; rest > 0 && rest % radix == 0; rest /= radix)
            {
                radices.Add(radix);
            }
        }

        if (rest != 1)
        {
            throw new ArgumentException($"The length {length} is not a product of 2, 3 and 5; pad to Fft.GoodLength.", nameof(length));
        }

        _radices = [.. radices];
        _twiddles = Twiddles(length, length);
    }

    public int Length { get; }

    /// <summary>The first <paramref name="count"/> powers of exp(-2πi/period).</summary>
    public static Complex32[] Twiddles(int period, int count)
    {
        var twiddles = new Complex32[count];
        for (int k = 0; k < count; k++)
        {
            (double sin, double cos) = double.SinCosPi(-2.0 * k / period);
            twiddles[k] = new((float)cos, (float)sin);
        }

        return twiddles;
    }

    /// <summary>Transforms in place. <paramref name="scratch"/> holds twice the length.</summary>
    public void Transform(Span<Lanes> real, Span<Lanes> imaginary, Span<Lanes> scratch)
    {
        var from = new Signal(real[..Length], imaginary[..Length]);
        var to = new Signal(scratch[..Length], scratch.Slice(Length, Length));
        int stride = 1;
        foreach (int radix in _radices)
        {
            Pass(from, to, radix, stride);
            Signal filled = to;
            to = from;
            from = filled;
            stride *= radix;
        }

        if (_radices.Length % 2 == 1)
        {
            scratch[..Length].CopyTo(real);
            scratch.Slice(Length, Length).CopyTo(imaginary);
        }
    }

    private void Pass(Signal from, Signal to, int radix, int stride)
    {
        int part = Length / radix;
        Complex32[] twiddles = _twiddles;
        for (int block = 0; block < part; block += stride)
        {
            for (int i = block, o = block * radix; i < block + stride; i++, o++)
            {
                Pair a = from[i], b = from[i + part];
                if (radix == 4)
                {
                    Pair c = from[i + (2 * part)], d = from[i + (3 * part)];
                    Pair even = a + c, odd = b + d, evenGap = a - c, oddGap = (b - d).TimesMinusI();
                    to[o] = even + odd;
                    to[o + stride] = (evenGap + oddGap) * twiddles[block];
                    to[o + (2 * stride)] = (even - odd) * twiddles[2 * block];
                    to[o + (3 * stride)] = (evenGap - oddGap) * twiddles[3 * block];
                }
                else if (radix == 2)
                {
                    to[o] = a + b;
                    to[o + stride] = (a - b) * twiddles[block];
                }
                else if (radix == 3)
                {
                    const float Sin120 = 0.8660254038f;
                    Pair c = from[i + (2 * part)], sum = b + c, middle = a - (sum * 0.5f), turn = ((b - c) * Sin120).TimesMinusI();
                    to[o] = a + sum;
                    to[o + stride] = (middle + turn) * twiddles[block];
                    to[o + (2 * stride)] = (middle - turn) * twiddles[2 * block];
                }
                else
                {
                    Butterfly5(from, to, i, part, o, stride, block);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Butterfly5(Signal from, Signal to, int i, int part, int o, int stride, int block)
    {
        const float Cos72 = 0.3090169944f, Cos144 = -0.8090169944f, Sin72 = 0.9510565163f, Sin144 = 0.5877852523f;
        Pair a = from[i], b = from[i + part], c = from[i + (2 * part)], d = from[i + (3 * part)], e = from[i + (4 * part)];
        Pair outer = b + e, inner = c + d, outerGap = b - e, innerGap = c - d;
        Pair first = a + (outer * Cos72) + (inner * Cos144), firstTurn = ((outerGap * Sin72) + (innerGap * Sin144)).TimesMinusI();
        Pair second = a + (outer * Cos144) + (inner * Cos72), secondTurn = ((outerGap * Sin144) - (innerGap * Sin72)).TimesMinusI();
        to[o] = a + outer + inner;
        to[o + stride] = (first + firstTurn) * _twiddles[block];
        to[o + (2 * stride)] = (second + secondTurn) * _twiddles[2 * block];
        to[o + (3 * stride)] = (second - secondTurn) * _twiddles[3 * block];
        to[o + (4 * stride)] = (first - firstTurn) * _twiddles[4 * block];
    }

    private readonly ref struct Signal(Span<Lanes> real, Span<Lanes> imaginary)
    {
        private readonly Span<Lanes> _real = real, _imaginary = imaginary;

        public Pair this[int index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => new(_real[index], _imaginary[index]);
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            set
            {
                _real[index] = value.Real;
                _imaginary[index] = value.Imaginary;
            }
        }
    }
}
