using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>Spreads each sample of a velocity panel along its hyperbola, with <see cref="ResamplingKernel.Linear"/> weights.</summary>
internal sealed class HyperbolicRadon : LinearOperator<float>
{
    private readonly Workers _workers;
    private readonly float[] _offsets, _slownesses;
    private readonly Lanes[] _squaredTimes;
    private readonly float _origin;
    private readonly int _samples, _firstPositive;

    public HyperbolicRadon(IReadOnlyList<double> offsets, Axis time, Axis velocities, Workers workers)
        : base(new(velocities.Length, time.Length), new(offsets.Count, time.Length))
    {
        // Times are in samples. No reflection comes before time zero.
        (_workers, _samples, _origin) = (workers, time.Length, (float)(time.Origin / time.Step!.Value));
        _firstPositive = (int)Math.Max(0, Math.Ceiling(-_origin));
        _offsets = [.. offsets.Select(offset => (float)offset)];
        _slownesses = [.. Enumerable.Range(0, velocities.Length).Select(row => (float)(1 / (time.Step.Value * velocities.At(row))))];
        _squaredTimes =
            [.. Enumerable.Range(0, LaneLayout.Groups(_samples)).Select(group =>
                Lanes.Indices + new Lanes(_origin + (group * Lanes.Count))).Select(times => times * times)];
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

    private void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
    {
        int samples = _samples, inputs = input.Length / samples;
        float[] from = [.. input], sums = new float[output.Length];
        _workers.For(output.Length / samples, () => (new Vector<int>[_squaredTimes.Length], new Lanes[_squaredTimes.Length]), (row, scratch) =>
        {
            Span<float> sum = sums.AsSpan(row * samples, samples);
            ReadOnlySpan<int> indices = MemoryMarshal.Cast<Vector<int>, int>(scratch.Item1.AsSpan());
            ReadOnlySpan<float> fractions = LaneLayout.Floats(scratch.Item2);
            for (int other = 0; other < inputs; other++)
            {
                Arrivals(_offsets[adjoint ? other : row] * _slownesses[adjoint ? row : other], scratch.Item1, scratch.Item2);
                ReadOnlySpan<float> source = from.AsSpan(other * samples, samples);
                for (int tau = _firstPositive; tau < samples && indices[tau] is var t && (uint)t < (uint)(samples - 1); tau++)
                {
                    if (adjoint)
                    {
                        sum[tau] += source[t] + (fractions[tau] * (source[t + 1] - source[t]));
                    }
                    else
                    {
                        float late = fractions[tau] * source[tau];
                        sum[t] += source[tau] - late;
                        sum[t + 1] += late;
                    }
                }
            }
        });
        TensorPrimitives.Add(output, sums, output);
    }

    private void Arrivals(float moveout, Vector<int>[] indices, Lanes[] fractions)
    {
        for (int group = 0; group < indices.Length; group++)
        {
            Lanes time = Vector.ClampNative(Vector.SquareRoot(_squaredTimes[group] + new Lanes(moveout * moveout)) - new Lanes(_origin), default, new(_samples)),
                whole = Vector.Floor(time);
            (indices[group], fractions[group]) = (Vector.ConvertToInt32Native(whole), time - whole);
        }
    }
}
