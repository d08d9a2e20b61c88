using Helicon.Data;

namespace Helicon.Interpolation.Tiles;

/// <summary>Overlapping tiles of whole traces, whose corners lie on the recorded grid.</summary>
internal sealed class Tiling
{
    public Tiling(ITileEstimator estimator, Refinement refinement, bool[] known)
    {
        (int[] size, int[] overlap) = estimator.Tiles(refinement, known.Count(isKnown => isKnown) / (double)known.Length);
        Coarse = new(new([.. refinement.Coarse.Lengths, 1]), [.. size, 1], [.. overlap, 0]);
        Fine = Coarse.Refined([.. refinement.Factors, 1]);
    }

    /// <summary>The tiles among the recorded traces.</summary>
    public Patching Coarse { get; }

    /// <summary>The same among those of the result.</summary>
    public Patching Fine { get; }

    public Shape Box => Coarse.Box.Spatial;
}
