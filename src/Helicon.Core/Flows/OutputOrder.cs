using Helicon.Interpolation;

namespace Helicon.Flows;

/// <summary>The order in which the result of one panel's interpolation is written. A place counts its cells in that order.</summary>
internal sealed class OutputOrder
{
    private readonly PanelPlaces _places;

    public OutputOrder(PanelPlaces places, int[] factors)
    {
        (_places, Refinement) = (places, new(places.Shape, factors));
        Extras = places.Auxiliary.ToLookup(entry => entry.Before < places.Numbers.Length ? Refinement.FineIndex(entry.Before) : Cells, entry => entry.Number);
    }

    public Refinement Refinement { get; }

    /// <summary>The cells of the result.</summary>
    public int Cells => _places.Numbers.Length == 0 ? 0 : Refinement.Fine.Count;

    /// <summary>The numbers of the auxiliary traces that go just before each place, or at <see cref="Cells"/> after the last.</summary>
    public ILookup<int, long> Extras { get; }

    /// <summary>The traces that are written before a place and its auxiliary traces; for <see cref="Cells"/>, all of them.</summary>
    public long Before(int place) => place + Extras.Where(extras => extras.Key < place || place == Cells).Sum(extras => (long)extras.Count());

    public int CellAt(int place) => _places.Transposed ? (place % Refinement.Fine[0] * Refinement.Fine[1]) + (place / Refinement.Fine[0]) : place;

    /// <summary>The index of the input trace that lies at a cell, or -1.</summary>
    public long SourceOf(int cell) => Refinement.CoarseIndex(cell) is >= 0 and int coarse ? _places.Numbers[coarse] - 1 : -1;
}
