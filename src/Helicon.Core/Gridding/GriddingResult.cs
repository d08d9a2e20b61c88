using Helicon.Data;

namespace Helicon.Gridding;

/// <summary>How well withheld points were predicted.</summary>
/// <param name="Count">The number of points tried.</param>
/// <param name="RmsError">The root mean square of prediction minus value.</param>
/// <param name="MeanError">The bias.</param>
public sealed record CrossValidation(int Count, double RmsError, double MeanError)
{
    /// <summary>For kriging, the mean of the squared error over the kriging variance. Near 1, that variance can be trusted.</summary>
    public double? VarianceRatio { get; init; }

    internal static CrossValidation? Of(IEnumerable<double> errors) => errors.Where(double.IsFinite).ToArray() is [_, ..] all
        ? new(all.Length, Math.Sqrt(all.Average(error => error * error)), all.Average())
        : null;
}

/// <summary>A filled grid, and how far to trust it.</summary>
/// <param name="Estimate">The best estimate at each node.</param>
/// <param name="Method">The method that made it.</param>
public sealed record GriddingResult(Grid Estimate, GriddingMethod Method)
{
    /// <summary>The errors at withheld points; null if none were tried.</summary>
    public CrossValidation? Validation { get; init; }

    /// <summary>
    /// The rms error to expect at a node, against a new measurement there. Where the points cluster, <see cref="GriddingMethod.Auto"/> finds it by
    /// withholding gaps as wide as the grid's. Kriging scales its mean variance by the variance ratio. Otherwise it is that of <see cref="Validation"/>.
    /// </summary>
    public double? ExpectedError { get; init; }

    /// <summary>The kriging variance at each node.</summary>
    public Grid? Variance { get; init; }

    /// <summary>The variogram that kriging used.</summary>
    public Variogram? Variogram { get; init; }

    /// <summary>The iterations that an iterative method took.</summary>
    public int? Iterations { get; init; }

    /// <summary>The equiprobable realizations.</summary>
    public IReadOnlyList<Grid> Realizations { get; init; } = [];

    /// <summary>Their mean.</summary>
    public Grid? Mean { get; init; }

    /// <summary>Their standard deviation, if there are two or more.</summary>
    public Grid? Spread { get; init; }

    /// <summary>What was chosen.</summary>
    public IReadOnlyList<string> Findings { get; init; } = [];

    /// <summary>What is doubtful about the points or the answer.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
