using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Tomography;

/// <summary>Carries models and slopes between grids, by linear interpolation. Beyond a grid's edges, their values hold.</summary>
internal static class Regridding
{
    /// <summary>The sample at or before a value, and the share of the way to the next, which exists unless the axis has only one.</summary>
    public static (int Index, float Share) Bracket(Axis axis, double value)
    {
        double at = Math.Clamp(axis.IndexOf(value), 0, axis.Length - 1);
        int index = Math.Max(0, Math.Min((int)at, axis.Length - 2));
        return (index, (float)(at - index));
    }

    /// <summary>The values on other axes. Along any that is coarser, they are first averaged over its step.</summary>
    public static Grid Onto(Grid grid, IReadOnlyList<Axis> axes)
    {
        double[] radii = [.. grid.Axes.Zip(axes, (from, to) => Math.Abs(to.Interval / from.Interval))];
        if (radii.Any(radius => radius > 1))
        {
            grid = grid.Copy();
            Smoothing.TriangleMean(grid.Samples, grid.Shape.Lengths.AsSpan(), radii);
        }

        return axes.Index().Aggregate(grid, (done, next) => Along(done, next.Index, next.Item));
    }

    /// <summary>The slopes along each spatial axis, in samples per trace, as those of another grid.</summary>
    public static Grid[] Slopes(IReadOnlyList<Grid> slopes, IReadOnlyList<Axis> axes) => [.. slopes.Select((field, axis) =>
        Onto(field, axes).Scale((float)(axes[axis].Interval / field.Axes[axis].Interval * field.Axes[^1].Interval / axes[^1].Interval)))];

    /// <summary>
    /// Flattens slopes, in place, where they would lead off the top or the bottom. A steering filter would bring in zeros there, and so hold
    /// the edge of the model at its starting value.
    /// </summary>
    public static Grid KeptInside(Grid slopes)
    {
        for (int index = 0, samples = slopes.Shape.Samples; index < slopes.Samples.Length; index++)
        {
            float room = Math.Max(0, Math.Min(index % samples, samples - 1 - (index % samples)) - 2) / 2f;
            slopes.Samples[index] = Math.Clamp(slopes.Samples[index], -room, room);
        }

        return slopes;
    }

    private static Grid Along(Grid grid, int axis, Axis wanted)
    {
        (Axis own, int stride) = (grid.Axes[axis], grid.Shape.Lengths[(axis + 1)..].Aggregate(1, (product, length) => product * length));
        (int Index, float Share)[] places = [.. wanted.Values.Select(value => Bracket(own, value))];
        (float[] made, int next) = (new float[checked(grid.Samples.Length / own.Length * wanted.Length)], own.Length > 1 ? stride : 0);
        for (int row = 0; row < made.Length / stride; row++)
        {
            (int index, float share) = places[row % wanted.Length];
            int from = ((row / wanted.Length * own.Length) + index) * stride;
            if (stride == 1)
            {
                made[row] = float.Lerp(grid.Samples[from], grid.Samples[from + next], share);
            }
            else
            {
                TensorPrimitives.Lerp(grid.Samples.AsSpan(from, stride), grid.Samples.AsSpan(from + next, stride), share, made.AsSpan(row * stride, stride));
            }
        }

        return new(grid.Axes.SetItem(axis, wanted), made);
    }
}
