using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Imaging.Fourier;

/// <summary>
/// Stolt's change of variable: the image at the frequency f is the data at √(f² + (v k / 2)²), times the Jacobian (Margrave, chapter 8). The spectrum
/// is resampled by a B-spline of order 5. Its coefficients come from dividing the traces by the spline's transform, about their middle.
/// Where the velocity varies, time is first stretched to make diffractions alike, and the factor W corrects their asymptotes (Stolt, 1978).
/// </summary>
internal sealed class StoltKernel : IWavenumberKernel
{
    private const int Taps = 6, Margin = Taps / 2;

    private readonly int _samples, _stretched, _kept;
    private readonly Fft _fft;
    private readonly float[] _gains, _band;
    private readonly Complex32[] _centring;
    private readonly float _binsPerWavenumber, _w = 1;
    private readonly double[]? _toStretched, _fromStretched;

    public StoltKernel(Axis time, double[] speeds, double highest)
    {
        (_samples, _stretched, double usual) = (time.Length, time.Length, speeds.Min());
        if (speeds.Max() > 1.0001 * usual)
        {
            (double[] stretch, _w) = Stretch(Array.ConvertAll(speeds, speed => speed / usual));
            double[] indices = [.. Enumerable.Range(0, _samples).Select(index => (double)index)];
            (_stretched, _fromStretched) = ((int)stretch[^1] + 2, stretch);
            _toStretched = [.. Enumerable.Range(0, _stretched).Select(index => Curves.At(stretch, indices, index))];
        }

        _fft = new(Fft.GoodLength(Math.Max(4 * Taps, (int)(1.6 * _stretched))));
        (_binsPerWavenumber, double top) = ((float)(usual / 2 * _fft.Length * time.Interval), Math.Min(highest * _fft.Length * time.Interval, _fft.Frequencies - 1 - Margin));
        (_kept, _band) = ((int)top, [.. Enumerable.Range(0, _fft.Frequencies).Select(bin => (float)(1 - Curves.Ramp(bin, 0.9 * top, (int)top)))]);
        _gains = [.. Enumerable.Range(0, _stretched).Select(t => Math.PI * (t - Middle) / _fft.Length).Select(x => x == 0 ? 1 : (float)Math.Pow(x / Math.Sin(x), Taps))];
        _centring = [.. Enumerable.Range(0, _fft.Frequencies).Select(bin => double.SinCosPi(2.0 * bin * Middle / _fft.Length))
            .Select(turn => new Complex32((float)turn.CosPi, (float)turn.SinPi))];
    }

    private int Middle => _stretched / 2;

    private Resampler[]? Resamplers => field ??= _toStretched is null ? null : [Resampler(_samples, _toStretched), Resampler(_stretched, _fromStretched!)];

    public void Apply(Span<float> traces, ReadOnlySpan<float> wavenumbers, bool migrates)
    {
        (int count, int frequencies) = (2 * wavenumbers.Length, _fft.Frequencies);
        using Borrowed<float> room = new(Resamplers is null ? 0 : count * _stretched);
        using Borrowed<Complex32> spectra = new(count * frequencies);
        Span<float> stretched = Resamplers is null ? traces : room.Span;
        Resample(traces, stretched, migrates ? Resamplers?[0] : Resamplers?[1].ToAdjoint());
        Weigh(migrates ? stretched : []);
        _fft.ForwardPadded(stretched, _stretched, spectra.Span);
        for (int pair = 0; pair < wavenumbers.Length; pair++)
        {
            Map(wavenumbers[pair] * _binsPerWavenumber, spectra.Span.Slice(2 * pair * frequencies, 2 * frequencies), migrates);
        }

        stretched.Clear();
        _fft.AddInverse(spectra.Span, _stretched, stretched);
        Weigh(migrates ? [] : stretched);
        Resample(stretched, traces, migrates ? Resamplers?[1] : Resamplers?[0].ToAdjoint());
    }

    private static Resampler Resampler(int length, double[] positions) =>
        new(new(1, length), positions, ResamplingKernel.Spline3, Inversion.Resampler.SplineSystem(length, ResamplingKernel.Spline3));

    private static void Resample(ReadOnlySpan<float> input, Span<float> output, LinearOperator<float>? each)
    {
        for (; each is not null && !input.IsEmpty; input = input[each.ModelShape.Count..], output = output[each.DataShape.Count..])
        {
            output[..each.DataShape.Count].Clear();
            each.Forward(input[..each.ModelShape.Count], output[..each.DataShape.Count]);
        }
    }

    /// <summary>
    /// Returns s = √(2 ∫ t vrms² dt) in samples, for velocities in units of the slowest, and the mean of
    /// W = 1 - (s / (vrms t))² (v² / vrms² - S), where S is the mean of v⁴ over vrms⁴ (Fomel and Vaillant, 2001).
    /// </summary>
    private static (double[] Stretch, float W) Stretch(double[] speeds)
    {
        (double[] stretch, double squares, double fourths, double area, double sum) = (new double[speeds.Length], 0, 0, 0, 0);
        for (int t = 1; t < speeds.Length; t++)
        {
            double square = (Math.Pow(speeds[t - 1], 2) + Math.Pow(speeds[t], 2)) / 2;
            (area, squares, fourths) = (area + squares + (square / 2), squares + square, fourths + (square * square));
            stretch[t] = Math.Sqrt(2 * area);
            sum += 1 - (2 * area / (squares * t) * ((square * t / squares) - (fourths * t / (squares * squares))));
        }

        return (stretch, (float)Math.Clamp(sum / (speeds.Length - 1), 0.3, 1.5));
    }

