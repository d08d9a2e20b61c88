using System.Numerics.Tensors;
using Helicon.Data;
using Helicon.Signal;
using Helicon.Work;

namespace Helicon.Interpolation;

/// <summary>The recorded traces as the estimators should see them: at about unit amplitude, with reversed ones turned over and other bad ones zero.</summary>
internal sealed class SoundTraces
{
    private readonly bool[] _usable;

    /// <param name="recorded">The traces as they came.</param>
    /// <param name="levels">Their sizes; zero for those known to be dead.</param>
    /// <param name="screens">Whether to compare traces with their neighbours.</param>
    /// <param name="crew">Shares that work.</param>
    public SoundTraces(LazyGrid recorded, TraceLevel[] levels, bool screens, Crew crew)
    {
        _usable = Array.ConvertAll(levels, level => level.Condition == TraceCondition.Live);
        int[] wild = WildTraces(levels);
        Array.ForEach(wild, trace => _usable[trace] = false);
        Scale = Grid.ScaleFor(Math.Sqrt(levels.Select((level, trace) => _usable[trace] ? (double)level.Rms * level.Rms : 0).Average()));
        Data = recorded with { Fetch = traces => Cleaned(traces, recorded.Fetch(traces)) };
        Faults = screens ? Screening.Run(Data, _usable, Bandwidth.Of(Data, _usable).Period, crew) : [];
        Array.ForEach(wild, trace => Faults[trace] = TraceFault.Spiky);
        int left = _usable.Count(usable => usable);
        foreach ((int trace, TraceFault fault) in Faults)
        {
            // A reversed trace is as good as any, once turned over.
            if (fault != TraceFault.Reversed && _usable[trace] && left > 2)
            {
                (_usable[trace], left) = (false, left - 1);
            }
        }
    }

    public LazyGrid Data { get; }

    /// <summary>What the traces were divided by.</summary>
    public float Scale { get; }

    /// <summary>By the index of the trace in the input.</summary>
    public Dictionary<int, TraceFault> Faults { get; } = [];

    public bool IsUsable(int trace) => _usable[trace];

    /// <summary>Traces whose peak is a hundred times that of all four nearest live ones in the file. They go first, since they would upset every measure of the rest.</summary>
    private static int[] WildTraces(TraceLevel[] levels)
    {
        int[] traces = [.. Enumerable.Range(0, levels.Length).Where(trace => levels[trace].Condition == TraceCondition.Live)];
        return traces.Length < 5 ? [] : [.. traces.Where((trace, i) =>
            Enumerable.Range(Math.Clamp(i - 2, 0, traces.Length - 5), 5).All(other => other == i || levels[trace].Peak > 100.0 * levels[traces[other]].Peak))];
    }

    private float[] Cleaned(int[] traces, float[] samples)
    {
        for (int row = 0, length = samples.Length / traces.Length; row < traces.Length; row++)
        {
            Span<float> trace = samples.AsSpan(row * length, length);
            if (!_usable[traces[row]])
            {
                trace.Clear();
                continue;
            }

            Grid.Divide(trace, Scale);
            if (Faults.TryGetValue(traces[row], out TraceFault fault) && fault == TraceFault.Reversed)
            {
                TensorPrimitives.Negate(trace, trace);
            }
        }

        return samples;
    }
}
