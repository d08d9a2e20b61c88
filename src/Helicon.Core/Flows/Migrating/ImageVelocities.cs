using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Moveout;
using Helicon.Numerics;

namespace Helicon.Flows.Migrating;

/// <summary>Puts the user's velocities on the grid of an image, as interval velocities.</summary>
internal static class ImageVelocities
{
    /// <param name="field">Of any kind, at two-way times.</param>
    /// <param name="input">Has the columns.</param>
    /// <param name="vertical">Times, or with any unit but seconds, depths.</param>
    /// <param name="isBrief">Whether two columns along each axis will do.</param>
    public static Grid From(VelocityField field, MigrationInput input, Axis vertical, bool isBrief = false)
    {
        Sampler sample = field.Sampling(vertical, (function, levels) =>
        {
            // Beyond the last pick, depth grows evenly with time.
            double[] times = [.. function.Times.Prepend(0).Distinct(), function.Times[^1] + 1e4], depths = function.Depths(times);
            return function.Sample(vertical.Unit == "s" ? levels : levels.Select(depth => Curves.At(depths, times, depth)), VelocityKind.Interval);
        });
        Grid grid = Empty(input, vertical, isBrief);
        for (int column = 0; column < grid.Shape.Traces; column++)
        {
            sample(field.Keys.Count == 0 ? new() : input.Midpoint(column), vertical, grid.Trace(column));
        }

        return grid;
    }

    /// <summary>Interpolates a model in depth. One that has a trace for each of a stack's is taken trace for trace. Beyond its edges, their values hold.</summary>
    public static Grid From(Grid model, MigrationInput input, Axis depths)
    {
        (Grid grid, Axis x, Axis y, Axis own) = (Empty(input, depths), model.Axes[^2], model.Shape.Rank == 3 ? model.Axes[0] : new(1, 1), model.Axes[^1]);
        _ = model.Shape.Rank == input.Space.Length + 1 ? 0 : throw new SeismicDataException($"The velocities have {model.Shape.Rank} axes, but the image has {input.Space.Length + 1}.");
        (bool matches, int outside, float[] between) = (input is StackInput && model.Shape.Spatial.Equals(grid.Shape.Spatial), 0, new float[own.Length]);
        static (int Index, float Share) Split(double index, int length) => Math.Clamp(index, 0, length - 1) is var at ? ((int)at, (float)(at % 1)) : default;
        (int Index, float Share)[] levels = [.. depths.Values.Select(depth => Split(own.IndexOf(depth), own.Length))];
        for (int column = 0; column < input.Columns; column++)
        {
            (double line, double trace) = matches ? (column / x.Length, column % x.Length) : input.Place(column) is var place
                ? (y.Length > 1 ? y.IndexOf(place.Y) : 0, x.IndexOf(place.X)) : default;
            outside += line < -1 || line > y.Length || trace < -1 || trace > x.Length ? 1 : 0;
            ((int j, float across), (int i, float along)) = (Split(line, y.Length), Split(trace, x.Length));
            Array.Clear(between);
            for (int corner = 0; corner < 4; corner++)
            {
                TensorPrimitives.MultiplyAddEstimate(model.Trace((Math.Min(j + (corner / 2), y.Length - 1) * x.Length) + Math.Min(i + (corner % 2), x.Length - 1)),
                    (corner / 2 == 0 ? 1 - across : across) * (corner % 2 == 0 ? 1 - along : along), between, between);
            }

            levels.Select(level => float.Lerp(between[level.Index], between[Math.Min(level.Index + 1, own.Length - 1)], level.Share)).ToArray().CopyTo(grid.Trace(column));
        }

        _ = outside < input.Columns ? 0 : throw new SeismicDataException(
            $"The velocities span x = {x.Origin:G7} to {x.Last:G7}, but the image lies beyond them, from x = {input.Place(0).X:G7}. Check the coordinates and their units.");
        input.Warnings.AddRange(outside > 0 ? [$"{outside} of the image's {input.Columns} traces lie beyond the velocities, and take those at the edge."] : []);
        input.Warnings.AddRange(depths.Last > own.Last + own.Interval ? [$"the velocities end at a depth of {own.Last:G6}, and their last values hold below that."] : []);
        return grid;
    }

    private static Grid Empty(MigrationInput input, Axis vertical, bool isBrief = false) => (double)input.Columns * vertical.Length < Array.MaxLength
        ? new([.. input.Space.Select(axis => isBrief ? axis with { Length = 2 } : axis), vertical], new float[(isBrief ? 1 << input.Space.Length : input.Columns) * vertical.Length])
        : throw new SeismicDataException($"An image of {input.Columns} traces and {vertical.Length} samples is too large to hold. Migrate it in parts.");
}
