using System.Numerics;
using Helicon.Data;
using Helicon.Imaging.OneWay;
using Helicon.Numerics;

namespace Helicon.Imaging.Fourier;

/// <summary>
/// Gazdag's method: each frequency f is advanced by f Δτ √(1 - (v k / 2f)²) cycles for each sample, and the image is their sum (Margrave, chapter 8).
/// A wave is dropped once it turns, or once its own traveltime passes the end of the record, since it would then wrap round.
/// </summary>
internal sealed class PhaseShiftKernel : IWavenumberKernel
{
    // One rms velocity serves this many samples, within which a phase is a power of one factor.
    private const int Block = 8;

    private readonly FrequencyBand _band;
    private readonly Axis _time;
    private readonly float[] _squares;

    public PhaseShiftKernel(Axis time, double[] speeds, double highest) =>
        (_time, _band, _squares) = (time, new(time, 1.3 * time.Last, highest), [.. speeds.Chunk(Block).Select(block => (float)block.Average(speed => speed * speed / 4))]);

    public void Apply(Span<float> traces, ReadOnlySpan<float> wavenumbers, bool migrates)
    {
        (int count, int samples) = (2 * wavenumbers.Length, _time.Length);
        Pair[] spectra = new Pair[_band.Groups * count];
        using Borrowed<Pair> image = new(_squares.Length * Block);
        _band.Analyze(migrates ? traces : [], spectra, 0, count);
        for (int pair = 0; pair < wavenumbers.Length; pair++)
        {
            // Each sample of the image holds the two traces of a pair, with a term for each lane.
            int first = 2 * pair * samples;
            image.Span.Clear();
            for (int t = 0; t < samples && !migrates; t++)
            {
                image.Span[t] = new(new(traces[first + t]), new(traces[first + samples + t]));
            }

            for (int group = 0; group < _band.Groups; group++)
            {
                Continue(_band.Frequencies(group), wavenumbers[pair], spectra.AsSpan((group * count) + (2 * pair), 2), image.Span, migrates);
            }

            for (int t = 0; t < samples && migrates; t++)
            {
                traces[first + t] = Vector.Sum(image.Span[t].Real);
                traces[first + samples + t] = Vector.Sum(image.Span[t].Imaginary);
            }
        }

        if (!migrates)
        {
            traces.Clear();
            _band.Synthesize(spectra, 0, count, traces);
        }
    }

    private void Continue(Lanes frequency, float wavenumber, Span<Pair> data, Span<Pair> image, bool migrates)
    {
        (float step, float end, float fade) = ((float)_time.Interval, (float)_band.Period, (float)(1 / (_band.Period - _time.Last)));
        (Lanes slowness, Lanes phase, Lanes travel, Pair one, Pair other) = (new Lanes(wavenumber * wavenumber) / (frequency * frequency), default, default, data[0], data[1]);
        for (int block = 0; block < _squares.Length; block++)
        {
            Lanes square = Lanes.One - (slowness * _squares[block]), cosine = Vector.SquareRoot(Vector.MaxNative(square, new(1e-12f))), advance = frequency * step * cosine;
            Lanes delay = new Lanes(Block * step) / cosine, weight = Vector.ClampNative((new Lanes(end) - travel - delay) * fade, default, Lanes.One);
            if (Vector.EqualsAll(weight, default))
            {
                break;
            }

            // The even and the odd samples make two chains of products, which do not wait for each other.
            Pair turn = Pair.Turned(advance), even = Pair.Turned(phase) * weight, odd = even * turn, twice = turn * turn;
            Span<Pair> samples = image.Slice(block * Block, Block);
            for (int t = 0; t < Block && migrates; t += 2, even *= twice, odd *= twice)
            {
                samples[t] = new(samples[t].Real + RealPart(one, even), samples[t].Imaginary + RealPart(other, even));
                samples[t + 1] = new(samples[t + 1].Real + RealPart(one, odd), samples[t + 1].Imaginary + RealPart(other, odd));
            }

            for (int t = 0; t < Block && !migrates; t += 2, even *= twice, odd *= twice)
            {
                one += ((even * samples[t].Real) + (odd * samples[t + 1].Real)).Conjugate();
                other += ((even * samples[t].Imaginary) + (odd * samples[t + 1].Imaginary)).Conjugate();
            }

            (phase, travel) = (phase + (advance * Block), travel + delay);
            phase -= Vector.Round(phase);
        }

        (data[0], data[1]) = (one, other);
    }

    private static Lanes RealPart(Pair a, Pair b) => Vector.MultiplyAddEstimate(a.Real, b.Real, -(a.Imaginary * b.Imaginary));
}
