using Helicon.Work;

namespace Helicon.Gridding.Kriging;

/// <summary>Sorts pairs of points into classes of direction and distance.</summary>
internal static class PairClasses
{
    private const int MostPoints = 5000, Vertical = 4, RowsInBatch = 64, EnoughPairs = 2000;

    // The upper edge of class k is the longest distance times ((k + 1) / classes) to this power.
    private const double Widening = 1.5;

    public static List<VariogramLag> Measure(ScatteredPoints points, VariogramOptions options, Workers workers)
    {
        points = points.Subset(ScatteredPoints.Sample(points.Count, MostPoints));
        Location size = points.High - points.Low;
        double width = double.Hypot(size.X, size.Y);
        bool hasFewWells = points.HasZ && points.Places.DistinctBy(place => (place.X, place.Y)).Count() < 30;
        var reach = new Location(options.MaxDistance ?? (hasFewWells ? 1.001 * width : width / 3), 0, size.Z / 3);

        // A pair is horizontal or vertical if it strays by less than a fraction of the data's size. Layers need that tight, and sparse points need it loose.
        for (double stray = 0.002; ; stray *= 3)
        {
            List<VariogramLag> lags = Measure(points, options.Lags, reach, new(stray * width, 0, stray * size.Z), workers);
            if (size.Z == 0 || stray > 0.1 || ((bool[])[true, false]).All(vertical => lags.Where(lag => lag.Azimuth is null == vertical).Sum(lag => lag.Pairs) >= EnoughPairs))
            {
                return lags;
            }
        }
    }

    /// <summary><paramref name="reach"/> and <paramref name="stray"/> hold a horizontal distance as X and a vertical one as Z.</summary>
    private static List<VariogramLag> Measure(ScatteredPoints points, int classes, Location reach, Location stray, Workers workers)
    {
        (Location[] places, double[] values) = (points.Places, points.Values);
        double[] edges = [.. Enumerable.Range(1, classes - 1).Select(k => Math.Pow((double)k / classes, Widening))];
        int Class(double fraction) => edges.AsSpan().BinarySearch(fraction) is var found && found >= 0 ? found : ~found;
        Sum[] Batch(int[] rows)
        {
            var sums = new Sum[(Vertical + 1) * classes];
            foreach (int i in rows)
            {
                for (int j = 0; j < i; j++)
                {
                    Location offset = places[i] - places[j];
                    double across = Math.Sqrt((offset.X * offset.X) + (offset.Y * offset.Y)), down = Math.Abs(offset.Z);
                    int index = down > 0 && across <= stray.X && down <= reach.Z && across * stray.Z <= down * stray.X ? (Vertical * classes) + Class(down / reach.Z)
                        : across > 0 && down <= stray.Z && across <= reach.X ? (Sector(offset) * classes) + Class(across / reach.X)
                        : -1;
                    if (index >= 0)
                    {
                        sums[index] += new Sum(across, down, (values[i] - values[j]) * (values[i] - values[j]) / 2, 1);
                    }
                }
            }

            return sums;
        }

        Sum[] total = workers.InOrder(Enumerable.Range(0, places.Length).Chunk(RowsInBatch), Batch).Aggregate((a, b) => [.. a.Zip(b, (x, y) => x + y)]);
        return [.. total.Index().Where(entry => entry.Item.Pairs > 0).Select(entry => entry.Item.Mean(entry.Index / classes is < Vertical and int sector ? 45 * sector : null))];
    }

    /// <summary>0 to 3 for the azimuths 0, 45, 90 and 135 degrees.</summary>
    private static int Sector(Location offset)
    {
        double tangent = Math.Sqrt(2) - 1, x = Math.Abs(offset.X), y = Math.Abs(offset.Y);
        return x <= tangent * y ? 0 : y <= tangent * x ? 2 : offset.X * offset.Y > 0 ? 1 : 3;
    }

    private readonly record struct Sum(double Horizontal, double Vertical, double Semivariance, long Pairs)
    {
        public static Sum operator +(Sum a, Sum b) => new(a.Horizontal + b.Horizontal, a.Vertical + b.Vertical, a.Semivariance + b.Semivariance, a.Pairs + b.Pairs);

        public VariogramLag Mean(double? azimuth) => new(azimuth, Horizontal / Pairs, Vertical / Pairs, Semivariance / Pairs, Pairs);
    }
}
