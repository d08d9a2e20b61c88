namespace Helicon.PlaneWaves.Wiener;

/// <summary>What a caller may choose; null leaves it to the plan.</summary>
/// <param name="Window">The length of the time windows, in samples.</param>
/// <param name="Neighbours">The recorded traces behind each estimate.</param>
/// <param name="MaxSlope">The steepest slope, in samples per trace.</param>
/// <param name="Coherence">The traces over which an event stays plane.</param>
internal sealed record WienerSettings(int? Window = null, int? Neighbours = null, double? MaxSlope = null, double? Coherence = null)
{
    public int? Sweeps { get; init; }

    public int? Refinements { get; init; }
}
