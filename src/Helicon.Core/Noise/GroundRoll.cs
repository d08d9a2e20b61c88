using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.Numerics;
using Helicon.PlaneWaves;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Noise;

/// <summary>Separates ground roll, the slow surface waves of low frequency, from the reflections in a shot gather.</summary>
public static class GroundRoll
{
    /// <summary>
    /// Separates by slope and frequency together (Fomel, 2000). The low frequencies give a first estimate of the noise, its
    /// window and its slope; the high ones give the slope of the reflections. Each destructor is then cascaded with a
    /// three-point filter that destroys its own part's frequency.
    /// </summary>
    /// <param name="gather">Traces by samples, with the step of its time axis.</param>
    /// <param name="frequency">The frequency in Hz that roughly divides the ground roll from the reflections.</param>
    /// <param name="options">The weight, iterations and threads.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Separated BySlopeAndFrequency(Grid gather, double frequency, SeparationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Panel panel = Separation.Section(gather, out float scale);
        (Shape shape, double cut, var workers) = (gather.Shape, CyclesPerSample(gather, frequency), new Workers(options.Threads, cancellation));

        // Ground roll is often a hundred times stronger than the reflections, and would be all that the solver saw.
        float[] level = Array.ConvertAll(new LocalMeans(shape, [1, 4 / cut], workers).Power(panel.Data.Samples), power => MathF.Sqrt(power) + 1e-6f);
        TensorPrimitives.Divide(panel.Data.Samples, level, panel.Data.Samples);
        Grid low = Below(panel.Data, frequency), high = panel.Data.Minus(low);
        float[] signalSlopes = Slopes.Estimate(high, [], new() { Radius = [10, 4 / cut], MaxSlope = 0.3 / cut, Threads = options.Threads }, cancellation).Samples;
        int stretch = Math.Max(1, (int)(0.2 / cut));
        float[] noiseSlopes = Slopes.Estimate(low, [], new() { Radius = [4, 4 / cut], Stretch = stretch, Threads = options.Threads }, cancellation).Samples;
        LinearOperator<float> Destroy(float[] slopes, int every) => Destructor.OnLive(panel, slopes, null, AllPass.For(null, every, slopes), every, workers);
        LinearOperator<float> signalFilter = Destroy(signalSlopes, 1), noiseFilter = Destroy(noiseSlopes, stretch);

        // The window is where the low frequencies hold much of the energy and do not follow the reflections.
        float[] window = new LocalMeans(shape, [2, 3 / cut], workers).Power(low.Samples),
            stray = new LocalMeans(shape, [2, 3 / cut], workers).Power(signalFilter.Apply(low.Samples));
        for (int i = 0; i < window.Length; i++)
        {
            window[i] = (float)Curves.Ramp(Math.Min(window[i], stray[i]), 0.03, 0.2);
        }

        LinearOperator<float> confine = Operators.Diagonal(window) * SpectralFilter.LowPass(shape, cut, 2 * cut);

        // Beside each destructor stands a little of the identity, so that frequency still decides where the two slopes agree.
        LinearOperator<float> identity = Operators.Identity<float>(shape);
        Grid noise = Separation.Solve(
            panel,
            Operators.Stack(signalFilter, 0.5f * identity) * Notch(high),
            Operators.Stack(0.3f * noiseFilter, 0.3f * identity) * Notch(low),
            confine,
            options with { Iterations = options.Iterations ?? 60 },
            cancellation);
        TensorPrimitives.Multiply(noise.Samples, level, noise.Samples);
        return Separated.Of(gather, noise.Scale(scale));
    }

    /// <summary>Takes as noise the low frequencies of the radial traces, within a fan about the source.</summary>
    /// <param name="gather">Traces by samples, with the step of its time axis.</param>
    /// <param name="offsets">The signed offset of each trace, rising or falling steadily.</param>
    /// <param name="velocity">The fastest ground roll.</param>
    /// <param name="frequency">The frequency in Hz below which the radial traces hold noise.</param>
    public static Separated ByRadialTraces(Grid gather, IReadOnlyList<double> offsets, double velocity, double frequency)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(velocity);
        var live = new LiveGather(gather, offsets);
        (Axis time, double cut) = (gather.Axes[^1], CyclesPerSample(gather, frequency));
        Axis velocities = RadialTraces.Covering(live.Offsets, time, 1.2 * velocity);
        var radial = new Grid(new Shape(velocities.Length, time.Length), RadialTraces.Transform(live.Offsets, time, velocities).Apply(live.Data.Samples));
        radial = radial.With(SpectralFilter.LowPass(radial.Shape, 0.7 * cut, 1.3 * cut).Apply(radial.Samples));
        for (int row = 0; row < velocities.Length; row++)
        {
            double speed = Math.Abs(velocities.At(row));
            TensorPrimitives.Multiply(radial.Trace(row), (float)(1 - Curves.Ramp(speed, velocity, 1.2 * velocity)), radial.Trace(row));
        }

        return Separated.Of(gather, live.Expand(RadialTraces.Inverse(live.Offsets, time, velocities).Apply(radial.Samples), gather));
    }

    /// <summary>The low frequencies: a first estimate of the ground roll.</summary>
    internal static Grid Below(Grid gather, double frequency)
    {
        double cut = CyclesPerSample(gather, frequency);
        return gather.With(SpectralFilter.LowPass(gather.Shape, 0.8 * cut, 1.2 * cut).Apply(gather.Samples));
    }

    private static double CyclesPerSample(Grid gather, double frequency) => frequency * gather.Axes[^1].Step is > 1e-4 and < 0.5 and double cycles
        ? cycles
        : throw new ArgumentException($"The frequency, {frequency} Hz, must be above zero and below the Nyquist frequency, and the time axis needs its step.");

    /// <summary>1 - 2 cos(ω) Z + Z² for a part's mean frequency, as a zero-phase filter with a gain of 1 at zero frequency, limited to 2.</summary>
    private static SpectralFilter Notch(Grid part)
    {
        double own = 1 / Bandwidth.Of(Panel.Of(part, out _)).Period, cos = double.CosPi(2 * own);
        return SpectralFilter.ZeroPhase(part.Shape, f => Math.Min(2, Math.Abs(double.CosPi(2 * f) - cos) / (1 - cos)));
    }
}
