using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Helicon.Data;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.PlaneWaves;

/// <summary>
/// A coarse grid for fields that are smooth over a radius. Sums are gathered onto it and smoothed there, at a small part of
/// the cost on the data's own grid. Nodes lie on every few traces, and at the middles of blocks of samples.
/// </summary>
internal sealed class Lattice
{
    private readonly TracePairs _pairs;
    private readonly Workers _workers;
    private readonly int[] _steps;
    private readonly Shape _shape;

    // The nodes around each trace, and around the point halfway to the next.
    private readonly (int Node, float Weight)[][] _at, _between;

    public Lattice(TracePairs pairs, double[] radius, Workers workers)
    {
        Shape fine = pairs.Shape;
        (_pairs, _workers) = (pairs, workers);
        _steps = [.. radius[..^1].Select((length, axis) => (int)Math.Clamp(length / 2, 1, fine[axis])), Math.Max(1, 4 * (int)(Math.Min(radius[^1], fine.Samples) / 8))];
        _shape = new([.. _steps.Select((step, axis) => axis < fine.Rank - 1 ? ((fine[axis] + step - 2) / step) + 1 : ((fine.Samples - 1) / step) + 1)]);
        _at = [.. Enumerable.Range(0, fine.Traces).Select(trace => Nodes(fine.Spatial.Position(trace), 0))];
        _between = [.. Enumerable.Range(0, fine.Traces).Select(trace => pairs.HasNext(trace) ? Nodes(fine.Spatial.Position(trace), 0.5f) : [])];

        // Gathering and interpolating smooth too. The variances of the three add up to that of a triangle of the radius.
        Means = new(_shape, [.. radius.Zip(_steps, (length, step) => Math.Sqrt(Math.Max(1, (length * length / step / step) - 1)))], workers);
    }

    /// <summary>Writes some rows of values for the points between a trace and the next, one row after another.</summary>
    public delegate void RowWriter<T>(int trace, Span<float> rows, T scratch);

    public LocalMeans Means { get; }

    public int Count => _shape.Count;

    /// <summary>Returns the sums at the nodes of each of <paramref name="count"/> rows.</summary>
    public float[][] Gather<T>(int count, Func<T> scratch, RowWriter<T> write)
    {
        int samples = _pairs.Shape.Samples, blocks = _shape.Samples, traces = _pairs.Shape.Traces;
        float[] sums = ArrayPool<float>.Shared.Rent(traces * count * blocks);
        _workers.For(traces, () => (Rows: new float[count * samples], Own: scratch()), (trace, work) =>
        {
            if (_pairs.HasNext(trace))
            {
                write(trace, work.Rows, work.Own);
                for (int row = 0; row < count; row++)
                {
                    SumBlocks(work.Rows.AsSpan(row * samples, samples), _steps[^1], sums.AsSpan(((trace * count) + row) * blocks, blocks));
                }
            }
        });
        float[][] fields = new float[count][];
        _workers.For(count, row =>
        {
            fields[row] = new float[Count];
            for (int trace = 0; trace < traces; trace++)
            {
                foreach ((int node, float weight) in _between[trace])
                {
                    Span<float> sum = fields[row].AsSpan(node * blocks, blocks);
                    TensorPrimitives.MultiplyAddEstimate(sums.AsSpan(((trace * count) + row) * blocks, blocks), weight, sum, sum);
                }
            }
        });
        ArrayPool<float>.Shared.Return(sums);
        return fields;
    }

    /// <summary>Interpolates a field in time, for <see cref="Between"/>.</summary>
    public float[] InTime(float[] field)
    {
        int samples = _pairs.Shape.Samples, blocks = _shape.Samples, step = _steps[^1];
        float[] columns = GC.AllocateUninitializedArray<float>(_shape.Traces * samples);
        Vector128<float> ramp = (Vector128<float>.Indices + Vector128.Create(0.5f)) / step;
        _workers.For(_shape.Traces, node =>
        {
            ReadOnlySpan<float> values = field.AsSpan(node * blocks, blocks);
            Span<float> column = columns.AsSpan(node * samples, samples);
            column[..(step / 2)].Fill(values[0]);
            int t = step / 2;
            for (int block = 0; block + 1 < blocks && t + step <= samples; block++)
            {
                if (step == 1)
                {
                    column[t++] = values[block];
                    continue;
                }

                for (int j = 0; j < step; j += 4, t += 4)
                {
                    (Vector128.Create(values[block]) + ((ramp + Vector128.Create((float)j / step)) * (values[block + 1] - values[block]))).CopyTo(column[t..]);
                }
            }

            column[t..].Fill(values[^1]);
        });
        return columns;
    }

    /// <summary>Writes the field halfway from a trace to the next, from the result of <see cref="InTime"/>.</summary>
    public void Between(float[] columns, int trace, Span<float> values) => Blend(columns, _between[trace], values);

    /// <summary>Returns a field at every sample.</summary>
    public float[] Expand(float[] field)
    {
        int samples = _pairs.Shape.Samples;
        float[] columns = InTime(field), fine = new float[_pairs.Shape.Count];
        _workers.For(_pairs.Shape.Traces, trace => Blend(columns, _at[trace], fine.AsSpan(trace * samples, samples)));
        return fine;
    }

    private static void Blend(float[] columns, (int Node, float Weight)[] nodes, Span<float> values)
    {
        values.Clear();
        foreach ((int node, float weight) in nodes)
        {
            TensorPrimitives.MultiplyAddEstimate(columns.AsSpan(node * values.Length, values.Length), weight, values, values);
        }
    }

    private static void SumBlocks(ReadOnlySpan<float> values, int step, Span<float> sums)
    {
        int whole = step == 1 ? 0 : values.Length / step;
        for (int block = 0; block < whole; block++)
        {
            Vector128<float> sum = default;
            for (int j = 0; j < step; j += 4)
            {
                sum += Vector128.Create(values.Slice((block * step) + j, 4));
            }

            sums[block] = Vector128.Sum(sum);
        }

        if (step == 1)
        {
            values.CopyTo(sums);
        }
        else if (whole < sums.Length)
        {
            sums[whole] = TensorPrimitives.Sum(values[(whole * step)..]);
        }
    }

    private (int Node, float Weight)[] Nodes(int[] position, float offset)
    {
        (int Node, float Weight)[] nodes = [(0, 1)];
        for (int axis = 0; axis < position.Length; axis++)
        {
            (int before, int rest) = Math.DivRem(position[axis], _steps[axis]);
            (float late, int length) = ((rest + (axis == _pairs.Axis ? offset : 0)) / _steps[axis], _shape[axis]);
            nodes = [.. nodes.SelectMany(node =>
                new[] { ((node.Node * length) + before, node.Weight * (1 - late)), ((node.Node * length) + before + 1, node.Weight * late) })
                    .Where(node => node.Item2 > 0)];
        }

        return nodes;
    }
}
