namespace Helicon.Numerics;

/// <summary>
/// The transform of one real signal in each vector lane, through a complex transform of half the length:
/// even samples ride as its real part and odd samples as its imaginary part. The signal and the spectrum may share their memory.
/// </summary>
internal sealed class LaneRealFft
{
    private readonly LaneFft _half;
    private readonly Complex32[] _twiddles;

    public LaneRealFft(int length)
    {
        if (length % 2 != 0)
        {
            throw new ArgumentException($"A real transform needs an even length, not {length}; pad to Fft.GoodLength.", nameof(length));
        }

        _half = new LaneFft(length / 2);
        _twiddles = LaneFft.Twiddles(length, Frequencies);
    }

    public int Length => 2 * _half.Length;

    public int Frequencies => _half.Length + 1;

    public int ScratchLength => 2 * Length;

    public void Forward(ReadOnlySpan<Lanes> signal, Span<Pair> spectrum, Span<Lanes> scratch)
    {
        int half = _half.Length;
        Span<Lanes> real = scratch[..half], imaginary = scratch.Slice(half, half);
        for (int j = 0; j < half; j++)
        {
            real[j] = signal[2 * j];
            imaginary[j] = signal[(2 * j) + 1];
        }

        _half.Transform(real, imaginary, scratch[Length..]);
        for (int k = 0; k <= half; k++)
        {
            int up = k == half ? 0 : k, down = k == 0 ? 0 : half - k;
            Pair direct = new(real[up], imaginary[up]), mirror = new(real[down], -imaginary[down]);
            spectrum[k] = (direct + mirror + ((direct - mirror).TimesMinusI() * _twiddles[k])) * 0.5f;
        }
    }

    /// <summary>Undoes <see cref="Forward"/>, with the 1/n scale. Imaginary parts at zero and Nyquist frequency are ignored.</summary>
    public void Inverse(ReadOnlySpan<Pair> spectrum, Span<Lanes> signal, Span<Lanes> scratch)
    {
        int half = _half.Length;
        Span<Lanes> real = scratch[..half], imaginary = scratch.Slice(half, half);
        real[0] = spectrum[0].Real + spectrum[half].Real;
        imaginary[0] = spectrum[0].Real - spectrum[half].Real;
        for (int k = 1; k < half; k++)
        {
            Pair direct = spectrum[k], mirror = spectrum[half - k].Conjugate();
            Pair packed = direct + mirror - ((direct - mirror) * _twiddles[k].Conjugate()).TimesMinusI();
            real[k] = packed.Real;
            imaginary[k] = packed.Imaginary;
        }

        _half.Transform(imaginary, real, scratch[Length..]);
        float scale = 1f / Length;
        for (int j = 0; j < half; j++)
        {
            signal[2 * j] = real[j] * scale;
            signal[(2 * j) + 1] = imaginary[j] * scale;
        }
    }
}

/// <summary>Room for one thread to use a <see cref="LaneRealFft"/>.</summary>
internal sealed class RealScratch(LaneRealFft plan)
{
    public Lanes[] Signal { get; } = new Lanes[plan.Length];

    public Pair[] Spectrum { get; } = new Pair[plan.Frequencies];

    public Lanes[] Fft { get; } = new Lanes[plan.ScratchLength];
}
