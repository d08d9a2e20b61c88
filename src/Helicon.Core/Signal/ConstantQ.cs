using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>
/// Absorption with one Q at all frequencies (Kjartansson, 1979). What arrives at time τ has lost exp(-π f τ / Q), with the minimum
/// phase that goes with that, so nothing comes before τ. Given a reference frequency f₀, each frequency arrives instead at
/// τ (f / f₀)^-γ, where γ = arctan(1 / Q) / π.
/// </summary>
public static class ConstantQ
{
    /// <summary>Attenuates and disperses each trace.</summary>
    public static TraceProcess Attenuate(double q, double? reference = null) => Process(q, reference, null);

    /// <summary>
    /// Undoes the dispersion, and the loss β as far as is stable. The gain is β (1 + σ²) / (β² + σ²), which starts at 1, follows 1 / β
    /// until it nears <paramref name="limit"/> decibels, and then falls away, so that frequencies which hold only noise are not raised.
    /// </summary>
    public static TraceProcess Compensate(double q, double limit = 30, double? reference = null) =>
        Process(q, reference, limit > 0 ? limit : throw new ArgumentException("The limit of the gain must be above 0 dB.", nameof(limit)));

    /// <summary>The operator of <see cref="Attenuate"/>, for a number of traces.</summary>
    public static LinearOperator<float> Modeling(int traces, Axis time, double q, double? reference = null) => new Absorption(traces, time.Timed(), q, reference, null);

    private static TraceProcess Process(double q, double? reference, double? limit) => new(time =>
    {
        _ = new Absorption(1, time, q, reference, limit);
        return block =>
        {
            using var input = Borrowed<float>.Padded(0, block.Samples, 0);
            block.Samples.Clear();
            for (int first = 0, end; first < block.Count; first = end)
            {
                Axis own = block.Time(first, time);
                end = first + Enumerable.Range(first, block.Count - first).TakeWhile(index => block.Time(index, time) == own).Count();
                var run = new Absorption(end - first, own, q, reference, limit);
                Range cells = (first * time.Length)..(end * time.Length);
                (limit is null ? run : run.ToAdjoint()).Forward(input.Span[cells], block.Samples[cells]);
            }
        };
    });

    /// <summary>Sums the spectra of all arrivals. With a limit, gains stand in for the losses, and the adjoint is the inverse.</summary>
    private sealed class Absorption : LinearOperator<float>
    {
        private readonly Axis _time;
        private readonly Fft _fft;
        private readonly float[] _loss, _lateness;
        private readonly float? _stabilizer;

