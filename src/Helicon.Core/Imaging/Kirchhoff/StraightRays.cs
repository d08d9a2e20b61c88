using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Modeling.Rays;
using Helicon.Numerics;

namespace Helicon.Imaging.Kirchhoff;

/// <summary>
/// Gives the time from a place on the surface to each sample of a column as the straight distance times a slowness. In time migration that is the
/// reciprocal of the rms velocity, at the depth v τ / 2. In depth it comes from eikonal times at a few places, and since it varies slowly it
/// can be carried sideways from them. Columns are padded to whole vectors. Any thread may use it.
/// </summary>
internal sealed class StraightRays
{
    private readonly ImageVelocity _velocity;
    private readonly float[] _depths, _slowness = [];
    private readonly Lazy<float[]>[] _tables = [];
    private readonly (int Lines, int Traces) _nodes;
    private readonly double _radialStep;

    /// <param name="velocity">The image's.</param>
    /// <param name="reach">The greatest horizontal distance that will be asked for.</param>
    public StraightRays(ImageVelocity velocity, double reach)
    {
        (_velocity, Length, Axis vertical) = (velocity, LaneLayout.Groups(velocity.Vertical.Length) * Lanes.Count, velocity.Vertical);
        if (velocity.InTime)
        {
            (_depths, _slowness) = (new float[velocity.Columns * Length], new float[velocity.Columns * Length]);
            for (int column = 0; column < velocity.Columns; column++)
            {
                Span<float> speeds = velocity.Grid.Trace(column);
                double sum = 0;
                for (int t = 0, at = column * Length; t < speeds.Length; t++, at++)
                {
                    double rms = t == 0 ? speeds[0] : Math.Sqrt((sum += ((speeds[t - 1] * speeds[t - 1]) + (speeds[t] * speeds[t])) / 2) / t);
                    (_depths[at], _slowness[at]) = ((float)(rms * t * vertical.Interval / 2), (float)(1 / rms));
                }
            }

            return;
        }

        _depths = [.. Enumerable.Range(0, Length).Select(level => level < vertical.Length ? (float)vertical.At(level) : 0)];
        if (velocity.LateralChange() < 1e-4)
        {
            // In flat layers, one table against distance serves every place.
            _radialStep = Math.Max(velocity.Space.Min(axis => axis.Interval), reach / 4000);
            int count = (int)(reach / _radialStep) + 2;
            _slowness = Table(new(new([new(count, _radialStep), vertical], [.. Enumerable.Repeat(velocity.Mean(), count).SelectMany(column => column)])), default);
            return;
        }

        int Nodes(Axis axis) => axis.Length == 1 ? 1 : Math.Clamp((axis.Length / 8) + 1, 2, velocity.Space.Length == 1 ? 200 : 8);
        _nodes = (Nodes(velocity.Lines), Nodes(velocity.Space[^1]));
        _tables = [.. Enumerable.Range(0, _nodes.Lines * _nodes.Traces).Select(node => new Lazy<float[]>(() => Table(velocity, Node(node / _nodes.Traces, node % _nodes.Traces))))];
    }

    /// <summary>The samples of a padded column. The padding has a depth of zero.</summary>
    public int Length { get; }

    public ReadOnlySpan<float> Depths(int column) => _depths.AsSpan(_velocity.InTime ? column * Length : 0, Length);

    /// <summary>Returns the slownesses, which may be written in <paramref name="room"/>.</summary>
    public ReadOnlySpan<float> Slowness(Point surface, int column, Span<float> room)
    {
        if (_velocity.InTime)
        {
            return _slowness.AsSpan(column * Length, Length);
        }

        Point apart = _velocity.Place(column) - surface;
        if (_tables.Length == 0)
        {
            double index = Math.Min(apart.Length / _radialStep, (_slowness.Length / Length) - 1.001);
            TensorPrimitives.Lerp(_slowness.AsSpan((int)index * Length, Length), _slowness.AsSpan(((int)index + 1) * Length, Length), (float)(index % 1), room);
            return room;
        }

        (Axis lines, Axis x) = (_velocity.Lines, _velocity.Space[^1]);
        static double Among(Axis axis, double place, int nodes) => nodes == 1 ? 0 : Math.Clamp(axis.IndexOf(place) / (axis.Length - 1), 0, 1 - 1e-9) * (nodes - 1);
        (double line, double trace) = (Among(lines, surface.Y, _nodes.Lines), Among(x, surface.X, _nodes.Traces));
        room.Clear();
        for (int corner = 0; corner < (_nodes.Lines == 1 ? 2 : 4); corner++)
        {
            (int j, int i) = ((int)line + (corner / 2), (int)trace + (corner % 2));
            Point moved = Node(j, i) + apart;
            int near = _velocity.ColumnAt(new(Math.Clamp(moved.X, x.Origin, x.Last), Math.Clamp(moved.Y, lines.Origin, lines.Last)));
            TensorPrimitives.MultiplyAddEstimate(_tables[(j * _nodes.Traces) + i].Value.AsSpan(near * Length, Length),
                (float)((1 - Math.Abs(line - j)) * (1 - Math.Abs(trace - i))), room, room);
        }

        return room;
    }

    private Point Node(int line, int trace) =>
        new(_velocity.Space[^1].At(trace * (_velocity.Space[^1].Length - 1.0) / (_nodes.Traces - 1)),
            _velocity.Lines.At(line * (_velocity.Lines.Length - 1.0) / Math.Max(1, _nodes.Lines - 1)));

    private float[] Table(ImageVelocity model, Point source)
    {
        (Grid times, float[] table) = (Eikonal.Times(model.Grid, new(source.X, source.Y, 0)), new float[model.Columns * Length]);
        for (int column = 0; column < model.Columns; column++)
        {
            float apart = (float)(model.Place(column) - source).Length;
            for (int level = 0, cell = column * model.Vertical.Length; level < model.Vertical.Length; level++, cell++)
            {
                float distance = MathF.Sqrt((apart * apart) + (_depths[level] * _depths[level]));
                table[(column * Length) + level] = distance > 0.01 * model.Vertical.Interval ? times.Samples[cell] / distance : 1 / model.Grid.Samples[cell];
            }
        }

        return table;
    }
}
