using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Imaging;

/// <summary>A 2-D migration of every line of a cube that runs along one axis.</summary>
internal sealed class LineByLine(ImageVelocity velocity, int axis, Func<ImageVelocity, Sharing, LinearOperator<float>> plan, Sharing sharing)
    : LinearOperator<float>(velocity.Grid.Shape, velocity.Grid.Shape)
{
    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => Add(model, data, adjoint: false);

    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => Add(data, model, adjoint: true);

    private void Add(ReadOnlySpan<float> input, Span<float> output, bool adjoint)
    {
        (var cube, int length, int samples) = (new Grid(ModelShape, [.. input]), ModelShape[axis], ModelShape.Samples);
        (Runs runs, int size, float[] lines) = (Sharing.Cut(ModelShape[1 - axis], 1), length * samples, new float[input.Length]);
        int[] Members(int line) => [.. Enumerable.Range(0, length).Select(at => axis == 1 ? (line * length) + at : (at * ModelShape[1]) + line)];
        sharing.Sum(runs.Count, 64L * size, run => ((int)runs.Start(run) * size, runs.Length(run) * size), (run, workers, part) =>
        {
            foreach ((int index, int line) in runs.Members(run).Index())
            {
                var speeds = new Grid([velocity.Space[axis], velocity.Vertical], velocity.Grid.Picked(Members(line), new(length)).Samples);
                LinearOperator<float> modelling = plan(new(speeds), new(new(workers)));
                (adjoint ? modelling.ToAdjoint() : modelling).Forward(cube.Picked(Members(line), new(length)).Samples, part.AsSpan(index * size, size));
            }
        }, lines);
        foreach ((int row, int trace) in Enumerable.Range(0, (int)runs.Items).SelectMany(Members).Index())
        {
            TensorPrimitives.Add(lines.AsSpan(row * samples, samples), output.Slice(trace * samples, samples), output[(trace * samples)..]);
        }
    }
}
