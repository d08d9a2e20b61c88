using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Imaging;
using Helicon.Imaging.OneWay;
using Helicon.Inversion;
using Helicon.Modeling;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Tomography;

/// <summary>
/// Wave-equation migration velocity analysis of a line (Sava, 2000). A change of slowness δs changes the image by L δs. The waves have a finite band, so the adjoint
/// spreads a change of the image along fat rays. It holds while the image moves by less than a quarter of a wave, so it refines a model that is nearly right.
/// </summary>
public static class WaveAnalysis
{
    /// <summary>Returns L, from slowness on the velocities' grid to the image that <see cref="Migration.Prestack"/> makes with the same arguments.</summary>
    /// <param name="velocity">Interval velocities on a grid of x and depth.</param>
    /// <param name="data">The traces of the shots, one after another, from time zero and with their sample interval.</param>
    /// <param name="shots">Where they were recorded.</param>
    /// <param name="options">A wave-equation method. The default is Fourier finite differences.</param>
    public static LinearOperator<float> Operator(Grid velocity, Grid data, IReadOnlyList<Shot> shots, MigrationOptions? options = null)
    {
        options ??= new WaveAnalysisOptions().Migration;
        return new Background(velocity, ShotRecords.Of(data, shots), shots, options, extended: false, new(options.Threads, default), new(null)).Derivative;
    }

    /// <summary>
    /// Updates a model by Gauss-Newton steps. With a target, each minimizes |L δs - (target - image)|². Without one, it minimizes |h (image + L δs)|² over the
    /// subsurface half-offset h, since the right velocities bring all energy to h = 0.
    /// </summary>
    /// <param name="start">Interval velocities on a grid of x and depth.</param>
    /// <param name="data">The traces of the shots, one after another, from time zero and with their sample interval.</param>
    /// <param name="shots">Where they were recorded.</param>
    /// <param name="options">The settings.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static WaveAnalysisResult Invert(Grid start, Grid data, IReadOnlyList<Shot> shots, WaveAnalysisOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Invert(start, ShotRecords.Of(data, shots), shots, options ?? new(), progress, cancellation);

    internal static WaveAnalysisResult Invert(Grid start, LazyGrid data, IReadOnlyList<Shot> shots, WaveAnalysisOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        if (options is not { Rounds: > 0, Iterations: > 0, Radius: null or > 0, KnownDepth: >= 0 })
        {
            throw new ArgumentException("The rounds, the iterations and the radius must be above zero, and the known depth zero or more. Angles are for a target that has them.");
        }

        MigrationOptions migration = ShotRecords.Banded(options.Migration, data, EarthModel.CheckVelocity(start));
        migration = options.Target is null && migration.Angles is null ? migration with { Angles = new(8, 5) } : migration;
        (var workers, var passes) = (new Workers(migration.Threads, cancellation), new Passes(progress, 1 + (options.Rounds * ((2 * options.Iterations) + 3))));
        double shortest = TensorPrimitives.Average<float>(start.Samples) / migration.HighestFrequency!.Value;
        Goal Under(Grid velocity) => new(new(velocity, data, shots, migration, extended: false, workers, passes), options.Target, shortest);
        (Grid velocity, Goal goal) = (start.Copy(), Under(start));
        (LinearOperator<float> smooth, List<double> misfits) = (Smoother(start, options.Radius ?? 2 * shortest, options.KnownDepth), [goal.Misfit]);
        while (misfits.Count <= options.Rounds)
        {
            float[] change = new float[start.Samples.Length];
            ConjugateGradients.Solve<float>(goal.Derivative * Operators.Diagonal(Array.ConvertAll(velocity.Samples, speed => 1 / speed)), goal.Residual, change,
                new() { Iterations = options.Iterations, Preconditioner = smooth }, cancellation: cancellation);

            // The Born approximation may overshoot, so a step that does no good is halved.
            float longest = Math.Min(1, 0.1f / Math.Abs(TensorPrimitives.MaxMagnitude<float>(change)));
            (Grid? better, goal) = ((float[])[1, 0.5f, 0.25f]).Select(share => velocity.With([.. velocity.Samples.Zip(change, (speed, part) => speed / (1 + (share * longest * part)))]))
                .Select(trial => (Velocity: trial, Goal: Under(trial))).FirstOrDefault(trial => trial.Goal.Misfit < misfits[^1]);
            if (better is null)
            {
                break;
            }

            velocity = better;
            misfits.Add(goal.Misfit);
        }

        return new(velocity, misfits);
    }

