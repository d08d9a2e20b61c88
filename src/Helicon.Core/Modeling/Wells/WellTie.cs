using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Modeling.Wells;

/// <summary>The settings of <see cref="WellTie"/>.</summary>
public sealed record TieOptions
{
    /// <summary>The zero-phase wavelet. The default gives the synthetic the smoothed amplitude spectrum of the data.</summary>
    public Grid? Wavelet { get; init; }

    /// <summary>The physics, and the time at which the top of the log is expected; if that is 0, it is guessed from the depth and the speed there.</summary>
    public SyntheticOptions Synthetic { get; init; } = new();

    /// <summary>How far from that time to look, in seconds. The default is 0.1, or for a guess, half of it if that is more.</summary>
    public double? MaxShift { get; init; }

    /// <summary>The times to compare. The default is the whole log.</summary>
    public Gate Gate { get; init; } = new();

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>The trace that a well's synthetic fits best, with one shift and one phase rotation. The log is not stretched.</summary>
/// <param name="Trace">The trace's index, from 0.</param>
/// <param name="Start">The time of the top of the log on it.</param>
/// <param name="Shift">How much later that is than was expected.</param>
/// <param name="Degrees">The phase of the data's wavelet. Rotating the data by minus this makes them zero-phase.</param>
/// <param name="Correlation">The coefficient, with both.</param>
/// <param name="Synthetic">The zero-phase synthetic at the data's times.</param>
/// <param name="Correlations">The best coefficient of every trace; NaN for a dead one.</param>
public sealed record WellTie(int Trace, double Start, double Shift, double Degrees, double Correlation, Grid Synthetic, IReadOnlyList<double> Correlations)
{
    /// <summary>About how many periods of the synthetic carry the comparison.</summary>
    internal double Cycles { get; init; }

    /// <summary>Tries every trace.</summary>
    public static WellTie Find(WellModel well, Grid traces, TieOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Axis time = traces.RequireFinite().Axes[^1].Timed();

        // Rock above a log is usually slower than its top, and no slower than water.
        double top = Curves.Median(well.Rocks.Where((_, i) => well.Depths[i] < well.Depths[0] + 100).Select(rock => rock.Velocity));
        double expected = options.Synthetic.Start > 0 ? options.Synthetic.Start : Math.Max(0, 2 * well.Depths[0] / Math.Max(1500, 0.85 * top));
        double reach = options.MaxShift ?? (options.Synthetic.Start > 0 ? 0.1 : Math.Max(0.1, expected / 2));
        Grid wavelet = options.Wavelet ?? MatchingWavelet(well, traces, options.Gate.Check(time), expected);
        Grid At(double start)
        {
            // A start before zero moves the axis instead. Beyond the ends of the log nothing is known, so those times are muted.
            Grid made = WellSynthetics.Trace(well, time with { Origin = time.Origin - Math.Min(0, start) }, wavelet, options.Synthetic with { Start = Math.Max(0, start) });
            return new([time], [.. made.Samples.Select((value, t) => time.At(t) >= start && time.At(t) <= start + well.Times[^1] ? value : 0)]);
        }

        PhaseMatch? Match(int trace, Grid synthetic, double most) =>
            options.Gate.Of(traces.Trace(trace), time).ContainsAnyExcept(0) && traces.Trace(trace).ToArray().Zip(synthetic.Samples).Any(pair => pair.First * pair.Second != 0)
                ? Matching.ConstantPhase(new([time], [.. traces.Trace(trace)]), synthetic, options.Gate, most)
                : null;
        (Grid first, var matches) = (At(expected), new PhaseMatch?[traces.Shape.Traces]);
        new Workers(options.Threads, cancellation).For(matches.Length, trace => matches[trace] = Match(trace, first, reach));
        (int best, PhaseMatch? rough) = matches.Index().MaxBy(entry => entry.Item?.Correlation ?? -1);
        double start = expected - (rough
            ?? throw new SeismicDataException($"No trace is live where the log is expected, from {expected:F3} to {expected + well.Times[^1]:F3} s.")).Shift;

        // The gate has moved along the log, so the phase and the coefficient are measured again where it now lies.
        Grid placed = At(start);
        PhaseMatch fine = Match(best, placed, 0) ?? rough;
        float[] compared = [.. options.Gate.Of(placed.Samples, time)];
        double energy = Sums.Energy(compared), radians = Math.Sqrt(compared.Zip(compared.Skip(1), (a, b) => Math.Pow(b - a, 2)).Sum() / energy);
        return new(best, start, start - expected, -fine.Degrees, fine.Correlation, placed, Array.ConvertAll(matches, match => match?.Correlation ?? double.NaN))
        {
            // For Gaussian samples of even strength, 3 (Σ x²)² / Σ x⁴ is their number.
            Cycles = 3 * energy * energy / compared.Sum(value => Math.Pow(value, 4)) * radians / Math.Tau,
        };
    }

