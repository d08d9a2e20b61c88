using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Interpolation.Tiles;
using Helicon.Moveout;
using Helicon.Numerics;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>One trace of a result.</summary>
/// <param name="Origin">Where it comes from. A recorded trace has no samples here, since the caller copies it from the input.</param>
/// <param name="Samples">Its samples.</param>
/// <param name="Confidence">See <see cref="InterpolationResult.Confidence"/>.</param>
internal readonly record struct RestoredTrace(TraceOrigin Origin, ReadOnlyMemory<float> Samples, float Confidence);

/// <summary>The interpolation of one gather, section or volume, from screening its traces to handing out the result's. It holds no more than a few tiles of either.</summary>
internal sealed class Restoration : IDisposable
{
    private const int MostAxes = 4;

    private readonly InterpolationOptions _options;
    private readonly bool[] _live;
    private readonly Func<int, TraceHeader> _headers;
    private readonly SoundTraces _sound;
    private readonly TileWork? _work;
    private readonly Mosaic? _mosaic;
    private readonly CancellationToken _cancellation;

    /// <param name="data">The traces.</param>
    /// <param name="levels">Their sizes; zero for those known to be dead.</param>
    /// <param name="options">The settings.</param>
    /// <param name="headers">For moveout, the header of each trace of the result. The default takes offsets from the last spatial axis.</param>
    /// <param name="crew">Shares the work.</param>
    /// <param name="progress">Receives the fraction done.</param>
    public Restoration(LazyGrid data, TraceLevel[] levels, InterpolationOptions options, Func<int, TraceHeader>? headers, Crew crew, IProgress<double>? progress)
    {
        (_options, _cancellation, Refinement) = (options, crew.Workers.Cancellation, new(data.Space, options.FactorsFor(data.Space.Rank)));
        (_live, _headers) = (Array.ConvertAll(levels, level => level.Condition == TraceCondition.Live), headers ?? (trace => HeaderAt(data.Axes[^2], trace)));
        Check(data);
        _sound = new(data, levels, options.Screen, crew);
        if (Refinement.Fine.Count == _live.Length && Enumerable.Range(0, _live.Length).All(trace => IsKept(trace) || _sound.IsUsable(trace)))
        {
            return;
        }

        Grid? training = options.Training is { } given ? given.With(Moved([.. given.Samples], [.. Enumerable.Range(0, given.Shape.Traces)], back: false)) : null;
        training?.Normalize();
        LazyGrid flat = _sound.Data with { Fetch = traces => Moved(_sound.Data.Fetch(traces), Array.ConvertAll(traces, Refinement.FineIndex), back: false) };
        _work = new(flat, Refinement, options, training, crew);
        _mosaic = _work.Run(progress);
    }

    public Refinement Refinement { get; }

    /// <summary>By the index of the trace in the input.</summary>
    public Dictionary<int, TraceFault> Faults => _sound.Faults;

    /// <summary>Complete once all the traces have been taken.</summary>
    public Forecast? Forecast => _mosaic?.Forecast?.Scaled((double)_sound.Scale * _sound.Scale);

    /// <summary>Whether any thread of any rank may ask for any traces. Otherwise one thread must ask for each of them once.</summary>
    public bool IsRandomAccess => _mosaic?.IsShelved != false;

    private Axis Time => _sound.Data.Axes[^1];

    /// <summary>Returns traces of the result, given their indices in it.</summary>
    public IEnumerable<RestoredTrace> Traces(IEnumerable<int> indices) => indices.Chunk(Math.Clamp((1 << 14) / Time.Length, 16, 256)).SelectMany(traces =>
    {
        _cancellation.ThrowIfCancellationRequested();
        (float[] values, float[] errors) = _mosaic?.Blend(traces) ?? ([], []);
        _work?.Mutes?.Apply(traces, values);
        values = _mosaic is null ? values : Moved(values, traces, back: true);
        return traces.Select((trace, row) => Copied(Refinement.CoarseIndex(trace)) ?? Estimated(values.AsMemory(row * Time.Length, Time.Length), errors[row]));
    });

    public void Dispose() => _mosaic?.Dispose();

    private bool IsKept(int trace) => _live[trace] && !(_options.Repair && Faults.ContainsKey(trace));

    private RestoredTrace? Copied(int trace) => trace < 0 ? null
        : IsKept(trace) ? new(TraceOrigin.Recorded, default, Faults.ContainsKey(trace) ? 0 : 1)
        : _sound.IsUsable(trace) ? new(TraceOrigin.Restored, _sound.Data.Picked([trace], new(1)).Scale(_sound.Scale).Samples, 1) : null;

    private RestoredTrace Estimated(Memory<float> trace, float error)
    {
        // A realization holds the error's energy as well as the estimate's.
        double energy = Sums.Energy(trace.Span), total = _options.Realization is null ? energy + error : energy;
        TensorPrimitives.Multiply(trace.Span, _sound.Scale, trace.Span);
        return energy > 0 ? new(TraceOrigin.Restored, trace, (float)Math.Max(0, 1 - (error / total))) : new(TraceOrigin.Empty, trace, 0);
    }

    private void Check(LazyGrid data)
    {
        if (_live.Count(isLive => isLive) is < 2 and int count)
        {
            throw new SeismicDataException($"Interpolation needs at least two live traces, but there {(count == 0 ? "are none" : "is only one")}.");
        }

        if (Refinement.LongAxes.Length > (_options.Method is WienerMethod or PefMethod or PwdMethod ? 2 : MostAxes))
        {
            throw new SeismicDataException(Refinement.LongAxes.Length > MostAxes ? $"The data are {data.Space} x {data.Samples}; interpolation takes up to four spatial axes."
                : $"The data are {data.Space} x {data.Samples}, and this method takes one or two spatial axes. Use auto, fourier or fx.");
        }

        _options.Check(Refinement.Fine, data.Samples);
    }

    private TraceHeader HeaderAt(Axis offsets, int trace)
    {
        _ = offsets.Step ?? throw new SeismicDataException("There are no headers to give offsets for the moveout. Give the trace spacing with --dx.");
        double offset = Math.Round(offsets.At(trace % Refinement.Fine.Samples / (double)Refinement.Factors[^1]), 2);
        return new() { [HeaderKeys.Scalco] = 1, [HeaderKeys.Offset] = offset, [HeaderKeys.Gx] = offset };
    }

    /// <summary>Takes the moveout out of traces, given their places in the result, or puts it back.</summary>
    private float[] Moved(float[] samples, int[] places, bool back)
    {
        if (_options.Velocities is not { } velocities)
        {
            return samples;
        }

        TraceHeader[] headers = Array.ConvertAll(places, place => _headers(place).Copy());
        Array.ForEach(headers, header => header[HeaderKeys.Trid] = 1);
        return NormalMoveout.Unmuted(velocities, back).Apply(new([new(places.Length), Time], samples), headers, 1, _cancellation).Samples;
    }
}
