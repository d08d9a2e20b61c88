using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Work;

namespace Helicon.Helix;

/// <summary>Sums what each micro-patch holds along the line that joins it to an apex.</summary>
internal static class RadialSmoothing
{
    /// <summary>
    /// Weights fall linearly to zero where the line leaves the ellipsoid of the given radii. Gathering along the line,
    /// rather than recursing, keeps them positive and needs no correction for the lines' convergence.
    /// </summary>
    public static float[] Apply(float[] values, MicroPatches patches, IReadOnlyList<double> radius, IReadOnlyList<double> apex, Workers workers)
    {
        Shape counts = patches.Counts;
        int entries = values.Length / counts.Count;
        float[] smooth = new float[values.Length];
        workers.For(counts.Count, patch =>
        {
            int[] centre = counts.Position(patch), at = new int[counts.Rank];
            double[] direction = [.. centre.Select((index, axis) => index - ((apex[axis] + 0.5) / patches.Size[axis]) + 0.5)];

            // One step moves one patch along the axis that the line follows most closely.
            double longest = Math.Max(direction.Max(Math.Abs), 1e-9);
            double fade = Math.Sqrt(direction.Select((part, axis) => Math.Pow(part / longest * patches.Size[axis] / radius[axis], 2)).Sum());
            int steps = fade == 0 ? 0 : (int)Math.Min(1 / fade, counts.Lengths.Max());
            Span<float> sum = smooth.AsSpan(patch * entries, entries);
            for (int step = Math.Max(-steps, -(int)longest); step <= steps; step++)
            {
                for (int axis = 0; axis < at.Length; axis++)
                {
                    at[axis] = centre[axis] + (int)Math.Round(step * direction[axis] / longest);
                }

                if (counts.Index(at) is >= 0 and int source)
                {
                    TensorPrimitives.MultiplyAddEstimate(values.AsSpan(source * entries, entries), (float)(1 - (Math.Abs(step) * fade)), sum, sum);
                }
            }
        });
        return smooth;
    }
}
