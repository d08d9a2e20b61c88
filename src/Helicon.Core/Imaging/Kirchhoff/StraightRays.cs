using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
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
    private readonly Lazy<Window>[] _tables = [];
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

        // A table for every eighth column is enough. Tables are large, so a cube has only about two within one reach.
        int Most(Axis axis) => velocity.Space.Length == 1 ? Math.Max(200, (int)(16 * (axis.Last - axis.Origin) / reach)) : Math.Max(8, (int)(2 * (axis.Last - axis.Origin) / reach));
        int Nodes(Axis axis) => axis.Length == 1 ? 1 : Math.Clamp((axis.Length / 8) + 1, 2, Most(axis));
        _nodes = (Nodes(velocity.Lines), Nodes(velocity.Space[^1]));
        _tables = [.. Enumerable.Range(0, _nodes.Lines * _nodes.Traces).Select(node => new Lazy<Window>(() => Around(Node(node / _nodes.Traces, node % _nodes.Traces), reach)))];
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
        Span<Lanes> sum = MemoryMarshal.Cast<float, Lanes>(room);
        sum.Clear();
        for (int corner = 0; corner < (_nodes.Lines == 1 ? 2 : 4); corner++)
        {
            (int j, int i) = ((int)line + (corner / 2), (int)trace + (corner % 2));
            Window table = _tables[(j * _nodes.Traces) + i].Value;
            ReadOnlySpan<Lanes> values = MemoryMarshal.Cast<float, Lanes>(table.Slowness.AsSpan(table.ColumnAt(apart) * Length, Length));
            var weight = new Lanes((float)((1 - Math.Abs(line - j)) * (1 - Math.Abs(trace - i))));
            for (int group = 0; group < values.Length; group++)
            {
                sum[group] = Vector.MultiplyAddEstimate(values[group], weight, sum[group]);
            }
        }

        return room;
    }

    private Point Node(int line, int trace) =>
        new(_velocity.Space[^1].At(trace * (_velocity.Space[^1].Length - 1.0) / (_nodes.Traces - 1)),
            _velocity.Lines.At(line * (_velocity.Lines.Length - 1.0) / Math.Max(1, _nodes.Lines - 1)));

    /// <summary>A table covers only what its source reaches, and a margin for rays that bend outwards, so that cost grows no faster than the model.</summary>
    private Window Around(Point source, double reach)
    {
        (int First, Axis Axis) Cut(Axis axis, double place)
        {
            (double middle, double half) = (axis.IndexOf(place), (1.15 * reach / axis.Interval) + 2);
            (int first, int last) = ((int)Math.Max(0, middle - half), (int)Math.Min(axis.Length - 1, middle + half));
            return (first, axis with { Origin = axis.At(first), Length = last - first + 1 });
        }

        ((int firstLine, Axis y), (int firstTrace, Axis x), int samples) = (Cut(_velocity.Lines, source.Y), Cut(_velocity.Space[^1], source.X), _velocity.Vertical.Length);
        var part = new Grid(_velocity.Space.Length == 2 ? [y, x, _velocity.Vertical] : [x, _velocity.Vertical], new float[y.Length * x.Length * samples]);
        for (int line = 0; line < y.Length; line++)
        {
            _velocity.Grid.Samples.AsSpan((((firstLine + line) * _velocity.Space[^1].Length) + firstTrace) * samples, x.Length * samples).CopyTo(part.Samples.AsSpan(line * x.Length * samples));
        }

        return new(Table(new(part), source), y.Length, x.Length, new(x.IndexOf(source.X), y.IndexOf(source.Y)), new(1 / x.Interval, 1 / y.Interval));
    }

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

    /// <summary>The slownesses from one source, whose place is in columns. The density is the columns in a unit of length.</summary>
    private sealed record Window(float[] Slowness, int Lines, int Traces, Point Source, Point Density)
    {
        public int ColumnAt(Point apart) =>
            (Math.Clamp((int)(Source.Y + (apart.Y * Density.Y) + 0.5), 0, Lines - 1) * Traces) + Math.Clamp((int)(Source.X + (apart.X * Density.X) + 0.5), 0, Traces - 1);
    }
}
