using Helicon.Data;
using Helicon.Numerics;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>
/// Draws the error of kriging by sequential Gaussian simulation. The error is zero at the data; each node in turn is kriged from those and from
/// the nodes before it, and gets a random number with the kriging variance. The path runs from coarse grids to fine, so that a few neighbours
/// carry every scale. The weights depend only on the path, so threads find them and all realizations share them.
/// </summary>
/// <param name="job">The nodes and threads.</param>
/// <param name="tree">The data.</param>
/// <param name="model">Their variogram.</param>
/// <param name="calibration">What becomes of the model's variances.</param>
internal sealed class SequentialSimulation(GriddingJob job, PointTree tree, SpatialModel model, Calibration calibration) : IErrorModel
{
    private const int DataSites = 16, NodeSites = 20, AllSites = DataSites + NodeSites, Batch = 8192, MostEvidence = 20_000;

    /// <summary>For a nugget that belongs to the surface and is not noise: the kriging variance, which is zero at the nodes that must keep their values.</summary>
    public float[]? Variances { get; init; }

    public float[][] Draw(int[] seeds, IProgress<double> progress)
    {
        (int[] path, int[] strides) = Path();
        int[] turns = new int[job.Nodes.Count];
        Array.Fill(turns, int.MaxValue);
        for (int turn = 0; turn < path.Length; turn++)
        {
            turns[path[turn]] = turn;
        }

        (int[][] template, float[][] errors) = (Template(), [.. seeds.Select(_ => new float[turns.Length])]);
        SeededRandom[] randoms = [.. seeds.Select(seed => new SeededRandom(seed))];
        (int[] sources, double[] weights, double[] deviations) = (new int[Batch * NodeSites], new double[Batch * NodeSites], new double[Batch]);
        for (int first = 0; first < path.Length; first += Batch)
        {
            int count = Math.Min(Batch, path.Length - first);
            Array.Clear(weights);
            job.Workers.For(LaneSites.Groups(count), () => new Scratch(new(tree)), (group, scratch) =>
            {
                scratch.Sites.Clear();
                int start = group * Doubles.Count, lanes = Math.Min(Doubles.Count, count - start);
                for (int lane = 0; lane < lanes; lane++)
                {
                    int turn = first + start + lane;
                    Surround(lane, path[turn], strides[turn], template, turns, sources.AsSpan((start + lane) * NodeSites, NodeSites), scratch);
                }

                scratch.System.Factor(scratch.Sites, model);
                Doubles variance = scratch.System.Weights(scratch.Weights);
                for (int lane = 0; lane < lanes; lane++)
                {
                    deviations[start + lane] = Math.Sqrt(calibration.Of(variance[lane]));
                    for (int site = scratch.DataCounts[lane]; site < scratch.Sites.Counts[lane]; site++)
                    {
                        weights[((start + lane) * NodeSites) + site - scratch.DataCounts[lane]] = scratch.Weights[site][lane];
                    }
                }
            });
            job.Workers.For(seeds.Length, realization =>
            {
                float[] error = errors[realization];
                for (int i = 0; i < count; i++)
                {
                    double sum = deviations[i] * randoms[realization].Normal();
                    for (int tap = i * NodeSites; tap < (i + 1) * NodeSites; tap++)
                    {
                        sum += weights[tap] * error[sources[tap]];
                    }

                    error[path[first + i]] = (float)sum;
                }
            });
            progress.Report((double)(first + count) / path.Length);
        }

        // The known nodes of a grid keep their noise, so the holes must have it too.
        if (Variances is not null || job.Known is not null)
        {
            job.Workers.For(seeds.Length, realization => AddNugget(errors[realization], randoms[realization]));
        }

        return errors;
    }

    public void AddEvidence(Span<float> energy, Span<float> points)
    {
        Trial[] singles = [.. ScatteredPoints.Sample(tree.Leaves.Length, MostEvidence).Select(leaf => new Trial(tree.Leaves[leaf], Gap.Centre))];
        var trials = new Trials(tree, singles, DataSites, (search, centre, gap) => search.Graded(centre, 0, DataSites, gap), job.Workers);
        (double[] errors, double[] variances) = trials.Run(model);
        foreach ((Cell cell, double error, double variance) in trials.Withheld.Zip(errors, variances))
        {
            double surprise = error * error / variance;
            if (job.Nodes.Nearest(tree.Original(cell.Centre)) is >= 0 and int node && double.IsFinite(surprise))
            {
                energy[node] += (float)surprise;
                points[node]++;
            }
        }
    }

    private void AddNugget(float[] error, SeededRandom random)
    {
        for (int node = 0; node < error.Length; node++)
        {
            error[node] = Variances?[node] == 0 ? 0 : error[node] + (float)(Math.Sqrt(calibration.Gain * model.Nugget) * random.Normal());
        }
    }

    private void Surround(int lane, int node, int stride, int[][] template, int[] turns, Span<int> sources, Scratch scratch)
    {
        Location centre = tree.Place(job.Nodes.At(node));
        scratch.Sites.Add(lane, tree, scratch.Search.Graded(centre, 0, DataSites, Gap.None), centre);
        scratch.DataCounts[lane] = scratch.Sites.Counts[lane];
        for (int k = 0, found = 0; k < template.Length && found < NodeSites; k++)
        {
            if (job.Nodes.Shape.Moved(node, template[k], stride) is >= 0 and int other && turns[other] < turns[node])
            {
                scratch.Sites.Add(lane, tree.Place(job.Nodes.At(other)) - centre, 0, 0, 0);
                sources[found++] = other;
            }
        }
    }

    /// <summary>The nodes to fill, and the stride of the coarsest grid that each lies on. Within a grid, the order is random but fixed.</summary>
    private (int[] Nodes, int[] Strides) Path()
    {
        Shape shape = job.Nodes.Shape;
        int coarsest = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)shape.Lengths.Max());
        int Stride(int node) => 1 << int.TrailingZeroCount(shape.Position(node).Aggregate(coarsest, (bits, index) => bits | index));
        int[] nodes = [.. Enumerable.Range(0, shape.Count).Where(node => job.Known?[node] != true)];
        new SeededRandom(1).Shuffle<int>(nodes);
        nodes = [.. nodes.GroupBy(Stride).OrderByDescending(grid => grid.Key).SelectMany(grid => grid)];
        return (nodes, Array.ConvertAll(nodes, Stride));
    }

    /// <summary>The steps to the nodes around one, nearest first.</summary>
    private int[][] Template()
    {
        const int Reach = 4, Most = 120;
        var box = new Shape([.. job.Nodes.Axes.Select(_ => (2 * Reach) + 1)]);
        double Distance(int[] step) =>
            model.Metric.Of(tree.Metric.Of(step.Index().Aggregate(default(Location), (sum, part) => sum + (job.Nodes.Step(part.Index) * part.Item)))).Square;
        return [.. Enumerable.Range(0, box.Count).Select(index => Array.ConvertAll(box.Position(index), at => at - Reach)).OrderBy(Distance).Skip(1).Take(Most)];
    }

    private sealed record Scratch(NeighbourSearch Search)
    {
        public LaneSites Sites { get; } = new(AllSites);

        public LaneKriging System { get; } = new(AllSites);

        public Doubles[] Weights { get; } = new Doubles[AllSites];

        public int[] DataCounts { get; } = new int[Doubles.Count];
    }
}
