using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Modeling;
using Helicon.Numerics;

namespace Helicon.Imaging;

/// <summary>Interval velocities on the grid of an image, and the places of its columns.</summary>
internal sealed class ImageVelocity
{
    public ImageVelocity(Grid grid)
    {
        (Grid, Space, Vertical) = (EarthModel.CheckVelocity(grid), [.. grid.Axes.SkipLast(1)], grid.Axes[^1]);
        _ = Vertical.Origin == 0 ? 0 : throw new SeismicDataException($"The image must start at the surface, where depth and time are zero, and not at {Vertical.Origin}.");
    }

    public Grid Grid { get; }

    /// <summary>The axis x, or y and x.</summary>
    public Axis[] Space { get; }

    public Axis Vertical { get; }

    public bool InTime => Vertical.Unit == "s";

    public int Columns => Grid.Shape.Traces;

    /// <summary>The axis y; in 2-D, one line at zero.</summary>
    public Axis Lines => Space.Length == 2 ? Space[0] : new(1, Space[0].Step);

    public Point Place(int column) => new(Space[^1].At(column % Space[^1].Length), Lines.At(column / Space[^1].Length));

    /// <summary>A position on the surface. In 2-D, all lie on the line.</summary>
    public Point Flat(Position position) => new(position.X, Space.Length == 2 ? position.Y : 0);

    /// <summary>The nearest column, or -1 beyond the edges.</summary>
    public int ColumnAt(Point place) => (Math.Floor(Lines.IndexOf(place.Y) + 0.5), Math.Floor(Space[^1].IndexOf(place.X) + 0.5)) is ( >= 0 and var line, >= 0 and var x)
        && line < Lines.Length && x < Space[^1].Length ? ((int)line * Space[^1].Length) + (int)x : -1;

    /// <summary>The greatest relative departure from the mean at the same depth.</summary>
    public double LateralChange()
    {
        (float[] mean, float[] ratio, float most) = (Mean(), new float[Vertical.Length], 0);
        for (int column = 0; column < Columns; column++)
        {
            TensorPrimitives.Divide(Grid.Trace(column), mean, ratio);
            most = Math.Max(most, Math.Max(TensorPrimitives.Max<float>(ratio) - 1, 1 - TensorPrimitives.Min<float>(ratio)));
        }

        return most;
    }

    /// <summary>The velocity of the mean slowness at each depth.</summary>
    public float[] Mean()
    {
        (float[] sum, float[] excess) = (new float[Vertical.Length], new float[Vertical.Length]);
        for (int column = 0; column < Columns; column++)
        {
            // Summing departures from the first column keeps equal columns exact.
            TensorPrimitives.Divide(Grid.Trace(0), Grid.Trace(column), excess);
            TensorPrimitives.Subtract(excess, 1, excess);
            TensorPrimitives.Add(sum, excess, sum);
        }

        return [.. sum.Select((total, level) => Grid.Samples[level] / (1 + (total / Columns)))];
    }

    /// <summary>Under the mean velocities, the two-way time of each sample of the image, and the velocity at each of some other times.</summary>
    public (double[] Times, double[] Speeds) MeanInTime(Axis time)
    {
        (double[] mean, double[] times) = (Array.ConvertAll(Mean(), speed => (double)speed), [.. Vertical.Values]);
        for (int level = 1; level < times.Length && !InTime; level++)
        {
            times[level] = times[level - 1] + (Vertical.Interval * ((1 / mean[level - 1]) + (1 / mean[level])));
        }

        return (times, [.. time.Values.Select(at => Curves.At(times, mean, at))]);
    }

    /// <summary>The slowness of the layer below each sample, layer after layer.</summary>
    public float[] LayerSlowness()
    {
        float[] layers = new float[Grid.Samples.Length];
        for (int column = 0; column < Columns; column++)
        {
            Span<float> speeds = Grid.Trace(column);
            for (int level = 0; level < speeds.Length; level++)
            {
                layers[(level * Columns) + column] = (0.5f / speeds[level]) + (0.5f / speeds[Math.Min(level + 1, speeds.Length - 1)]);
            }
        }

        return layers;
    }
}
