namespace Helicon.Helix;

/// <summary>The directions in which neighbouring filters are made alike.</summary>
public enum FilterSmoothing
{
    /// <summary>Along every axis.</summary>
    Isotropic,

    /// <summary>Along lines of constant x/t, where the slopes in a gather change least.</summary>
    Radial,
}

/// <summary>The settings of <see cref="PefEstimation"/>. Lists have one entry for each axis, slowest first.</summary>
public sealed record PefOptions
{
    /// <summary>
    /// Trains with every lag multiplied by this number, on all axes. A stretched filter sees the same slopes,
    /// so it can be learned from every Nth trace and then used unstretched on all of them.
    /// </summary>
    public int Stretch { get; init; } = 1;

    /// <summary>
    /// For data with too many holes to fit the filter on: the widths, in samples along every axis, of the bins of the grids to train
    /// on together. 1 is the data's own grid. Empty chooses as many as the holes need.
    /// </summary>
    public IReadOnlyList<int> Grids { get; init; } = [1];

    /// <summary>White noise added to the training data, as a fraction of their energy. It keeps the equations solvable.</summary>
    public float Prewhitening { get; init; } = 0.001f;

    /// <summary>The samples that share one nonstationary filter. The default is 2 traces along each spatial axis by 8 samples.</summary>
    public IReadOnlyList<int>? MicroPatch { get; init; }

    /// <summary>How far, in samples, the data have a say in a nonstationary filter. The default is 8 traces by 40 samples.</summary>
    public IReadOnlyList<double>? Radius { get; init; }

    /// <summary>The directions of that influence.</summary>
    public FilterSmoothing Smoothing { get; init; }

    /// <summary>Where the radial lines meet (zero offset and zero time), in samples. The default is the first sample of the first trace.</summary>
    public IReadOnlyList<double>? Apex { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }
}
