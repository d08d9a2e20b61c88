using Helicon.Numerics;

namespace Helicon.Gridding;

/// <summary>Values at irregular places on a map, in a vertical section or in a volume. A well is a run of points. Arguments are copied.</summary>
public sealed class ScatteredPoints
{
    // Squares of coordinates, and sums of values in single precision, must stay finite.
    private const double Largest = 1e30;

    internal ScatteredPoints(Location[] places, double[] values, bool hasY, bool hasZ, int skipped = 0)
    {
        (Places, Values, HasY, HasZ, Skipped) = (places, values, hasY, hasZ, skipped);
        (Low, High) = places.Length > 0 ? Location.Bounds(places) : throw new SeismicDataException("No point has both a place and a value.");
    }

    /// <summary>The number of points that have a place and a value.</summary>
    public int Count => Values.Length;

    /// <summary>The number of points left out because a coordinate or the value is NaN.</summary>
    public int Skipped { get; }

    internal Location[] Places { get; }

    internal double[] Values { get; }

    internal bool HasY { get; }

    internal bool HasZ { get; }

    internal Location Low { get; }

    internal Location High { get; }

    /// <summary>Which of x, y and z are in use, as 0, 1 and 2.</summary>
    internal int[] Coordinates => !HasZ ? [0, 1] : HasY ? [0, 1, 2] : [0, 2];

    /// <summary>Points on a map, with x and y in one unit.</summary>
    /// <exception cref="SeismicDataException">No point is complete, or a number is infinite or beyond 1e30.</exception>
    public static ScatteredPoints OnMap(IReadOnlyList<double> x, IReadOnlyList<double> y, IReadOnlyList<double> values) => Of(x, y, null, values);

    /// <summary>Points in a vertical section. z is depth or time, in a unit of its own.</summary>
    /// <inheritdoc cref="OnMap" path="/exception"/>
    public static ScatteredPoints InSection(IReadOnlyList<double> x, IReadOnlyList<double> z, IReadOnlyList<double> values) => Of(x, null, z, values);

    /// <summary>Points in a volume. z is depth or time, in a unit of its own.</summary>
    /// <inheritdoc cref="OnMap" path="/exception"/>
    public static ScatteredPoints InVolume(IReadOnlyList<double> x, IReadOnlyList<double> y, IReadOnlyList<double> z, IReadOnlyList<double> values) => Of(x, y, z, values);

    internal static ScatteredPoints Of(IReadOnlyList<double> x, IReadOnlyList<double>? y, IReadOnlyList<double>? z, IReadOnlyList<double> values)
    {
        int count = values.Count, kept = 0;
        if (x.Count != count || (y?.Count ?? count) != count || (z?.Count ?? count) != count)
        {
            throw new ArgumentException("The coordinates and the values must be lists of one length.", nameof(values));
        }

        (Location[] places, double[] numbers) = (new Location[count], new double[count]);
        for (int i = 0; i < count; i++)
        {
            // Adding zero turns -0 into 0, so that equal places are equal bit for bit.
            (places[kept], numbers[kept]) = (new(x[i] + 0.0, (y?[i] ?? 0) + 0.0, (z?[i] ?? 0) + 0.0), values[i]);
            double size = Math.Max(places[kept].Length, Math.Abs(values[i]));
            kept += double.IsNaN(size) ? 0
                : size < Largest ? 1
                : throw new SeismicDataException($"Point {i + 1} holds a number as large as {size:G3}. If that stands for a missing value, give it with --missing.");
        }

        Array.Resize(ref places, kept);
        Array.Resize(ref numbers, kept);
        return new(places, numbers, y is not null, z is not null, count - kept);
    }

    /// <summary>Every index below <paramref name="count"/>, or a fixed random choice of <paramref name="most"/> of them, in rising order.</summary>
    internal static int[] Sample(int count, int most)
    {
        var random = new SeededRandom(count);
        List<int> chosen = [];
        for (int i = 0; i < count && chosen.Count < most; i++)
        {
            if (random.Below(count - i) < most - chosen.Count)
            {
                chosen.Add(i);
            }
        }

        return [.. chosen];
    }

    internal ScatteredPoints Subset(int[] indices) => new(Array.ConvertAll(indices, i => Places[i]), Array.ConvertAll(indices, i => Values[i]), HasY, HasZ);

    internal ScatteredPoints With(double[] values) => new(Places, values, HasY, HasZ);
}
