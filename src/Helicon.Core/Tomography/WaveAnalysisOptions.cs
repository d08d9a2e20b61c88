using Helicon.Data;
using Helicon.Imaging;

namespace Helicon.Tomography;

/// <summary>The settings of <see cref="WaveAnalysis"/>. Distances are in the model's unit.</summary>
public sealed record WaveAnalysisOptions
{
    /// <summary>Those of the migration, which goes shot by shot by a one-way wave equation, and the threads. With angles, images are gathers; without a target, the default is 0 to 35 degrees.</summary>
    public MigrationOptions Migration { get; init; } = new() { Method = MigrationMethod.Ffd };

    /// <summary>The image to be reached. It must have the same method and highest frequency, and be within a quarter of a wave of the present one. The default is to flatten angle gathers.</summary>
    public Grid? Target { get; init; }

    /// <summary>The number of times to migrate and update.</summary>
    public int Rounds { get; init; } = 2;

    /// <summary>The conjugate-gradient iterations of each round, each of which costs about six migrations.</summary>
    public int Iterations { get; init; } = 6;

    /// <summary>The distance over which changes are smoothed. The default is two of the shortest wavelengths.</summary>
    public double? Radius { get; init; }

    /// <inheritdoc cref="TomographyOptions.KnownDepth"/>
    public double KnownDepth { get; init; }
}

/// <summary>What <see cref="WaveAnalysis"/> found.</summary>
/// <param name="Velocity">Interval velocities, on the grid of the starting model.</param>
/// <param name="Misfits">
/// Under the starting model and after each update: the rms difference from the target, relative to the target, or without one the rms share of a wave by which
/// the gathers' events depart from flat. The rounds end early if one cannot lower it.
/// </param>
public sealed record WaveAnalysisResult(Grid Velocity, IReadOnlyList<double> Misfits);
