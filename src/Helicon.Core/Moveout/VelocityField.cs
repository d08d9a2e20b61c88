using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;

namespace Helicon.Moveout;

/// <summary>A velocity function, and where it holds.</summary>
/// <param name="Place">The value of each of the field's keys.</param>
/// <param name="Function">The velocities.</param>
public sealed record LocatedVelocity(IReadOnlyList<double> Place, VelocityFunction Function);

/// <summary>
/// Velocity functions at places that are named by header keys. Between places, values at the same time are interpolated linearly:
/// with two keys, along the second within each line, and then from line to line. Beyond the last place its function holds.
/// </summary>
public sealed class VelocityField
{
    private readonly double[] _lines;
    private readonly (int First, double[] Positions)[] _rows;

    /// <summary>One function for everywhere.</summary>
    public VelocityField(VelocityFunction function)
        : this([], [new([], function)])
    {
    }

    /// <summary>Functions at different values of one key, such as cdp, or of two, such as iline and xline.</summary>
    public VelocityField(IReadOnlyList<HeaderKey> keys, IEnumerable<LocatedVelocity> functions)
    {
        (Keys, Functions) = ([.. keys], [.. functions.OrderBy(entry => Split(entry.Place))]);
        if (keys.Count > 2 || Functions.Count == 0 || Functions.Any(entry => entry.Place.Count != keys.Count || !entry.Place.All(double.IsFinite))
            || Functions.DistinctBy(entry => Split(entry.Place)).Count() < Functions.Count)
        {
            throw new ArgumentException("A velocity field needs up to two keys, and one or more functions, each at its own values of them.");
        }

        IGrouping<double, (int Index, LocatedVelocity Item)>[] lines = [.. Functions.Index().GroupBy(entry => Split(entry.Item.Place).Line)];
        _lines = [.. lines.Select(line => line.Key)];
        _rows = [.. lines.Select(line => (line.First().Index, line.Select(entry => Split(entry.Item.Place).Position).ToArray()))];
    }

    /// <summary>The keys that name a place.</summary>
    public IReadOnlyList<HeaderKey> Keys { get; }

    /// <summary>The functions, in the order of their places.</summary>
    public IReadOnlyList<LocatedVelocity> Functions { get; }

    /// <summary>One velocity at all times and places.</summary>
    public static VelocityField Constant(double velocity) => new(new VelocityFunction([0], [velocity]));

    /// <summary>Converts every function; see <see cref="VelocityFunction.To"/>.</summary>
    public VelocityField To(VelocityKind kind) => new(Keys, Functions.Select(entry => entry with { Function = At(entry, function => function.To(kind)) }));

    /// <summary>Writes, for any trace, a curve that is computed from each function and then interpolated.</summary>
    internal Sampler Sampling(Axis usual, Func<VelocityFunction, IEnumerable<double>, double[]> curve)
    {
        var curves = new ConcurrentDictionary<(int Function, double Start), float[]>();
        float[] Curve((int Function, double Start) key) =>
            Array.ConvertAll(At(Functions[key.Function], function => curve(function, (usual with { Origin = key.Start }).Values)), value => (float)value);

        // Sampling them all now finds a bad function before any trace is read.
        for (int index = 0; index < Functions.Count; index++)
        {
            curves[(index, usual.Origin)] = Curve((index, usual.Origin));
        }

        return (header, time, values) =>
        {
            values.Clear();
            (double line, double position) = Split([.. Keys.Select(key => header[key])]);
            (int row, double across) = Curves.Bracket(_lines, line);
            for (int i = 0; i < (across > 0 ? 2 : 1); i++)
            {
                (int column, double along) = Curves.Bracket(_rows[row + i].Positions, position);
                for (int j = 0; j < (along > 0 ? 2 : 1); j++)
                {
                    float weight = (float)((i == 0 ? 1 - across : across) * (j == 0 ? 1 - along : along));
                    TensorPrimitives.MultiplyAddEstimate<float>(curves.GetOrAdd((_rows[row + i].First + column + j, time.Origin), Curve), weight, values, values);
                }
            }
        };
    }

    /// <summary>Whether a trace lies among the functions, and not beyond them all.</summary>
    internal bool Covers(TraceHeader header) => Functions.Count == 1 || Keys.Index().Any(key =>
        header[key.Item] >= Functions.Min(entry => entry.Place[key.Index]) && header[key.Item] <= Functions.Max(entry => entry.Place[key.Index]));

    private static (double Line, double Position) Split(IReadOnlyList<double> place) => (place.Count > 1 ? place[0] : 0, place.Count > 0 ? place[^1] : 0);

    private T At<T>(LocatedVelocity entry, Func<VelocityFunction, T> work) => Keys.Count == 0 ? work(entry.Function)
        : SeismicDataException.In($"At {string.Join(", ", Keys.Zip(entry.Place, (key, value) => $"{key} {value}"))}", () => work(entry.Function));
}

/// <summary>Writes a value for each sample of a trace.</summary>
internal delegate void Sampler(TraceHeader header, Axis time, Span<float> values);
