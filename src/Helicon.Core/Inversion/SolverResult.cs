namespace Helicon.Inversion;

/// <summary>How far a solver has come.</summary>
/// <param name="Iterations">The iterations taken.</param>
/// <param name="ResidualNorm">The square root of the objective, with its regularization term.</param>
/// <param name="Converged">Whether the tolerance has been met.</param>
public sealed record SolverResult(int Iterations, double ResidualNorm, bool Converged);
