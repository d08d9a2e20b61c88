using Helicon.Data;
using Helicon.Helix;
using Helicon.Inversion;
using Helicon.PlaneWaves;
using Helicon.Signal;

namespace Helicon.Noise;

/// <summary>Two parts that sum to the data.</summary>
/// <param name="Signal">What is kept.</param>
/// <param name="Noise">What is taken away.</param>
public sealed record Separated(Grid Signal, Grid Noise)
{
    /// <summary>Noise is confined to samples that are live, and the signal is the rest. Traces that are not finite are zero in both.</summary>
    internal static Separated Of(Grid data, Grid noise) => new(data.Minus(noise.MutedLike(data)).MutedLike(data), noise);
}

/// <summary>Which of two crossing slopes is the noise.</summary>
public enum NoiseSlope
{
    /// <summary>The steeper, of either sign.</summary>
    Steeper,

    /// <summary>The greater.</summary>
    Greater,

    /// <summary>The lesser.</summary>
    Lesser,
}

/// <summary>The settings of <see cref="Separation"/>.</summary>
public sealed record SeparationOptions
{
    /// <summary>The weight ε of the noise's goal. More leaves more in the signal.</summary>
    public double Epsilon { get; init; } = 1;

    /// <summary>The most conjugate-gradient iterations. The default is 200, and 60 for ground roll.</summary>
    public int? Iterations { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>
/// Separates a section or gather into signal and coherent noise. With filters S and N that destroy the one and the other,
/// the noise n minimizes |S (d - n)|² + ε²|N n|² (Fomel, 2000).
/// </summary>
public static class Separation
{
    /// <summary>Separates two sets of crossing events by their slopes, which are measured.</summary>
    public static Separated BySlopes(Grid data, NoiseSlope noise = NoiseSlope.Steeper,
        SlopeOptions? slopes = null, SeparationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Panel panel = Section(data, out float scale);
        (Grid greater, Grid lesser) = Slopes.EstimateTwo(data, [], (slopes ?? new()) with { Threads = options.Threads }, cancellation);
        bool IsGreater(int i) => noise == NoiseSlope.Greater || (noise == NoiseSlope.Steeper && greater.Samples[i] + lesser.Samples[i] > 0);
        float[] Field(bool ofNoise) => [.. Enumerable.Range(0, data.Samples.Length).Select(i => (IsGreater(i) == ofNoise ? greater : lesser).Samples[i])];

        // One order for both gives them one amplitude response.
        int stretch = slopes?.Stretch ?? 1;
        var filter = AllPass.For(slopes?.Order, stretch, greater.Samples, lesser.Samples);
        LinearOperator<float> Destroy(bool ofNoise) => Destructor.OnLive(panel, Field(ofNoise), null, filter, stretch, new(options.Threads, cancellation));
        return Separated.Of(data, Solve(panel, Destroy(false), Destroy(true), null, options, cancellation).Scale(scale));
    }

    /// <summary>
    /// Separates by prediction-error filters. N is trained on a model of the noise, which needs only its slopes and spectrum.
    /// S is trained on the data once N has removed the noise from them (Spitz, 1999).
    /// </summary>
    /// <param name="data">The data.</param>
    /// <param name="noiseModel">A rough estimate of the noise, of the same shape.</param>
    /// <param name="stencil">The shape of both filters. The default is 2 traces by 3 dominant periods.</param>
    /// <param name="options">The weight, iterations and threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Separated ByPefs(Grid data, Grid noiseModel, Stencil? stencil = null, SeparationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Panel panel = Section(data, out float scale), model = SeismicDataException.In("the noise model", () => Section(noiseModel, out _));
        if (!noiseModel.Shape.Equals(data.Shape))
        {
            throw new ArgumentException($"The noise model is {noiseModel.Shape}, but the data {data.Shape}.", nameof(noiseModel));
        }

        float period = Bandwidth.Of(panel).Period;
        stencil ??= new(Enumerable.Range(0, (2 * (int)Math.Min(1.5 * period, 25)) + 1).Select(lag => new[] { 1, lag - (int)Math.Min(1.5 * period, 25) }));
        var training = new PefOptions { MicroPatch = [4, (int)(2 * period)], Radius = [16, 8 * period], Threads = options.Threads };
        LinearOperator<float> noiseFilter = PefEstimation.Nonstationary(model.Data, stencil, model.KnownSamples(), training, cancellation).Convolution();
        Grid rest = data.With(noiseFilter.Apply(panel.Data.Samples));
        bool[] complete = Array.ConvertAll(LagProducts.CompleteEquations(data.Shape, stencil, panel.KnownSamples()), weight => weight > 0);
        LinearOperator<float> signalFilter = PefEstimation.Nonstationary(rest, stencil, complete, training, cancellation).Convolution();

        // Both the equations and the unknowns are scaled to the local amplitude, so that strong noise does not spread into quiet places.
        float[] power = new LocalMeans(data.Shape, [2, 2 * period], new(options.Threads, cancellation)).Power(panel.Data.Samples);
        float floor = 1e-6f * power.Average();
        float[] level = Array.ConvertAll(power, value => MathF.Sqrt(value + floor));

        // Equations that hang over the ends of the traces are inexact, but without them nothing would decide the samples there.
        bool[] usable = [.. complete.Chunk(data.Shape.Samples).SelectMany(row => Enumerable.Repeat(row.Contains(true), row.Length))];
        LinearOperator<float> inside = Operators.Diagonal([.. level.Select((value, i) => (complete[i] ? 1 : usable[i] ? 0.1f : 0) / value)]);
        return Separated.Of(data, Solve(panel, inside * signalFilter, inside * noiseFilter, Operators.Diagonal(level), options, cancellation).Scale(scale));
    }

    internal static Panel Section(Grid data, out float scale) => Panel.Of(data, out scale) is { IsCube: false } panel && panel.Known.Count(known => known) > 1
        ? panel
        : throw new SeismicDataException($"The data are {data.Shape}; separation takes a section or a gather with two or more live traces.");

    internal static Grid Solve(Panel panel, LinearOperator<float> signalFilter, LinearOperator<float> noiseFilter,
        LinearOperator<float>? confine, SeparationOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Epsilon);
        Grid noise = panel.Data.Zeros();
        var solver = new SolverOptions<float>
        {
            Iterations = options.Iterations ?? 200,
            Regularization = noiseFilter,
            Epsilon = (float)options.Epsilon,
            Preconditioner = confine
        };
        ConjugateGradients.Solve<float>(signalFilter, signalFilter.Apply(panel.Data.Samples), noise.Samples, solver, cancellation: cancellation);
        return noise;
    }
}
