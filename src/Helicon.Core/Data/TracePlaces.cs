using Helicon.Numerics;

namespace Helicon.Data;

/// <summary>Where each trace's offset and start time come from: its header, or the axes of data that have no headers.</summary>
/// <param name="Axis">The axis along the traces.</param>
/// <param name="Offsets">The axis of offsets; null where the headers give them.</param>
/// <param name="OwnStarts">Whether each header gives its trace's start time.</param>
internal sealed record TracePlaces(Axis Axis, Axis? Offsets, bool OwnStarts)
{
    private readonly IReadOnlyList<TraceHeader>? _headers;

    public TracePlaces(Grid data, IReadOnlyList<TraceHeader>? headers)
        : this(data.Axes[^1].Timed(), headers is not null ? null : data.Shape.Rank > 1 ? data.Axes[^2] : new(1, 1), OwnStarts: false) =>
        _headers = headers is null || headers.Count == data.Shape.Traces
            ? headers
            : throw new ArgumentException($"There are {data.Shape.Traces} traces, but {headers.Count} headers.", nameof(headers));

    /// <summary>The header of a grid's trace. Without headers, traces are numbered as midpoints.</summary>
    public TraceHeader Header(int trace) => _headers?[trace] ?? new() { [HeaderKeys.Cdp] = trace + 1 };

    public Axis Time(TraceHeader header, Axis time) => OwnStarts && header.Start != time.Origin ? time with { Origin = header.Start } : time;

    public double Offset(TraceHeader header, long trace) => Offsets is null ? header.Offset()
        : Offsets.Step is null ? throw new SeismicDataException("There are no headers to give offsets. Give the trace spacing with --dx, and the source's place with --zero-offset.")
        : Offsets.At(trace % Offsets.Length);
}

/// <summary>Positions on the surface, from trace headers.</summary>
internal static class HeaderPositions
{
    /// <summary>Each borrows the place of a coordinate, so that it is treated as one.</summary>
    public static HeaderKey[] Derived { get; } =
    [
        .. new (string Name, Func<TraceHeader, double> Of)[]
        {
            ("midx", header => header.Midpoint().X), ("midy", header => header.Midpoint().Y),
            ("offx", header => (header.Receiver() - header.Source()).X), ("offy", header => (header.Receiver() - header.Source()).Y),
        }.Select(entry => new HeaderKey(entry.Name, HeaderKeys.Gx.FirstByte, NumberFormat.Int32) { Scalar = HeaderKeys.Scalco, Formula = header => Math.Round(entry.Of(header), 4) }),
    ];

    public static Point Source(this TraceHeader header) => new(header[HeaderKeys.Sx], header[HeaderKeys.Sy]);

    public static Point Receiver(this TraceHeader header) => new(header[HeaderKeys.Gx], header[HeaderKeys.Gy]);

    public static Point Midpoint(this TraceHeader header) => (header.Source() + header.Receiver()) * 0.5;

    /// <summary>The offset word holds whole units, so the coordinates supply the fraction where they agree with it.</summary>
    public static double Offset(this TraceHeader header)
    {
        double word = header[HeaderKeys.Offset], distance = (header.Receiver() - header.Source()).Length;
        return Math.Abs(distance - Math.Abs(word)) < 1 ? Math.CopySign(distance, word) : word;
    }

    /// <summary>The header with another start time. SU has no time scalar, so for a fraction of a millisecond the writer rounds it and says so.</summary>
    public static TraceHeader StartingAt(this TraceHeader header, double seconds)
    {
        double delay = Math.Round(1000 * seconds, 4);
        if (header.Dialect == HeaderDialect.Su && (!double.IsInteger(delay) || Math.Abs(delay) > short.MaxValue))
        {
            header = new(header.Bytes, header.Order, HeaderDialect.Segy) { [HeaderKeys.Scalt] = 0 };
        }

        header[HeaderKeys.Delrt] = delay;
        return header;
    }
}
