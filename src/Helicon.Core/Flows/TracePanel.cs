using Helicon.Data;

namespace Helicon.Flows;

/// <summary>The traces of one gather, section or cube, in memory.</summary>
/// <param name="Places">Where they came from.</param>
/// <param name="Cells">The traces, or null where the file has none.</param>
internal sealed record TracePanel(PanelPlaces Places, Trace?[] Cells)
{
    /// <summary>Decodes the cells into a grid, and returns the state of each.</summary>
    public TraceCondition[] CopyTo(Grid data) =>
    [
        .. Cells.Select((trace, cell) =>
        {
            trace?.CopyTo(data.Trace(cell));
            return Places.Flagged[cell] ? TraceCondition.Flagged : TraceConditions.Of(data.Trace(cell));
        }),
    ];
}
