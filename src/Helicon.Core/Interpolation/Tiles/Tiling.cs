using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Work;

namespace Helicon.Interpolation.Tiles;

/// <summary>What has been estimated at one place along the slowest axis. The arrays are used again for later slices.</summary>
/// <param name="First">The index in the result of its first trace.</param>
/// <param name="Samples">The traces. Those that no tile reached are zero.</param>
/// <param name="Errors">The error energy to expect in each.</param>
internal sealed record Slice(int First, float[] Samples, float[] Errors);

/// <summary>
/// Covers a volume with overlapping tiles, and blends what is made of each with tapers that sum to one. The result comes out slice by
/// slice, so only the thickness of one tile is ever held.
/// </summary>
internal sealed class Tiling
{
    private const long MostGarbage = 1 << 28;
    private readonly Refinement _refinement;
    private readonly Patching _coarse, _fine;

    /// <param name="refinement">The volume and its factors.</param>
    /// <param name="size">The largest tile, in recorded traces.</param>
    /// <param name="overlap">The least overlap of neighbouring tiles, in the same.</param>
    public Tiling(Refinement refinement, IReadOnlyList<int> size, IReadOnlyList<int> overlap)
    {
        (_refinement, _coarse) = (refinement, new(new([.. refinement.Coarse.Lengths, 1]), [.. size, 1], [.. overlap, 0]));
        _fine = _coarse.Refined([.. refinement.Factors, 1]);
    }

    /// <summary>Estimates a tile, given its traces' indices in the volume and in the result. Null leaves it to its neighbours.</summary>
    public delegate (Grid Filled, float[] Errors)? Estimate(int tile, int[] members, int[] targets, Workers workers);

    public int Count => _coarse.Count;

    public Shape Box => _coarse.Box.Spatial;

    public IEnumerable<Slice> Run(int samples, Estimate estimate, Workers workers, IProgress<double>? progress)
    {
        (int slices, int thickness) = (_refinement.Fine[0], _fine.Box[0]);
        (int traces, int done, Workers share) = (_refinement.Fine.Count / slices, 0, workers.SharedBy(Count));
        int length = (long)traces * samples <= Array.MaxLength ? traces * samples
            : throw new SeismicDataException("One slice across the slowest axis of the result would hold over 2.1 billion samples. Put the longest axis first.");
        (float[] Samples, float[] Errors, float[] Weights)[] open = [.. Enumerable.Range(0, thickness).Select(_ => (new float[length], new float[traces], new float[traces]))];
        IEnumerable<Slice> Finish(int end)
        {
            for (; done < end; done++)
            {
                (float[] sums, float[] errors, float[] weights) = open[done % thickness];
                for (int trace = 0; trace < traces; trace++)
                {
                    if (weights[trace] is > 0 and < 0.999f)
                    {
                        TensorPrimitives.Divide(sums.AsSpan(trace * samples, samples), weights[trace], sums.AsSpan(trace * samples, samples));
                        errors[trace] /= weights[trace];
                    }
                }

                yield return new(done * traces, sums, errors);
                Array.ForEach([sums, errors, weights], Array.Clear);
            }
        }

        (int Tile, int[] Targets, float[] Tapers, (Grid, float[])? Result) Work(int tile) =>
            _fine.Traces(tile) is var targets ? (tile, targets, _fine.TraceWeights(tile), estimate(tile, _coarse.Traces(tile), targets, share)) : default;
        foreach ((int tile, int[] targets, float[] tapers, (Grid Filled, float[] Errors)? result) in (Count > 1 ? workers : Workers.Serial).InOrder(Enumerable.Range(0, Count), Work))
        {
            foreach (Slice slice in Finish(targets[0] / traces))
            {
                yield return slice;
            }

            for (int i = 0; i < targets.Length && result is var (filled, errors); i++)
            {
                ((float[] sums, float[] expected, float[] weights), int trace) = (open[targets[i] / traces % thickness], targets[i] % traces);
                Span<float> sum = sums.AsSpan(trace * samples, samples);
                TensorPrimitives.MultiplyAddEstimate(filled.Trace(i), tapers[i], sum, sum);
                (expected[trace], weights[trace]) = (expected[trace] + (tapers[i] * errors[i]), weights[trace] + tapers[i]);
            }

            // Left to itself, the collector lets the garbage of tiles grow in proportion to the gigabytes that a volume holds.
            if ((tile + 1) % Math.Max(1, MostGarbage / ((long)targets.Length * samples * sizeof(float))) == 0)
            {
                GC.Collect();
            }

            progress?.Report((tile + 1.0) / Count);
        }

        foreach (Slice slice in Finish(slices))
        {
            yield return slice;
        }
    }
}
