using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;

namespace Helicon.Modeling.Wells;

/// <summary>How much of the physics a synthetic has. Each includes those before it.</summary>
public enum WellResponse
{
    /// <summary>The reflection coefficients alone, as processed data should show them.</summary>
    Primaries,

    /// <summary>Each weakened by its passage through those above.</summary>
    Transmission,

    /// <summary>With all the multiples inside the log.</summary>
    Multiples,

    /// <summary>And those from a free surface at time zero.</summary>
    SurfaceMultiples,
}

/// <summary>The settings of <see cref="WellSynthetics"/> and <see cref="WellGathers"/>.</summary>
public sealed record SyntheticOptions
{
    /// <summary>The physics, at normal incidence. Gathers have only primaries, with or without their loss in transmission.</summary>
    public WellResponse Response { get; init; }

    /// <summary>The quality factor; null for no absorption.</summary>
    public double? Q { get; init; }

    /// <summary>The two-way time of the top of the log. In a gather, what lies above is one layer as thick as that top is deep.</summary>
    public double Start { get; init; }
}

/// <summary>
/// Seismograms at normal incidence (Margrave, chapter 1). Every sample of the log reflects at its exact time, and the sum is taken frequency
/// by frequency up to the Nyquist frequency, so nothing is blocked and nothing aliases. A rise in impedance is positive.
/// </summary>
public static class WellSynthetics
{
    /// <summary>Returns one trace. Without a wavelet, it is the band-limited reflectivity.</summary>
    public static Grid Trace(WellModel well, Axis time, Grid? wavelet = null, SyntheticOptions? options = null)
    {
        (options, time) = (options ?? new(), time.Timed());
        (float[] taps, double lead) = wavelet is null ? ([1], 0) : (Convolution.Taps(wavelet, time), wavelet.Axes[^1].Origin);
        double span = Math.Max(time.Last, options.Start + well.Times[^1]) - Math.Min(0, time.Origin);
        var fft = new Fft(Fft.GoodLength(4 * (options.Start >= 0 && span / time.Interval < 1 << 22 ? (int)(span / time.Interval) + taps.Length + 16
            : throw new ArgumentException("The start must not be negative, and a trace may have up to four million samples."))));

        // Multiples never end. Damping them in time, and undoing that afterwards, keeps the late ones from wrapping round.
        double damping = options.Response >= WellResponse.Multiples ? 6 / (fft.Length * time.Interval) : 0;
        Complex32[] spectrum = Convolution.Response(fft, [.. taps.Select((tap, k) => (float)(tap * Math.Exp(-damping * (lead + (k * time.Interval)))))],
            (lead - time.Origin) / time.Interval);
        var response = new Complex32[LaneLayout.Groups(fft.Frequencies) * Lanes.Count];
        for (int first = 0; first < response.Length; first += Lanes.Count)
        {
            Pair value = Respond(well, (Lanes.Indices + new Lanes(first)) / (float)(fft.Length * time.Interval), damping, options);
            LaneLayout.Unpack(ref value, response.AsSpan(first, Lanes.Count));
        }

        float[] samples = new float[time.Length];
        fft.AddInverse([.. spectrum.Zip(response, (a, b) => a * b)], time.Length, samples);
        return Absorbed(new([time], [.. samples.Select((value, t) => (float)(value * Math.Exp(damping * time.At(t))))]), options);
    }

    /// <summary>Every arrival has travelled for its own time, multiples too, so one Q can be applied afterwards.</summary>
    internal static Grid Absorbed(Grid traces, SyntheticOptions options) => options.Q is { } q ? ConstantQ.Attenuate(q).Apply(traces) : traces;

    /// <summary>From the bottom up: what a boundary r sends back, over a response R, is r + (1 - r²) R / (1 + r R).</summary>
    private static Pair Respond(WellModel well, Lanes frequencies, double damping, SyntheticOptions options)
    {
        static Pair Divided(Pair a, Pair b) => a.TimesConjugate(b) * (Lanes.One / b.Power());
        Pair Delayed(Pair value, double seconds) => value * Pair.Turned(frequencies * (float)-seconds) * (float)Math.Exp(-damping * seconds);
        (Pair below, Pair one, double reached) = (default, new(Lanes.One, default), well.Times[^1]);
        for (int i = well.Rocks.Length - 1; i > 0; i--)
        {
            float r = (float)((well.Rocks[i].Impedance - well.Rocks[i - 1].Impedance) / (well.Rocks[i].Impedance + well.Rocks[i - 1].Impedance));
            if (r != 0)
            {
                (below, reached) = (Delayed(below, reached - well.Times[i]), well.Times[i]);
                below = (one * r) + (options.Response == WellResponse.Primaries ? below
                    : (options.Response == WellResponse.Transmission ? below : Divided(below, one + (below * r))) * (1 - (r * r)));
            }
        }

        below = Delayed(below, reached + options.Start);
        return options.Response == WellResponse.SurfaceMultiples ? Divided(below, one + below) : below;
    }
}