    /// <summary>Rays crowd around the sources, so the top fades in, lest it take all of the change.</summary>
    private static LinearOperator<float> Smoother(Grid model, double radius, double knownDepth)
    {
        var triangle = new TriangleSmoother(model.Shape, [.. model.Axes.Select(axis => radius / axis.Interval)]);
        float[] fade = [.. model.Axes[^1].Values.Select(depth => (float)Curves.Ramp(depth, knownDepth, knownDepth + radius))];
        return fade[^1] > 0 ? Operators.Diagonal([.. Enumerable.Repeat(fade, model.Shape.Traces).SelectMany(trace => trace)]) * triangle
            : throw new ArgumentException($"The known depth must lie above the model's bottom, at {model.Axes[^1].Last:G6}.");
    }

    /// <summary>An image and its derivative under one model. If extended, they keep their subsurface offsets.</summary>
    internal sealed class Background
    {
        private readonly ShotProfile _profile;
        private readonly LazyGrid _data;
        private readonly LinearOperator<float>? _toAngles;

        public Background(Grid velocity, LazyGrid data, IReadOnlyList<Shot> shots, MigrationOptions options, bool extended, Workers workers, Passes passes)
        {
            _ = velocity.Shape.Rank == 2 ? 0 : throw new SeismicDataException($"Wave-equation velocity analysis takes a line, and this model is {velocity.Shape}.");
            _ = options.Method >= MigrationMethod.FiniteDifference && !options.SurveySinking ? 0
                : throw new ArgumentException("Wave-equation velocity analysis goes shot by shot, by a one-way method that lets velocities change sideways.");
            MigrationPlan plan = new MigrationPlanner(velocity, data.Axes[^1], extended ? options with { Angles = new(1, 1) } : options).Prestack(shots);
            (plan.Sharing.Crew, plan.Sharing.Progress) = (new(workers), passes);
            (_profile, _data, _toAngles) = ((ShotProfile)plan.Kernel, data, extended ? null : plan.Before?.ToAdjoint());
            Axes = extended ? [velocity.Axes[0], velocity.Axes[0] with { Length = _profile.ModelShape[1], Origin = -(_profile.ModelShape[1] / 2) * velocity.Axes[0].Interval }, velocity.Axes[1]] : plan.Image;
            var scattering = new ShotScattering(_profile, data, shots, velocity.Axes[1], plan.Sharing);
            Derivative = _toAngles is null ? scattering : _toAngles * scattering;
        }

        public Axis[] Axes { get; }

        public LinearOperator<float> Derivative { get; }

        public Grid Image()
        {
            float[] image = new float[_profile.ModelShape.Count];
            _profile.Migrate(_data, image);
            return new(Axes, _toAngles?.Apply(image) ?? image);
        }

        public Grid Require(Grid image) => image.Shape.Traces == Derivative.DataShape.Traces && image.Shape.Samples == Derivative.DataShape.Samples ? image.RequireFinite()
            : throw new SeismicDataException($"The image given is {image.Shape}, but this migration makes one of {string.Join(" x ", Axes.Select(axis => axis.Length))}.");
    }

    /// <summary>The weighted equations Derivative · δs ≈ Residual, at about unit scale.</summary>
    private sealed class Goal
    {
        public Goal(Background background, Grid? target, double shortest)
        {
            (Grid image, Axis depth, Axis across) = (background.Image(), background.Axes[^1], background.Axes[^2]);

            // The top of an image is the noise of the sources and the direct wave. Focusing also makes up for the spreading of the waves.
            float[] gains = [.. depth.Values.Select(z => (float)(Curves.Ramp(z, shortest, 3 * shortest) * (target is null ? Math.Sqrt(z / depth.Last) : 1)))];
            float[] weights = [.. Enumerable.Repeat(gains, image.Shape.Traces).SelectMany(trace => trace)];
            double size = Math.Sqrt(Sums.Energy(Operators.Diagonal(weights).Apply((target is null ? image : background.Require(target)).Samples)));
            _ = size > 0 ? 0 : throw new SeismicDataException($"The {(target is null ? "image" : "target")} is empty below its first three wavelengths.");
            LinearOperator<float> weigh = (float)(1 / size) * Operators.Diagonal(weights);
            weigh = target is null ? weigh * new Unflatness(image, (shortest / image.Axes[0].Interval, 2 * shortest / depth.Interval)) : weigh;
            Residual = weigh.Apply((target ?? image.Zeros()).Minus(image).Samples);
            (Derivative, Misfit) = (weigh * background.Derivative, Math.Sqrt(Sums.Energy(Residual)));
        }

        public LinearOperator<float> Derivative { get; }

        public float[] Residual { get; }

        public double Misfit { get; }
    }
}
