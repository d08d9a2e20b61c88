using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Helix;

/// <summary>
/// Builds the normal equations of prediction in every micro-patch: the weighted sums of products of the lagged
/// samples and, last, the predicted sample. Patches down a trace ride in separate vector lanes.
/// </summary>
internal static class LagProducts
{
    /// <summary>The numbers kept for each patch: a lower triangle.</summary>
    public static int Entries(Stencil stencil) => LaneSymmetric.RowStart(stencil.Count + 1);

    /// <param name="data">The training data.</param>
    /// <param name="stencil">The lags.</param>
    /// <param name="weights">What the equation that predicts each sample is multiplied by.</param>
    /// <param name="patches">The micro-patches.</param>
    /// <param name="workers">The threads to use.</param>
    public static float[] Accumulate(Grid data, Stencil stencil, float[] weights, MicroPatches patches, Workers workers)
    {
        int samples = data.Shape.Samples, size = patches.Size[^1], count = patches.Counts.Samples, groups = LaneLayout.Groups(count);
        int reach = stencil.TimeReach, phases = size + (2 * reach), entries = Entries(stencil), taps = stencil.Count + 1;
        int[]?[] inputs = stencil.InputTraces(data.Shape);
        int[] timeLags = [.. stencil.Lags.Select(lag => lag[^1]), 0];
        ILookup<int, int> tracesOfColumn = Enumerable.Range(0, inputs.Length)
            .Where(trace => inputs[trace] is not null && weights.AsSpan(trace * samples, samples).ContainsAnyExcept(0))
            .ToLookup(trace => patches.ColumnOfTrace[trace]);
        float[] products = new float[new Shape(patches.Counts.Count, entries).Count];
        var folded = new Lanes[inputs.Length * phases];
        for (int group = 0; group < groups; group++)
        {
            int first = group * Lanes.Count, lanes = Math.Min(Lanes.Count, count - first);
            workers.For(inputs.Length, trace => LaneLayout.Windows(data.Trace(trace), (first * size) - reach, size, folded.AsSpan(trace * phases, phases)));
            workers.For(patches.Counts.Traces, () => (new Lanes[taps * size], new Lanes[entries], new Lanes[size]), (column, scratch) =>
            {
                (Lanes[] rows, Lanes[] sums, Lanes[] weight) = scratch;
                Array.Clear(sums);
                foreach (int trace in tracesOfColumn[column])
                {
                    LaneLayout.Windows(weights.AsSpan(trace * samples, samples), first * size, size, weight);
                    for (int tap = 0; tap < taps; tap++)
                    {
                        int input = tap < stencil.Count ? inputs[trace]![tap] : trace;
                        ReadOnlySpan<Lanes> lagged = folded.AsSpan((input * phases) + reach - timeLags[tap], size);
                        Span<Lanes> row = rows.AsSpan(tap * size, size);
                        for (int i = 0; i < row.Length; i++)
                        {
                            row[i] = lagged[i] * weight[i];
                        }
                    }

                    LaneSymmetric.AddProducts(rows, taps, sums);
                }

                LaneLayout.Separate(sums, products.AsSpan(((column * count) + first) * entries, lanes * entries));
            });
        }

        return products;
    }

    /// <summary>Weight 1 for each sample that is known and can be predicted from known samples alone, and 0 for the rest.</summary>
    public static float[] CompleteEquations(Shape shape, Stencil stencil, ReadOnlySpan<bool> known)
    {
        float[] have = new float[shape.Count], weights = new float[shape.Count];
        for (int i = 0; i < have.Length; i++)
        {
            have[i] = known.IsEmpty || known[i] ? 1 : 0;
        }

        int samples = shape.Samples;
        int from = Math.Max(0, stencil.Lags.Max(lag => lag[^1])), length = samples - from + Math.Min(0, stencil.Lags.Min(lag => lag[^1]));
        int[]?[] inputs = stencil.InputTraces(shape);
        for (int trace = 0; trace < inputs.Length && length > 0; trace++)
        {
            if (inputs[trace] is { } read)
            {
                Span<float> weight = weights.AsSpan((trace * samples) + from, length);
                have.AsSpan((trace * samples) + from, length).CopyTo(weight);
                for (int k = 0; k < read.Length; k++)
                {
                    TensorPrimitives.Multiply(weight, have.AsSpan((read[k] * samples) + from - stencil.Lags[k][^1], length), weight);
                }
            }
        }

        return weights;
    }

    /// <summary>The sum over all patches.</summary>
    public static float[] Total(float[] products, int entries)
    {
        double[] total = new double[entries], patch = new double[entries];
        for (int start = 0; start < products.Length; start += entries)
        {
            TensorPrimitives.ConvertTruncating<float, double>(products.AsSpan(start, entries), patch);
            TensorPrimitives.Add<double>(total, patch, total);
        }

        return Array.ConvertAll(total, sum => (float)sum);
    }
}
