using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>A reflection, named by where and how it meets its reflector.</summary>
/// <param name="X">Along the last spatial axis.</param>
/// <param name="Y">Along the first in 3-D.</param>
/// <param name="Time">The reflector's two-way vertical time, in seconds.</param>
/// <param name="Angle">Degrees from the reflector's normal.</param>
public readonly record struct ReflectionPoint(double X, double Y, double Time, double Angle)
{
    /// <summary>The reflector's gain in depth for each unit of x.</summary>
    public double SlopeX { get; init; }

    /// <summary>The same for y.</summary>
    public double SlopeY { get; init; }

    /// <summary>In 3-D, the direction from source to receiver, in degrees from +x towards +y.</summary>
    public double Azimuth { get; init; }
}

/// <summary>Where a reflection meets the surface.</summary>
/// <param name="Source">One end.</param>
/// <param name="Receiver">The other.</param>
/// <param name="Time">The seconds between them.</param>
public sealed record ReflectedRay(Position Source, Position Receiver, double Time);

/// <summary>
/// From a change of slowness at each place and vertical time to the change in the traveltimes of reflections, whose sources and receivers stay where they are
/// and whose reflectors keep their vertical times (Clapp, 2000). Those hardly depend on the velocities, as depths do, so an error is put back in the right place.
/// </summary>
public sealed class TauOperator : LinearOperator<float>
{
    // The adjoint sums this many runs of rows apart, and then in order.
    private const int Parts = 8;

    private readonly ColumnWeights[][] _rows;
    private readonly Workers _workers;

    internal TauOperator(Shape model, ColumnWeights[][] rows, Workers workers)
        : base(model, new(rows.Length)) => (_rows, _workers) = (rows, rows.Sum(row => row.Length) > 50_000 ? workers : Workers.Serial);

    /// <summary>The ray of each reflection. It is null, and its row zero, if it leaves the model before it reaches the surface.</summary>
    public IReadOnlyList<ReflectedRay?> Rays { get; private init; } = [];

    /// <summary>Traces the reflections.</summary>
    /// <param name="velocity">Smooth interval velocities, on a grid of x, or y and x, and two-way vertical time from zero, with the unit "s".</param>
    /// <param name="reflections">One or more, all within the grid.</param>
    /// <param name="threads">The most threads to use; 0 is one for each processor.</param>
    /// <param name="cancellation">Stops the tracing.</param>
    public static TauOperator For(Grid velocity, IReadOnlyList<ReflectionPoint> reflections, int threads = 0, CancellationToken cancellation = default)
    {
        (var rays, var rows, var ends) = (new TauRays(velocity), new ColumnWeights[reflections.Count][], new ReflectedRay?[reflections.Count]);
        if (reflections.Count == 0 || !reflections.All(point =>
            new Position(point.X, point.Y, point.Time).IsIn(velocity) && Math.Abs(point.Angle) < 90 && double.IsFinite(point.SlopeX + point.SlopeY + point.Azimuth)))
        {
            throw new ArgumentException("Give one or more reflections, each within the grid, with an angle under 90 degrees and finite slopes.", nameof(reflections));
        }

        new Workers(threads, cancellation).For(rows.Length, () => new TauRays.Row(rays), (index, row) =>
        {
            if (rays.Trace(reflections[index]) is { } pair)
            {
                row.Add(pair, 1);
                ends[index] = pair.Ends;
            }

            rows[index] = row.Take();
        });
        return new(velocity.Shape, rows, new(threads, default)) { Rays = ends };
    }

    /// <inheritdoc/>
    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data)
    {
        (float[] given, float[] times) = ([.. model], new float[data.Length]);
        ForEachWeights((_, row, start, weights) => times[row] += (float)Sums.Dot(weights, given.AsSpan(start, weights.Length)));
        TensorPrimitives.Add(data, times, data);
    }

    /// <inheritdoc/>
    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model)
    {
        (float[] times, float[][] sums) = ([.. data], [.. Enumerable.Range(0, Parts).Select(_ => new float[ModelShape.Count])]);
        ForEachWeights((part, row, start, weights) =>
            TensorPrimitives.MultiplyAddEstimate(weights, times[row], sums[part].AsSpan(start, weights.Length), sums[part].AsSpan(start, weights.Length)));
        foreach (float[] sum in sums)
        {
            TensorPrimitives.Add(model, sum, model);
        }
    }

    private void ForEachWeights(Action<int, int, int, float[]> visit) => _workers.For(Parts, part =>
    {
        for (int row = (int)((long)part * _rows.Length / Parts), samples = ModelShape.Samples; row < (part + 1L) * _rows.Length / Parts; row++)
        {
            foreach ((int column, float[] weights) in _rows[row])
            {
                visit(part, row, column * samples, weights);
            }
        }
    });
}
