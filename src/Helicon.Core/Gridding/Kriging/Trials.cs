using Helicon.Work;
using Doubles = System.Numerics.Vector<double>;

namespace Helicon.Gridding.Kriging;

/// <summary>Finds the cells from which a place is to be estimated.</summary>
internal delegate ReadOnlySpan<int> Neighbourhood(NeighbourSearch search, Location centre, Gap gap);

/// <summary>A withheld point, by its cell in the tree, and the gap that is opened around it.</summary>
internal readonly record struct Trial(int Cell, Gap Gap);

/// <summary>Withheld points with their neighbours, which are found once and can then be tried with many models.</summary>
internal sealed class Trials
{
    // The groups of lanes in one share of the work.
    private const int Batch = 16;

    private readonly LaneSites[] _groups;
    private readonly Workers _workers;
    private readonly int _neighbours;
    private readonly System.Collections.Concurrent.ConcurrentBag<LaneKriging> _idle = [];

    public Trials(PointTree tree, Trial[] trials, int neighbours, Neighbourhood neighbourhood, Workers workers)
    {
        (Withheld, _groups, _workers, _neighbours) = ([.. trials.Select(trial => tree.Cells[trial.Cell])], new LaneSites[LaneSites.Groups(trials.Length)], workers, neighbours);
        workers.For(_groups.Length, () => new NeighbourSearch(tree), (group, search) =>
        {
            LaneSites sites = _groups[group] = new(neighbours);
            sites.Clear();
            for (int lane = 0, trial = group * Doubles.Count; lane < Doubles.Count && trial < trials.Length; lane++, trial++)
            {
                sites.Add(lane, tree, neighbourhood(search, Withheld[trial].Centre, trials[trial].Gap), Withheld[trial].Centre);
            }
        });
    }

    public Cell[] Withheld { get; }

    /// <summary>For each trial, the estimate minus the value, and the variance that the model expects of that. The error is NaN where no neighbour is left.</summary>
    public (double[] Errors, double[] Variances) Run(SpatialModel model)
    {
        (double[] errors, double[] variances) = (new double[Withheld.Length], new double[Withheld.Length]);
        _workers.For((_groups.Length + Batch - 1) / Batch, () => new Doubles[_neighbours], (batch, scratch) =>
        {
            LaneKriging system = _idle.TryTake(out LaneKriging? idle) ? idle : new(_neighbours);
            for (int group = batch * Batch; group < Math.Min(_groups.Length, (batch + 1) * Batch); group++)
            {
                system.Factor(_groups[group], model);
                (Doubles value, Doubles variance) = system.Estimate(default, scratch);
                for (int lane = 0, trial = group * Doubles.Count; lane < Doubles.Count && trial < errors.Length; lane++, trial++)
                {
                    errors[trial] = _groups[group].Counts[lane] > 0 ? value[lane] - Withheld[trial].Value : double.NaN;
                    variances[trial] = variance[lane] + (model.Nugget / Withheld[trial].Count);
                }
            }

            _idle.Add(system);
        });
        return (errors, variances);
    }
}
