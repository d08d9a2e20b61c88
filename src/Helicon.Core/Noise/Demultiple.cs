using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Noise;

/// <summary>The settings of <see cref="Demultiple"/>. Moveouts are in seconds, at the gather's largest offset.</summary>
public sealed record DemultipleOptions
{
    /// <summary>The moveout above which an event is a multiple. The default is two dominant periods at the largest offset that is not muted at each time.</summary>
    public double? Cut { get; init; }

    /// <summary>The moveouts to model. The default runs from -6 to +40 dominant periods, in steps of a third of one.</summary>
    public Axis? Moveouts { get; init; }

    /// <summary>How the Radon model is found.</summary>
    public RadonInversion Inversion { get; init; } = RadonInversion.Sparse;

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>Removes multiples from a gather whose primaries have been flattened: they are the parabolas that still curve downwards.</summary>
public static class Demultiple
{
    /// <summary>Returns the primaries as the signal, and the multiples as the noise. What the model does not fit stays with the primaries.</summary>
    public static Separated ByRadon(Grid gather, IReadOnlyList<double> offsets, DemultipleOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Axis time = gather.Axes[^1];
        if (options.Inversion is RadonInversion.Adjoint or RadonInversion.BackProjection)
        {
            throw new ArgumentException("Multiples can be subtracted only with an inversion that fits the data: least-squares, robust or sparse.", nameof(options));
        }

        double interval = time.Step ?? throw new ArgumentException("The gather's time axis needs its step.", nameof(gather));
        double period = Bandwidth.Of(Separation.Section(gather, out _)).Period * interval;
        Axis moveouts = options.Moveouts ?? new(139, period / 3, -6 * period);
        double cut = options.Cut ?? (2 * period), farthest = Math.Pow(offsets.Max(Math.Abs), 2);
        if (!(cut > moveouts.Origin && cut < moveouts.Origin + ((moveouts.Length - 1) * moveouts.Step)))
        {
            throw new ArgumentException($"The cut, {cut:G3} s, must lie inside the range of moveouts.");
        }

        Axis curvatures = moveouts with { Step = moveouts.Step / farthest, Origin = moveouts.Origin / farthest };
        var radon = new RadonOptions(RadonCurve.Parabolic, curvatures) { Inversion = options.Inversion, Threads = options.Threads };
        Grid model = Radon.Transform(gather, offsets, radon, cancellation);
        double[] apertures = options.Cut is null ? Apertures(gather, offsets, farthest) : [.. Enumerable.Repeat(1.0, time.Length)];
        for (int i = 0; i < model.Samples.Length; i++)
        {
            double moveout = moveouts.At(i / time.Length) * apertures[i % time.Length];
            model.Samples[i] *= (float)Curves.Ramp(moveout, cut - (period / 2), cut + (period / 2));
        }

        return Separated.Of(gather, gather.With(Radon.Create(offsets, time, radon, cancellation).Apply(model.Samples)));
    }

    /// <summary>At each time, the share of a parabola's moveout that lies inside the mute. A short spread cannot tell small moveouts apart.</summary>
    private static double[] Apertures(Grid gather, IReadOnlyList<double> offsets, double farthest)
    {
        double[] shares = new double[gather.Shape.Samples];
        for (int trace = 0; trace < offsets.Count; trace++)
        {
            for (int t = gather.Trace(trace).IndexOfAnyExcept(0); t >= 0 && t < shares.Length; t++)
            {
                shares[t] = Math.Max(shares[t], offsets[trace] * offsets[trace] / farthest);
            }
        }

        return shares;
    }
}
