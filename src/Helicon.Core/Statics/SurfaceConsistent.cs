using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Statics;

/// <summary>The settings of <see cref="SurfaceConsistent"/>.</summary>
public sealed record SurfaceOptions
{
    /// <summary>The terms to take out of the data. All four are always solved for.</summary>
    public IReadOnlyList<SurfaceTerm> Remove { get; init; } = [SurfaceTerm.Source, SurfaceTerm.Receiver];

    /// <summary>The part of each trace that is measured.</summary>
    public Gate Gate { get; init; } = new();

    /// <summary>For deconvolution, the length of the prediction filters, in seconds.</summary>
    public double Length { get; init; } = 0.1;

    /// <summary>For deconvolution, added to each power spectrum as a fraction of its mean.</summary>
    public double WhiteNoise { get; init; } = Deconvolution.UsualWhiteNoise;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>The gains of a survey.</summary>
/// <param name="Values">The factor by which each source, receiver, midpoint and offset is stronger than usual.</param>
/// <param name="Misfit">The typical fraction of a trace's amplitude that they do not explain.</param>
/// <param name="Correction">Divides the same traces, in the same order, by the chosen terms.</param>
public sealed record SurfaceGains(IReadOnlyList<SurfaceValue> Values, double Misfit, TraceProcess Correction);

/// <summary>
/// Takes each trace to be the convolution of a source, a receiver, a midpoint and an offset term (Margrave, chapter 5), so that the
/// logarithm of its amplitude or its spectrum is their sum. Stations are told apart by their coordinates.
/// </summary>
public static class SurfaceConsistent
{
    /// <summary>Splits the rms amplitudes.</summary>
    public static SurfaceGains Amplitudes(Grid data, IReadOnlyList<TraceHeader> headers, SurfaceOptions? options = null, CancellationToken cancellation = default) =>
        Amplitudes(TraceSource.Of(data, headers, options?.Threads ?? 0, cancellation), options ?? new());

    /// <summary>Splits the spectra. Returns the spiking deconvolution of the same traces, in the same order, for the mean spectrum and the chosen terms.</summary>
    public static TraceProcess Deconvolve(Grid data, IReadOnlyList<TraceHeader> headers, SurfaceOptions? options = null, CancellationToken cancellation = default) =>
        Deconvolve(TraceSource.Of(data, headers, options?.Threads ?? 0, cancellation), options ?? new());

    internal static SurfaceGains Amplitudes(TraceSource source, SurfaceOptions options)
    {
        Classes[] classes = new Stations(source.Headers).All;
        (float[] logarithms, float[] weights) = (new float[source.Headers.Count], new float[source.Headers.Count]);
        source.Measure(options.Gate.Check(source.Time), (trace, signal) => (logarithms[trace], weights[trace]) = ((float)Math.Log(Gains.Rms(signal)), 1));
        (_, float[][] terms, double misfit) = Split(classes, logarithms, weights, rounds: 10, iterations: 400, source);
        var correction = new TraceProcess(_ => block =>
        {
            foreach (int index in block.Live())
            {
                int trace = Number(block, index, weights.Length);
                Gains.Scale(block.Trace(index), Math.Exp(-options.Remove.Distinct().Sum(term => terms[(int)term][classes[(int)term].Members[trace]])));
            }
        });
        return new([.. classes.SelectMany((kind, k) => kind.Values((SurfaceTerm)k, weights, index => Math.Exp(terms[k][index])))], misfit, correction);
    }

    /// <summary>
    /// The cepstrum of a trace's prediction-error filter is the logarithm of its spectrum in another basis, and a short one, so each
    /// coefficient is split instead of each frequency. Any sum of such cepstra is again that of a minimum-phase filter.
    /// </summary>
    internal static TraceProcess Deconvolve(TraceSource source, SurfaceOptions options)
    {
        (int traces, int lags) = (source.Headers.Count, Deconvolution.Lags(options.Length, source.Time));
        Deconvolution.RequireRoom(lags + 1, options.Gate.Check(source.Time), source.Time, options.WhiteNoise);
        (Classes[] classes, float[] weights, var design) = (new Stations(source.Headers).All, new float[traces], new DeconvolutionOptions { WhiteNoise = options.WhiteNoise });
        float[][] cepstra = [.. Enumerable.Range(0, lags).Select(_ => new float[traces])];
        source.Measure(options.Gate, (trace, signal) =>
        {
            (double[] filter, float[] cepstrum) = (new double[lags + 1], new float[lags]);
            Deconvolution.Design(signal, 1, design, filter);
            Prediction.Cepstrum(filter, cepstrum);
            weights[trace] = MathF.Sqrt(signal.Length);
            for (int lag = 0; lag < lags; lag++)
            {
                cepstra[lag][trace] = cepstrum[lag];
            }
        });
        var parts = new (float Mean, float[][] Terms, double)[lags];
        source.Workers.For(lags, lag => parts[lag] = Split(classes, cepstra[lag], weights, rounds: 3, iterations: 30, source));
        SurfaceTerm[] chosen = [.. options.Remove.Distinct()];
        return new(_ => block =>
        {
            (float[] cepstrum, float[] filter) = (new float[lags], new float[lags + 1]);
            foreach (int index in block.Live())
            {
                int trace = Number(block, index, traces);
                for (int lag = 0; lag < lags; lag++)
                {
                    cepstrum[lag] = parts[lag].Mean;
                    foreach (SurfaceTerm term in chosen)
                    {
                        cepstrum[lag] += parts[lag].Terms[(int)term][classes[(int)term].Members[trace]];
                    }
                }

                Prediction.FromCepstrum(cepstrum, filter);
                SlidingProducts.Convolve(block.Trace(index), filter, 0, block.Trace(index));
            }
        });
    }

    private static int Number(TraceBlock block, int index, int traces) =>
        block.First + index < traces ? (int)block.First + index : throw new ArgumentException($"This correction belongs to a survey of {traces} traces, and there are more.");

    private static (float Mean, float[][] Terms, double Misfit) Split(Classes[] classes, float[] values, float[] weights, int rounds, int iterations, TraceSource source)
    {
        float mean = weights.Any(weight => weight > 0) ? values.Where((_, trace) => weights[trace] > 0).Average() : throw new SeismicDataException("No trace is live in the gate.");
        FitTerm[] terms = [.. classes.Select((kind, k) => FitTerm.Of(kind, isCertain: k <= (int)SurfaceTerm.Receiver))];
        (float[][] parts, double misfit) = SurfaceFit.Solve(terms, Array.ConvertAll(values, value => value - mean), weights, rounds, iterations, source.Workers.Cancellation);
        return (mean, parts, misfit);
    }
}
