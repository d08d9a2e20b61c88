using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Moveout;

/// <summary>The settings of <see cref="NormalMoveout"/>.</summary>
public sealed record MoveoutOptions
{
    /// <summary>The top of a trace is muted where a wavelet would grow by more than this fraction. Infinity mutes nothing.</summary>
    public double Stretch { get; init; } = 0.5;

    /// <summary>The length of the ramp below that mute, in seconds.</summary>
    public double Taper { get; init; } = 0.01;

    /// <summary>Whether to add the term in offset to the fourth, with each function's η, or else that of its layering.</summary>
    public bool FourthOrder { get; init; }
}

/// <summary>
/// Moves each sample between its time t at offset x and its time t₀ at zero offset, by sinc interpolation:
/// t² = t₀² + x²/v² - 2η x⁴ / (t₀² v⁴) + ... The series diverges at long offsets, so it is summed. With a given η that is done as for
/// anisotropy (Alkhalifah and Tsvankin), and with the η of the layering as a shifted hyperbola (Castle), which errs half as much there.
/// </summary>
public static class NormalMoveout
{
    /// <summary>Flattens reflections.</summary>
    public static TraceProcess Correct(VelocityField velocities, MoveoutOptions? options = null) => Process(velocities, options, inverse: false);

    /// <summary>Puts the moveout back.</summary>
    public static TraceProcess Restore(VelocityField velocities, MoveoutOptions? options = null) => Process(velocities, options, inverse: true);

    /// <summary>The operator of <see cref="Correct"/> for one gather, without the taper. Its adjoint spreads flat events along their hyperbolas.</summary>
    public static LinearOperator<float> Correction(IReadOnlyList<double> offsets, Axis time, VelocityFunction velocity, MoveoutOptions? options = null) =>
        new GatherMoveout([.. offsets], time.Timed(), new Trajectories(new(velocity), time.Timed(), options ?? new()));

    /// <summary>Corrects spherical divergence by multiplying by t v(t)² / v(0)², with v the rms velocity and t in seconds (Newman).</summary>
    public static TraceProcess Divergence(VelocityField velocities, bool inverse = false) => new(time =>
    {
        Sampler gains = velocities.Sampling(time, (function, times) =>
        {
            double top = function.Sample([0], VelocityKind.Rms)[0];
            return [.. function.Sample(times, VelocityKind.Rms).Zip(times, (v, t) => t < 1e-9 ? 0 : Math.Pow(t * v * v / (top * top), inverse ? -1 : 1))];
        });
        return block =>
        {
            using Borrowed<float> gain = new(block.Length);
            foreach (int index in block.Live())
            {
                gains(block.Headers[index], block.Time(index, time), gain.Span);
                TensorPrimitives.Multiply(block.Trace(index), gain.Span, block.Trace(index));
            }
        };
    });

    /// <summary>Either direction with nothing muted, so that the way there and back loses as little as it can.</summary>
    internal static TraceProcess Unmuted(VelocityField velocities, bool inverse) => Process(velocities, new() { Stretch = double.PositiveInfinity }, inverse);

    private static TraceProcess Process(VelocityField velocities, MoveoutOptions? options, bool inverse) => new(time =>
    {
        options ??= new();
        var curves = new Trajectories(velocities, time, options);
        int ramp = double.IsFinite(options.Stretch) ? (int)Math.Round(options.Taper / time.Interval) : 0;
        return block =>
        {
            using Borrowed<float> forward = new(curves.Room), backward = new(block.Length);
            foreach (int index in block.Live())
            {
                Span<float> trace = block.Trace(index), positions = forward.Span[..block.Length];
                int first = curves.Find(block.Headers[index], block.Time(index, time), block.Offset(index), forward.Span);
                if (inverse)
                {
                    first = Invert(positions, first, backward.Span);
                    positions = backward.Span;
                }

                SincTable.Read(trace, positions[first..], trace[first..]);
                trace[..first].Clear();
                for (int t = 0; first > 0 && !inverse && t < Math.Min(ramp, trace.Length - first); t++)
                {
                    trace[first + t] *= (t + 1f) / (ramp + 1);
                }
            }
        };
    });

    /// <summary>Finds where each sample came from, and returns the first that came from anywhere. Where curves cross, the earlier t₀ wins.</summary>
    private static int Invert(ReadOnlySpan<float> positions, int first, Span<float> origins)
    {
        int start = first < positions.Length ? Math.Clamp((int)MathF.Ceiling(positions[first] - 1e-3f), 0, origins.Length) : origins.Length;
        for (int t = start, i = first; t < origins.Length; t++)
        {
            while (i + 2 < positions.Length && positions[i + 1] < t)
            {
                i++;
            }

            origins[t] = i + 1 < positions.Length && positions[i + 1] > positions[i] ? i + ((t - positions[i]) / (positions[i + 1] - positions[i])) : i;
        }

        return start;
    }

    private sealed class Trajectories
    {
        private readonly Sampler _velocity;
        private readonly Sampler? _eta;
        private readonly float _stretch;
        private readonly bool _isLayered;

