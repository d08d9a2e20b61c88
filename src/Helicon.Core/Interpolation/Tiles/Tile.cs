using Helicon.Data;

namespace Helicon.Interpolation.Tiles;

/// <summary>A box of traces on one to four spatial axes, whose corners lie on the recorded grid.</summary>
/// <param name="Data">The traces at their recorded spacing, at about unit amplitude, with zeros in those that are not known.</param>
/// <param name="Known">True for each recorded trace.</param>
/// <param name="Factors">How much finer the result is along each axis.</param>
internal sealed record Tile(Grid Data, bool[] Known, int[] Factors)
{
    /// <summary>Complete data to learn filters from, at the result's spacing.</summary>
    public Grid? Training { get; init; }

    public Shape Space => Data.Shape.Spatial;

    public Refinement Refinement => new(Space, Factors);

    public bool IsRefined => Factors.Any(factor => factor > 1);

    /// <summary>True for each trace of the result that was recorded.</summary>
    public bool[] FineKnown() => Refinement.Spread(Known);

    /// <summary>A grid of zeros for the result.</summary>
    public Grid Result() => new(new Shape([.. Refinement.Fine.Lengths, Data.Shape.Samples]));
}
