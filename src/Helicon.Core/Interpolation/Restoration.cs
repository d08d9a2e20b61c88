using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Interpolation.Fourier;
using Helicon.Interpolation.Fx;
using Helicon.Interpolation.Tiles;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>One trace of a result.</summary>
/// <param name="Origin">Where it comes from. A recorded trace has no samples here, since the caller copies it from the input.</param>
/// <param name="Samples">Valid until the next trace is taken.</param>
/// <param name="Confidence">See <see cref="InterpolationResult.Confidence"/>.</param>
internal readonly record struct RestoredTrace(TraceOrigin Origin, ReadOnlyMemory<float> Samples, float Confidence);

/// <summary>The interpolation of one gather, section or volume, from screening its traces to handing out the result's in order.</summary>
internal sealed class Restoration
{
    private const int MostAxes = 4;
    private readonly InterpolationOptions _options;
    private readonly Workers _workers;
    private readonly bool[] _live, _usable;
    private readonly Dictionary<int, float[]> _turned = [];
    private readonly Func<int, TraceHeader> _headers;
    private readonly Grid _data;
    private readonly Grid? _training;
    private readonly float _scale;

    /// <param name="data">The traces, which are overwritten.</param>
    /// <param name="recorded">False for each trace known to be dead; may be empty.</param>
    /// <param name="options">The settings.</param>
    /// <param name="headers">For moveout, the header of each trace of the result. The default takes offsets from the last spatial axis.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Restoration(Grid data, bool[] recorded, InterpolationOptions options, Func<int, TraceHeader>? headers, CancellationToken cancellation)
    {
        Shape space = data.Shape.Spatial;
        (_options, _workers, Refinement) = (options, new(options.Threads, cancellation), new(space, options.FactorsFor(space.Rank)));
        _live = [.. Enumerable.Range(0, space.Count).Select(trace => (recorded.Length == 0 || recorded[trace]) && TraceConditions.Of(data.Trace(trace)) == TraceCondition.Live)];
        Check(data);
        (_usable, _headers) = ([.. _live], headers ?? (trace => HeaderAt(data.Axes[^2], trace)));
        int[] wild = WildTraces(data, _live);
        Array.ForEach(wild, trace => _usable[trace] = false);
        Drop(data);
        _scale = data.Normalize();
        Faults = options.Screen ? new Screening(data, _usable, Bandwidth.Of(new(data, _usable, Refinement.Factors)).Period).Run(_workers) : [];
        Array.ForEach(wild, trace => Faults[trace] = TraceFault.Spiky);
        foreach ((int trace, TraceFault fault) in Faults)
        {
            // A reversed trace is as good as any, once turned over.
            _usable[trace] = fault == TraceFault.Reversed || (_usable[trace] && _usable.Count(usable => usable) <= 2);
            TensorPrimitives.Multiply(data.Trace(trace), fault == TraceFault.Reversed ? -1 : 1, data.Trace(trace));
            _turned[trace] = [.. data.Trace(trace).ToArray().Select(value => value * _scale)];
        }

        Drop(data);
        _data = Moved(data, Refinement.FineIndex, back: false);
        _training = options.Training is { } given
            ? Moved(new(_data.Axes.Select((axis, k) => axis with { Length = given.Shape[k] }), [.. given.Samples]), trace => trace, back: false) : null;
        _training?.Normalize();
    }

    public Refinement Refinement { get; }

    /// <summary>By the index of the trace in the input.</summary>
    public Dictionary<int, TraceFault> Faults { get; }

    /// <summary>Complete once all the traces have been taken.</summary>
    public Forecast? Forecast { get; private set; }

    private int[] LongAxes => [.. Enumerable.Range(0, Refinement.Coarse.Rank).Where(axis => Refinement.Coarse[axis] > 1)];