    /// <summary>Draws the impedance, the synthetic over the trace, the trace's neighbours, and how well each trace fits.</summary>
    public Chart Draw(WellModel well, Grid traces)
    {
        Axis time = traces.Axes[^1];
        (double[] times, double end) = ([.. time.Values], Math.Min(time.Last, Start + well.Times[^1]));
        double[] Scaled(ReadOnlySpan<float> trace, double shift)
        {
            float[] values = [.. trace];
            double size = 3 * Gains.Rms(new Gate(Start, end).Of(values, time));
            return [.. values.Select(value => shift + (value / size))];
        }

        float[] rotated = Filters.Rotate(Degrees).Apply(Synthetic).Samples;
        (int first, int last) = (Math.Max(0, Trace - 25), Math.Min(traces.Shape.Traces - 1, Trace + 25));
        ChartPanel Down(string across) => new(across, "Time (s)") { Range = (end + 0.05, Start - 0.05) };
        return new($"Trace {Trace + 1}: log top at {Start:F3} s, phase {Degrees:F0}°, correlation {Correlation:F2}",
        [
            Down("Impedance (km/s · g/cm³)") with { Curves = [new("", [.. well.Rocks.Select(rock => rock.Impedance / 1e6)], [.. well.Times.Select(t => t + Start)])] },
            Down("Amplitude") with { Curves = [new("Seismic", Scaled(traces.Trace(Trace), 0), times), new("Synthetic, rotated", Scaled(rotated, 0), times)] },
            Down("Trace") with
            {
                Image = new([new(last - first + 1, 1, first + 1), time], traces.Samples[(first * time.Length)..((last + 1) * time.Length)]),
                Curves = [new("", Array.ConvertAll(Scaled(rotated, 0), value => Trace + 1 + (value * (last - first + 1) / 16)), times)],
            },
            .. Correlations.Count > 1 ? [new ChartPanel("Trace",
                "Correlation in the search") { Curves = [new("", [.. Correlations.Select((_, trace) => trace + 1.0)], Correlations)] }] : Array.Empty<ChartPanel>(),
        ]);
    }

    /// <summary>The data's smoothed amplitude spectrum, over that of the reflectivity.</summary>
    private static Grid MatchingWavelet(WellModel well, Grid traces, Gate gate, double start)
    {
        const double Detail = 0.05;
        Axis time = traces.Axes[^1];
        var fft = new Fft(Fft.GoodLength(Math.Max(1024, 2 * time.Length)));
        double[] Power(Grid data)
        {
            var spectrum = new Pair[fft.Frequencies];
            double[] power = new double[fft.Frequencies];
            for (int trace = 0; trace < data.Shape.Traces; trace += (data.Shape.Traces / 50) + 1)
            {
                float[] window = [.. new Gate(Math.Max(start, gate.Start ?? start), Math.Min(start + well.Times[^1], gate.End ?? double.MaxValue)).Of(data.Trace(trace), time), 0];
                Deconvolution.Prepare(window, taper: true);
                power = [.. power.Zip(Convolution.Response(fft, window, 0), (sum, value) => sum + Math.Pow(value.Magnitude, 2))];
            }

            spectrum = Array.ConvertAll(power, value => new Pair(new((float)Math.Sqrt(value)), default));
            Deconvolution.SmoothPower(fft.Real, spectrum, Detail / time.Interval, 1e-6);
            return Array.ConvertAll(spectrum, value => (double)value.Real[0]);
        }

        (double[] wanted, double[] colour, int half) =
            (Power(traces), Power(WellSynthetics.Trace(well, time, null, new() { Start = start })), (int)Math.Min(3 * Detail / time.Interval, fft.Length / 4));
        (float[] signal, double floor) = (new float[fft.Length], 1e-2 * colour.Average());
        fft.Inverse([.. wanted.Zip(colour, (power, own) => new Complex32((float)Math.Sqrt(power / (own + floor)), 0))], signal);
        return new([time with { Length = (2 * half) + 1, Origin = -half * time.Interval }],
            [.. Enumerable.Range(-half, (2 * half) + 1).Select(lag => (float)(signal[Math.Abs(lag)] / signal[0] * (1 - Curves.Ramp(Math.Abs(lag), half / 2.0, half + 1))))]);
    }
}
