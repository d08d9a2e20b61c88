using System.Buffers;
using Helicon.Data;

namespace Helicon.Signal;

/// <summary>A few consecutive traces, decoded, on their way through one process after another.</summary>
internal sealed class TraceBlock(TraceHeader[] headers, long first, int length, TracePlaces places) : IDisposable
{
    private float[] _buffer = ArrayPool<float>.Shared.Rent(headers.Length * length);

    /// <summary>Makes traces of another length from those of the block.</summary>
    public delegate void Remake(ReadOnlySpan<float> input, Span<float> output);

    public TraceHeader[] Headers => headers;

    /// <summary>The number of traces that come before these.</summary>
    public long First => first;

    public int Count => headers.Length;

    public int Length { get; private set; } = length;

    public TracePlaces Places { get; set; } = places;

    /// <summary>Whether any offset that a process asked for was not zero; null if none asked.</summary>
    public bool? HadOffsets { get; private set; }

    public Span<float> Samples => _buffer.AsSpan(0, Count * Length);

    /// <summary>Whole vectors of traces, and few enough to stay in the second-level cache.</summary>
    public static int SizeFor(int samples) => Math.Max(1, (1 << 12) / samples) * 16 / (samples > 1 << 20 ? 16 : 1);

    public Span<float> Trace(int index) => _buffer.AsSpan(index * Length, Length);

    /// <summary>The trace's own time axis.</summary>
    public Axis Time(int index, Axis time) => Places.Time(headers[index], time);

    public double Offset(int index)
    {
        double offset = Places.Offset(headers[index], first + index);
        HadOffsets = HadOffsets == true || offset != 0;
        return offset;
    }

    /// <summary>Whether a trace is seismic, and not flagged dead.</summary>
    public bool IsData(int index) => TraceConditions.Of(headers[index]) == TraceCondition.Live;

    /// <summary>The traces that are data and are not all zero.</summary>
    public IEnumerable<int> Live() => Enumerable.Range(0, Count).Where(index => IsData(index) && Trace(index).ContainsAnyExcept(0));

    /// <summary>Runs a plan. Flagged and auxiliary traces keep their samples, unless the axis changes.</summary>
    public void Run(TracePlan plan)
    {
        (int Index, float[] Samples)[] others = plan.Output != Places.Axis ? []
            : [.. Enumerable.Range(0, Count).Where(index => !IsData(index)).Select(index => (index, Trace(index).ToArray()))];
        plan.Run(this);
        foreach ((int index, float[] samples) in others)
        {
            samples.CopyTo(Trace(index));
        }

        if (!float.IsFinite(TraceConditions.Peak(Samples)))
        {
            long number = first + 1 + Enumerable.Range(0, Count).First(index => !float.IsFinite(TraceConditions.Peak(Trace(index))));
            throw new SeismicDataException($"In trace {number} the result is too large for single precision. Check the options and their units.");
        }
    }

    /// <summary>Replaces the traces by ones on another axis, and moves each start time in the headers as that axis has moved.</summary>
    public void Resize(Axis from, Axis to, Remake remake)
    {
        float[] remade = ArrayPool<float>.Shared.Rent(Count * to.Length);
        remake(Samples, remade.AsSpan(0, Count * to.Length));
        Dispose();
        (_buffer, Length) = (remade, to.Length);
        for (int index = 0; index < Count && (from.Origin != to.Origin || from.Unit != to.Unit); index++)
        {
            headers[index] = headers[index].StartingAt(to.Unit == "s" ? Time(index, from).Origin + to.Origin - from.Origin : 0);
        }
    }

    public void StartAllAt(double seconds)
    {
        for (int index = 0; index < Count; index++)
        {
            headers[index] = headers[index].StartingAt(seconds);
        }
    }

    public void Dispose() => ArrayPool<float>.Shared.Return(_buffer);
}
