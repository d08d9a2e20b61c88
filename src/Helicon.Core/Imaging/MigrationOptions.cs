using Helicon.Data;

namespace Helicon.Imaging;

/// <summary>Ways to migrate. Those from <see cref="SplitStep"/> on extrapolate in wavenumber and space by turns, and work in depth only (Sava, 2000).</summary>
public enum MigrationMethod
{
    /// <summary>Sums along traveltimes: from rms velocities in time, and from the eikonal equation in depth. It is anti-aliased.</summary>
    Kirchhoff,

    /// <summary>A change of variable in the Fourier domain. It is exact for one velocity, and stretches time to follow others.</summary>
    Stolt,

    /// <summary>Exact for velocities that change with depth alone.</summary>
    PhaseShift,

    /// <summary>Implicit finite differences in frequency and space.</summary>
    FiniteDifference,

    /// <summary>A phase shift at the mean slowness, and a delay for what is left of it.</summary>
    SplitStep,

    /// <summary>Split steps at several reference velocities, interpolated.</summary>
    References,

    /// <summary>Fourier finite differences: a split step at the slowest velocity, and an implicit correction.</summary>
    Ffd,

    /// <summary>The same from a slower and a faster reference, interpolated (Biondi, 2000).</summary>
    FfdInterpolated,

    /// <summary>The generalized screen, to second order in the contrast.</summary>
    Screen,

    /// <summary>The local Born-Fourier method, or pseudo-screen.</summary>
    Born,

    /// <summary>The same, with its singular factor expanded in a series.</summary>
    ExtendedBorn,

    /// <summary>The same, with the singularity moved off the real axis.</summary>
    ComplexBorn,
}

/// <summary>What is imaged from the correlations of passive records (Schuster and Rickett, 2000).</summary>
public enum PassiveTarget
{
    /// <summary>The sources, from the correlation of direct waves.</summary>
    Sources,

    /// <summary>Reflectors, from the correlation of a direct wave with its ghost from the surface.</summary>
    Reflectors,
}

/// <summary>The settings of <see cref="Migration"/>.</summary>
public sealed record MigrationOptions
{
    /// <summary>The method.</summary>
    public MigrationMethod Method { get; init; }

    /// <summary>The highest frequency to use, in Hz. The default is the Nyquist frequency, and the time taken is in proportion.</summary>
    public double? HighestFrequency { get; init; }

    /// <summary>Kirchhoff: the angle from the vertical, in degrees, by which the operator has faded to nothing.</summary>
    public double MaxDip { get; init; } = 80;

    /// <summary>How far to either side a trace, or a shot's spread, is migrated. The default is no limit for Kirchhoff, and half the depth for a shot.</summary>
    public double? Aperture { get; init; }

    /// <summary>The number of reference velocities at each depth. The default follows their range, up to 8.</summary>
    public int? References { get; init; }

    /// <summary>For the two Fourier finite-difference methods, replaces the correction by Biondi's cascade of a causal and an anticausal one.</summary>
    public bool AllPass { get; init; }

    /// <summary>Migrates a stacked cube in time along its lines, and then across them. This is exact for one velocity only.</summary>
    public bool TwoPass { get; init; }

    /// <summary>Prestack Kirchhoff: the centres of the offset classes, which make an axis of the image. The default is to stack them.</summary>
    public Axis? Offsets { get; init; }

    /// <summary>Prestack wave equation: the reflection angles in degrees, which make an axis of the image. The default is to stack them.</summary>
    public Axis? Angles { get; init; }

    /// <summary>Prestack wave equation: continues sources and receivers together, which a 3-D survey always does, along one azimuth. The default is shot by shot.</summary>
    public bool SurveySinking { get; init; }

    /// <summary>Prestack: takes out the 45° by which the waves of a line source lag, as in data from a 2-D model.</summary>
    public bool LineSource { get; init; }

    /// <summary>Prestack Kirchhoff: takes the shots as <see cref="Correlograms"/>.</summary>
    public PassiveTarget? Passive { get; init; }

    /// <summary>The most threads to use; 0 is one for each processor. The result does not depend on it.</summary>
    public int Threads { get; init; }
}
