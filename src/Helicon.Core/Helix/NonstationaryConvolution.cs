using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Helix;

/// <summary>
/// Convolution of chosen traces with one or more nonstationary filters. The model holds only the chosen traces, and
/// the data only the output traces that read them, so filling a few gaps costs little. Coefficients are laid out
/// along time like traces, which makes the forward and the adjoint the same sum of products of rows.
/// An instance serves one caller at a time.
/// </summary>
internal sealed class NonstationaryConvolution : LinearOperator<float>
{
    private const int Unrolled = 4;
    private const int TracesPerJob = 16;
    private readonly int _samples, _margin, _stride;
    private readonly float[] _coefficients, _padded;
    private readonly List<Output> _outputs;
    private readonly Term[][] _forward, _adjoint;
    private readonly Workers _workers;

    /// <param name="filters">Filters for data of one shape; their outputs follow each other.</param>
    /// <param name="traces">The traces that make up the model.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="keepAllOutputs">Whether the data keep a place for output traces that are always zero.</param>
    public NonstationaryConvolution(IReadOnlyList<NonstationaryFilter> filters, int[] traces, Workers workers, bool keepAllOutputs = false)
        : this(filters, traces, workers, FindOutputs(filters, traces, keepAllOutputs))
    {
    }

    private NonstationaryConvolution(IReadOnlyList<NonstationaryFilter> filters, int[] traces, Workers workers, List<Output> outputs)
        : base(Rows(filters[0].Shape, traces.Length), Rows(filters[0].Shape, Math.Max(1, outputs.Count)))
    {
        (_workers, _outputs, _samples) = (workers, outputs, filters[0].Shape.Samples);
        _margin = filters.Max(filter => filter.Stencil.TimeReach);
        _stride = (2 * _margin) + ((LaneLayout.Groups(_samples) + Unrolled - 1) / Unrolled * Unrolled * Lanes.Count);
        _padded = new float[RowStart(Math.Max(Math.Max(traces.Length, outputs.Count), 1))];

        var firstRows = new Dictionary<(NonstationaryFilter Filter, int Column), int>();
        int rows = 0;
        foreach (Output output in outputs)
        {
            var key = (output.Filter, output.Filter.Patches.ColumnOfTrace[output.Trace]);
            rows += firstRows.TryAdd(key, rows) ? output.Filter.Stencil.Count + 1 : 0;
            output.FirstRow = firstRows[key];
        }

        _coefficients = new float[RowStart(rows)];
        KeyValuePair<(NonstationaryFilter Filter, int Column), int>[] columns = [.. firstRows];
        workers.For(columns.Length, index =>
        {
            ((NonstationaryFilter filter, int column), int firstRow) = columns[index];
            float[] ramp = filter.Ramp();
            for (int tap = 0; tap <= filter.Stencil.Count; tap++)
            {
                filter.Expand(column, tap, ramp, _coefficients.AsSpan(RowStart(firstRow + tap), _samples));
            }
        });

        int[] rowOfTrace = RowOfTrace(filters[0].Shape, traces);
        _forward = [.. outputs.Select(output => Terms(output, rowOfTrace))];
        List<Term>[] readers = [.. traces.Select(_ => new List<Term>())];
        for (int row = 0; row < outputs.Count; row++)
        {
            foreach (Term term in _forward[row])
            {
                int input = term.Input / _stride, lag = RowStart(input) - term.Input;
                readers[input].Add(new(term.Coefficient + lag, RowStart(row) + lag));
            }
        }

        _adjoint = [.. readers.Select(terms => terms.ToArray())];
    }

