using Helicon.Data;

namespace Helicon.Flows;

/// <summary>Consecutive traces of a file that are processed together.</summary>
/// <param name="First">The traces that come before them.</param>
/// <param name="Count">Their number.</param>
/// <param name="Cells">How many are not auxiliary; for a grid, its size.</param>
internal readonly record struct PanelRun(long First, long Count, int Cells);

/// <summary>Where in a file the traces of one gather, section or cube are.</summary>
/// <param name="Shape">The spatial axes.</param>
/// <param name="Numbers">Each cell's place in the file, counting from 1; 0 where the file has no trace for it.</param>
/// <param name="Flagged">True for each cell whose header says that it is dead.</param>
/// <param name="Auxiliary">Sweeps, time breaks and the like, which pass through.</param>
/// <param name="Transposed">Whether the file runs fastest along the first axis.</param>
internal sealed record PanelPlaces(Shape Shape, long[] Numbers, bool[] Flagged, IReadOnlyList<AuxiliaryTrace> Auxiliary, bool Transposed)
{
    /// <summary>Dead traces that have no cell in a grid.</summary>
    public IReadOnlyList<long> Spare { get; init; } = [];
}

/// <param name="Before">The cell that the trace comes before.</param>
/// <param name="Number">Its place in the file, counting from 1.</param>
internal readonly record struct AuxiliaryTrace(int Before, long Number);
