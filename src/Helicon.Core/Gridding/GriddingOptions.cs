using Helicon.Data;

namespace Helicon.Gridding;

/// <summary>The ways to fill a grid.</summary>
public enum GriddingMethod
{
    /// <summary>Kriging in overlapping patches, with the smoothness, noise and anisotropy that predict withheld points best.</summary>
    Auto,

    /// <summary>The mean of the points in each cell. An empty cell is NaN.</summary>
    Bin,

    /// <summary>Brown's quadtree pyramid: an empty cell takes the mean of the smallest square around it that holds points.</summary>
    Pyramid,

    /// <summary>The surface of least curvature, by finite differences.</summary>
    Laplacian,

    /// <summary>A spline in tension, which overshoots less.</summary>
    Tension,

    /// <summary>Inverse interpolation with cubic B-splines, regularized by the spline's own curvature (Fomel, 2000).</summary>
    Bspline,

    /// <summary>Filling with a prediction-error filter, which carries on the texture of the known nodes.</summary>
    Pef,

    /// <summary>Filling with plane-wave destructors, along the slopes of an image, of horizons or of the points themselves.</summary>
    PlaneWave,

    /// <summary>Spreading with steering filters, along the slopes of an image or of horizons.</summary>
    Steering,

    /// <summary>Ordinary kriging, which estimates the mean in each neighbourhood.</summary>
    Kriging,

    /// <summary>Simple kriging, about a known mean.</summary>
    SimpleKriging,
}

/// <summary>Ways to hasten the iterations of a spline. All but the first are those of Brown (2000).</summary>
public enum SplineAcceleration
{
    /// <summary>Preconditioning by a sum of B-splines on ever coarser grids. It needs the fewest iterations.</summary>
    Multigrid,

    /// <summary>Preconditioning by division on the helix.</summary>
    Helix,

    /// <summary>Plain conjugate gradients.</summary>
    None,

    /// <summary>The regularization acts on coarser copies of the grid too. This alone changes the converged answer, which is a little smoother.</summary>
    Multiscale,

    /// <summary>The iterations start from the quadtree pyramid.</summary>
    Pyramid,
}

/// <summary>The picks of one horizon, in the coordinates of the points.</summary>
/// <param name="X">Along the section, or east.</param>
/// <param name="Y">North; null in a section.</param>
/// <param name="Z">Depth or time.</param>
public sealed record Horizon(IReadOnlyList<double> X, IReadOnlyList<double>? Y, IReadOnlyList<double> Z);

/// <summary>The settings of <see cref="Gridder"/>. Those left null are derived from the data.</summary>
public sealed record GriddingOptions
{
    /// <summary>The default is <see cref="GriddingMethod.Steering"/> given an image or horizons, and otherwise <see cref="GriddingMethod.Auto"/>.</summary>
    public GriddingMethod? Method { get; init; }

    /// <summary>The nodes along x. The default is the image's axis, or else spans the points.</summary>
    public Axis? X { get; init; }

    /// <summary>The nodes along y.</summary>
    public Axis? Y { get; init; }

    /// <summary>The nodes along z.</summary>
    public Axis? Z { get; init; }

    /// <summary>The step along x and y, where their axes are not given.</summary>
    public double? Spacing { get; init; }

    /// <summary>
    /// How loosely the points are fitted. For a spline it is the weight ε of the roughness, by default 0.1. For <see cref="GriddingMethod.Auto"/> it is
    /// the ratio of the noise to the surface's roughness between neighbouring points; 0 passes through them.
    /// </summary>
    public double? Smoothing { get; init; }

    /// <summary>From 0, for least curvature, to 1, for a membrane. The default is 0.25 for <see cref="GriddingMethod.Tension"/> and 0.01 for B-splines.</summary>
    public double? Tension { get; init; }

    /// <summary>How the splines are hastened.</summary>
    public SplineAcceleration Acceleration { get; init; }

    /// <summary>The most conjugate-gradient iterations.</summary>
    public int? Iterations { get; init; }

    /// <summary>The size of the prediction-error filter along each axis. The default is 4 by 5, or 3 by 3 by 3.</summary>
    public IReadOnlyList<int>? Filter { get; init; }

    /// <summary>A seismic section or cube, with depth or time last, whose slopes the values follow. The grid has its shape.</summary>
    public Grid? Image { get; init; }

    /// <summary>Picked horizons whose slopes the values follow, in place of the image's.</summary>
    public IReadOnlyList<Horizon>? Horizons { get; init; }

    /// <summary>The distance, in traces, over which a steered well's say falls by e.</summary>
    public double? SteeringRange { get; init; }

    /// <summary>The settings of the two kinds of kriging.</summary>
    public KrigingOptions Kriging { get; init; } = new();

    /// <summary>Whether <see cref="GriddingMethod.Auto"/> maps the variance of its error too. Kriging always does.</summary>
    public bool MapVariance { get; init; }

    /// <summary>Whether a method that does not cross-validate itself is run five more times, each without a fifth of the points or wells.</summary>
    public bool CrossValidate { get; init; }

    /// <summary>The realizations to draw; null for none.</summary>
    public RealizationOptions? Realizations { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor.</summary>
    public int Threads { get; init; }

    internal bool HasStructure => Image is not null || Horizons is not null;

    internal GriddingMethod Chosen => Method ?? (HasStructure ? GriddingMethod.Steering : GriddingMethod.Auto);

    /// <summary>Whether the grid is laid out as seismic data are, with depth or time last.</summary>
    internal bool FollowsStructure => HasStructure || Chosen is GriddingMethod.PlaneWave or GriddingMethod.Steering;
}

/// <summary>The settings of kriging.</summary>
public sealed record KrigingOptions
{
    /// <summary>The variogram. The default is fitted to the points.</summary>
    public Variogram? Variogram { get; init; }

    /// <summary>How that variogram is measured and fitted.</summary>
    public VariogramOptions Fitting { get; init; } = new();

    /// <summary>
    /// How many of the nearest points each node uses, up to 4000. The default is all if there are up to 300. Beyond that it is 32 on a map, and
    /// elsewhere the nearest few with means of the farther ones, so that several wells take part.
    /// </summary>
    public int? Neighbours { get; init; }

    /// <summary>How far to search along the major axis; along the others it shrinks with the range. A node with no point in reach is NaN.</summary>
    public double? SearchRadius { get; init; }

    /// <summary>The mean, for simple kriging. The default is that of the points.</summary>
    public double? Mean { get; init; }
}

/// <summary>The settings of equiprobable realizations (Clapp, 2000): the estimate plus a random error of the size and texture that the data suggest.</summary>
public sealed record RealizationOptions
{
    /// <summary>How many to draw.</summary>
    public int Count { get; init; } = 1;

    /// <summary>The same seed gives the same realizations, and asking for more leaves the first ones as they were.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Whether the noise level is estimated from place to place, and not once for the whole grid.</summary>
    public bool LocalNoise { get; init; }

    /// <summary>What the estimated noise level is multiplied by.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>A further factor at each node.</summary>
    public Grid? ScaleMap { get; init; }

    /// <summary>
    /// Whether the filled nodes are given the histogram of the data. By default they are in a grid that is mostly holes, unless it slopes, follows
    /// an image or horizons, or has its noise scaled.
    /// </summary>
    public bool? MatchHistogram { get; init; }
}
