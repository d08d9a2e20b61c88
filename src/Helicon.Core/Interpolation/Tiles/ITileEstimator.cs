using Helicon.Data;
using Helicon.Work;

namespace Helicon.Interpolation.Tiles;

/// <summary>A method that works on any number of axes.</summary>
internal interface ITileEstimator
{
    /// <summary>The largest tile that suits it and their least overlap, in recorded traces.</summary>
    (int[] Size, int[] Overlap) Tiles(Refinement refinement, double recordedShare);

    /// <summary>Returns the result's grid, in which only the traces that were not recorded mean anything. Any thread may call it.</summary>
    Grid Fill(Tile tile, Workers workers);
}
