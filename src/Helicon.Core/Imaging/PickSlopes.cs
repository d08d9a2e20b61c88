using Helicon.Gridding;
using Helicon.Gridding.Kriging;

namespace Helicon.Imaging;

/// <summary>Gives the picks of one event the slopes of the line or the plane that fits their nearest neighbours.</summary>
internal static class PickSlopes
{
    public static TimePick[] Measure(TimePick[] picks, bool isMap)
    {
        _ = picks.DistinctBy(pick => (pick.X, pick.Y)).Skip(isMap ? 2 : 1).Any() ? 0 : throw new SeismicDataException("There are too few picks to show a slope. Give it in a column.");
        var tree = new PointTree(
            ScatteredPoints.OnMap([.. picks.Select(pick => pick.X)], [.. picks.Select(pick => pick.Y)], [.. picks.Select(pick => pick.Time)]), Metric.Identity);
        var search = new NeighbourSearch(tree);
        return Array.ConvertAll(picks, pick =>
        {
            // Picks often lie along lines, so the search widens until it has left the pick's own.
            for (int count = isMap ? 9 : 5; count < (8 * picks.Length) + 10; count *= 2)
            {
                Cell[] near = Array.ConvertAll(search.Nearest(tree.Place(new(pick.X, pick.Y, 0)), count, double.PositiveInfinity, Gap.None).ToArray(), cell => tree.Cells[cell]);
                (double x, double y) = (near.Average(cell => cell.Centre.X), near.Average(cell => cell.Centre.Y));
                double Sum(Func<double, double, double, double> term) => near.Sum(cell => term(cell.Centre.X - x, cell.Centre.Y - y, cell.Value));
                (double xx, double xy, double yy, double xt, double yt) =
                    (Sum((a, _, _) => a * a), Sum((a, b, _) => a * b), Sum((_, b, _) => b * b), Sum((a, _, t) => a * t), Sum((_, b, t) => b * t));
                double determinant = (xx * yy) - (xy * xy);
                if (!isMap || determinant > 0.01 * (xx + yy) * (xx + yy))
                {
                    return isMap ? pick with { SlopeX = ((yy * xt) - (xy * yt)) / determinant, SlopeY = ((xx * yt) - (xy * xt)) / determinant } : pick with { SlopeX = xt / xx };
                }
            }

            throw new SeismicDataException("The picks lie along one line, so they show no slope across it. Leave out y, or give the slopes.");
        });
    }
}
