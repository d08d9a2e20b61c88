using System.Collections.Immutable;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.PlaneWaves;
using Helicon.Work;

namespace Helicon.Imaging;

/// <summary>
/// A linear operator from an image to its data: forward it models, and its adjoint migrates. It is made from interval velocities on the image's own
/// grid, of x and depth or of y, x and depth. If the last axis has the unit "s", it is two-way vertical time instead. That axis starts at zero, where
/// the sources and receivers lie.
/// </summary>
public sealed class Migration : LinearOperator<float>
{
    internal const double UsualSmoothing = 20;

    private readonly MigrationPlan _plan;
    private readonly LinearOperator<float> _whole;

    private Migration(MigrationPlan plan)
        : base(new([.. plan.Image.Select(axis => axis.Length)]), new([.. plan.Data.Select(axis => axis.Length)])) =>
        (_plan, _whole, ImageAxes) = (plan, plan.Before is null ? plan.Kernel : plan.Kernel * plan.Before, [.. plan.Image]);

    /// <summary>The axes of the velocities, with any offsets or angles before the last.</summary>
    public ImmutableArray<Axis> ImageAxes { get; }

    /// <summary>What has been approximated, in words for the user.</summary>
    public IReadOnlyList<string> Warnings => _plan.Warnings;

    /// <summary>Plans the migration of a stack, which has a trace for each of the velocities', by the exploding-reflector model.</summary>
    /// <param name="velocity">The interval velocities.</param>
    /// <param name="time">The data's times, which start at zero.</param>
    /// <param name="options">The method and the rest.</param>
    public static Migration PostStack(Grid velocity, Axis time, MigrationOptions? options = null) => new(new MigrationPlanner(velocity, time, options ?? new()).PostStack());

    /// <summary>Plans the migration of shots, whose traces follow one another. Positions are in the coordinates of the velocities' axes; their depths are not used.</summary>
    /// <param name="velocity">The interval velocities.</param>
    /// <param name="time">The data's times, which only for Kirchhoff need not start at zero.</param>
    /// <param name="shots">Where each trace was recorded.</param>
    /// <param name="options">The method and the rest.</param>
    public static Migration Prestack(Grid velocity, Axis time, IReadOnlyList<Shot> shots, MigrationOptions? options = null) =>
        new(new MigrationPlanner(velocity, time, options ?? new()).Prestack(shots));

