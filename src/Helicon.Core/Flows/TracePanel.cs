using Helicon.Data;

namespace Helicon.Flows;

/// <summary>The traces of one gather, section or cube, in the cells of a grid.</summary>
/// <param name="Shape">The spatial axes.</param>
/// <param name="Cells">The traces, or null where the file has none.</param>
/// <param name="Numbers">Each cell's place in the file, counting from 1.</param>
/// <param name="Auxiliary">Sweeps, time breaks and the like, which pass through.</param>
/// <param name="Transposed">Whether the file runs fastest along the first axis.</param>
internal sealed record TracePanel(Shape Shape, Trace?[] Cells, long[] Numbers, IReadOnlyList<AuxiliaryTrace> Auxiliary, bool Transposed = false)
{
    /// <summary>Dead traces that have no cell in a grid.</summary>
    public IReadOnlyList<AuxiliaryTrace> Spare { get; init; } = [];

    /// <summary>Decodes the cells into a grid, and returns the state of each.</summary>
    public TraceCondition[] CopyTo(Grid data) => [.. Cells.Select((trace, cell) =>
    {
        trace?.CopyTo(data.Trace(cell));
        return trace is not null && TraceConditions.Of(trace.Header) == TraceCondition.Flagged ? TraceCondition.Flagged : TraceConditions.Of(data.Trace(cell));
    })];
}

/// <param name="Before">The cell that the trace comes before.</param>
/// <param name="Number">Its place in the file, counting from 1.</param>
/// <param name="Trace">The trace.</param>
internal sealed record AuxiliaryTrace(int Before, long Number, Trace Trace);
