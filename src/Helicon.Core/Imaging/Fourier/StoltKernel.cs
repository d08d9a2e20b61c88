using System.Numerics;
using System.Numerics.Tensors;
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
        _centring = [.. Enumerable.Range(0, _fft.Frequencies).Select(bin => double.SinCosPi(2.0 * bin * Middle / _fft.Length)).Select(turn => new Complex32((float)turn.CosPi, (float)turn.SinPi))];
    }

    private int Middle => _stretched / 2;

    private Resampler[]? Resamplers => field ??= _toStretched is null ? null : [Resampler(_samples, _toStretched), Resampler(_stretched, _fromStretched!)];

    public void Add(ReadOnlySpan<float> input, ReadOnlySpan<float> wavenumbers, Span<float> output, bool migrates)
    {
        (int traces, int frequencies) = (2 * wavenumbers.Length, _fft.Frequencies);
        using Borrowed<float> given = new(traces * _stretched), made = new(traces * _stretched);
        using Borrowed<Complex32> from = new(traces * frequencies), to = new(traces * frequencies);
        given.Span.Clear();
        made.Span.Clear();
        to.Span.Clear();
        Resample(input, given.Span, migrates ? Resamplers?[0] : Resamplers?[1].ToAdjoint());
        Weigh(migrates ? given.Span : []);
        _fft.ForwardPadded(given.Span, _stretched, from.Span);
        for (int pair = 0; pair < wavenumbers.Length; pair++)
        {
            Map(wavenumbers[pair] * _binsPerWavenumber, (migrates ? from : to).Span.Slice(2 * pair * frequencies, 2 * frequencies), (migrates ? to : from).Span.Slice(2 * pair * frequencies, 2 * frequencies), migrates);
        }

        _fft.AddInverse(to.Span, _stretched, made.Span);
        Weigh(migrates ? [] : made.Span);
        Resample(made.Span, output, migrates ? Resamplers?[1] : Resamplers?[0].ToAdjoint());
    }

    private static Resampler Resampler(int length, double[] positions) =>
        new(new(1, length), positions, ResamplingKernel.Spline3, Inversion.Resampler.SplineSystem(length, ResamplingKernel.Spline3));

    private static void Resample(ReadOnlySpan<float> input, Span<float> output, LinearOperator<float>? each)
    {
        for (; each is not null && !input.IsEmpty; input = input[each.ModelShape.Count..], output = output[each.DataShape.Count..])
        {
            each.Forward(input[..each.ModelShape.Count], output[..each.DataShape.Count]);
        }

        TensorPrimitives.Add(input, output, output);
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

    /// <summary>Both traces of a pair ride in one vector of four numbers.</summary>
    private void Map(float wavenumber, Span<Complex32> data, Span<Complex32> image, bool migrates)
    {
        int frequencies = _fft.Frequencies;
        using Borrowed<Vector4> line = new(frequencies + Margin);
        Span<Vector4> spline = line.Span;
        spline.Clear();
        var mirror = new Vector4(1, -1, 1, -1);
        static Vector4 Joined(Complex32 a, Complex32 b) => new(a.Real, a.Imaginary, b.Real, b.Imaginary);
        for (int bin = 0; migrates && bin < frequencies - 1; bin++)
        {
            spline[Margin + bin] = Joined(data[bin] * _centring[bin], data[frequencies + bin] * _centring[bin]);
            spline[Margin - Math.Min(bin, Margin)] = bin <= Margin ? spline[Margin + bin] * mirror : spline[0];
        }

        Span<Lanes> weights = stackalloc Lanes[Taps];
        Span<float> taps = LaneLayout.Floats(weights);
        for (int first = 1; first < _kept; first += Lanes.Count)
        {
            // With W, f' = (1 - 1/W) f + √(f² - W k²) / W. This is its inverse, and the Jacobian.
            Lanes vertical = Lanes.Indices + new Lanes(first), root = Vector.SquareRoot((vertical * vertical) + new Lanes((2 - _w) * wavenumber * wavenumber));
            Lanes position = (root + (vertical * (1 - _w))) / (2 - _w), whole = Vector.Floor(position);
            Pair factor = Pair.Turned(position * (-(float)Middle / _fft.Length)) * (((vertical / root) + new Lanes(1 - _w)) / (2 - _w));
            Quintic(position - whole, weights);
            for (int lane = 0, bin; lane < Lanes.Count && first + lane < _kept && (bin = (int)whole[lane]) < _kept; lane++)
            {
                (int at, var turn) = (first + lane, new Complex32(factor.Real[lane] * _band[bin], factor.Imaginary[lane] * _band[bin]));
                Span<Vector4> near = spline.Slice(bin + 1, Taps);
                Vector4 value = migrates ? default : Joined(image[at] * turn.Conjugate(), image[frequencies + at] * turn.Conjugate());
                for (int tap = 0; tap < Taps && migrates; tap++)
                {
                    value += near[tap] * taps[(tap * Lanes.Count) + lane];
                }

                for (int tap = 0; tap < Taps && !migrates; tap++)
                {
                    near[tap] += value * taps[(tap * Lanes.Count) + lane];
                }

                (image[at], image[frequencies + at]) = migrates ? (new Complex32(value.X, value.Y) * turn, new Complex32(value.Z, value.W) * turn) : (image[at], image[frequencies + at]);
            }
        }

        // The inverse transform counts zero frequency once and the rest twice, which adding its mirror image makes up for.
        for (int bin = 0; !migrates && bin < frequencies - 1; bin++)
        {
            Vector4 value = spline[Margin + bin] + (bin <= Margin ? spline[Margin - bin] * mirror : default);
            (data[bin], data[frequencies + bin]) = (new Complex32(value.X, value.Y) * _centring[bin].Conjugate(), new Complex32(value.Z, value.W) * _centring[bin].Conjugate());
        }
    }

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
