using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>Makes each trace as a weighted sum of the same few functions.</summary>
/// <param name="shape">That of the traces.</param>
/// <param name="functions">One after another, each as long as a trace.</param>
/// <param name="workers">The threads.</param>
internal sealed class TraceBasis(Shape shape, float[] functions, Workers workers) : LinearOperator<float>(shape.WithSamples(functions.Length / shape.Samples), shape)
{
    // The products that make a thread worth waking.
    private const int Share = 1 << 21;

    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

    private unsafe void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
    {
        (int terms, int samples, int traces, int atOnce) = (ModelShape.Samples, DataShape.Samples, DataShape.Traces, 1 + (Share / functions.Length));
        fixed (float* given = input, made = output)
        {
            float* weights = adjoint ? made : given, values = adjoint ? given : made;
            workers.For((traces + atOnce - 1) / atOnce, share =>
            {
                for (long index = share * atOnce; index < Math.Min(traces, (share + 1L) * atOnce); index++)
                {
                    var trace = new Span<float>(values + (index * samples), samples);
                    for (int term = 0; term < terms; term++)
                    {
                        if (adjoint)
                        {
                            weights[(index * terms) + term] += (float)Sums.Dot(functions.AsSpan(term * samples, samples), trace);
                        }
                        else
                        {
                            TensorPrimitives.MultiplyAddEstimate(functions.AsSpan(term * samples, samples), weights[(index * terms) + term], trace, trace);
                        }
                    }
                }
            });
        }
    }
}
