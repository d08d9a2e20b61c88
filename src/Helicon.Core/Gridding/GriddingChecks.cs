using Helicon.Gridding.Kriging;

namespace Helicon.Gridding;

/// <summary>Refuses options and points that cannot give a right answer, and words what is merely doubtful.</summary>
internal static class GriddingChecks
{
    // On a map this much longer than wide, the two coordinates are more likely in different units.
    private const double MostElongated = 200;

    public static void Require(GriddingOptions options)
    {
        static void Need(bool holds, string message) => _ = holds ? 0 : throw new ArgumentException(message);
        static bool IsPositive(double? value) => value is null or (> 0 and < double.PositiveInfinity);
        (GriddingMethod method, KrigingOptions kriging) = (options.Chosen, options.Kriging);
        Need(Enum.IsDefined(method) && Enum.IsDefined(options.Acceleration), "There is no such method.");
        Need(IsPositive(options.Spacing) && IsPositive(options.SteeringRange) && IsPositive(kriging.SearchRadius), "A spacing, a range or a radius must be above zero.");
        Need(options.Smoothing is null or (>= 0 and <= 1e4), "The smoothing is from 0 to 10000.");
        Need(options.Tension is null or (>= 0 and <= 1), "The tension is from 0 to 1.");
        Need(options.Iterations is null or >= 0, "The number of iterations cannot be negative.");
        Need(kriging.Neighbours is null or (>= 1 and <= NodeKriging.MostNeighbours), $"Kriging uses 1 to {NodeKriging.MostNeighbours} neighbours.");
        Need(double.IsFinite(kriging.Mean ?? 0), "The mean must be a number.");
        Need(method != GriddingMethod.Steering || options.HasStructure, "Steering needs slopes: give an image or horizons.");
        kriging.Variogram?.Validate();
        if (options.Realizations is { } realizations)
        {
            Need(method is not (GriddingMethod.Bin or GriddingMethod.Pyramid), "Binning and the pyramid have no model of their errors, so they give no realizations.");
            Need(realizations.Count >= 1 && realizations.Scale is >= 0 and < double.PositiveInfinity, "Realizations need a count of 1 or more, and a scale that is not negative.");
        }
    }

    public static void RequireFit(ScatteredPoints points, NodeGrid nodes, GriddingOptions options)
    {
        if (options.HasStructure && !points.HasZ)
        {
            throw new SeismicDataException("An image or horizons guide a section or a volume, but these points are on a map. Head their second coordinate z, depth or time.");
        }

        foreach ((string name, Data.Grid? grid) in (ReadOnlySpan<(string, Data.Grid?)>)[("image", options.Image), ("map of noise levels", options.Realizations?.ScaleMap)])
        {
            if (grid is not null && !grid.Shape.Equals(nodes.Shape))
            {
                throw new SeismicDataException($"The {name} is {grid.Shape}, but the grid is {nodes.Shape}.");
            }
        }

        if (options.Realizations?.ScaleMap?.Samples.All(level => level is >= 0 and < float.PositiveInfinity) == false)
        {
            throw new SeismicDataException("The map of noise levels has a node that is negative or empty.");
        }

        if (!points.Places.Any(place => nodes.Nearest(place) >= 0) && (options.Chosen is not (GriddingMethod.Auto or GriddingMethod.Kriging or GriddingMethod.SimpleKriging)
            || nodes.Coordinates.Index().Any(axis => Math.Max(nodes.Axes[axis.Index].Origin, nodes.Axes[axis.Index].Last) < points.Low[axis.Item]
                || Math.Min(nodes.Axes[axis.Index].Origin, nodes.Axes[axis.Index].Last) > points.High[axis.Item])))
        {
            throw new SeismicDataException($"No point lies in the grid. The points span {string.Join(", ", points.Coordinates.Select(coordinate =>
                $"{"xyz"[coordinate]} {points.Low[coordinate]:G9} to {points.High[coordinate]:G9}"))}; check --x, --y and --z, and the order of the columns.");
        }
    }

    public static void RequireSpread(ScatteredPoints points, GriddingOptions options)
    {
        if (LearnsFromPoints(options) && Trend.Dimensions(points) < 2)
        {
            int places = points.Places.Distinct().Take(3).Count();
            throw new SeismicDataException((places < 3 ? $"The points lie at only {Spelling.Count(places, "place")}, and this method needs three that are not on a line. "
                : "All the points lie on one line, so nothing tells how the values change across it. ") + "Add points, or use --method kriging with --sill and --range.");
        }
    }

    public static string SkippedWarning(ScatteredPoints points) => $"skipped {Spelling.Count(points.Skipped, "point")} with a missing coordinate or value.";

    public static List<string> Warnings(ScatteredPoints points, GriddingOptions options)
    {
        (int repeats, Location size) = (points.Count - new HashSet<Location>(points.Places).Count, points.High - points.Low);
        return [.. ((string?[])[
            points.Skipped > 0 ? SkippedWarning(points) : null,
            repeats > 0 ? $"{repeats} of the {points.Count} points {(repeats == 1 ? "repeats" : "repeat")} the place of another; such points are averaged." : null,
            LearnsFromPoints(options) && points.Coordinates.Length == 3 && Trend.Dimensions(points) < 3
                ? "all the points lie in one plane, so nothing tells how the values change away from it." : null,
            LearnsFromPoints(options) && !points.HasZ && Math.Max(size.X, size.Y) > MostElongated * Math.Min(size.X, size.Y)
                ? "x and y are taken to be in one unit, but their spans are far apart. If one is depth or time, head it z, depth or time." : null,
        ]).OfType<string>()];
    }

    /// <summary>Binning, a given variogram and given slopes need nothing from the points but their values.</summary>
    private static bool LearnsFromPoints(GriddingOptions options) => options.Chosen switch
    {
        GriddingMethod.Bin or GriddingMethod.Pyramid => false,
        GriddingMethod.Kriging or GriddingMethod.SimpleKriging => options.Kriging.Variogram is null,
        GriddingMethod.Steering or GriddingMethod.PlaneWave => !options.HasStructure,
        _ => true,
    };
}