    public IEnumerable<RestoredTrace> Traces(IProgress<double>? progress)
    {
        int samples = _data.Shape.Samples;
        bool IsKept(int trace) => trace >= 0 && _live[trace] && !(_options.Repair && Faults.ContainsKey(trace));
        RestoredTrace? Copied(int trace) => IsKept(trace) ? new(TraceOrigin.Recorded, default, Faults.ContainsKey(trace) ? 0 : 1)
            : trace >= 0 && _usable[trace] ? new(TraceOrigin.Restored, _turned[trace], 1)
            : null;
        if (Enumerable.Range(0, Refinement.Fine.Count).All(trace => Copied(Refinement.CoarseIndex(trace)) is not null))
        {
            return Enumerable.Range(0, Refinement.Fine.Count).Select(trace => Copied(trace)!.Value);
        }

        return Slices(progress).SelectMany(slice =>
        {
            float[] values = Moved(new([new(slice.Errors.Length), _data.Axes[^1]], slice.Samples), trace => slice.First + trace, back: true).Samples;
            return slice.Errors.Select((error, row) =>
            {
                if (Copied(Refinement.CoarseIndex(slice.First + row)) is { } copy)
                {
                    return copy;
                }

                // A realization holds the error's energy as well as the estimate's.
                Memory<float> trace = values.AsMemory(row * samples, samples);
                double energy = Sums.Energy(trace.Span), total = _options.Realization is null ? energy + error : energy;
                TensorPrimitives.Multiply(trace.Span, _scale, trace.Span);
                return energy > 0 ? new(TraceOrigin.Restored, trace, (float)Math.Max(0, 1 - (error / total))) : new(TraceOrigin.Empty, trace, 0);
            });
        });
    }

    /// <summary>Traces whose peak is a hundred times that of all four nearest live ones in the file. They go first, since they would upset every measure of the rest.</summary>
    private static int[] WildTraces(Grid data, bool[] live)
    {
        int[] traces = [.. Enumerable.Range(0, live.Length).Where(trace => live[trace])];
        float[] peaks = Array.ConvertAll(traces, trace => TraceConditions.Peak(data.Trace(trace)));
        return traces.Length < 5 ? []
            : [.. traces.Where((_, i) => Enumerable.Range(Math.Clamp(i - 2, 0, traces.Length - 5), 5).All(other => other == i || peaks[i] > 100.0 * peaks[other]))];
    }

    private void Check(Grid data)
    {
        if (_live.Count(isLive => isLive) is < 2 and int count)
        {
            throw new SeismicDataException($"Interpolation needs at least two live traces, but there {(count == 0 ? "are none" : "is only one")}.");
        }

        if (LongAxes.Length > (_options.Method is WienerMethod or PefMethod or PwdMethod ? 2 : MostAxes))
        {
            throw new SeismicDataException(LongAxes.Length > MostAxes
                ? $"The data are {data.Shape}; interpolation takes up to four spatial axes."
                : $"The data are {data.Shape}, and this method takes one or two spatial axes. Use auto, fourier or fx.");
        }

        _options.Check(Refinement.Fine, data.Shape.Samples);
    }

    private void Drop(Grid data)
    {
        foreach (int trace in Enumerable.Range(0, _usable.Length).Where(trace => !_usable[trace]))
        {
            data.Trace(trace).Clear();
        }
    }

    private TraceHeader HeaderAt(Axis offsets, int trace) => offsets.Step is null
        ? throw new SeismicDataException("There are no headers to give offsets for the moveout. Give the trace spacing with --dx.")
        : Math.Round(offsets.At(trace % Refinement.Fine.Samples / (double)Refinement.Factors[^1]), 2) is var offset
            ? new() { [HeaderKeys.Scalco] = 1, [HeaderKeys.Offset] = offset, [HeaderKeys.Gx] = offset } : new();

    /// <summary>Takes the moveout out, or puts it back.</summary>
    private Grid Moved(Grid data, Func<int, int> place, bool back)
    {
        if (_options.Velocities is not { } velocities)
        {
            return data;
        }

        TraceHeader[] headers = [.. Enumerable.Range(0, data.Shape.Traces).Select(trace => _headers(place(trace)).Copy())];
        Array.ForEach(headers, header => header[HeaderKeys.Trid] = 1);
        return NormalMoveout.Unmuted(velocities, back).Apply(data, headers, _workers.Threads, _workers.Cancellation);
    }

    private IEnumerable<Slice> Slices(IProgress<double>? progress)
    {
        // Moveout can push all of a trace off its top.
        bool[] known = [.. _usable.Select((usable, trace) => usable && _data.Trace(trace).ContainsAnyExcept(0))];
        _ = known.Contains(true) ? 0 : throw new SeismicDataException("Nothing is left of the traces after moveout. Check the velocities and the offsets.");
        (Bandwidth band, int samples) = (Bandwidth.Of(new(_data, known, Refinement.Factors)), _data.Shape.Samples);
        Realizations? random = _options.Realization is { } seed ? new(seed, band, samples) : null;
        ITileEstimator? estimator = _options.Method switch
        {
            FxMethod fx => new FxEstimator(fx, band, samples),
            _ when _options.Method is FourierMethod || LongAxes.Length > 2 =>
                FourierEstimator.For(_options.Method as FourierMethod ?? new(), band, new(_data, known, Refinement.Factors), _workers),
            _ => null,
        };
        return estimator is null ? [InPanels(known, band, random, progress)] : InTiles(estimator, known, random, progress);
    }

