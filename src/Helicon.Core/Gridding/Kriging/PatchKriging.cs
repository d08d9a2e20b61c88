using System.Runtime.InteropServices;
using Helicon.Data;
using Helicon.Work;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>
/// Ordinary kriging in time linear in the points and the nodes. The grid is halved until each patch holds few points, one system serves all
/// the nodes of a patch, and the patches overlap and are blended, so that no seam shows.
/// </summary>
internal sealed class PatchKriging(NodeGrid nodes, PointTree tree, RationalModel model, Breadth breadth, bool[]? known, bool mapVariance)
{
    // The size of a system, and how many of its sites may be spent inside the patch. The rest surround it.
    private const int Sites = 96, MostInside = 48;

    // Where the points outnumber the nodes, patches stop at the least size and average them. The greatest size keeps the threads evenly loaded.
    private const int LeastNodes = 9, MostNodes = 8192;

    // How far a patch reaches beyond each side, as a fraction of its length. In a gap, patches differ more, and are blended over their whole width.
    private const double Overlap = 0.2, OverlapInGap = 0.6;

    // Beside a gap, more of the sites are needed for its far side.
    private const int MostInGap = 24;

    // The radius of such an average, in steps of the grid.
    private const double FinestCell = 0.5;

    private readonly Location[] _steps = [.. Enumerable.Range(0, nodes.Shape.Rank).Select(axis => tree.Metric.Of(nodes.Step(axis)))];
    private readonly Location _origin = tree.Place(nodes.At(0));

    /// <summary>False where the surface is to pass through the points.</summary>
    public bool AveragesCrowds { get; init; } = true;

    public (float[] Values, float[]? Variances) Run(Workers workers, IProgress<double> progress)
    {
        List<Patch> patches = [];
        Divide(Cover([.. nodes.Shape.Lengths.Select(length => new Extent(0, length, Overlap))]), patches);
        (float[] values, float[] weights, float[]? variances) = (new float[nodes.Count], new float[nodes.Count], mapVariance ? new float[nodes.Count] : null);

        // Batches are filled side by side and added in order, which makes the sums the same for any number of threads.
        Patch[][] groups = [.. patches.Chunk(Doubles.Count)];
        int batch = Math.Clamp((int)(1e6 / nodes.Count * groups.Length / 4), 16, 1024);
        var idle = new System.Collections.Concurrent.ConcurrentBag<Scratch>();
        for (int first = 0; first < groups.Length; first += batch)
        {
            var filled = new List<Share>[Math.Min(batch, groups.Length - first)];
            workers.For(filled.Length, group =>
            {
                Scratch scratch = idle.TryTake(out Scratch? spare) ? spare : new(new(tree));
                filled[group] = Fill(groups[first + group], scratch);
                idle.Add(scratch);
            });
            foreach (List<Share> shares in filled)
            {
                foreach (Share share in CollectionsMarshal.AsSpan(shares))
                {
                    values[share.Node] += share.Weight * share.Value;
                    weights[share.Node] += share.Weight;
                    variances?[share.Node] += share.Weight * share.Variance;
                }
            }

            progress.Report((double)(first + filled.Length) / groups.Length);
        }

        for (int node = 0; node < values.Length; node++)
        {
            values[node] /= weights[node] > 0 ? weights[node] : 1;
            variances?[node] /= weights[node] > 0 ? weights[node] : 1;
        }

        return (values, variances);
    }

    private Patch Cover(Extent[] extents)
    {
        (Location centre, double square) = (_origin, 0);
        for (int axis = 0; axis < extents.Length; axis++)
        {
            double half = (extents[axis].Length - 1 + extents[axis].Margin) / 2.0;
            (centre, square) = (centre + (_steps[axis] * (extents[axis].First + ((extents[axis].Length - 1) / 2.0))), square + (half * half * _steps[axis].Square));
        }

        return new(extents, centre, Math.Sqrt(square));
    }

