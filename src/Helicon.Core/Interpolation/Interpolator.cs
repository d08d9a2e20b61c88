using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>Fills dead traces and refines the spacing of a section, gather or cube held in memory.</summary>
public static class Interpolator
{
    /// <summary>Returns new data with the missing traces restored. Recorded traces are copied bit for bit.</summary>
    /// <param name="data">Traces by samples, or lines by traces by samples.</param>
    /// <param name="recorded">False for each trace known to be dead; may be empty. Traces that are all zero or hold NaN or infinity count as dead in any case.</param>
    /// <param name="options">The factors, method and threads.</param>
    /// <param name="progress">Receives the fraction done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="SeismicDataException">Fewer than two traces are live, or there are more than two spatial axes.</exception>
    public static InterpolationResult Interpolate(
        Grid data, ReadOnlySpan<bool> recorded = default, InterpolationOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new();
        if (!recorded.IsEmpty && recorded.Length != data.Shape.Traces)
        {
            throw new ArgumentException($"The mask needs one entry for each of the {data.Shape.Traces} traces, not {recorded.Length}.", nameof(recorded));
        }

        Shape coarse = data.Shape.Spatial;
        int[] factors = options.FactorsFor(coarse.Rank), longAxes = [.. Enumerable.Range(0, coarse.Rank).Where(axis => coarse[axis] > 1)];
        bool[] live = new bool[coarse.Count];
        for (int trace = 0; trace < live.Length; trace++)
        {
            live[trace] = (recorded.IsEmpty || recorded[trace]) && TraceConditions.Of(data.Trace(trace)) == TraceCondition.Live;
        }

        if (live.Count(isLive => isLive) is < 2 and int count)
        {
            throw new SeismicDataException($"Interpolation needs at least two live traces, but there {(count == 0 ? "are none" : "is only one")}.");
        }

        if (longAxes.Length > 2)
        {
            throw new SeismicDataException($"The data are {data.Shape}; interpolation takes one or two spatial axes.");
        }

        int[] wild = WildTraces(data, live);
        Array.ForEach(wild, trace => live[trace] = false);
        var refinement = new Refinement(coarse, factors, data.Shape.Samples);
        (Grid result, bool[] known) = Spread(data, live, refinement);
        int[] lengths = [.. longAxes.Select(axis => result.Shape[axis]), result.Shape.Samples];
        var whole = new Panel(new(new Shape(lengths), result.Samples), known, [.. longAxes.Select(axis => factors[axis])]);
        Forecast? forecast = known.Count(isKnown => !isKnown) > wild.Length ? Restore(whole, options.Method, new(options.Threads, cancellation), progress) : null;
        foreach (int trace in wild)
        {
            data.Trace(trace).CopyTo(result.Trace(refinement.FineIndex(trace)));
            known[refinement.FineIndex(trace)] = true;
        }

        TraceOrigin Origin(bool isKnown, int trace) => isKnown ? TraceOrigin.Recorded : result.Trace(trace).ContainsAnyExcept(0) ? TraceOrigin.Restored : TraceOrigin.Empty;
        return new(result, [.. known.Select(Origin)], forecast, whole.IsRefined) { Wild = wild };
    }

    /// <summary>Traces whose peak is a hundred times that of all four nearest live ones in the file. A spike like that would leak into every estimate near it.</summary>
    private static int[] WildTraces(Grid data, bool[] live)
    {
        int[] traces = [.. Enumerable.Range(0, live.Length).Where(trace => live[trace])];
        float[] peaks = Array.ConvertAll(traces, trace => TraceConditions.Peak(data.Trace(trace)));
        return traces.Length < 5 ? []
            : [.. traces.Where((_, i) => Enumerable.Range(Math.Clamp(i - 2, 0, traces.Length - 5), 5).All(other => other == i || peaks[i] > 100.0 * peaks[other]))];
    }

    /// <summary>Puts the live traces on the output grid.</summary>
    private static (Grid Fine, bool[] Known) Spread(Grid data, bool[] live, Refinement refinement)
    {
        var fine = new Grid([.. refinement.Axes(data.Axes), data.Axes[^1]], new float[refinement.Fine.Count * data.Shape.Samples]);
        bool[] known = new bool[refinement.Fine.Count];
        foreach (int trace in Enumerable.Range(0, live.Length).Where(trace => live[trace]))
        {
            int target = refinement.FineIndex(trace);
            known[target] = true;
            data.Trace(trace).CopyTo(fine.Trace(target));
        }

        return (fine, known);
    }

    /// <summary>Writes into the missing traces of <paramref name="whole"/>.</summary>
    private static Forecast? Restore(Panel whole, InterpolationMethod method, Workers workers, IProgress<double>? progress)
    {
        Patching tiles = whole.Tiles();
        var restorer = new PanelRestorer(method, Bandwidth.Of(whole), workers);
        Forecast? forecast = null;
        for (int tile = 0; tile < tiles.Count; tile++)
        {
            int[] members = tiles.Traces(tile);
            bool[] known = Array.ConvertAll(members, trace => whole.Known[trace]);
            if (known.Contains(false) && known.Contains(true))
            {
                (Grid given, double rms) = UnitAmplitude(whole, members, tiles.Box);
                (Grid filled, Forecast? local) = restorer.Restore(new(given, known, whole.Factors));
                TensorPrimitives.Multiply(filled.Samples, (float)rms, filled.Samples);
                tiles.AddTapered(filled.Samples, tile, whole.Data.Samples, whole.Known);
                forecast = Forecast.Join(forecast, local?.Scaled(rms * rms));
            }

            progress?.Report((tile + 1.0) / tiles.Count);
        }

        Mutes.Apply(whole);
        return forecast;
    }

    private static (Grid Data, double Rms) UnitAmplitude(Panel whole, int[] members, Shape box)
    {
        // Values this far below the rms would only make denormal numbers, which are slow.
        const float Negligible = 1e-12f;
        double rms = Math.Sqrt(members.Where(trace => whole.Known[trace]).Average(trace => Sums.Energy(whole.Data.Trace(trace))) / box.Samples);
        var data = new Grid(box);
        for (int row = 0; row < members.Length; row++)
        {
            if (whole.Known[members[row]])
            {
                Span<float> from = whole.Data.Trace(members[row]), to = data.Trace(row);
                for (int t = 0; t < to.Length; t++)
                {
                    float value = (float)(from[t] / rms);
                    to[t] = Math.Abs(value) < Negligible ? 0 : value;
                }
            }
        }

        return (data, rms);
    }
}
