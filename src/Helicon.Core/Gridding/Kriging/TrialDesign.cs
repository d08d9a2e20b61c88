using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Gridding.Kriging;

/// <summary>
/// Which points to withhold. Leaving out one at a time is fair where points are spread evenly. On tracks and in wells it only tests how well
/// the next sample predicts, so there some trials also open a gap as wide as the distance from a random node to the data.
/// </summary>
/// <param name="Singles">The places that are withheld alone.</param>
/// <param name="Gaps">The places that are withheld with all within a radius; in a section or a volume, of their vertical line.</param>
/// <param name="HasColumns">Whether there is a vertical.</param>
/// <param name="Columns">The number of distinct places, seen from above.</param>
internal sealed record TrialDesign(Location[] Singles, (Location Place, double Radius)[] Gaps, bool HasColumns, int Columns)
{
    private const int NearSites = 24, WideSites = 64, Probes = 400;

    // For points at random, nodes are as far from the data as the points are from each other. Beyond this ratio the points count as clustered.
    private const double Clustered = 1.5;

    // A node lies between the data if there are some in a ball on its far side, with a radius of this many times its distance from the nearest.
    private const double Beyond = 3;

    /// <param name="job">The points and the nodes.</param>
    /// <param name="tree">The points, in their own horizontal unit.</param>
    public static TrialDesign For(GriddingJob job, PointTree tree)
    {
        ScatteredPoints points = job.Points;
        int count = Math.Clamp(points.Count / 25, 5000, 10000);
        Location[] Singles(int most) => [.. ScatteredPoints.Sample(points.Count, most).Select(i => points.Places[i])];

        // Seen from above, a well is one place.
        PointTree plan = points.HasZ ? new(points, Metric.Scaling(1, 0)) : tree;
        var search = new NeighbourSearch(plan);
        Location[] nodes = SampleNodes(job, count);
        (Location Place, double Distance) Nearest(Location place, Gap gap) => search.Nearest(plan.Place(place), 1, double.PositiveInfinity, gap) is [int cell]
            ? (plan.Cells[cell].Centre + points.Low, (plan.Cells[cell].Centre - plan.Place(place)).Length)
            : (place, 0);
        double toData = nodes.Take(Probes).Select(node => Nearest(node, Gap.None).Distance).DefaultIfEmpty().Average();
        bool hasWells = points.HasZ && plan.Leaves.Length < points.Count / 2;
        double toNext = hasWells ? 0 : Singles(Probes).Average(place => Nearest(place, Gap.Centre).Distance);
        if (toData <= Clustered * toNext || plan.Leaves.Length < 2 || toData == 0)
        {
            return new(Singles(count), [], points.HasZ, plan.Leaves.Length);
        }

        // Nodes beyond the edge of the data are so far from them that their errors would drown all others, and no model helps there.
        bool IsBetween(Location node) => Nearest(node, Gap.None) is var (place, distance)
            && plan.CountWithin(plan.Place(node + ((node - place) * Beyond)), Beyond * distance, 0) > 0;
        Location[] between = [.. nodes.Where(IsBetween)];

        // A gap must leave most of the data in place.
        (Location, double)[] gaps = [.. (between.Length >= Probes ? between : nodes).Take(count / 2).Select(node => Nearest(node, Gap.None) is var (place, distance)
            ? (place with { Z = node.Z }, Math.Min(distance, plan.Cells[0].Radius / 4))
            : default)];
        return new(Singles(count / 2), gaps[..Math.Min(gaps.Length, Math.Max(200, points.Count))], points.HasZ, plan.Leaves.Length);
    }

    /// <summary>An even choice of the trials.</summary>
    public TrialDesign Thinned(int most) => (double)most / (Singles.Length + Gaps.Length) is < 1 and double share
        ? new([.. ScatteredPoints.Sample(Singles.Length, (int)(share * Singles.Length)).Select(i => Singles[i])], Gaps[..(int)(share * Gaps.Length)], HasColumns, Columns)
        : this;

    /// <summary>The trials, singles first, on a tree whose horizontal unit is that of the points.</summary>
    public Trials On(PointTree tree, PointTree reference, Breadth breadth, Workers workers)
    {
        // The same points must be withheld on every tree, so the reference tree says which is nearest to a gap's centre.
        (NeighbourSearch search, NeighbourSearch referenceSearch) = (new(tree), new(reference));
        int CellAt(Location place) => search.Nearest(tree.Place(place), 1, double.PositiveInfinity, Gap.None)[0];
        Location Snapped(Location place) => reference.Original(reference.Cells[referenceSearch.Nearest(reference.Place(place), 1, double.PositiveInfinity, Gap.None)[0]].Centre);
        Trial[] trials = [.. Singles.Select(place => new Trial(CellAt(place), Gap.Centre)),
            .. Gaps.Select(gap => new Trial(CellAt(Snapped(gap.Place)), new(gap.Radius, HasColumns)))];
        int sites = breadth == Breadth.Near ? NearSites : WideSites;
        return new(tree, trials, sites, (finder, centre, gap) => finder.Graded(centre, 0, sites, gap, breadth), workers);
    }

    /// <summary>Random nodes that are to be filled, and lie within the bounds of the points.</summary>
    private static Location[] SampleNodes(GriddingJob job, int count)
    {
        var random = new SeededRandom(1);
        return [.. Enumerable.Range(0, 50 * count).Select(_ => random.Below(job.Nodes.Count)).Where(node => job.Known?[node] != true).Select(job.Nodes.At)
            .Where(place => place.Max(job.Points.Low).Min(job.Points.High) == place).Take(count)];
    }
}
