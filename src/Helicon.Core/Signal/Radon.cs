using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Work;

namespace Helicon.Signal;

/// <summary>The curves that a Radon transform sums along. x is offset, and each curve has one parameter.</summary>
public enum RadonCurve
{
    /// <summary>t = τ + p x, with p in seconds per unit of distance.</summary>
    Linear,

    /// <summary>t = τ + q x², with q in seconds per unit of distance squared.</summary>
    Parabolic,

    /// <summary>t² = τ² + x²/v², with the velocity v.</summary>
    Hyperbolic,
}

/// <summary>Ways from a gather to its Radon model.</summary>
public enum RadonInversion
{
    /// <summary>The damped least-squares fit.</summary>
    LeastSquares,

    /// <summary>The plain sum along each curve.</summary>
    Adjoint,

    /// <summary>Filtered back-projection: the sum with the weights and the |f| filter that would make it the inverse for unlimited offsets.</summary>
    BackProjection,

    /// <summary>The fit in Huber's norm, which bursts of noise and bad traces hardly disturb.</summary>
    Robust,

    /// <summary>A fit with few large values, which separates events of similar moveout best.</summary>
    Sparse,
}

/// <summary>The settings of <see cref="Radon"/>.</summary>
/// <param name="Curve">The kind of curve.</param>
/// <param name="Parameters">The values of its parameter: a length, a step and an origin.</param>
public sealed record RadonOptions(RadonCurve Curve, Axis Parameters)
{
    /// <summary>How the model is found.</summary>
    public RadonInversion Inversion { get; init; }

    /// <summary>What is added to the diagonal of the normal equations, as a fraction of it.</summary>
    public double Damping { get; init; } = 0.05;

    /// <summary>The conjugate-gradient iterations, or those of each round of a reweighted inversion. Linear and parabolic least squares need none.</summary>
    public int Iterations { get; init; } = 20;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>Radon transforms of a gather, whose traces may lie at any offsets.</summary>
public static class Radon
{
    /// <summary>Returns the operator that makes a gather from a model: each of the model's samples is spread along its curve.</summary>
    /// <param name="offsets">The offset of each trace.</param>
    /// <param name="time">The time axis of both, with its step.</param>
    /// <param name="options">The curves and threads.</param>
    public static LinearOperator<float> Modeling(IReadOnlyList<double> offsets, Axis time, RadonOptions options) => Create(offsets, time, options, default);

    /// <summary>Returns the model of a gather, as parameters by times. Traces that are all zero or not finite are left out of the fit.</summary>
    /// <param name="gather">Traces by samples, with the step of its time axis.</param>
    /// <param name="offsets">The offset of each trace.</param>
    /// <param name="options">The curves and the inversion.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Transform(Grid gather, IReadOnlyList<double> offsets, RadonOptions options, CancellationToken cancellation = default)
    {
        var live = new LiveGather(gather, offsets);
        LinearOperator<float> modeling = Create(live.Offsets, gather.Axes[^1], options, cancellation);
        float damping = (float)(options.Damping * live.Offsets.Length);
        var solver = new SolverOptions<float> { Iterations = options.Iterations, Epsilon = MathF.Sqrt(damping) };

        // The reweighted fits leave muted samples out: a model bent to make those zeros would not be sparse.
        // Their weights are at most 1, which strengthens the damping, so they get less of it.
        LinearOperator<float> Unmuted() => Operators.Mask<float>(Array.ConvertAll(live.Data.Samples, value => value != 0)) * modeling;
        float[] data = live.Data.Samples, model = options.Inversion switch
        {
            RadonInversion.Adjoint => modeling.ToAdjoint().Apply(data),
            RadonInversion.BackProjection => BackProject(live, modeling, options),
            RadonInversion.Robust => Reweighting.Huber(Unmuted(), data, options: solver with { Epsilon = solver.Epsilon / 2 }, cancellation: cancellation),
            RadonInversion.Sparse => Reweighting.Sparse(Unmuted(), data, options: solver with { Epsilon = solver.Epsilon / 6 }, cancellation: cancellation),
            _ => (modeling as FrequencyRadon)?.LeastSquares(data, damping) ?? Iterated(modeling, data, solver, cancellation),
        };
        return new Grid([options.Parameters, gather.Axes[^1]], model).Scale(live.Scale);
    }

    internal static LinearOperator<float> Create(IReadOnlyList<double> offsets, Axis time, RadonOptions options, CancellationToken cancellation)
    {
        Axis values = options.Parameters;
        if (time.Step is not > 0 || values.Step is not > 0 || !offsets.All(double.IsFinite)
            || !(options.Damping >= 1e-4) || (options.Curve == RadonCurve.Hyperbolic && !(values.Origin > 0)))
        {
            throw new ArgumentException("A Radon transform needs steps above zero for time and for its parameter, finite offsets, velocities above "
                + "zero, and a damping of 0.0001 or more.");
        }

        var workers = new Workers(options.Threads, cancellation);
        return options.Curve == RadonCurve.Hyperbolic
            ? new HyperbolicRadon(offsets, time, values, workers)
            : new FrequencyRadon([.. offsets.Select(x => Distance(x, options.Curve) / time.Step.Value)], time.Length, values, workers);
    }

    private static double Distance(double offset, RadonCurve curve) => curve == RadonCurve.Linear ? offset : offset * offset;

    private static float[] Iterated(LinearOperator<float> modeling, float[] data, SolverOptions<float> solver, CancellationToken cancellation)
    {
        float[] model = new float[modeling.ModelShape.Count];
        ConjugateGradients.Solve<float>(modeling, data, model, solver, cancellation: cancellation);
        return model;
    }

    /// <summary>
    /// m = |f| Δp Σ d Δu, where u is x or x². A hyperbola is a parabola in σ = 1/v² near each sample, with dt = u dσ / 2t,
    /// so there the data are also divided by 2t, and the result is only approximate.
    /// </summary>
    private static float[] BackProject(LiveGather live, LinearOperator<float> modeling, RadonOptions options)
    {
        Axis time = live.Data.Axes[^1], values = options.Parameters;
        bool hyperbolic = options.Curve == RadonCurve.Hyperbolic;
        double[] widths = LiveGather.Widths([.. live.Offsets.Select(x => Distance(x, options.Curve))]);
        float[] weighted = [.. live.Data.Samples.Select((value, i) =>
            (float)(value * widths[i / time.Length] / (hyperbolic ? 2 * Math.Max(time.Step!.Value, time.At(i % time.Length)) : 1)))];
        var model = new Grid(modeling.ModelShape,
            SpectralFilter.ZeroPhase(modeling.ModelShape, frequency => frequency / time.Step!.Value).Apply(modeling.ToAdjoint().Apply(weighted)));
        for (int row = 0; row < values.Length; row++)
        {
            TensorPrimitives.Multiply(model.Trace(row),
                (float)(values.Step!.Value * (hyperbolic ? 2 / Math.Pow(values.At(row), 3) : 1)), model.Trace(row));
        }

        return model.Samples;
    }
}
