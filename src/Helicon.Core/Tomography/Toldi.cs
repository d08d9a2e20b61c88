using Helicon.Data;
using Helicon.Gridding.Inverse;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>The stacking velocity of one reflection.</summary>
/// <param name="X">Its midpoint.</param>
/// <param name="Depth">That of its reflector.</param>
/// <param name="Velocity">The velocity of the hyperbola that fits it best.</param>
public readonly record struct StackingPick(double X, double Depth, double Velocity);

/// <summary>The settings of <see cref="Toldi"/> and its operator.</summary>
public sealed record ToldiOptions
{
    /// <summary>Offsets whose straight rays are further than this from the vertical, in degrees, are taken to have been muted. The nearest three always count.</summary>
    public double MaxAngle { get; init; } = 50;

    /// <summary>The slopes of the layers on the model's grid, in samples per trace, along which changes are steered. Without them, their Laplacian is kept small.</summary>
    public Grid? Slopes { get; init; }

    /// <summary>The distance, in traces, over which steering spreads a change before it has fallen by e. The default is half the section.</summary>
    public double? Range { get; init; }

    /// <summary>The weight of the regularization. The default best predicts picks that are held out.</summary>
    public double? Epsilon { get; init; }

    /// <summary>The most conjugate-gradient iterations for each weight.</summary>
    public int Iterations { get; init; } = 200;

    /// <summary>The most threads to use; 0 is one for each processor. The result does not depend on it.</summary>
    public int Threads { get; init; }
}

/// <summary>What <see cref="Toldi.Invert"/> found.</summary>
/// <param name="Velocity">The interval velocities.</param>
/// <param name="Epsilon">The weight of the regularization, as given or chosen.</param>
/// <param name="MisfitBefore">The rms relative error of the stacking slownesses under the starting model.</param>
/// <param name="MisfitAfter">The same under the result.</param>
public sealed record ToldiResult(Grid Velocity, double Epsilon, double MisfitBefore, double MisfitAfter);

/// <summary>
/// Finds interval velocities that vary within the length of a cable, where Dix's formula fails, by inverting <see cref="ToldiOperator"/> T. It minimizes
/// |T m - d|² + ε²|∇² m|², or |T P p - d|² + ε²|p|² with m = P p and steering filters P (Clapp, Fomel and Claerbout, 1997). m and d are relative changes.
/// </summary>
public static class Toldi
{
    // Picks at more depths than this are interpolated between evenly spaced reflectors.
    private const int MostReflectors = 32;

    /// <summary>Returns the stacking velocities of a model at each of its traces, to first order in its departure from its mean at each depth.</summary>
    /// <inheritdoc cref="ToldiOperator(Grid, IReadOnlyList{double}, Axis, ToldiOptions?)" path="/param"/>
    public static IReadOnlyList<StackingPick> Model(Grid velocity, IReadOnlyList<double> depths, Axis offsets, ToldiOptions? options = null)
    {
        (float[] slowness, Axis x) = (new ToldiOperator(velocity, depths, offsets, options).Predict(velocity), velocity.Axes[0]);
        return slowness.All(value => value > 0)
            ? [.. Enumerable.Range(0, x.Length).SelectMany(trace => depths.Select((depth, row) => new StackingPick(x.At(trace), depth, 1.0 / slowness[(row * x.Length) + trace])))]
            : throw new SeismicDataException("The velocities change too sharply sideways for a linear theory: a stacking slowness falls below zero. Smooth them.");
    }

    /// <summary>Changes a starting model so that it explains some picks.</summary>
    /// <param name="start">Interval velocities on a grid of x and depth. The theory is linear, so they should be right to about 10%.</param>
    /// <param name="picks">In any order, all within the grid.</param>
    /// <param name="offsets">Those of the gathers that were picked.</param>
    /// <param name="options">The settings.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ToldiResult Invert(Grid start, IReadOnlyList<StackingPick> picks, Axis offsets, ToldiOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Check(start, picks, options);
        double[] depths = [.. picks.Select(pick => pick.Depth).Distinct().Order()];
        depths = depths.Length <= MostReflectors ? depths : [.. Enumerable.Range(0, MostReflectors).Select(row => double.Lerp(depths[0], depths[^1], row / (MostReflectors - 1.0)))];
        var toldi = new ToldiOperator(start, depths, offsets, options);
        var sampling = new PointSampling(new(depths.Length, start.Shape[0], 1), picks.Count, index => Curves.Bracket(depths, picks[index].Depth) is var (row, share)
            ? [row + share, Math.Clamp(start.Axes[0].IndexOf(picks[index].X), 0, start.Shape[0] - 1)] : [], ResamplingKernel.Linear);

