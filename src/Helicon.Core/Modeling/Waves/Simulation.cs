using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Modeling.Waves;

/// <summary>Steps one shot through time, in a box that grows as the waves reach its sides.</summary>
internal sealed class Simulation(Medium medium, TimeWarp warp, WaveOptions options, double friction, Workers workers)
{
    // The box grows by a band once the outermost band holds this fraction of the greatest amplitude so far. No wave crosses a band between checks.
    private const int StepsPerCheck = 4, ColumnsPerJob = 32;
    private const float Faint = 1e-7f;

    private readonly Wavefield _field = medium.AtRest(friction);
    private readonly Mesh _mesh = medium.Mesh;
    private long _updates;
    private float _peak;

    /// <summary>The cells that have been stepped, summed over all steps.</summary>
    public long Updates => _updates;

    private static int Band => Math.Max(8, Lanes.Count);

    /// <summary>Returns the traces, or null if the waves grew after the source had ended.</summary>
    public float[]? Run((int Cell, float Weight)[] source, float[] signal, IReadOnlyList<Position> positions, IProgress<double>? progress)
    {
        bool isPressure = options.Component == Component.Pressure;
        int staggered = isPressure ? -1 : _mesh.Rank - (options.Component == Component.Vertical ? 1 : 2);
        float image = isPressure || (medium.Lame is null && options.Component == Component.Horizontal) ? -1 : 1;
        (int Cell, float Weight)[][] receivers = [.. positions.Select(position => _mesh.Point(position, staggered, image))];
        Lanes[][] records = [.. Enumerable.Range(0, LaneLayout.Groups(receivers.Length)).Select(_ => new Lanes[warp.Records])];
        (Region box, Field[] scratch, double total) = (Around(source), [.. Enumerable.Range(0, workers.Threads).Select(_ => new Field(4 * _mesh.Depth))], 0);
        float loudest = TraceConditions.Peak(signal);
        int fired = Math.Max(64, Array.FindLastIndex(signal, value => Math.Abs(value) > 0.01 * loudest));
        (double recent, double least, double most) = (0, double.MaxValue, 0);
        for (int step = 0; step < warp.Steps; step++)
        {
            // Kinetic energy swings, so its peaks over stretches as long as the source are compared.
            recent = step % (fired / 7) == 0 ? Math.Max(recent, _field.KineticEnergy()) : recent;
            if (step % fired == 0 && step > fired)
            {
                if (recent > 3 * least && recent > 1e-7 * most)
                {
                    return null;
                }

                (least, most, recent) = (Math.Min(least, recent), Math.Max(most, recent), 0);
            }

            total += signal[step];
            for (int sweep = 0; sweep < 2; sweep++)
            {
                Sweep(sweep, box, scratch);
                _field.Inject(sweep, options.Source, source, signal[step], (float)total);
            }

            _updates += (long)box.Columns * (box.To[^1] - box.From[^1]);
            if (step % warp.Every == 0)
            {
                Record(receivers, records, step / warp.Every);
            }

            if (step % StepsPerCheck == 0)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                progress?.Report((double)step / warp.Steps);
                box = Grown(box, source);
            }
        }

        // After a step, pressure is a whole step on, and velocity half.
        float[] traces = warp.Traces(records, receivers.Length, isPressure ? 1 : 0.5);
        return float.IsFinite(TraceConditions.Peak(traces)) ? traces : null;
    }

    private void Sweep(int sweep, Region box, Field[] scratch)
    {
        // Starting threads costs about as much as stepping this many cells.
        int columns = box.Columns, jobs = ((columns - 1) / ColumnsPerJob) + 1;
        bool shared = workers.Threads > 1 && (long)columns * (box.To[^1] - box.From[^1]) > (medium.IsStaggered || sweep == 1 ? 50_000 : 1_000_000);
        int taken = -1;
        (shared ? workers : Workers.Serial).For(jobs, () => scratch[Interlocked.Increment(ref taken)], (job, room) =>
        {
            for (int number = job * ColumnsPerJob; number < Math.Min(columns, (job + 1) * ColumnsPerJob); number++)
            {
                _field.Sweep(sweep, box[number, _mesh], room);
            }
        });
    }

    private void Record((int Cell, float Weight)[][] receivers, Lanes[][] records, int time)
    {
        (Field[] fields, float factor) = _field.Holding(options.Component);
        foreach (Field field in fields)
        {
            ReadOnlySpan<float> cells = field.Span;
            for (int receiver = 0; receiver < receivers.Length; receiver++)
            {
                float sum = 0;
                foreach ((int cell, float weight) in receivers[receiver])
                {
                    sum += weight * cells[cell];
                }

                LaneLayout.Floats(records[receiver / Lanes.Count])[(time * Lanes.Count) + (receiver % Lanes.Count)] += factor * sum;
            }
        }
    }

    private Region Around((int Cell, float Weight)[] source)
    {
        IEnumerable<int> Indices(int axis) => source.Select(point => point.Cell / _mesh.Strides[axis] % _mesh.Lengths[axis]).DefaultIfEmpty(Mesh.Halo);
        int Banded(int index, int axis) => Math.Clamp(Mesh.Halo + (index / Band * Band), Mesh.Halo, _mesh.Lengths[axis] - Mesh.Halo);
        return new([.. _mesh.Lengths.Select((_, axis) => Banded(Indices(axis).Min() - (3 * Band), axis))],
            [.. _mesh.Lengths.Select((_, axis) => Banded(Indices(axis).Max() + (2 * Band), axis))]);
    }

    private Region Grown(Region box, (int Cell, float Weight)[] source)
    {
        (Region whole, Field[] witnesses, int[] from, int[] to) = (_mesh.Whole, _field.Witnesses, [.. box.From], [.. box.To]);
        foreach ((int cell, _) in source.AsSpan(0, Math.Min(source.Length, 512)))
        {
            _peak = Math.Max(_peak, Math.Abs(witnesses[^1].Span[cell]));
        }

        bool IsStirred(int axis, int first)
        {
            var band = new Region([.. box.From], [.. box.To]);
            (band.From[axis], band.To[axis]) = (first, first + Band);
            for (int number = 0, columns = band.Columns; number < columns; number++)
            {
                Column column = band[number, _mesh];
                foreach (Field field in witnesses)
                {
                    if (TraceConditions.Peak(field.Span[(column.Start + column.Top)..(column.Start + column.Bottom)]) > Faint * _peak)
                    {
                        return true;
                    }
                }
            }

            return false;
        }

        for (int axis = 0; axis < from.Length; axis++)
        {
            from[axis] = from[axis] > whole.From[axis] && IsStirred(axis, from[axis]) ? Math.Max(whole.From[axis], from[axis] - Band) : from[axis];
            to[axis] = to[axis] < whole.To[axis] && IsStirred(axis, to[axis] - Band) ? Math.Min(whole.To[axis], to[axis] + Band) : to[axis];
        }

        return new(from, to);
    }
}
