using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>A plane through the values. It is taken out before they are gridded, and put back afterwards.</summary>
internal sealed record Trend(Location Centre, double Level, Location Gradient)
{
    // A plane that explains less of the variance than this would mislead beyond the points more than it helps.
    private const double LeastExplained = 0.5;

    // Relative to the spread along the axes: points thinner than the square root of this have no slope across them.
    private const double Thinnest = 1e-10;

    /// <summary>The least-squares plane if it explains most of the variance, and otherwise the mean.</summary>
    public static Trend Of(ScatteredPoints points)
    {
        (Location centre, double level) = (Centroid(points), points.Values.Average());
        (Location moment, double energy) = (default, 0);
        for (int i = 0; i < points.Count; i++)
        {
            double excess = points.Values[i] - level;
            (moment, energy) = (moment + ((points.Places[i] - centre) * excess), energy + (excess * excess));
        }

        (double[,] correlation, double[] spreads) = Correlation(points, centre);
        double[] slopes = [.. spreads.Select((spread, coordinate) => moment[coordinate] / spread)];
        new BandedCholesky(3, 2, (row, column) => correlation[row, column] + (row == column ? Thinnest : 0)).Solve(slopes);
        var gradient = new Location(slopes[0] / spreads[0], slopes[1] / spreads[1], slopes[2] / spreads[2]);
        return new(centre, level, gradient.Dot(moment) > LeastExplained * energy ? gradient : default);
    }

    /// <summary>0 if the points coincide, 1 if they lie on a line, 2 if in a plane, and otherwise 3.</summary>
    public static int Dimensions(ScatteredPoints points)
    {
        (double[,] rest, int count) = (Correlation(points, Centroid(points)).Matrix, 0);
        for (int pivot = 0; pivot < 3; pivot++)
        {
            if (rest[pivot, pivot] > Thinnest && points.High[pivot] > points.Low[pivot])
            {
                count++;
                for (int row = pivot + 1; row < 3; row++)
                {
                    for (int column = pivot + 1; column < 3; column++)
                    {
                        rest[row, column] -= rest[row, pivot] * rest[pivot, column] / rest[pivot, pivot];
                    }
                }
            }
        }

        return count;
    }

    public double At(Location place) => Level + Gradient.Dot(place - Centre);

    private static Location Centroid(ScatteredPoints points) =>
        points.Low + (points.Places.Aggregate(default(Location), (sum, place) => sum + (place - points.Low)) * (1.0 / points.Count));

    private static (double[,] Matrix, double[] Spreads) Correlation(ScatteredPoints points, Location centre)
    {
        (Location x, Location y, Location z) = (default, default, default);
        foreach (Location place in points.Places)
        {
            Location offset = place - centre;
            (x, y, z) = (x + (offset * offset.X), y + (offset * offset.Y), z + (offset * offset.Z));
        }

        (Location[] products, double[,] matrix) = ([x, y, z], new double[3, 3]);
        double[] spreads = [.. products.Select((row, i) => row[i] > 0 ? Math.Sqrt(row[i]) : 1)];
        for (int i = 0; i < 9; i++)
        {
            matrix[i / 3, i % 3] = products[i / 3][i % 3] / spreads[i / 3] / spreads[i % 3];
        }

        return (matrix, spreads);
    }
}
