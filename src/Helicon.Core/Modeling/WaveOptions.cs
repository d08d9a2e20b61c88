namespace Helicon.Modeling;

/// <summary>What sets waves going.</summary>
public enum SourceKind
{
    /// <summary>In a uniform fluid, the pressure is the wavelet over 4π times the distance; in 2-D, the sum of that along a line.</summary>
    Explosion,

    /// <summary>A force downwards, in an elastic model.</summary>
    VerticalForce,
}

/// <summary>What receivers measure.</summary>
public enum Component
{
    /// <summary>Pressure; in a solid, minus the mean of the two normal stresses.</summary>
    Pressure,

    /// <summary>Particle velocity downwards.</summary>
    Vertical,

    /// <summary>Particle velocity along x.</summary>
    Horizontal,
}

/// <summary>One source and the receivers that record it.</summary>
/// <param name="Source">Where it is.</param>
/// <param name="Receivers">Where they are.</param>
public sealed record Shot(Position Source, IReadOnlyList<Position> Receivers);

/// <summary>The settings of <see cref="FiniteDifferences"/>.</summary>
public sealed record WaveOptions
{
    /// <summary>The order of the stencil in space: an even number up to 16. The default is the cheapest that keeps the tolerance.</summary>
    public int? Order { get; init; }

    /// <summary>The error that dispersion may cause in the slowest wave by the end of the record, as a fraction of its rms amplitude. The grid is refined to keep it.</summary>
    public double Tolerance { get; init; } = 0.015;

    /// <summary>The time step, in seconds. The default is close to the longest that is stable; a shorter one is no more accurate.</summary>
    public double? TimeStep { get; init; }

    /// <summary>Whether the top of the model reflects as the surface of the earth does. Otherwise it absorbs, like the other edges.</summary>
    public bool FreeSurface { get; init; }

    /// <summary>The thickness of the absorbing layer around the model, in cells.</summary>
    public int Border { get; init; } = 16;

    /// <summary>The kind of source.</summary>
    public SourceKind Source { get; init; }

    /// <summary>What is recorded.</summary>
    public Component Component { get; init; }

    /// <summary>The most threads to use for one shot; 0 is one for each processor. The result does not depend on it.</summary>
    public int Threads { get; init; }
}

/// <summary>How a model is to be computed.</summary>
/// <param name="Order">The order of the stencil.</param>
/// <param name="Refinement">How many times finer than the model the grid is.</param>
/// <param name="TimeStep">In seconds.</param>
/// <param name="Steps">The time steps of a shot.</param>
/// <param name="Cells">The cells of the grid, with its border.</param>
/// <param name="Dispersion">The error to expect from dispersion; see <see cref="WaveOptions.Tolerance"/>.</param>
/// <param name="Reason">Why the grid is refined, if it is.</param>
public sealed record WavePlan(int Order, int Refinement, double TimeStep, int Steps, long Cells, double Dispersion, string? Reason)
{
    internal static WavePlan Read(BinaryReader note) =>
        new(note.ReadInt32(), note.ReadInt32(), note.ReadDouble(), note.ReadInt32(), note.ReadInt64(), note.ReadDouble(), note.ReadString() is [_, ..] reason ? reason : null);

    internal void Write(BinaryWriter note)
    {
        note.Write(Order);
        note.Write(Refinement);
        note.Write(TimeStep);
        note.Write(Steps);
        note.Write(Cells);
        note.Write(Dispersion);
        note.Write(Reason ?? "");
    }
}