        public Absorption(int traces, Axis time, double q, double? reference, double? limit)
            : base(new(traces, time.Length), new(traces, time.Length))
        {
            if (!(q >= 1 && (reference ?? 1) > 0))
            {
                throw new ArgumentException("Q must be 1 or more, and the reference frequency above zero.");
            }

            // The pulse's tail is long, and low frequencies come late.
            (_time, _fft) = (time, new(Fft.GoodLength(time.Length + (int)Math.Min(3 * time.Length, 64 + (time.Length / 4) + (10 * Math.Abs(time.Last) / time.Interval / q)))));
            double[] frequencies = [.. Enumerable.Range(0, LaneLayout.Groups(_fft.Frequencies) * Lanes.Count).Select(k => k / (_fft.Length * time.Interval))];
            double gamma = Math.Atan(1 / q) / Math.PI;
            _loss = Array.ConvertAll(frequencies, f => (float)(Math.PI * f / q));
            _lateness = reference is { } unmoved
                ? Array.ConvertAll(frequencies, f => f == 0 ? 0 : (float)(f * (Math.Pow(f / unmoved, -gamma) - 1)))
                : CausalLateness(q);
            _stabilizer = limit is { } decibels && Math.Pow(10, decibels / 20) is var most ? (float)Math.Pow(1 / (most + Math.Sqrt((most * most) - 1)), 2) : null;
        }

        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
        {
            (int traces, int width) = (ModelShape.Traces, 2 * _loss.Length);
            using Borrowed<float> sums = new(traces * width), pulse = new(width);
            sums.Span.Clear();
            for (int t = 0; t < _time.Length; t++)
            {
                Pulse(t, pulse.Span);
                for (int trace = 0; trace < traces; trace++)
                {
                    Span<float> sum = sums.Span.Slice(trace * width, width);
                    TensorPrimitives.MultiplyAddEstimate<float>(pulse.Span, model[(trace * _time.Length) + t], sum, sum);
                }
            }

            using Borrowed<Complex32> spectra = new(traces * _fft.Frequencies);
            for (int i = 0; i < spectra.Span.Length; i++)
            {
                int at = (i / _fft.Frequencies * width) + (i % _fft.Frequencies);
                spectra.Span[i] = new(sums.Span[at], sums.Span[at + _loss.Length]);
            }

            _fft.AddInverse(spectra.Span, _time.Length, data);
        }

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
        {
            (int traces, int width) = (ModelShape.Traces, 2 * _loss.Length);
            using Borrowed<Complex32> spectra = new(traces * _fft.Frequencies);
            using Borrowed<float> parts = new(traces * width), pulse = new(width);
            _fft.ForwardPadded(data, _time.Length, spectra.Span);
            parts.Span.Clear();
            for (int i = 0; i < spectra.Span.Length; i++)
            {
                // Each frequency but the first and last stands for its negative too.
                int k = i % _fft.Frequencies, at = (i / _fft.Frequencies * width) + k;
                float share = (k == 0 || k == _fft.Frequencies - 1 ? 1f : 2f) / _fft.Length;
                (parts.Span[at], parts.Span[at + _loss.Length]) = (spectra.Span[i].Real * share, spectra.Span[i].Imaginary * share);
            }

            for (int t = 0; t < _time.Length; t++)
            {
                Pulse(t, pulse.Span);
                for (int trace = 0; trace < traces; trace++)
                {
                    model[(trace * _time.Length) + t] += TensorPrimitives.Dot<float>(pulse.Span, parts.Span.Slice(trace * width, width));
                }
            }
        }

        /// <summary>Turns of phase for each second travelled. The Hilbert transform of the loss makes the group delay -ln tan(ω/2) / (π Q) a second.</summary>
        private float[] CausalLateness(double q)
        {
            (float[] turns, double step, double smooth) = (new float[_loss.Length], Math.PI / _fft.Length, 0);
            for (int k = 1; k < _fft.Frequencies - 1; k++)
            {
                // The logarithm's pole at zero is integrated exactly, and the rest by midpoints.
                smooth += Math.Log(Math.Tan((k - 0.5) * step) / ((k - 0.5) * step));
                turns[k] = (float)(((k * (1 - Math.Log(k * step))) - smooth) / (_fft.Length * _time.Interval * Math.PI * q));
            }

            return turns;
        }

        /// <summary>The spectrum of what a spike at one sample becomes: all real parts, then all imaginary ones.</summary>
        private void Pulse(int sample, Span<float> pulse)
        {
            float tau = (float)Math.Max(0, _time.At(sample));
            Span<Lanes> parts = MemoryMarshal.Cast<float, Lanes>(pulse);
            for (int group = 0, k = 0; k < _loss.Length; group++, k += Lanes.Count)
            {
                // Whole turns are dropped in integers, which keeps late samples accurate.
                Lanes turns = (new Lanes((long)k * sample % _fft.Length) + (Lanes.Indices * sample)) / _fft.Length;
                Lanes size = Vector.Exp(Vector.MaxNative(new Lanes(_loss, k) * -tau, new(-30)));
                size = _stabilizer is { } square ? size * (1 + square) / ((size * size) + new Lanes(square)) : size;
                Pair value = Pair.Turned(-turns - (new Lanes(_lateness, k) * tau)) * size;
                (parts[group], parts[group + (parts.Length / 2)]) = (value.Real, value.Imaginary);
            }
        }
    }
}
