using Helicon.Data;
using Helicon.Inversion;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Interpolation.Scattered;

/// <summary>Plane-wave destructors for a volume with any number of spatial axes.</summary>
internal static class VolumeSlopes
{
    /// <summary>Measures the slopes along every axis, and returns the destructors of all of them.</summary>
    public static LinearOperator<float> Destructors(Grid volume, Workers workers) => Operators.Stack<float>([.. Enumerable.Range(0, volume.Shape.Rank - 1).Select(axis =>
    {
        float[] slopes = Along(volume, axis, workers);
        return new Destructor(slopes, new(volume.Shape, axis), AllPass.For(null, 1, [slopes]), 1, workers);
    })]);

    /// <summary>Slopes are measured in the cubes that an axis spans with the fastest other one.</summary>
    private static float[] Along(Grid volume, int axis, Workers workers)
    {
        (Shape space, Grid slopes) = (volume.Shape.Spatial, volume.Zeros());
        int[] axes = [.. Enumerable.Range(0, space.Rank).Where(other => other != axis).TakeLast(1).Append(axis).Order()];
        var cube = new Shape([.. axes.Select(other => space[other])]);
        foreach (int[] members in Enumerable.Range(0, space.Count).GroupBy(trace =>
            space.Index([.. space.Position(trace).Select((index, other) => axes.Contains(other) ? 0 : index)]), (_, traces) => traces.ToArray()))
        {
            Grid part = volume.Picked(members, cube);
            if (part.Samples.AsSpan().ContainsAnyExcept(0))
            {
                Grid measured = Slopes.Estimate(part, default, new() { Axis = Array.IndexOf(axes, axis), Threads = workers.Threads }, workers.Cancellation);
                for (int row = 0; row < members.Length; row++)
                {
                    measured.Trace(row).CopyTo(slopes.Trace(members[row]));
                }
            }
        }

        return slopes.Samples;
    }
}
