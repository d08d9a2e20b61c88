using Helicon.Data;

namespace Helicon.Modeling;

/// <summary>A point in the earth, in the model's unit of length. Depth grows downwards, and y is 0 in two dimensions.</summary>
/// <param name="X">Along the last axis before depth.</param>
/// <param name="Y">Along the first axis of a 3-D model.</param>
/// <param name="Z">Depth.</param>
public readonly record struct Position(double X, double Y, double Z)
{
    /// <summary>The coordinates in the order of a grid's axes.</summary>
    internal double[] Along(int rank) => rank == 3 ? [Y, X, Z] : [X, Z];

    internal static Position Of(ReadOnlySpan<double> coordinates) => new(coordinates[^2], coordinates.Length == 3 ? coordinates[0] : 0, coordinates[^1]);

    /// <summary>The place as fractional indices of a grid.</summary>
    /// <exception cref="ArgumentException">It lies outside.</exception>
    internal double[] In(Grid model, string what) => IsIn(model)
        ? [.. Along(model.Shape.Rank).Zip(model.Axes, (value, axis) => Math.Clamp(axis.IndexOf(value), 0, axis.Length - 1))]
        : throw new ArgumentException($"The {what} at {string.Join(", ", Names(model).Zip(Along(model.Shape.Rank), (name, value) => $"{name} = {value:G6}"))} lies outside the model, "
            + $"which spans {string.Join(", ", Names(model).Zip(model.Axes, (name, axis) => $"{name} = {axis.Origin:G6} to {axis.Last:G6}"))}.");

    internal bool IsIn(Grid model) =>
        Along(model.Shape.Rank).Zip(model.Axes, (value, axis) => axis.IndexOf(value) > -1e-4 && axis.IndexOf(value) < axis.Length - 1 + 1e-4).All(inside => inside);

    private static string[] Names(Grid model) => model.Shape.Rank == 3 ? ["y", "x", "z"] : ["x", "z"];
}

/// <summary>Properties on a grid of x and depth, or of y, x and depth. Each value holds for half a step to either side of its point.</summary>
/// <param name="Velocity">The speed of P waves. Its axes give the spacing and the origin.</param>
public sealed record EarthModel(Grid Velocity)
{
    /// <summary>In any unit. The default is 1 everywhere.</summary>
    public Grid? Density { get; init; }

    /// <summary>The speed of S waves, which is zero in fluids. With it, a 2-D model is elastic.</summary>
    public Grid? Shear { get; init; }

    internal static Grid CheckVelocity(Grid velocity)
    {
        if (velocity.Shape.Rank is not (2 or 3) || velocity.Axes.Any(axis => axis.Step is not > 0 || axis.Length < 2))
        {
            throw new SeismicDataException($"A model has two or three axes, each of two or more points at a known spacing above zero; this is {velocity.Shape}. Give the spacing with --dx.");
        }

        Require(velocity, "velocity must be above zero", index => velocity.Samples[index] is > 0 and < float.PositiveInfinity);
        return velocity;
    }

    internal EarthModel Check()
    {
        CheckVelocity(Velocity);
        if (new[] { Density, Shear }.FirstOrDefault(other => other is not null && !other.Shape.Equals(Velocity.Shape)) is { } odd)
        {
            throw new SeismicDataException($"The velocities are {Velocity.Shape}, but the {(odd == Density ? "densities" : "shear velocities")} are {odd.Shape}.");
        }

        Require(Density, "density must be above zero", index => Density!.Samples[index] is > 0 and < float.PositiveInfinity);
        Require(Shear, "shear velocity must be from zero to 0.86 of the P velocity", index => Shear!.Samples[index] >= 0 && Shear.Samples[index] <= 0.86 * Velocity.Samples[index]);
        RequireSameUnit(Velocity.Samples.Max(), Shear?.Samples.Max() ?? 0);
        return Shear is null || Velocity.Shape.Rank == 2 ? this : throw new ArgumentException("Elastic modelling is two-dimensional.");
    }

    /// <summary>Takes the greatest P and S velocities.</summary>
    internal static void RequireSameUnit(double velocity, double shear)
    {
        if (shear > 0 && shear < velocity / 300)
        {
            throw new SeismicDataException($"The P velocities reach {velocity:G5}, but the shear velocities only {shear:G5}. Both must be in one unit.");
        }
    }

    private static void Require(Grid? grid, string rule, Func<int, bool> holds)
    {
        for (int index = 0; index < grid?.Samples.Length; index++)
        {
            if (!holds(index))
            {
                throw new SeismicDataException($"The {rule}, but is {grid.Samples[index]} at sample {(index % grid.Shape.Samples) + 1} of trace {(index / grid.Shape.Samples) + 1}.");
            }
        }
    }
}
