using System.Buffers;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>
/// Linear and parabolic Radon transforms, whose shifts do not change with time: at each frequency,
/// d(x) = Σ m(p) exp(-2πi f p u(x)). Neighbouring frequencies ride in the vector lanes, and the phase steps from one p to
/// the next by a multiplication. With evenly spaced p the normal equations are Toeplitz.
/// </summary>
internal sealed class FrequencyRadon : LinearOperator<float>
{
    private readonly Fft _fft;
    private readonly Workers _workers;
    private readonly int _traces, _curves, _samples;

    // For each group of frequencies and each trace, the phase of the first curve, and the step to the next.
    private readonly Pair[] _firsts, _steps;

    /// <param name="distances">For each trace, the shift in samples for a parameter of 1.</param>
    /// <param name="samples">The length of a trace.</param>
    /// <param name="parameters">The curves.</param>
    /// <param name="workers">The threads to use.</param>
    public FrequencyRadon(double[] distances, int samples, Axis parameters, Workers workers)
        : base(new(parameters.Length, samples), new(distances.Length, samples))
    {
        (_workers, _traces, _curves, _samples) = (workers, distances.Length, parameters.Length, samples);
        double step = parameters.Step!.Value, shift = distances.Max(Math.Abs) * Math.Max(Math.Abs(parameters.Origin), Math.Abs(parameters.Origin + ((_curves - 1) * step)));
        _fft = shift <= 20.0 * samples
            ? new(Fft.GoodLength(samples + (int)shift + 8))
            : throw new ArgumentException($"The curves shift the farthest trace by {shift:G3} samples, and the traces have {samples}. Check the units.");
        int groups = LaneLayout.Groups(_fft.Frequencies);
        (_firsts, _steps) = (new Pair[groups * _traces], new Pair[groups * _traces]);
        workers.For(groups, group =>
        {
            // The large part of each phase is reduced in double precision.
            Pair Phase(double samplesLate) =>
                Pair.Turned(new Lanes((float)(samplesLate * group * Lanes.Count / _fft.Length % 1)) + (Lanes.Indices * (float)(samplesLate / _fft.Length)));
            for (int x = 0; x < _traces; x++)
            {
                (_firsts[(group * _traces) + x], _steps[(group * _traces) + x]) = (Phase(-parameters.Origin * distances[x]), Phase(-step * distances[x]));
            }
        });
    }

    private delegate void GroupWork(int group, Span<Pair> input, Span<Pair> output, Span<Pair> scratch);

    /// <summary>Solves (LᴴL + damping) m = Lᴴ d at every frequency.</summary>
    public float[] LeastSquares(ReadOnlySpan<float> data, float damping)
    {
        float[] model = new float[ModelShape.Count];
        EachGroup(data, model, (group, traces, curves, scratch) =>
        {
            Stack(group, traces, curves);
            Span<Pair> column = scratch[.._curves];
            traces.Fill(new(Lanes.One, default));
            SumTurning(group, traces, column);
            column[0] += new Pair(new(damping), default);
            LaneToeplitz.Solve(column, curves, scratch[_curves..]);
        });
        return model;
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => EachGroup(model, data, (group, curves, traces, _) =>
    {
        // Horner's rule in the step, for all traces at once so that none waits for its last product.
        ReadOnlySpan<Pair> firsts = _firsts.AsSpan(group * _traces, traces.Length), steps = _steps.AsSpan(group * _traces, traces.Length);
        traces.Clear();
        for (int p = curves.Length - 1; p >= 0; p--)
        {
            Pair value = curves[p];
            for (int x = 0; x < traces.Length; x++)
            {
                traces[x] = (traces[x] * steps[x]) + value;
            }
        }

        for (int x = 0; x < traces.Length; x++)
        {
            traces[x] *= firsts[x];
        }
    });

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => EachGroup(data, model, (group, traces, curves, _) => Stack(group, traces, curves));

    private void Stack(int group, Span<Pair> traces, Span<Pair> curves)
    {
        for (int x = 0; x < traces.Length; x++)
        {
            traces[x] = traces[x].TimesConjugate(_firsts[(group * _traces) + x]);
        }

        SumTurning(group, traces, curves);
    }

    /// <summary>Sums the traces, turns each back by its step, and repeats for every curve.</summary>
    private void SumTurning(int group, Span<Pair> traces, Span<Pair> sums)
    {
        ReadOnlySpan<Pair> steps = _steps.AsSpan(group * _traces, traces.Length);
        for (int p = 0; p < sums.Length; p++)
        {
            Lanes real = default, imaginary = default;
            for (int x = 0; x < traces.Length; x++)
            {
                Pair value = traces[x];
                real += value.Real;
                imaginary += value.Imaginary;
                traces[x] = value.TimesConjugate(steps[x]);
            }

            sums[p] = new(real, imaginary);
        }
    }

    private void EachGroup(ReadOnlySpan<float> input, Span<float> output, GroupWork work)
    {
        int inputs = input.Length / _samples, outputs = output.Length / _samples, frequencies = _fft.Frequencies;
        Complex32[] from = ArrayPool<Complex32>.Shared.Rent(inputs * frequencies), to = ArrayPool<Complex32>.Shared.Rent(outputs * frequencies);
        _fft.ForwardPadded(input, _samples, from.AsSpan(0, inputs * frequencies));
        _workers.For(LaneLayout.Groups(frequencies), () => (new Pair[inputs], new Pair[outputs], new Pair[3 * _curves]), (group, scratch) =>
        {
            int first = group * Lanes.Count, lanes = Math.Min(Lanes.Count, frequencies - first);
            for (int row = 0; row < inputs; row++)
            {
                LaneLayout.Pack(from.AsSpan((row * frequencies) + first, lanes), ref scratch.Item1[row]);
            }

            work(group, scratch.Item1, scratch.Item2, scratch.Item3);
            for (int row = 0; row < outputs; row++)
            {
                LaneLayout.Unpack(ref scratch.Item2[row], to.AsSpan((row * frequencies) + first, lanes));
            }
        });
        _fft.AddInverse(to.AsSpan(0, outputs * frequencies), _samples, output);
        ArrayPool<Complex32>.Shared.Return(from);
        ArrayPool<Complex32>.Shared.Return(to);
    }
}
