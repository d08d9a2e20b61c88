namespace Helicon.Inversion;

/// <summary>The settings of <see cref="ConjugateGradients"/>.</summary>
/// <typeparam name="T">The type of the values solved for.</typeparam>
public sealed record SolverOptions<T>
    where T : unmanaged
{
    /// <summary>The most iterations to take.</summary>
    public int Iterations { get; init; } = 100;

    /// <summary>Stops once the norm of the gradient has fallen to this fraction of its first value.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>True for each model value that must keep its starting value; empty if all may change.</summary>
    public ReadOnlyMemory<bool> Fixed { get; init; }

    /// <summary>The weight ε of the second term of the objective.</summary>
    public float Epsilon { get; init; }

    /// <summary>The operator R in the term ε²|R m|². Without one, the term is ε²|p|², which damps the change to the model.</summary>
    public LinearOperator<T>? Regularization { get; init; }

    /// <summary>The operator P in m = m₀ + P p; the solver then works on p.</summary>
    public LinearOperator<T>? Preconditioner { get; init; }
}
