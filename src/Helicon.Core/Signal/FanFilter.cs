using System.Buffers;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;

namespace Helicon.Signal;

/// <summary>A fan of slopes, in samples per trace. Its weight rises from 0 to 1 between the first two, and falls again between the last two.</summary>
/// <param name="RiseStart">Where the weight starts to rise.</param>
/// <param name="RiseEnd">Where it reaches 1.</param>
/// <param name="FallStart">Where it starts to fall.</param>
/// <param name="FallEnd">Where it reaches 0.</param>
public sealed record Fan(double RiseStart, double RiseEnd, double FallStart, double FallEnd);

/// <summary>Filters that choose events by slope, in the frequency-wavenumber plane. An aliased event is judged by its alias.</summary>
public static class FanFilter
{
    /// <summary>Returns the zero-phase operator that passes, or rejects, a fan along the fastest spatial axis. Both axes are padded, so little wraps round.</summary>
    public static LinearOperator<float> For(Shape shape, Fan fan, bool reject = false) =>
        shape.Rank >= 2 && fan.RiseStart <= fan.RiseEnd && fan.RiseEnd <= fan.FallStart && fan.FallStart <= fan.FallEnd
            ? new Filter(shape, fan, reject)
            : throw new ArgumentException("A fan filter needs a spatial axis, and four slopes in rising order.");

    private sealed class Filter : LinearOperator<float>
    {
        private readonly Fft _time, _space;
        private readonly float[] _gains;

        public Filter(Shape shape, Fan fan, bool reject)
            : base(shape, shape)
        {
            (_time, _space) = (new(Fft.GoodLength(shape.Samples + (shape.Samples / 2))), new(Fft.GoodLength(2 * shape[shape.Rank - 2])));
            double Weight(double slope) => Curves.Ramp(slope, fan.RiseStart, fan.RiseEnd) * Curves.Ramp(-slope, -fan.FallEnd, -fan.FallStart);
            _gains = new float[_time.Frequencies * _space.Length];
            for (int i = 0; i < _gains.Length; i++)
            {
                // An event t = p x lies at the wavenumber -p f. Where the sign is undefined, both are averaged, which keeps the filter real.
                (int f, int k) = Math.DivRem(i, _space.Length);
                double slope = k == 0 ? 0 : -(double)(2 * k < _space.Length ? k : k - _space.Length) / _space.Length * _time.Length / f;
                double weight = f == 0 || 2 * f == _time.Length || 2 * k == _space.Length ? (Weight(slope) + Weight(-slope)) / 2 : Weight(slope);
                _gains[i] = (float)(reject ? 1 - weight : weight);
            }
        }

        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
        {
            int traces = ModelShape[ModelShape.Rank - 2], samples = ModelShape.Samples, frequencies = _time.Frequencies, count = traces * frequencies;
            Complex32[] byTrace = ArrayPool<Complex32>.Shared.Rent(count), plane = ArrayPool<Complex32>.Shared.Rent(_gains.Length);
            for (int start = 0; start < model.Length; start += traces * samples)
            {
                _time.ForwardPadded(model.Slice(start, traces * samples), samples, byTrace.AsSpan(0, count));
                Array.Clear(plane);
                for (int i = 0; i < count; i++)
                {
                    plane[(i % frequencies * _space.Length) + (i / frequencies)] = byTrace[i];
                }

                _space.Forward(plane.AsSpan(0, _gains.Length));
                for (int i = 0; i < _gains.Length; i++)
                {
                    plane[i] = new(plane[i].Real * _gains[i], plane[i].Imaginary * _gains[i]);
                }

                _space.Inverse(plane.AsSpan(0, _gains.Length));
                for (int i = 0; i < count; i++)
                {
                    byTrace[i] = plane[(i % frequencies * _space.Length) + (i / frequencies)];
                }

                _time.AddInverse(byTrace.AsSpan(0, count), samples, data.Slice(start, traces * samples));
            }

            ArrayPool<Complex32>.Shared.Return(byTrace);
            ArrayPool<Complex32>.Shared.Return(plane);
        }

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => AddForward(data, model);
    }
}
