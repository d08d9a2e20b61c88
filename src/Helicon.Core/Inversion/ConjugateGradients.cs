using System.Numerics.Tensors;
using Helicon.Numerics;

namespace Helicon.Inversion;

/// <summary>Least squares by conjugate gradients on the normal equations (Hestenes and Stiefel's CGLS), real or complex.</summary>
public static class ConjugateGradients
{
    /// <summary>Minimizes |A m - d|² + ε²|R m|², starting from <paramref name="model"/> and leaving the answer in it.</summary>
    /// <exception cref="ArithmeticException">The data, the model or an operator hold NaN or infinity. The model is left as it was.</exception>
    public static SolverResult Solve<T>(
        LinearOperator<T> operation,
        ReadOnlySpan<T> data,
        Span<T> model,
        SolverOptions<T>? options = null,
        IProgress<SolverResult>? progress = null,
        CancellationToken cancellation = default)
        where T : unmanaged
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, operation.DataShape.Count);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Iterations);
        if (options.Regularization is not null && options.Epsilon == 0)
        {
            throw new ArgumentException("A regularization has no effect until Epsilon is set.", nameof(options));
        }

        LinearOperator<T> system = options.Regularization is { } rough ? Operators.Stack(operation, options.Epsilon * rough) : operation;
        LinearOperator<T>? change = options.Preconditioner;
        if (!options.Fixed.IsEmpty)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(options.Fixed.Length, model.Length);
            LinearOperator<T> free = Operators.Mask<T>(Array.ConvertAll(options.Fixed.ToArray(), isFixed => !isFixed));
            change = change is null ? free : free * change;
        }

        LinearOperator<T> reduced = change is null ? system : system * change;
        if (options.Regularization is null && options.Epsilon != 0)
        {
            reduced = Operators.Stack(reduced, new ScaledIdentity<T>(reduced.ModelShape, options.Epsilon));
        }

        var residual = new T[reduced.DataShape.Count];
        system.Forward(model, residual.AsSpan(0, system.DataShape.Count));
        Span<float> residualReals = LinearOperator<T>.Reals(residual.AsSpan());
        TensorPrimitives.Negate(residualReals, residualReals);
        AddScaled(data, 1, residual.AsSpan(0, data.Length));

        var solution = new T[reduced.ModelShape.Count];
        SolverResult result = Iterate(reduced, residual, solution, options, progress, cancellation);
        T[] update = change is null ? solution : change.Apply(solution);
        T[] start = options.Fixed.IsEmpty ? [] : [.. model];
        AddScaled(update, 1, model);

        // Adding zero would still turn -0 into +0.
        ReadOnlySpan<bool> held = options.Fixed.Span;
        for (int i = 0; i < held.Length; i++)
        {
            model[i] = held[i] ? start[i] : model[i];
        }

        return result;
    }

    private static SolverResult Iterate<T>(
        LinearOperator<T> operation, T[] residual, T[] solution, SolverOptions<T> options, IProgress<SolverResult>? progress, CancellationToken cancellation)
        where T : unmanaged
    {
        T[] gradient = new T[solution.Length], direction = new T[solution.Length], image = new T[residual.Length];
        double first = 0, previous = 0;
        for (int iteration = 0; ; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(gradient);
            operation.Adjoint(residual, gradient);
            double steepness = Energy(gradient);
            if (!double.IsFinite(steepness))
            {
                throw new ArithmeticException("The solver met NaN or infinity; check the data, the starting model and the operator's scale.");
            }

            first = iteration == 0 ? steepness : first;
            bool converged = steepness <= options.Tolerance * options.Tolerance * first;
            if (converged || iteration == options.Iterations || progress is not null)
            {
                var result = new SolverResult(iteration, Math.Sqrt(Energy(residual)), converged);
                progress?.Report(result);
                if (converged || iteration == options.Iterations)
                {
                    return result;
                }
            }

            AddScaled<T>(direction, iteration == 0 ? 0 : (float)(steepness / previous), gradient);
            (direction, gradient, previous) = (gradient, direction, steepness);
            Array.Clear(image);
            operation.Forward(direction, image);

            // The exact line search; the usual |gradient|²/|image|² diverges once rounding has spoilt conjugacy.
            double curvature = Energy(image);
            float step = curvature == 0 ? 0 : (float)(Sums.Dot(LinearOperator<T>.Reals(image.AsSpan()), LinearOperator<T>.Reals(residual.AsSpan())) / curvature);
            AddScaled<T>(direction, step, solution);
            AddScaled<T>(image, -step, residual);
        }
    }

    private static double Energy<T>(T[] values)
        where T : unmanaged => Sums.Energy(LinearOperator<T>.Reals(values.AsSpan()));

    private static void AddScaled<T>(ReadOnlySpan<T> values, float scale, Span<T> sum)
        where T : unmanaged =>
        TensorPrimitives.MultiplyAddEstimate(LinearOperator<T>.Reals(values), scale, LinearOperator<T>.Reals(sum), LinearOperator<T>.Reals(sum));
}