    /// <summary>Returns the image.</summary>
    public Grid Migrate(Grid data, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Migrate(LazyGrid.Of(Checked(data, DataShape)), Alone(cancellation), progress);

    /// <summary>Returns the data that an image would make.</summary>
    public Grid Model(Grid image, IProgress<double>? progress = null, CancellationToken cancellation = default) => Model(image, Alone(cancellation), progress);

    /// <summary>
    /// Least-squares migration: returns the image whose data best fit those given. Traces that are all zero count as missing. Angle gathers are
    /// preconditioned by steering filters along angle, which carry events to the angles that the survey lacks (Prucha and Biondi, 2000).
    /// </summary>
    /// <param name="data">The data.</param>
    /// <param name="iterations">The conjugate-gradient iterations, each of which costs two migrations.</param>
    /// <param name="smoothing">The degrees of angle over which the filters carry an event before it has fallen by e; 0 for none.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Grid Invert(Grid data, int iterations = 10, double smoothing = UsualSmoothing, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Invert(data, iterations, smoothing, Alone(cancellation), progress).Image;

    /// <summary>For the methods that take the mean velocity at each depth: a few columns of velocities then serve for an image on any <paramref name="space"/>.</summary>
    internal static Migration Layered(Grid velocity, Axis[] space, Axis time, MigrationOptions options) => new(new MigrationPlanner(velocity, time, options).Layered(space));

    internal Grid Migrate(LazyGrid data, Crew crew, IProgress<double>? progress) => With(crew, progress, 1, () =>
    {
        // A fresh page that is read before it is written faults twice.
        float[] image = GC.AllocateUninitializedArray<float>(_plan.Kernel.ModelShape.Count);
        Array.Clear(image);
        if (_plan.Kernel is StreamedMigration streamed)
        {
            streamed.Migrate(data, image);
        }
        else
        {
            _plan.Kernel.Adjoint(data.Fetch([.. Enumerable.Range(0, DataShape.Traces)]), image);
        }

        return new Grid(ImageAxes, _plan.Before?.ToAdjoint().Apply(image) ?? image);
    });

    internal Grid Model(Grid image, Crew crew, IProgress<double>? progress) => With(crew, progress, 1, () => new Grid(_plan.Data, Apply(Checked(image, ModelShape).Samples)));

    /// <summary>Also returns the share of the data's energy that is left unexplained.</summary>
    internal (Grid Image, double Misfit) Invert(Grid data, int iterations, double smoothing, Crew crew, IProgress<double>? progress)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(iterations, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(smoothing);
        (Grid given, var image) = (Checked(data, DataShape).Copy(), new Grid(ImageAxes, new float[ModelShape.Count]));
        (float scale, bool[] live) = (given.Normalize(), new bool[given.Samples.Length]);
        for (int trace = 0; trace < DataShape.Traces; trace++)
        {
            live.AsSpan(trace * DataShape.Samples, DataShape.Samples).Fill(given.Trace(trace).ContainsAnyExcept(0));
        }

        var options = new SolverOptions<float> { Iterations = iterations, Preconditioner = _plan.Options.Angles is { Length: > 1 } angles && smoothing > 0 ? AlongAngle(smoothing / angles.Interval) : null };
        SolverResult result = With(crew, progress, (2 * iterations) + 2, () =>
            ConjugateGradients.Solve(Operators.Mask<float>(live) * _whole, given.Samples, image.Samples, options, cancellation: crew.Workers.Cancellation));
        return (image.Scale(scale), Math.Pow(result.ResidualNorm, 2) / Math.Max(1e-30, Numerics.Sums.Energy(given.Samples)));
    }

    /// <inheritdoc/>
    protected override void AddForward(ReadOnlySpan<float> model, Span<float> data) => _whole.Forward(model, data);

    /// <inheritdoc/>
    protected override void AddAdjoint(ReadOnlySpan<float> data, Span<float> model) => _whole.Adjoint(data, model);

    private static Grid Checked(Grid grid, Shape shape) => grid.Shape.Traces == shape.Traces && grid.Shape.Samples == shape.Samples ? grid.RequireFinite()
        : throw new ArgumentException($"This migration takes {shape} values, not {grid.Shape}.");

    /// <summary>Gathers are flat at the right velocity, so the slopes are zero. Filters run both ways, so that neither end is favoured.</summary>
    private LinearOperator<float> AlongAngle(double range)
    {
        var flat = new Grid(new Shape(ModelShape.Traces / ImageAxes[^2].Length, ImageAxes[^2].Length, ModelShape.Samples));
        LinearOperator<float> onwards = new SteeringFilter(flat, 1, new() { Range = range, Kernel = SteeringKernel.Linear, Threads = _plan.Sharing.Crew.Workers.Threads }).Division();
        return (float)(1 / (1 + range)) * (onwards + onwards.ToAdjoint() - Operators.Identity<float>(flat.Shape));
    }

    private Crew Alone(CancellationToken cancellation) => new(new(_plan.Options.Threads, cancellation));

    private T With<T>(Crew crew, IProgress<double>? progress, int applications, Func<T> work)
    {
        (_plan.Sharing.Crew, _plan.Sharing.Progress) = (crew, new(progress, applications * (_plan.Options.TwoPass ? 2 : 1)));
        try
        {
            return work();
        }
        finally
        {
            (_plan.Sharing.Crew, _plan.Sharing.Progress) = (Alone(default), new(null));
        }
    }
}
