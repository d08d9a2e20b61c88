using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Imaging;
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
    // Flatness leaves much of a model free. A change of 1% everywhere must win this many hundredths of a wave, which is about the error of the measure.
    private const float Damping = 0.25f;

    /// <summary>Returns L, from slowness on the velocities' grid to the image that <see cref="Migration.Prestack"/> makes with the same arguments.</summary>
    /// <param name="velocity">Interval velocities on a grid of x and depth.</param>
    /// <param name="data">The traces of the shots, one after another, from time zero and with their sample interval.</param>
    /// <param name="shots">Where they were recorded.</param>
    /// <param name="options">A wave-equation method. The default is Fourier finite differences.</param>
    public static LinearOperator<float> Operator(Grid velocity, Grid data, IReadOnlyList<Shot> shots, MigrationOptions? options = null)
    {
        options ??= new WaveAnalysisOptions().Migration;
        return new ShotImaging(velocity, ShotRecords.Of(data, shots), shots, options, new(options.Threads, default), new(null)).Derivative;
    }

    /// <summary>
    /// Updates a model by Gauss-Newton steps. With a target, each minimizes |L δs - (target - image)|². Without one, it flattens angle gathers, by minimizing
    /// the differences of their local phase from one angle to another.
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
        if (options is not { Rounds: > 0, Iterations: > 0, Radius: null or > 0, KnownDepth: >= 0 } or { Target: null, Migration.Angles.Length: < 2 })
        {
            throw new ArgumentException("The rounds, the iterations and the radius must be above zero, and the known depth zero or more. Without a target, it takes two angles or more.");
        }

        MigrationOptions migration = ShotRecords.Banded(options.Migration, data, EarthModel.CheckVelocity(start));
        migration = options.Target is null && migration.Angles is null ? migration with { Angles = new(8, 5) } : migration;
        (var workers, var passes) = (new Workers(migration.Threads, cancellation), new Passes(progress, 1 + (options.Rounds * ((2 * options.Iterations) + (options.Target is null ? 4 : 3)))));
        double shortest = TensorPrimitives.Average<float>(start.Samples) / migration.HighestFrequency!.Value;
        Goal Under(Grid velocity) => new(new(velocity, data, shots, migration, workers, passes), options.Target, shortest);
        (Grid velocity, Goal goal) = (start.Copy(), Under(start));
        (LinearOperator<float> smooth, List<double> misfits) = (Smoother(start, options.Radius ?? 2 * shortest, options.KnownDepth), [goal.Misfit]);
        while (misfits.Count <= options.Rounds)
        {
            float[] change = new float[start.Samples.Length];
            ConjugateGradients.Solve<float>(goal.Derivative * Operators.Diagonal(Array.ConvertAll(velocity.Samples, speed => 1 / speed)), goal.Residual, change,
                new() { Iterations = options.Iterations, Preconditioner = smooth, Epsilon = options.Target is null ? Damping / MathF.Sqrt(change.Length) : 0 }, cancellation: cancellation);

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

    /// <summary>Rays crowd around the sources, and the outermost columns stand for all that lies beyond them. So the top and the sides fade in, lest they take all of the change.</summary>
    private static LinearOperator<float> Smoother(Grid model, double radius, double knownDepth)
    {
        var triangle = new TriangleSmoother(model.Shape, [.. model.Axes.Select(axis => radius / axis.Interval)]);
        float[] fade = [.. model.Axes[^1].Values.Select(depth => (float)Curves.Ramp(depth, knownDepth, knownDepth + radius))];
        IEnumerable<float> sides = model.Axes[0].Values.Select(x => (float)Curves.Ramp(Math.Min(x - model.Axes[0].Origin, model.Axes[0].Last - x), 0, radius / 2));
        return fade[^1] > 0 ? Operators.Diagonal([.. sides.SelectMany(side => fade.Select(share => side * share))]) * triangle
            : throw new ArgumentException($"The known depth must lie above the model's bottom, at {model.Axes[^1].Last:G6}.");
    }

    /// <summary>The weighted equations Derivative · δs ≈ Residual, at about unit scale.</summary>
    private sealed class Goal
    {
        public Goal(ShotImaging imaging, Grid? target, double shortest)
        {
            // The top of an image is the noise of the sources and the direct wave.
            (Grid image, Axis depth) = (imaging.Image(), imaging.Axes[^1]);
            float[] gains = [.. depth.Values.Select(z => (float)Curves.Ramp(z, shortest, 3 * shortest))];
            LinearOperator<float> weigh = Operators.Diagonal([.. Enumerable.Repeat(gains, image.Shape.Traces).SelectMany(trace => trace)]);
            if (target is null)
            {
                var unflatness = new Unflatness(image, imaging.Flattened(image), weigh.Apply(imaging.Coverage(2 * shortest)), (shortest / image.Axes[0].Interval, shortest / depth.Interval));
                (Derivative, Residual) = (unflatness.Derivative * imaging.Derivative, unflatness.Residual);
                return;
            }

            _ = target.Shape.Traces == image.Shape.Traces && target.Shape.Samples == image.Shape.Samples ? target.RequireFinite()
                : throw new SeismicDataException($"The target is {target.Shape}, but this migration makes an image of {image.Shape}.");
            double size = Math.Sqrt(Sums.Energy(weigh.Apply(target.Samples)));
            weigh = size > 0 ? (float)(1 / size) * weigh : throw new SeismicDataException("The target is empty below its first wavelength.");
            (Derivative, Residual) = (weigh * imaging.Derivative, weigh.Apply(image.With(target.Samples).Minus(image).Samples));
        }

        public LinearOperator<float> Derivative { get; }

        public float[] Residual { get; }

        public double Misfit => Math.Sqrt(Sums.Energy(Residual));
    }
}
