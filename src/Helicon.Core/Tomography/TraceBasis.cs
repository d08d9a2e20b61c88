using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>Makes each trace as a weighted sum of the same few functions.</summary>
/// <param name="shape">That of the traces.</param>
/// <param name="functions">One after another, each as long as a trace.</param>
/// <param name="workers">The threads.</param>
internal sealed class TraceBasis(Shape shape, float[] functions, Workers workers) : LinearOperator<float>(shape.WithSamples(functions.Length / shape.Samples), shape)
{
    // The products that make a thread worth waking, and the vectors of a result that stay in registers while it is summed.
    private const int Share = 1 << 22, Block = 4;

    private readonly float[] _forward = Blocked(functions.Length / shape.Samples, shape.Samples, (term, sample) => functions[(term * shape.Samples) + sample]);
    private readonly float[] _adjoint = Blocked(shape.Samples, functions.Length / shape.Samples, (sample, term) => functions[(term * shape.Samples) + sample]);

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(_forward, model, data);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(_adjoint, data, model);

    /// <summary>A matrix in the order in which <see cref="Multiply"/> reads it: a block of outputs for every input, and then the next block.</summary>
    private static float[] Blocked(int inputs, int outputs, Func<int, int, float> value)
    {
        int width = Block * Lanes.Count;
        float[] matrix = new float[(outputs + width - 1) / width * width * inputs];
        for (int output = 0; output < outputs; output++)
        {
            for (int input = 0; input < inputs; input++)
            {
                matrix[(((output / width * inputs) + input) * width) + (output % width)] = value(input, output);
            }
        }

        return matrix;
    }

    private static void Multiply(ReadOnlySpan<Lanes> matrix, ReadOnlySpan<float> input, Span<Lanes> output)
    {
        for (int first = 0; first < output.Length; first += Block)
        {
            (Lanes a, Lanes b, Lanes c, Lanes d) = (Lanes.Zero, Lanes.Zero, Lanes.Zero, Lanes.Zero);
            for (int index = 0; index < input.Length; index++)
            {
                ReadOnlySpan<Lanes> row = matrix.Slice((first * input.Length) + (index * Block), Block);
                var weight = new Lanes(input[index]);
                (a, b) = (Vector.MultiplyAddEstimate(row[0], weight, a), Vector.MultiplyAddEstimate(row[1], weight, b));
                (c, d) = (Vector.MultiplyAddEstimate(row[2], weight, c), Vector.MultiplyAddEstimate(row[3], weight, d));
            }

            (output[first], output[first + 1], output[first + 2], output[first + 3]) = (a, b, c, d);
        }
    }

    private unsafe void Add(float[] matrix, ReadOnlySpan<float> input, Span<float> output)
    {
        (int traces, int atOnce) = (DataShape.Traces, 1 + (Share / matrix.Length));
        (int inputs, int outputs) = (input.Length / traces, output.Length / traces);
        fixed (float* pinnedInput = input, pinnedOutput = output)
        {
            float* given = pinnedInput, made = pinnedOutput;
            workers.For((traces + atOnce - 1) / atOnce, () => new float[matrix.Length / inputs], (share, product) =>
            {
                for (long trace = share * atOnce; trace < Math.Min(traces, (share + 1L) * atOnce); trace++)
                {
                    var sum = new Span<float>(made + (trace * outputs), outputs);
                    Multiply(MemoryMarshal.Cast<float, Lanes>(matrix), new(given + (trace * inputs), inputs), MemoryMarshal.Cast<float, Lanes>(product.AsSpan()));
                    TensorPrimitives.Add(sum, product.AsSpan(0, outputs), sum);
                }
            });
        }
    }
}
