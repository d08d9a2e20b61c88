using System.Numerics;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Noise;

/// <summary>The settings of <see cref="SurfaceMultiples"/>.</summary>
public sealed record MultipleOptions
{
    /// <summary>Whether to take the earth as flat, so that each gather predicts its own multiples and only offsets matter.</summary>
    public bool Flat { get; init; }

    /// <summary>How far beyond the source and the receiver a multiple may bounce. The default is 16 receiver intervals.</summary>
    public double? Aperture { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>
/// Predicts every multiple that bounces at the surface, from the data alone (Verschuur and others, 1992; Rickett and Guitton, 2000):
/// m(s, r) = -Σₓ d(s, x) d(x, r) at each frequency, over points x at the receivers' spacing. A pair that was not shot is taken from its
/// reciprocal, or else from the nearest shot with that offset. The wavelet comes out squared, so the result must be subtracted adaptively.
/// </summary>
public static class SurfaceMultiples
{
    /// <summary>Predicts for a line, or for a 3-D survey whose receivers lie on a grid along x and y. Offsets should reach zero.</summary>
    /// <param name="data">The traces, which start at time zero.</param>
    /// <param name="headers">Their coordinates; for a flat earth, offsets will do.</param>
    /// <param name="options">The earth and the aperture.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Grid Predict(Grid data, IReadOnlyList<TraceHeader> headers, MultipleOptions? options =
        null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfNotEqual(headers.Count, data.RequireFinite().Shape.Traces);
        _ = data.Axes[^1].Origin == 0 ? 0 : throw new SeismicDataException("The traces must start at time zero.");
        Grid scaled = data.Copy();
        (float scale, var workers, int samples) = (scaled.Normalize(), new Workers(options.Threads, cancellation), data.Shape.Samples);
        var pairs = new SurfacePairs(headers, trace => scaled.Trace(trace).ContainsAnyExcept(0), options.Flat);
        (var spectra, Grid result, int done) = (new TraceSpectra(scaled, workers), data.Zeros(), 0);
        Point reach = options.Aperture is { } aperture ? new(aperture / pairs.Spacing.X, aperture / pairs.Spacing.Y) : new(16, 16);

        // Summing over a line integrates by half an order in time, and over a surface by a whole one.
        Complex32[] correction = [.. Enumerable.Range(0, spectra.Frequencies).Select(k => -scale * Complex.Pow(new(0, (double)k / spectra.Frequencies), pairs.IsAreal ? 1 : 0.5))
            .Select(value => new Complex32((float)value.Real, (float)value.Imaginary))];
        workers.For(headers.Count, () => new Pair[spectra.Groups], (trace, sum) =>
        {
            Array.Clear(sum);
            ((int X, int Y) offset, Point source) = (pairs.Offset(trace), pairs.Source(trace));
            foreach ((int y, float across) in Bounces(offset.Y, pairs.IsAreal ? reach.Y : 0))
            {
                foreach ((int x, float along) in Bounces(offset.X, reach.X))
                {
                    if (pairs.Find(source, (x, y)) is >= 0 and int down && pairs.Find(source + new Point(x, y), (offset.X - x, offset.Y - y)) is >= 0 and int up)
                    {
                        TraceSpectra.AddProduct(spectra[down], spectra[up], along * across, sum);
                    }
                }
            }

            spectra.ToTime(sum, correction, result.Trace(trace));
            progress?.Report(Interlocked.Increment(ref done) / (double)headers.Count);
        });
        return result;
    }

    /// <summary>The steps from the source at which to bounce. Weights fade beyond the source and the receiver, since a sharp edge would be an event.</summary>
    private static IEnumerable<(int Step, float Weight)> Bounces(int offset, double reach) =>
        Enumerable.Range(Math.Min(0, offset) - (int)reach, Math.Abs(offset) + (2 * (int)reach) + 1)
            .Select(step => (step, (float)(1 - Curves.Ramp(Math.Max(Math.Min(0, offset) - step, step - Math.Max(0, offset)), reach / 3, reach + 1))));
}
