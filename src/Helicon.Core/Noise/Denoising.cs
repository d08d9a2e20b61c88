using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Inversion;
using Helicon.PlaneWaves;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Noise;

/// <summary>Ways to tell signal from random noise.</summary>
public enum DenoisingMethod
{
    /// <summary>Keeps what stands above the noise in local frequency-wavenumber spectra. It measures the noise from place to place.</summary>
    Wiener,

    /// <summary>f-x prediction: keeps what neighbouring traces predict at each frequency.</summary>
    Fx,

    /// <summary>Averages along the dominant slope, less so where the data do not follow it, as at a fault.</summary>
    Structure,
}

/// <summary>The settings of <see cref="Denoising"/>. Those left null are derived from the data.</summary>
public sealed record DenoisingOptions
{
    /// <summary>The method.</summary>
    public DenoisingMethod Method { get; init; }

    /// <summary>The approximate length of the time windows, in samples. <see cref="DenoisingMethod.Structure"/> has none.</summary>
    public int? Window { get; init; }

    /// <summary>How many traces to either side have a say.</summary>
    public int? Reach { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>Attenuates random noise in a section, gather or cube.</summary>
public static class Denoising
{
    /// <summary>Returns the signal. Traces that are all zero or not finite come out as zeros, and muted samples stay zero.</summary>
    public static Grid Apply(Grid data, DenoisingOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (options.Window < 1 || options.Reach is < 1 or > 50)
        {
            throw new ArgumentException("The window must be above zero, and the reach from 1 to 50 traces.", nameof(options));
        }

        var whole = Panel.Of(data, out float scale);
        var workers = new Workers(options.Threads, cancellation);
        Patching tiles = Panel.Tiles(whole.Data.Shape, whole.Factors, whole.Samples);
        Grid signal = data.Zeros();
        for (int tile = 0; tile < tiles.Count; tile++)
        {
            // An axis of one line would leave a cube's filters nothing to work with.
            var shape = new Shape([.. tiles.Box.Spatial.Lengths.Where(length => length > 1), whole.Samples]);
            var panel = new Panel(new(shape, tiles.Extract<float>(whole.Data.Samples, tile)),
                Array.ConvertAll(tiles.Traces(tile), trace => whole.Known[trace]), whole.Factors[..(shape.Rank - 1)]);
            tiles.AddTapered((panel.Known.Count(known => known) < 2 ? panel.Data : Denoise(panel, options, workers)).Samples, tile, signal.Samples);
            progress?.Report((tile + 1.0) / tiles.Count);
        }

        return signal.Scale(scale).MutedLike(data);
    }

    private static Grid Denoise(Panel panel, DenoisingOptions options, Workers workers)
    {
        float period = Bandwidth.PeriodAboveNoise(panel);
        switch (options.Method)
        {
            case DenoisingMethod.Fx:
                var prediction = new FxPrediction(panel, options.Window ?? (8 * period), options.Reach ?? (panel.IsCube ? 2 : 4));
                return Refilled(panel, () => prediction.Apply(workers));
            case DenoisingMethod.Structure:
                return AlongStructure(panel, period, options.Reach ?? (panel.IsCube ? 2 : 5), workers);
            default:
                var wiener = new LocalWiener(panel.Data.Shape, options.Window ?? (5 * period), options.Reach ?? (panel.IsCube ? 8 : 18));
                return Balanced(panel, period, workers, () => Refilled(panel, () => wiener.Apply(panel.Data, workers)));
        }
    }

    /// <summary>Runs a filter that reads the panel, whose samples are changed on the way.</summary>
    private static Grid Balanced(Panel panel, float period, Workers workers, Func<Grid> filter)
    {
        // First breaks and ground roll would smear into the quiet traces beside them. Whatever has over four times the
        // amplitude of the geometric mean around it is therefore turned down, and afterwards up again.
        float[] power = new LocalMeans(panel.Data.Shape, [.. panel.Factors.Select(_ => 1.0), 4 * period], workers).Power(panel.Data.Samples);
        float[] live = Array.ConvertAll(power, value => value > 1e-12f ? 1f : 0), level = Array.ConvertAll(power, value => value > 1e-12f ? MathF.Log(value) : 0);
        level = new LocalMeans(panel.Data.Shape, [.. panel.Factors.Select(_ => panel.IsCube ? 8.0 : 18), 4 * period], workers).Ratio(level, live);
        TensorPrimitives.Exp(level, level);
        TensorPrimitives.MultiplyAddEstimate(level, 16, power, level);
        TensorPrimitives.Sqrt(level, level);
        TensorPrimitives.Divide(panel.Data.Samples, level, panel.Data.Samples);
        Grid signal = filter();
        TensorPrimitives.Multiply(signal.Samples, level, signal.Samples);
        return signal;
    }

    /// <summary>A dead trace would dim its neighbours, so it takes the last estimate and the filter runs again.</summary>
    private static Grid Refilled(Panel panel, Func<Grid> filter)
    {
        int[] dead = panel.Where(known: false);
        Grid signal = filter();
        for (int round = 0; round < 6 && dead.Length > 0; round++)
        {
            Array.ForEach(dead, trace => signal.Trace(trace).CopyTo(panel.Data.Trace(trace)));
            signal = filter();
        }

        return signal;
    }

    private static Grid AlongStructure(Panel panel, float period, double reach, Workers workers)
    {
        Shape shape = panel.Data.Shape;
        double[] radius = [.. panel.Factors.Select(_ => panel.IsCube ? 5.0 : 10), 3 * period];
        Grid quiet = panel.Data.With(SpectralFilter.LowPass(shape, 1.2 / period, 2.4 / period).Apply(panel.Data.Samples));
        Grid[] slopes = Steering.SlopesOf(quiet, new() { Radius = radius, MaxSlope = period / 2, Threads = workers.Threads }, workers.Cancellation);
        Grid smooth = Steering.Smooth(panel.Data, slopes, new() { Range = reach / 2, Threads = workers.Threads }), removed = panel.Data.Minus(smooth);

        // Where far more has been removed than on the traces around, the excess is a fault or a crossing event, and goes back.
        float[] local = new LocalMeans(shape, [.. panel.Factors.Select(_ => 2.0), 2 * period], workers).Power(removed.Samples);
        float[] usual = new LocalMeans(shape, [.. radius.Select(length => 3 * length)], workers).Power(removed.Samples);
        for (int i = 0; i < local.Length; i++)
        {
            smooth.Samples[i] += local[i] > 1.5f * usual[i] ? (1 - (1.5f * usual[i] / local[i])) * removed.Samples[i] : 0;
        }

        return smooth;
    }
}
