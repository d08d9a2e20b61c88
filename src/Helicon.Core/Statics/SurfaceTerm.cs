namespace Helicon.Statics;

/// <summary>The parts into which an effect on every trace is split (Taner and Koehler, 1981).</summary>
public enum SurfaceTerm
{
    /// <summary>What the traces of one source position share.</summary>
    Source,

    /// <summary>What the traces of one receiver position share.</summary>
    Receiver,

    /// <summary>What the traces of one midpoint share. In statics, this is structure.</summary>
    Midpoint,

    /// <summary>What traces of one offset share. In statics, this is residual moveout at the longest offset, which varies slowly with place.</summary>
    Offset,
}

/// <summary>One value of one term.</summary>
/// <param name="Term">The term.</param>
/// <param name="X">The place's x coordinate, or the offset of a gain.</param>
/// <param name="Y">Its y coordinate.</param>
/// <param name="Value">A factor, or a time in seconds.</param>
public sealed record SurfaceValue(SurfaceTerm Term, double X, double Y, double Value);
