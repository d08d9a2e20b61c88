using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Moveout;
using Helicon.Signal;

namespace Helicon.Statics;

/// <summary>The settings of <see cref="ResidualStatics"/>.</summary>
public sealed record ResidualStaticsOptions
{
    /// <summary>The velocities of traces that still have their moveout. The default takes it to be corrected already.</summary>
    public VelocityField? Velocities { get; init; }

    /// <summary>The times, after moveout, that are correlated.</summary>
    public Gate Gate { get; init; } = new();

    /// <summary>The largest shift of a trace to look for, in seconds: its source's and its receiver's together.</summary>
    public double MaxShift { get; init; } = 0.05;

    /// <summary>The rounds of correlation with pilot traces.</summary>
    public int Iterations { get; init; } = 4;

    /// <summary>The midpoints to either side whose stacks join each pilot.</summary>
    public int Mix { get; init; } = 2;

    /// <summary>Gives the pilot for a trace's midpoint, on the same time axis, or null where there is none. The default stacks the data.</summary>
    public Func<TraceHeader, float[]?>? Pilots { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}

/// <summary>What <see cref="ResidualStatics"/> found.</summary>
/// <param name="Shifts">The statics to apply.</param>
/// <param name="Others">The delays that were put down to structure and to residual moveout, which are not applied.</param>
/// <param name="PowerRatio">The energy of the summed gathers with the statics, over that without them, in the gate.</param>
/// <param name="Misfit">The typical delay of a trace that no term explains, in seconds.</param>
public sealed record ResidualStaticsResult(StaticShifts Shifts, IReadOnlyList<SurfaceValue> Others, double PowerRatio, double Misfit);

/// <summary>
/// Measures each trace's delay by correlation, and splits it as source + receiver + structure + moveout · offset² (Wiggins, Larner and
/// Wisecup, 1976). Statics of a period or more leave no stack to correlate with, so the first round lines up each gather's traces with
/// one another. Later rounds use the stack of the midpoint and its neighbours, without the trace itself, and refer it to all the others.
/// </summary>
public static class ResidualStatics
{
    // The places of the terms in the sum. Structure has parts of several widths, so that those which are absent can vanish.
    private static readonly int[] Surface = [0, 1], Structure = [2, 4, 6, 7], Moveouts = [3, 5];

    /// <summary>Takes traces in any order, with coordinates and midpoint numbers in their headers.</summary>
    public static ResidualStaticsResult Estimate(
        Grid data, IReadOnlyList<TraceHeader> headers, ResidualStaticsOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Estimate(TraceSource.Of(data, headers, options?.Threads ?? 0, cancellation), options ?? new(), progress);

    internal static ResidualStaticsResult Estimate(TraceSource source, ResidualStaticsOptions options, IProgress<double>? progress)
    {
        var stations = new Stations(source.Headers);
        var gathers = new PilotCorrelation(source, stations, options);
        double longest = stations.Offsets.Max();
        FitTerm moveout = FitTerm.Smooth(stations.Midpoints, longest, trace => Math.Pow(stations.Offsets[trace] / longest, 2));
        FitTerm[] terms =
        [
            FitTerm.Of(stations.Sources, isCertain: true), FitTerm.Of(stations.Receivers, isCertain: true), FitTerm.Of(stations.Gathers), moveout,
            FitTerm.Smooth(stations.Midpoints, longest / 6, _ => 1),

            // The moveout that the whole survey shares carries on to its edges, where there are too few offsets to measure any.
            new(1, 1, new int[stations.Offsets.Length], [.. stations.Offsets.Select(offset => (float)Math.Pow(offset / longest, 2))]),
            FitTerm.Smooth(stations.Midpoints, longest / 2, _ => 1),
            FitTerm.Plane(stations.Midpoints),
        ];
        (float[] delays, float[] weights, float[][] parts, double misfit) = (new float[source.Headers.Count], [], [], 0);
        double before = gathers.Stack(delays);
        float[] Sum(int[] chosen) => [.. delays.Select((_, trace) => (float)chosen.Sum(k => terms[k].At(parts[k], trace)))];
        for (int round = options.Pilots is null ? 0 : 1; round <= options.Iterations; round++)
        {
            (float[] measured, weights) = round == 0 ? gathers.AlignWithin() : gathers.AlignWithPilots(delays);
            _ = round == 0 || weights.Any(weight => weight > 0) ? 0
                : throw new SeismicDataException("No trace could be correlated with a pilot. Check the gate and the midpoint numbers.");
            (parts, misfit) = SurfaceFit.Solve(terms, measured, weights, rounds: 8, iterations: 300, source.Workers.Cancellation);
            Array.ForEach(parts[..2], part => TensorPrimitives.Subtract(part, part.Average(), part));

            // Pilots are stacked without the residual moveout too, or it would bend them wherever the mix of offsets changes.
            _ = round < options.Iterations ? gathers.Stack(delays = Sum([.. Surface, .. Moveouts])) : 0;
            progress?.Report((round + 1.0) / (options.Iterations + 1));
        }

        double Seconds(double samples) => Math.Round(samples * source.Time.Interval, 7);
        int[] farthest = [.. Enumerable.Range(0, delays.Length).GroupBy(trace => stations.Gathers.Members[trace]).Select(traces => traces.MaxBy(trace => stations.Offsets[trace]))];
        return new(
            new([.. stations.All[..2].SelectMany((kind, k) => kind.Values((SurfaceTerm)k, weights, index => Seconds(-parts[k][index])))]),
            [
                .. stations.Gathers.Values(SurfaceTerm.Midpoint, weights, index => Seconds(Structure.Sum(k => terms[k].At(parts[k], farthest[index])))),
                .. stations.Gathers.Values(SurfaceTerm.Offset, weights, index =>
                    Seconds(parts[5][0] + (moveout.At(parts[3], farthest[index]) / Math.Max(1e-12, Math.Pow(stations.Offsets[farthest[index]] / longest, 2))))),
            ],
            gathers.Stack(Sum(Surface)) / before,
            Seconds(misfit));
    }
}