        float[] data = [.. sampling.Apply(toldi.Predict(start)).Select((slowness, index) => (float)(1 - (slowness * picks[index].Velocity)))];
        _ = Curves.Median(data.Select(share => (double)Math.Abs(share))) < 0.5 ? 0
            : throw new SeismicDataException("Most picks are over 50% from the starting model's stacking velocities. Check that both have the same unit, or start nearer.");
        LinearOperator<float> relative = Operators.Diagonal([.. picks.Select(pick => (float)pick.Velocity)]) * sampling * toldi
            * Operators.Diagonal(Array.ConvertAll(start.Samples, speed => 1 / speed));
        Func<double, SolverOptions<float>> solver = Regularized(start.Shape, options, new(options.Threads, cancellation));
        float[] Solve(LinearOperator<float> kept, double epsilon)
        {
            float[] change = new float[start.Samples.Length];
            ConjugateGradients.Solve<float>(kept * relative, kept.Apply(data), change, solver(epsilon), cancellation: cancellation);
            return change;
        }

        double Misfit(float[] change, Func<int, bool> counts) =>
            Math.Sqrt(relative.Apply(change).Select((value, index) => Math.Pow(value - data[index], 2)).Where((_, index) => counts(index)).Average());
        double epsilon = options.Epsilon ?? BestEpsilon(picks.Count, (kept, trial) => Misfit(Solve(Operators.Mask<float>(kept), trial), index => !kept[index]), progress);
        float[] found = Solve(Operators.Identity<float>(new(picks.Count)), epsilon);
        progress?.Report(1);
        return found.All(change => change is > -0.8f and < 4)
            ? new(start.With([.. start.Samples.Zip(found, (speed, change) => speed / (1 + change))]), epsilon, Math.Sqrt(Sums.Energy(data) / data.Length), Misfit(found, _ => true))
            : throw new SeismicDataException("The picks call for changes far beyond a linear theory. Check their unit and the offsets, start nearer, or raise epsilon.");
    }

    private static void Check(Grid start, IReadOnlyList<StackingPick> picks, ToldiOptions options)
    {
        if (options.Epsilon is not (null or > 0) || options.Iterations < 1 || (options.Epsilon is null && picks.Count < 10) || picks.Count == 0)
        {
            throw new ArgumentException("Epsilon and the iterations must be above zero. It takes ten picks to choose epsilon, so with fewer it must be given.");
        }

        Axis x = Modeling.EarthModel.CheckVelocity(start).Axes[0];
        foreach (StackingPick pick in picks.Where(pick => !(pick.Velocity is > 0 and < 1e12 && x.IndexOf(pick.X) >= -0.5 && x.IndexOf(pick.X) <= x.Length - 0.5)))
        {
            throw new SeismicDataException($"The pick of {pick.Velocity:G6} at x = {pick.X:G7} must be above zero, and within the model, from x = {x.Origin:G7} to {x.Last:G7}.");
        }

        _ = options.Slopes is null || options.Slopes.Shape.Equals(start.Shape) ? 0
            : throw new SeismicDataException($"The slopes are {options.Slopes.Shape}, but the velocities {start.Shape}.");
    }

    private static Func<double, SolverOptions<float>> Regularized(Shape shape, ToldiOptions options, Workers workers)
    {
        var usual = new SolverOptions<float> { Iterations = options.Iterations, Tolerance = 1e-4 };
        if (options.Slopes is null)
        {
            usual = usual with { Regularization = Operators.Stack<float>([.. Roughness.OfNodes(shape, 0, 1, workers)]), Preconditioner = Roughness.Preconditioner(shape, 0, 6) };
            return epsilon => usual with { Epsilon = (float)epsilon };
        }

        // Reflectors are far fewer than depths, so the traces are smoothed too; steering alone would leave steps at each.
        var basis = new TraceBasis(shape, new Smoothness(0.03, 1.5).Basis(Math.Clamp(shape.Samples, 3, 96), shape.Samples, 1), workers);
        LinearOperator<float> steering = Steering.Preconditioner([Regridding.KeptInside(options.Slopes.RequireFinite().Copy())], new() { Range = options.Range ?? shape[0] / 2.0, Threads = 1 });
        return epsilon => usual with { Epsilon = (float)epsilon, Preconditioner = steering * basis };
    }

    /// <summary>Lowers the weight for as long as that predicts a fifth of the picks clearly better from the rest.</summary>
    private static double BestEpsilon(int count, Func<bool[], double, double> error, IProgress<double>? progress)
    {
        double[] trials = [100, 30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01];
        bool[] kept = [.. Enumerable.Range(0, count).Select(index => index % 5 != 0)];
        new SeededRandom(1).Shuffle<bool>(kept);
        List<double> errors = [];
        while (errors.Count < trials.Length && (errors.Count < 2 || errors[^1] < 1.02 * errors.Min()))
        {
            errors.Add(error(kept, trials[errors.Count]));
            progress?.Report(errors.Count / (trials.Length + 1.0));
        }

        return trials[errors.FindIndex(each => each <= 1.02 * errors.Min())];
    }
}