    /// <summary>The same output traces as <see cref="LinearOperator{T}.Forward"/> gives, but with every trace of the array as input.</summary>
    public float[] ApplyToAll(ReadOnlySpan<float> samples)
    {
        int traces = samples.Length / _samples;
        int[] rowOfTrace = [.. Enumerable.Range(0, traces)];
        float[] data = new float[DataShape.Count];
        Add(samples, new float[RowStart(traces)], [.. _outputs.Select(output => Terms(output, rowOfTrace))], data);
        return data;
    }

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, _padded, _forward, data);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, _padded, _adjoint, model);

    private static Shape Rows(Shape whole, int traces) => traces == whole.Traces ? whole : new(traces, whole.Samples);

    private static int[] RowOfTrace(Shape shape, int[] traces)
    {
        int[] rows = [.. Enumerable.Repeat(-1, shape.Traces)];
        for (int row = 0; row < traces.Length; row++)
        {
            rows[traces[row]] = row;
        }

        return rows;
    }

    private static List<Output> FindOutputs(IReadOnlyList<NonstationaryFilter> filters, int[] traces, bool keepAll)
    {
        int[] rows = RowOfTrace(filters[0].Shape, traces);
        int[]?[][] inputs = [.. filters.Select(filter => filter.Stencil.InputTraces(filter.Shape))];
        var outputs = new List<Output>();
        for (int trace = 0; trace < rows.Length; trace++)
        {
            for (int f = 0; f < filters.Count; f++)
            {
                int[] read = inputs[f][trace] is { } others ? [trace, .. others] : [];
                if (keepAll || Array.Exists(read, input => rows[input] >= 0))
                {
                    outputs.Add(new(filters[f], trace, read));
                }
            }
        }

        return outputs;
    }

    // Rows have a margin of zeros on both sides, which keeps every shifted read below inside the arrays.
    private int RowStart(int row) => checked((row * _stride) + _margin);

    private Term[] Terms(Output output, int[] rowOfTrace)
    {
        var terms = new List<Term>(output.Inputs.Length);
        for (int tap = 0; tap < output.Inputs.Length; tap++)
        {
            if (rowOfTrace[output.Inputs[tap]] is >= 0 and int row)
            {
                terms.Add(new(RowStart(output.FirstRow + tap), RowStart(row) - (tap == 0 ? 0 : output.Filter.Stencil.Lags[tap - 1][^1])));
            }
        }

        return [.. terms];
    }

    private unsafe void Add(ReadOnlySpan<float> input, float[] padded, Term[][] terms, Span<float> output)
    {
        for (int row = 0; row * _samples < input.Length; row++)
        {
            input.Slice(row * _samples, _samples).CopyTo(padded.AsSpan(RowStart(row)));
        }

        fixed (float* pinned = output)
        {
            float* start = pinned;
            _workers.For((terms.Length + TracesPerJob - 1) / TracesPerJob, () => new Lanes[_stride / Lanes.Count], (job, sums) =>
            {
                for (int row = job * TracesPerJob; row < Math.Min(terms.Length, (job + 1) * TracesPerJob); row++)
                {
                    SumProducts(terms[row], padded, sums);
                    var trace = new Span<float>(start + (row * _samples), _samples);
                    TensorPrimitives.Add(trace, LaneLayout.Floats(sums)[.._samples], trace);
                }
            });
        }
    }

    private void SumProducts(Term[] terms, float[] padded, Lanes[] sums)
    {
        nuint width = (nuint)Lanes.Count;
        for (int vector = 0; vector * Lanes.Count < _samples; vector += Unrolled)
        {
            ref float coefficients = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_coefficients), vector * Lanes.Count);
            ref float inputs = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(padded), vector * Lanes.Count);
            Lanes s0 = default, s1 = default, s2 = default, s3 = default;
            foreach (Term term in terms)
            {
                ref float a = ref Unsafe.Add(ref coefficients, term.Coefficient), x = ref Unsafe.Add(ref inputs, term.Input);
                s0 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a), Vector.LoadUnsafe(ref x), s0);
                s1 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, width), Vector.LoadUnsafe(ref x, width), s1);
                s2 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, 2 * width), Vector.LoadUnsafe(ref x, 2 * width), s2);
                s3 = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref a, 3 * width), Vector.LoadUnsafe(ref x, 3 * width), s3);
            }

            (sums[vector], sums[vector + 1], sums[vector + 2], sums[vector + 3]) = (s0, s1, s2, s3);
        }
    }

    /// <summary>Where the two rows of one product start.</summary>
    private readonly record struct Term(int Coefficient, int Input);

    private sealed record Output(NonstationaryFilter Filter, int Trace, int[] Inputs)
    {
        public int FirstRow { get; set; }
    }
}