        public Trajectories(VelocityField velocities, Axis time, MoveoutOptions options)
        {
            _stretch = time.Label == "Depth" ? throw new SeismicDataException("The traces are in depth, and moveout needs them in time.")
                : options.Stretch is > 0 and < 10 or double.PositiveInfinity && options.Taper >= 0 ? (float)options.Stretch
                : throw new ArgumentException("The stretch is a fraction above zero and under 10, as 0.3 is 30%; and the taper must not be negative.");
            _velocity = velocities.Sampling(time, (function, times) => function.Sample(times, VelocityKind.Rms));
            _eta = options.FourthOrder ? velocities.Sampling(time, (function, times) => function.SampleEta(times)) : null;
            _isLayered = velocities.Functions.All(entry => entry.Function.Eta.IsEmpty);
            Room = (LaneLayout.Groups(time.Length) + 1) * Lanes.Count;
        }

        /// <summary>The length of a trace in whole vectors, and one more.</summary>
        public int Room { get; }

        /// <summary>Writes the sample that each output sample is read from, and returns the first below the mute.</summary>
        public int Find(TraceHeader header, Axis time, double offset, Span<float> positions)
        {
            using Borrowed<float> eta = new(_eta is null ? 0 : Room);
            _velocity(header, time, positions[..time.Length]);
            _eta?.Invoke(header, time, eta.Span[..time.Length]);
            positions[time.Length..].Fill(positions[time.Length - 1]);
            (float start, float distance) = ((float)(time.Origin / time.Interval), (float)(offset / time.Interval));
            Span<Lanes> vectors = MemoryMarshal.Cast<float, Lanes>(positions), etas = MemoryMarshal.Cast<float, Lanes>(eta.Span);
            for (int i = 0; i < vectors.Length; i++)
            {
                Lanes zero = Lanes.Indices + new Lanes((i * Lanes.Count) + start), lag = new Lanes(distance) / vectors[i];
                lag *= lag;
                vectors[i] = (_eta is null || distance == 0 ? Vector.SquareRoot((zero * zero) + lag) : FourthOrder(zero, lag, etas[i])) - new Lanes(start);
            }

            int first = (int)Math.Clamp(Math.Ceiling(-start - 1e-3), 0, time.Length);
            return float.IsFinite(_stretch) ? Math.Max(first, Unstretched(positions[..time.Length], start, (int)Math.Min(time.Length, Reach(positions, time.Length, start)))) : first;
        }

        private Lanes FourthOrder(Lanes zero, Lanes lag, Lanes eta)
        {
            Lanes shift = Lanes.One + (eta * 8);
            return _isLayered
                ? zero + ((Vector.SquareRoot((zero * zero) + (shift * lag)) - zero) / shift)
                : Vector.SquareRoot((zero * zero) + lag - (eta * 2 * lag * lag / ((zero * zero) + ((Lanes.One + (eta * 2)) * lag))));
        }

        /// <summary>A sharp rise in velocity stretches a few deep samples too. That is no reason to mute all above, so the search ends where moveout is slight.</summary>
        private int Reach(ReadOnlySpan<float> positions, int length, float start)
        {
            int end = 0;
            while (end < length && positions[end] + start > (end + start) * (1 + (_stretch / 3)))
            {
                end += Lanes.Count;
            }

            return end;
        }

        /// <summary>The stretch is the growth of an interval of time: dt₀/dt - 1.</summary>
        private int Unstretched(ReadOnlySpan<float> positions, float start, int end)
        {
            float least = 1 / (1 + _stretch);
            int first = Math.Min(end, positions.Length - 1);
            while (first > Lanes.Count && first + start > Lanes.Count
                && Vector.GreaterThanOrEqualAll(new Lanes(positions[(first - Lanes.Count + 1)..]) - new Lanes(positions[(first - Lanes.Count)..]), new(least)))
            {
                first -= Lanes.Count;
            }

            while (first > 0 && first + start > 0 && positions[first] - positions[first - 1] >= least)
            {
                first--;
            }

            return first == positions.Length - 1 && first > 0 ? positions.Length : first;
        }
    }

    private sealed class GatherMoveout(double[] offsets, Axis time, Trajectories curves)
        : LinearOperator<float>(new(offsets.Length, time.Length), new(offsets.Length, time.Length))
    {
        protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
        {
            using Borrowed<float> positions = new(curves.Room);
            for (int trace = 0, n = time.Length; trace < offsets.Length; trace++)
            {
                int first = curves.Find(new(), time, offsets[trace], positions.Span);
                Span<float> values = positions.Span[first..n], sum = data.Slice(trace * n, n)[first..];
                SincTable.Read(model.Slice(trace * n, n), values, values);
                TensorPrimitives.Add(sum, values, sum);
            }
        }

        protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
        {
            using Borrowed<float> positions = new(curves.Room);
            for (int trace = 0, n = time.Length; trace < offsets.Length; trace++)
            {
                int first = curves.Find(new(), time, offsets[trace], positions.Span);
                SincTable.Spread(data.Slice(trace * n, n)[first..], positions.Span[first..n], model.Slice(trace * n, n));
            }
        }
    }
}