    private void Divide(Patch patch, List<Patch> patches)
    {
        (int count, int longest) = (1, 0);
        for (int axis = 0; axis < patch.Extents.Length; axis++)
        {
            count *= patch.Extents[axis].Length;
            longest = (patch.Extents[axis].Length - 1) * _steps[axis].Length > (patch.Extents[longest].Length - 1) * _steps[longest].Length ? axis : longest;
        }

        bool isLocal = tree.Leaves.Length > Sites;
        int inside = isLocal ? tree.CountWithin(patch.Centre, patch.Reach, MostInside) : 0;
        bool isInGap = isLocal && inside <= MostInside && BordersGap(patch);
        if (count > MostNodes || (count > LeastNodes && inside > (isInGap ? MostInGap : MostInside)))
        {
            (int first, int length, _) = patch.Extents[longest];
            foreach (Extent half in (ReadOnlySpan<Extent>)[new(first, length / 2, Overlap), new(first + (length / 2), length - (length / 2), Overlap)])
            {
                Extent[] extents = [.. patch.Extents];
                extents[longest] = half;
                Divide(Cover(extents), patches);
            }
        }
        else if (known is null || HasHole(patch, 0, 0))
        {
            Patch widened = isInGap ? Cover(Array.ConvertAll(patch.Extents, extent => extent with { Reach = OverlapInGap })) : patch;

            // A wide margin must not lie over points that the patch sees only as means.
            bool hasRoom = isInGap && tree.CountWithin(patch.Centre, 1.3 * widened.Reach, MostInside) <= MostInside;
            patches.Add((hasRoom ? widened : patch) with { IsInGap = isInGap, IsCrowded = inside > MostInside });
        }
    }

    /// <summary>Whether half of the patch, on any side, is empty. Among points at random, that is rare.</summary>
    private bool BordersGap(Patch patch) => Array.Exists(_steps, step => step * (patch.Reach / 2 / step.Length) is var aside
        && (tree.CountWithin(patch.Centre + aside, patch.Reach / 2, 0) == 0 || tree.CountWithin(patch.Centre - aside, patch.Reach / 2, 0) == 0));

    private bool HasHole(Patch patch, int axis, int node) => axis == patch.Extents.Length
        ? !known![node]
        : Enumerable.Range(patch.Extents[axis].First, patch.Extents[axis].Length).Any(index => HasHole(patch, axis + 1, (node * nodes.Shape[axis]) + index));

    private List<Share> Fill(Patch[] patches, Scratch scratch)
    {
        // What a rough surface does between crowded nodes would only alias, so there the points are averaged over about a cell.
        double finest = model.Exponent <= 1 && AveragesCrowds ? FinestCell * _steps.Min(step => step.Length) : 0;
        scratch.Sites.Clear();
        for (int lane = 0; lane < patches.Length; lane++)
        {
            Patch patch = patches[lane];
            ReadOnlySpan<int> cells = scratch.Search.Graded(patch.Centre, patch.Reach, Sites, Gap.None, patch.IsInGap ? Breadth.Whole : breadth, patch.IsCrowded ? finest : 0);
            scratch.Sites.Add(lane, tree, cells, patch.Centre);
        }

        scratch.System.Factor(scratch.Sites, model);
        scratch.System.SolveDual();
        List<Share> shares = new(patches.Sum(patch => patch.Extents.Aggregate(1, (count, extent) => count * (extent.Length + (2 * extent.Margin)))));
        int[] starts = new int[patches.Length + 1];
        scratch.Offsets.Clear();
        for (int lane = 0; lane < patches.Length; lane++)
        {
            List(patches[lane], 0, 0, 1, _origin - patches[lane].Centre, shares, scratch.Offsets);
            starts[lane + 1] = shares.Count;
            Evaluate(lane, CollectionsMarshal.AsSpan(shares)[starts[lane]..], CollectionsMarshal.AsSpan(scratch.Offsets)[starts[lane]..], scratch);
        }

        if (mapVariance)
        {
            FindVariances(starts, CollectionsMarshal.AsSpan(shares), scratch);
        }

        return shares;
    }

