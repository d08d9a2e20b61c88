using Helicon.Data;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Noise;

/// <summary>How a velocity inversion deals with coherent noise that no hyperbola fits (Guitton, 2000).</summary>
public enum CoherentNoiseScheme
{
    /// <summary>0 ≈ A (H m - d), where the prediction-error filter A is trained on the residual, again every ten iterations.</summary>
    Filtering,

    /// <summary>0 ≈ H m + A⁻¹ n - d, where A is trained once, on a model of the noise.</summary>
    Subtraction,

    /// <summary>0 ≈ H m - d: plain least squares, which bends the model to fit the noise.</summary>
    None,
}

/// <summary>The settings of <see cref="VelocityInversion"/>.</summary>
/// <param name="Velocities">The velocities of the model: a length, a step and an origin.</param>
public sealed record VelocityInversionOptions(Axis Velocities)
{
    /// <summary>The scheme.</summary>
    public CoherentNoiseScheme Scheme { get; init; }

    /// <summary>The conjugate-gradient iterations, after the few that supply the first noise to train on.</summary>
    public int Iterations { get; init; } = 30;

    /// <summary>The filter's shape. The default is Guitton's: 2 traces by 25 samples.</summary>
    public Stencil Stencil { get; init; } = Stencil.Box(2, 25);

    /// <summary>For subtraction, a rough estimate of the noise. The default is what ten iterations of least squares leave.</summary>
    public Grid? NoiseModel { get; init; }

    /// <inheritdoc cref="RadonOptions.Damping"/>
    public double Damping { get; init; } = 0.05;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>The outcome of a velocity inversion.</summary>
/// <param name="Model">Velocities by times.</param>
/// <param name="Signal">The hyperbolas that the model makes.</param>
/// <param name="Residual">What the scheme minimized, which is white if it has succeeded.</param>
public sealed record VelocityPanel(Grid Model, Grid Signal, Grid Residual);

/// <summary>Fits a midpoint gather with hyperbolas, in spite of coherent noise. The filters take the live traces as evenly spaced.</summary>
public static class VelocityInversion
{
    private const int IterationsPerFilter = 10;

    // The gain of the noise's branch where its filter is white, as a multiple of ε. More lets it take the hyperbolas as well.
    private const float NoiseWeight = 2;

    /// <summary>Inverts a gather of traces by samples, whose time axis has its step.</summary>
    public static VelocityPanel Run(Grid gather, IReadOnlyList<double> offsets, VelocityInversionOptions options, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Iterations);
        if (options.NoiseModel?.Shape.Equals(gather.Shape) == false)
        {
            throw new ArgumentException($"The noise model is {options.NoiseModel.Shape}, but the gather {gather.Shape}.", nameof(options));
        }

        var live = new LiveGather(gather, offsets);
        Grid data = live.Data;
        LinearOperator<float> hyperbolas = Radon.Create(live.Offsets, gather.Axes[^1],
            new(RadonCurve.Hyperbolic, options.Velocities) { Damping = options.Damping, Threads = options.Threads }, cancellation);
        float[] model = new float[hyperbolas.ModelShape.Count], residual;
        float epsilon = (float)Math.Sqrt(options.Damping * live.Offsets.Length);
        float[] Fit(LinearOperator<float> operation, float[] target, float[] unknowns, int iterations)
        {
            var solver = new SolverOptions<float>
            {
                Iterations = iterations,
                Epsilon = epsilon,
                Regularization = Operators.Identity<float>(operation.ModelShape),
                Preconditioner = Balancing(operation, data.Shape.Samples, epsilon)
            };
            ConjugateGradients.Solve<float>(operation, target, unknowns, solver, cancellation: cancellation);
            return data.With(target).Minus(data.With(operation.Apply(unknowns))).Samples;
        }

        HelixFilter Train(Grid noise) => PefEstimation.Stationary(noise, options.Stencil, [], new() { Prewhitening = 0.003f, Threads = options.Threads }, cancellation);
        switch (options.Scheme)
        {
            case CoherentNoiseScheme.Filtering:
                // A first filter trained on the data themselves would destroy the hyperbolas too.
                residual = Fit(hyperbolas, data.Samples, model, IterationsPerFilter / 2);

                // Only equations that lie wholly on the gather count, since the filter cannot whiten an edge.
                LinearOperator<float> inside = Operators.Diagonal(LagProducts.CompleteEquations(data.Shape, options.Stencil, []));
                for (int done = 0; done < options.Iterations; done += IterationsPerFilter)
                {
                    LinearOperator<float> whiten = inside * Train(data.Minus(data.With(hyperbolas.Apply(model)))).Convolution(data.Shape);
                    residual = Fit(whiten * hyperbolas, whiten.Apply(data.Samples), model, Math.Min(IterationsPerFilter, options.Iterations - done));
                }

                break;
            case CoherentNoiseScheme.Subtraction:
                Grid noiseModel = options.NoiseModel is { } given ? data.With([.. live.Traces.SelectMany(trace => given.Trace(trace).ToArray())])
                    : data.With(Fit(hyperbolas, data.Samples, new float[model.Length], IterationsPerFilter));
                LinearOperator<float> noise = SpectralFactorization.StableInverse(Train(noiseModel), data.Shape, whiteNoise: 0.01);
                float[] both = new float[model.Length + data.Samples.Length];
                residual = Fit(Operators.SideBySide(hyperbolas, NoiseWeight * epsilon * noise), data.Samples, both, options.Iterations);
                model = both[..model.Length];
                break;
            default:
                residual = Fit(hyperbolas, data.Samples, model, options.Iterations);
                break;
        }

        return new(new Grid([options.Velocities, gather.Axes[^1]], [.. model]).Scale(live.Scale), live.Expand(hyperbolas.Apply(model), gather), live.Expand(residual, gather));
    }

    /// <summary>
    /// Evens out the strength of the normal equations over rows and frequencies, as measured on random numbers. It leaves the
    /// answer alone, but the iterations reach it much sooner.
    /// </summary>
    private static LinearOperator<float> Balancing(LinearOperator<float> operation, int samples, float epsilon)
    {
        var shape = new Shape(operation.ModelShape.Count / samples, samples);
        var fft = new Fft(Fft.GoodLength(samples + 32));
        float[] probe = new SeededRandom(1).Normals(shape.Count);
        float[] Power(float[] values)
        {
            var spectra = new Complex32[shape.Traces * fft.Frequencies];
            fft.ForwardPadded(values, samples, spectra);
            float[] power = Array.ConvertAll(spectra, value => (value.Real * value.Real) + (value.Imaginary * value.Imaginary));
            Smoothing.Triangle(power, [shape.Traces, fft.Frequencies], [6, fft.Frequencies / 30.0]);
            return power;
        }

        float[] gains =
            [.. Power(operation.ToAdjoint().Apply(operation.Apply(probe)))
                .Zip(Power(probe), (after, before) => 1 / MathF.Sqrt(MathF.Sqrt(after / before) + (epsilon * epsilon)))];
        return new SpectralFilter(shape, fft, Array.ConvertAll(gains, gain => new Complex32(gain, 0)));
    }
}
