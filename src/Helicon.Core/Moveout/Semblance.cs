using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Moveout;

/// <summary>The settings of <see cref="Semblance"/> and <see cref="VelocityPicking"/>.</summary>
public sealed record SemblanceOptions
{
    /// <summary>The base of the triangle over which energies are summed, in seconds. The default is 0.06; for picking, 1.6 dominant periods.</summary>
    public double? Window { get; init; }

    /// <summary>Samples that moveout would stretch by more than this fraction do not count.</summary>
    public double Stretch { get; init; } = 0.5;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>How alike a gather's traces are along each hyperbola: Σ(Σa)² / Σ(N Σa²), from 0 to 1, where N counts the samples that are not zero.</summary>
public static class Semblance
{
    private const int Width = 8;

    /// <summary>Returns a trace for each velocity. A supergather is the traces of neighbouring midpoints, in any order.</summary>
    public static Grid Scan(Grid gather, IReadOnlyList<double> offsets, Axis velocities, SemblanceOptions? options = null, CancellationToken cancellation = default)
    {
        var panel = new Grid([velocities, gather.Axes[^1]], new float[velocities.Length * gather.Shape.Samples]);
        Scan(gather, offsets, [.. Enumerable.Range(0, velocities.Length).Select(row => velocities.At(row))], options ?? new(),
            (row, sums) => sums.Ratio(panel.Trace(row)), cancellation);
        return panel;
    }

    /// <summary>Hands the sums for each velocity to <paramref name="take"/>, from any thread. The data are scaled to a peak of 1.</summary>
    internal static void Scan(Grid gather, IReadOnlyList<double> offsets, double[] velocities, SemblanceOptions options, Action<int, Energies> take, CancellationToken cancellation)
    {
        Axis time = gather.RequireFinite().Axes[^1].Timed();
        if (offsets.Count != gather.Shape.Traces || !velocities.All(velocity => velocity > 0) || !(options.Stretch > 0))
        {
            throw new ArgumentException("A scan needs an offset for each trace, and velocities and a stretch above zero.");
        }

        int half = Gains.HalfWindow(options.Window ?? Math.Max(0.06, 2 * time.Interval), time), stride = time.Length + (2 * Width);
        int[] order = [.. Enumerable.Range(0, offsets.Count).Where(trace => gather.Trace(trace).ContainsAnyExcept(0)).OrderBy(trace => Math.Abs(offsets[trace]))];
        float[] traces = ArrayPool<float>.Shared.Rent(order.Length * stride), triangle = [.. Enumerable.Range(1 - half, (2 * half) - 1).Select(k => half - MathF.Abs(k))];
        foreach ((int place, int trace) in order.Index())
        {
            gather.Trace(trace).CopyTo(traces.AsSpan(place * stride));
            traces.AsSpan((place * stride) + time.Length, 2 * Width).Clear();
        }

        Gains.Scale(traces.AsSpan(0, order.Length * stride), TraceConditions.Peak(gather.Samples) is > 0 and float peak ? 1.0 / peak : 0);
        new Workers(options.Threads, cancellation).For(velocities.Length, () => (Sums: new Energies(time.Length), Lags: new float[order.Length]), (row, work) =>
        {
            for (int place = 0; place < order.Length; place++)
            {
                work.Lags[place] = (float)Math.Pow(offsets[order[place]] / velocities[row] / time.Interval, 2);
            }

            Sum(traces, stride, work.Lags, (float)(time.Origin / time.Interval), (float)Math.Min(1e6, 1 + options.Stretch), work.Sums);
            SlidingProducts.Correlate(work.Sums.Coherent, triangle, 1 - half, work.Sums.Coherent);
            SlidingProducts.Correlate(work.Sums.Total, triangle, 1 - half, work.Sums.Total);
            take(row, work.Sums);
        });
        ArrayPool<float>.Shared.Return(traces);
    }

    /// <summary>
    /// A hyperbola rises no faster than time does, so eight outputs in a row lie among nine inputs in a row. Two loads and two
    /// shuffles then do the work of sixteen scattered reads.
    /// </summary>
    private static unsafe void Sum(ReadOnlySpan<float> traces, int stride, ReadOnlySpan<float> lags, float start, float widest, Energies sums)
    {
        Vector256<float> origin = Vector256.Create(start), last = Vector256.Create(Width - 1f), one = Vector256<float>.One;
        int samples = stride - (2 * Width);
        fixed (float* first = traces)
        {
            for (int t = 0; t < samples; t += Width)
            {
                Vector256<float> zero = Vector256.MaxNative(Vector256<float>.Indices + Vector256.Create(t + start), Vector256<float>.Zero), square = zero * zero;
                Vector256<float> allowed = square * ((widest * widest) - 1), sum = default, energy = default, fold = default;
                float farthest = t + start + Width > 1 ? allowed[Width - 1] : -1;
                float* trace = first;
                foreach (float lag in lags)
                {
                    Vector256<float> position = Vector256.Sqrt(square + Vector256.Create(lag)) - origin;
                    int whole = float.ConvertToIntegerNative<int>(position.ToScalar());
                    if (lag > farthest || (uint)whole >= (uint)samples)
                    {
                        break;
                    }

                    position -= Vector256.Create((float)whole);
                    Vector256<float> below = Vector256.MinNative(Vector256.Floor(position), last);
                    Vector256<int> cells = Vector256.ConvertToInt32Native(below);
                    Vector256<float> early = Vector256.ShuffleNative(Vector256.Load(trace + whole), cells), late = Vector256.ShuffleNative(Vector256.Load(trace + whole + 1), cells);
                    Vector256<float> value = Vector256.MultiplyAddEstimate(late - early, position - below, early) & Vector256.LessThanOrEqual(Vector256.Create(lag), allowed);
                    sum += value;
                    energy = Vector256.MultiplyAddEstimate(value, value, energy);
                    fold += Vector256.AndNot(one, Vector256.Equals(value, Vector256<float>.Zero));
                    trace += stride;
                }

                sums.Store(t, sum * sum, energy * fold, fold);
            }
        }
    }

    /// <summary>For one velocity: the squared stack and the fold times the energy, each summed over the window; and the fold.</summary>
    internal sealed class Energies(int samples)
    {
        private readonly float[] _coherent = new float[samples + Width], _total = new float[samples + Width], _fold = new float[samples + Width];

        public Span<float> Coherent => _coherent.AsSpan(0, samples);

        public Span<float> Total => _total.AsSpan(0, samples);

        public Span<float> Fold => _fold.AsSpan(0, samples);

        public void Store(int t, Vector256<float> coherent, Vector256<float> total, Vector256<float> fold)
        {
            coherent.CopyTo(_coherent, t);
            total.CopyTo(_total, t);
            fold.CopyTo(_fold, t);
        }

        /// <summary>What lies 120 dB below the peak is the tail of a synthetic wavelet, or rounding, and fades to zero.</summary>
        public void Ratio(Span<float> semblance)
        {
            TensorPrimitives.Add(Total, 1e-12f * MathF.Pow(TraceConditions.Peak(Fold) + 1, 2), semblance);
            TensorPrimitives.Divide(Coherent, semblance, semblance);
            TensorPrimitives.MinNumber(semblance, 1, semblance);
        }
    }
}