    /// <summary>Lists the nodes that a patch reaches, with their weights and their offsets from its centre.</summary>
    private void List(Patch patch, int axis, int node, float weight, Location offset, List<Share> shares, List<Location> offsets)
    {
        (Extent extent, Shape shape) = (patch.Extents[axis], nodes.Shape);
        for (int index = Math.Max(0, extent.First - extent.Margin); index < Math.Min(shape[axis], extent.First + extent.Length + extent.Margin); index++)
        {
            (int next, float product, Location place) = ((node * shape[axis]) + index, weight * extent.Weight(index), offset + (_steps[axis] * index));
            if (axis < shape.Rank - 1)
            {
                List(patch, axis + 1, next, product, place, shares, offsets);
            }
            else if (known?[next] != true)
            {
                shares.Add(new(next, product, 0, 0));
                offsets.Add(place);
            }
        }
    }

    private static void Evaluate(int lane, Span<Share> shares, ReadOnlySpan<Location> offsets, Scratch scratch)
    {
        Span<double> places = MemoryMarshal.Cast<LaneLocation, double>(scratch.Places.AsSpan()), values = MemoryMarshal.Cast<Doubles, double>(scratch.Values.AsSpan());
        for (int first = 0; first < shares.Length; first += values.Length)
        {
            int count = Math.Min(values.Length, shares.Length - first);
            for (int i = 0; i < count; i++)
            {
                int x = (i / Doubles.Count * 3 * Doubles.Count) + (i % Doubles.Count);
                (places[x], places[x + Doubles.Count], places[x + (2 * Doubles.Count)]) = offsets[first + i];
            }

            scratch.System.Evaluate(lane, scratch.Places.AsSpan(0, LaneSites.Groups(count)), scratch.Values, scratch.Row);
            for (int i = 0; i < count; i++)
            {
                shares[first + i].Value = (float)values[i];
            }
        }
    }

    /// <summary>A variance needs the factor itself, so here each lane steps through the nodes of its own patch.</summary>
    private static void FindVariances(int[] starts, Span<Share> shares, Scratch scratch)
    {
        int lanes = starts.Length - 1, longest = Enumerable.Range(0, lanes).Max(lane => starts[lane + 1] - starts[lane]);
        for (int step = 0; step < longest; step++)
        {
            LaneLocation place = default;
            for (int lane = 0; lane < lanes; lane++)
            {
                place = starts[lane] + step < starts[lane + 1] ? place.With(lane, scratch.Offsets[starts[lane] + step]) : place;
            }

            Doubles variance = scratch.System.Estimate(place, scratch.Row).Variance;
            for (int lane = 0; lane < lanes; lane++)
            {
                if (starts[lane] + step < starts[lane + 1])
                {
                    shares[starts[lane] + step].Variance = (float)variance[lane];
                }
            }
        }
    }

    /// <summary>The nodes that a patch owns along one axis, and how far it reaches beyond them, as a fraction of their number.</summary>
    private readonly record struct Extent(int First, int Length, double Reach)
    {
        public int Margin => (int)((Reach * Length) + 0.5);

        /// <summary>A smooth step across each end, which is a half at the boundary.</summary>
        public float Weight(int index)
        {
            float rise = Math.Min(1, (Math.Min(index - First, First + Length - 1 - index) + Margin + 1f) / ((2 * Margin) + 1));
            return rise * rise * (3 - (2 * rise));
        }
    }

    private sealed record Patch(Extent[] Extents, Location Centre, double Reach, bool IsInGap = false, bool IsCrowded = false);

    private record struct Share(int Node, float Weight, float Value, float Variance);

    private sealed record Scratch(NeighbourSearch Search)
    {
        public LaneSites Sites { get; } = new(PatchKriging.Sites);

        public LaneKriging System { get; } = new(PatchKriging.Sites);

        public Doubles[] Row { get; } = new Doubles[PatchKriging.Sites];

        public LaneLocation[] Places { get; } = new LaneLocation[128];

        public Doubles[] Values { get; } = new Doubles[128];

        public List<Location> Offsets { get; } = [];
    }
}