    private void Weigh(Span<float> traces)
    {
        for (; !traces.IsEmpty; traces = traces[_stretched..])
        {
            TensorPrimitives.Multiply(traces[.._stretched], _gains, traces);
        }
    }

    /// <summary>Maps the spectra of a pair of traces in place. Both ride in one vector of four numbers.</summary>
    private void Map(float wavenumber, Span<Complex32> spectra, bool migrates)
    {
        int used = Math.Min(_kept + Taps, _fft.Frequencies - 1);
        using Borrowed<Vector4> dataLine = new(used + Margin + 1), imageLine = new(used);
        Span<Vector4> spline = dataLine.Span, image = imageLine.Span, given = migrates ? spline[Margin..] : image;
        Span<Vector2> one = MemoryMarshal.Cast<Complex32, Vector2>(spectra), other = one[_fft.Frequencies..];
        spline.Clear();
        image.Clear();
        for (int bin = 0; bin < used; bin++)
        {
            var both = new Vector4(one[bin], other[bin].X, other[bin].Y);
            given[bin] = migrates ? Times(both, _centring[bin].Real, _centring[bin].Imaginary) : both;
        }

        // Negative frequencies mirror the positive. The inverse transform counts zero frequency once and the rest twice, which the adjoint's fold makes up for.
        var mirror = new Vector4(1, -1, 1, -1);
        for (int bin = 0; migrates && bin <= Margin; bin++)
        {
            spline[Margin - bin] = spline[Margin + bin] * mirror;
        }

        Interpolate(wavenumber, spline, image, migrates);
        for (int bin = 0; !migrates && bin <= Margin; bin++)
        {
            spline[Margin + bin] += spline[Margin - bin] * mirror;
        }

        spectra.Clear();
        for (int bin = 0; bin < used; bin++)
        {
            Vector4 both = migrates ? image[bin] : Times(spline[Margin + bin], _centring[bin].Real, -_centring[bin].Imaginary);
            (one[bin], other[bin]) = (new(both.X, both.Y), new(both.Z, both.W));
        }
    }

    private void Interpolate(float wavenumber, Span<Vector4> spline, Span<Vector4> image, bool migrates)
    {
        // The taps of each lane, and then its first bin and its complex factor.
        Span<Lanes> table = stackalloc Lanes[Taps + 3];
        Span<float> entries = LaneLayout.Floats(table);
        for (int first = 1; first < _kept; first += Lanes.Count)
        {
            // With W, f' = (1 - 1/W) f + √(f² - W k²) / W. This is its inverse, and the Jacobian.
            Lanes vertical = Lanes.Indices + new Lanes(first), root = Vector.SquareRoot((vertical * vertical) + new Lanes((2 - _w) * wavenumber * wavenumber));
            Lanes position = (root + (vertical * (1 - _w))) / (2 - _w), whole = Vector.Floor(position);
            Pair factor = Pair.Turned(position * (-(float)Middle / _fft.Length)) * (((vertical / root) + new Lanes(1 - _w)) / (2 - _w));
            Quintic(position - whole, table);
            (table[Taps], table[Taps + 1], table[Taps + 2]) = (whole, factor.Real, factor.Imaginary);
            for (int lane = 0, bin; lane < Lanes.Count && first + lane < _kept && (bin = float.ConvertToIntegerNative<int>(entries[(Taps * Lanes.Count) + lane])) < _kept; lane++)
            {
                (float real, float imaginary) = (entries[((Taps + 1) * Lanes.Count) + lane] * _band[bin], entries[((Taps + 2) * Lanes.Count) + lane] * _band[bin]);
                Span<Vector4> near = spline.Slice(bin + 1, Taps);
                Vector4 value = migrates ? default : Times(image[first + lane], real, -imaginary);
                for (int tap = 0; tap < Taps && migrates; tap++)
                {
                    value += near[tap] * entries[(tap * Lanes.Count) + lane];
                }

                for (int tap = 0; tap < Taps && !migrates; tap++)
                {
                    near[tap] += value * entries[(tap * Lanes.Count) + lane];
                }

                image[first + lane] = Times(value, real, imaginary);
            }
        }
    }

    /// <summary>Multiplies two complex numbers by a third.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector4 Times(Vector4 both, float real, float imaginary) => (both * real) + (Vector4.Shuffle(both, 1, 0, 3, 2) * new Vector4(-1, 1, -1, 1) * imaginary);

    /// <summary>The weights of <see cref="ResamplingKernel.Spline5"/>, for a fraction in each lane.</summary>
    private static void Quintic(Lanes fraction, Span<Lanes> weights)
    {
        static Lanes Fifth(Lanes x) => x * x * (x * x) * x * (1f / 120);
        for (int side = 0; side < 2; side++, fraction = Lanes.One - fraction)
        {
            Lanes near = Fifth(fraction), next = Fifth(fraction + Lanes.One), far = Fifth(fraction + new Lanes(2));
            (weights[side == 0 ? 5 : 0], weights[side == 0 ? 4 : 1], weights[side == 0 ? 3 : 2]) = (near, next - (6 * near), far - (6 * next) + (15 * near));
        }
    }
}
