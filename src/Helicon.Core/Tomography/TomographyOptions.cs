using Helicon.Data;
using Helicon.Gridding;
using Helicon.Imaging;
using Helicon.Modeling;

namespace Helicon.Tomography;

/// <summary>The settings of <see cref="TauTomography"/>. Those left null are derived from the survey. Distances are in the model's unit.</summary>
public sealed record TomographyOptions
{
    /// <summary>The number of updates. With none, the starting model is only measured.</summary>
    public int Rounds { get; init; } = 5;

    /// <summary>Those of the Kirchhoff migration, and the threads. The default offsets are twelve classes that span the survey's.</summary>
    public MigrationOptions Migration { get; init; } = new();

    /// <summary>Reflectors picked, in depth, on the image that the starting model makes. The default is to find them in each image.</summary>
    public IReadOnlyList<Horizon>? Horizons { get; init; }

    /// <summary>The widest reflection angle at which moveout is measured, in degrees.</summary>
    public double MaxAngle { get; init; } = 40;

    /// <summary>The distance between the gathers that are measured, and between the nodes of the update. The default is 1/16 of the longest offset, or in 3-D 1/8.</summary>
    public double? Spacing { get; init; }

    /// <summary>The distance over which steering spreads a change before it has fallen by e. The default is the longest offset.</summary>
    public double? Range { get; init; }

    /// <summary>The weight of the regularization. More keeps the model smoother, and nearer its start.</summary>
    public double Epsilon { get; init; } = 1;

    /// <summary>The depth down to which the starting model is known, as in water, and is kept.</summary>
    public double KnownDepth { get; init; }
}

/// <summary>The moveout of one event on one gather.</summary>
/// <param name="Position">Where it lies in the image.</param>
/// <param name="Moveout">From the nearest offset to the farthest, in seconds of two-way vertical time. It is positive, or down, where the velocities are too fast.</param>
/// <param name="Semblance">How well the event follows its curve, from 0 to 1.</param>
public readonly record struct MoveoutPick(Position Position, double Moveout, double Semblance);

/// <summary>How flat the gathers were under one model. Strong and coherent events count for more.</summary>
/// <param name="Picks">The events that were measured.</param>
/// <param name="Moveout">Their rms moveout, in seconds.</param>
/// <param name="Flatness">Their mean semblance along level lines, from 0 to 1.</param>
public sealed record TomographyRound(IReadOnlyList<MoveoutPick> Picks, double Moveout, double Flatness);

/// <summary>What <see cref="TauTomography.Run(Grid, Grid, IReadOnlyList{Shot}, TomographyOptions?, IProgress{double}?, CancellationToken)"/> found.</summary>
/// <param name="Velocity">Interval velocities, on the grid of the starting model.</param>
/// <param name="Gathers">The offset gathers that they make.</param>
/// <param name="Rounds">The measurements under the starting model, and after each update.</param>
public sealed record TomographyResult(Grid Velocity, Grid Gathers, IReadOnlyList<TomographyRound> Rounds);