    private IEnumerable<Slice> InTiles(ITileEstimator estimator, bool[] known, Realizations? random, IProgress<double>? progress)
    {
        (int[] size, int[] overlap) = estimator.Tiles(Refinement, known.Count(isKnown => isKnown) / (double)known.Length);
        var tiling = new Tiling(Refinement, size, overlap);
        var forecasts = new Forecast?[tiling.Count];
        (Grid, float[])? Estimate(int index, int[] members, int[] targets, Workers share)
        {
            var tile = new Tile(_data.Picked(members, tiling.Box), Array.ConvertAll(members, trace => known[trace]), Refinement.Factors);
            if (!tile.Known.Contains(true) || !(tile.IsRefined || tile.Known.Contains(false)))
            {
                return null;
            }

            float scale = tile.Data.Normalize();
            tile = tile with { Training = _training?.Picked(targets, tile.Refinement.Fine) };
            (Grid filled, float[] errors, Forecast? forecast) = TileRestorer.Restore(estimator, tile, share);
            random?.Add(filled, tile.Refinement.Spread(tile.Data), tile.FineKnown(), errors, targets, share);
            forecasts[index] = forecast?.Scaled((double)scale * scale);
            return (scale == 1 ? filled : filled.Scale(scale), Array.ConvertAll(errors, error => error * scale * scale));
        }

        foreach (Slice slice in tiling.Run(_data.Shape.Samples, Estimate, _workers, progress))
        {
            yield return slice;
        }

        Forecast = forecasts.Aggregate(Forecast.Join)?.Scaled((double)_scale * _scale);
    }

    /// <summary>The methods for one or two axes hold the whole result.</summary>
    private Slice InPanels(bool[] known, Bandwidth band, Realizations? random, IProgress<double>? progress)
    {
        var refinement = new Refinement(Refinement.Coarse, Refinement.Factors, _data.Shape.Samples);
        var shape = new Shape([.. LongAxes.Select(axis => refinement.Fine[axis]), _data.Shape.Samples]);
        var whole = new Panel(new(shape, refinement.Spread(_data).Samples), refinement.Spread(known), [.. LongAxes.Select(axis => refinement.Factors[axis])]);
        (Patching tiles, var restorer, float[] errors) = (whole.Tiles(), new PanelRestorer(_options.Method, band, _workers), new float[whole.Known.Length]);
        for (int tile = 0; tile < tiles.Count; tile++)
        {
            int[] members = tiles.Traces(tile);
            bool[] have = Array.ConvertAll(members, trace => whole.Known[trace]);
            if (have.Contains(false) && have.Contains(true))
            {
                (Grid given, float rms) = UnitAmplitude(whole, members, tiles.Box);
                (Grid filled, float[] expected, Forecast? local) = restorer.Restore(new(given, have, whole.Factors) { Training = _training?.Picked(members, tiles.Box.Spatial) });
                random?.Add(filled, given, have, expected, members, _workers);
                tiles.AddTapered(filled.Scale(rms).Samples, tile, whole.Data.Samples, whole.Known);
                foreach ((int trace, float weight, float error) in members.Zip(tiles.TraceWeights(tile), expected))
                {
                    errors[trace] += weight * error * rms * rms;
                }

                Forecast = Forecast.Join(Forecast, local?.Scaled(Math.Pow((double)rms * _scale, 2)));
            }

            progress?.Report((tile + 1.0) / tiles.Count);
        }

        Mutes.Apply(whole);
        return new(0, whole.Data.Samples, errors);
    }

    private static (Grid Data, float Rms) UnitAmplitude(Panel whole, int[] members, Shape box)
    {
        // Values this far below the rms would only make denormal numbers, which are slow.
        const float Negligible = 1e-12f;
        double rms = Math.Sqrt(members.Where(trace => whole.Known[trace]).Average(trace => Sums.Energy(whole.Data.Trace(trace))) / box.Samples);
        var data = new Grid(box);
        for (int row = 0; row < members.Length; row++)
        {
            Span<float> from = whole.Data.Trace(members[row]), to = data.Trace(row);
            for (int t = 0; t < to.Length && whole.Known[members[row]]; t++)
            {
                float value = (float)(from[t] / rms);
                to[t] = Math.Abs(value) < Negligible ? 0 : value;
            }
        }

        return (data, (float)rms);
    }
}
